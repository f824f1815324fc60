"""The auditor's enclosures contain the exact answer at any precision, and narrow as it grows."""

import decimal
import operator
import random
from contextlib import suppress
from fractions import Fraction
from itertools import combinations_with_replacement, islice, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certify.audit import Invalid, conditions, exact, intervals, recurrence
from certify.audit.intervals import Interval, Precision, ends
from certify.audit.log import Log
from certify.audit.problem import Start
from tests import oracle

rationals = st.builds(Fraction, st.integers(-(10**9), 10**9), st.integers(1, 10**6))
ranges = st.tuples(rationals, rationals).map(sorted)


def contains(interval, value):
    return ends(interval)[0] <= value <= ends(interval)[1]


def spanning(pair, enclose):
    return Interval(enclose(pair[0]).low, enclose(pair[1]).high, enclose)


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
@given(ranges, ranges, st.integers(1, 12))
def test_an_operation_contains_its_result_at_every_corner(operation, left, right, digits):
    a, b = spanning(left, Precision(digits)), spanning(right, Precision(digits))
    if operation is operator.truediv and right[0] <= 0:
        with pytest.raises(Invalid, match="divisor"):
            a / b
    else:
        assert all(contains(operation(a, b), operation(u, v)) for u in ends(a) for v in ends(b))


@given(st.lists(ranges, min_size=1, max_size=4))
def test_largest_and_smallest_contain_theirs(pairs):
    values = [spanning(pair, Precision(3)) for pair in pairs]
    for side in (0, 1):
        assert contains(intervals.largest(values), max(ends(v)[side] for v in values))
        assert contains(intervals.smallest(values), min(ends(v)[side] for v in values))


def test_the_callers_decimal_context_has_no_say():
    with decimal.localcontext(prec=1, rounding=decimal.ROUND_DOWN):
        third = Precision(50)(Fraction(1, 3))
        assert contains(-third - third, Fraction(-2, 3))
        assert exact.written(Fraction(12345, 1000)) == "12.345"


@pytest.mark.parametrize("value", [*map(Fraction, ["0", "1", "2", "3", "1/3", "49/4", "1e-99", "7e99"])])
def test_a_root_is_bounded_closely_from_above(value):
    assert value <= exact.root_above(value) ** 2 <= value * (1 + Fraction(1, 2**64)) ** 2


@pytest.mark.parametrize("digits", [1, 2, 3, 6, 30])
def test_eigenvalue_tests_never_pass_a_false_bound(digits):
    M = [[Precision(digits)(Fraction(a, 3)) for a in row] for row in ([2, 1, 1], [1, 2, 1], [1, 1, 2])]
    least, greatest, hair = Fraction(1, 3), Fraction(4, 3), Fraction(1, 10**20)
    assert intervals.pivot_above(M, least).low <= 0
    assert intervals.pivot_below(M, greatest).low <= 0
    assert (intervals.pivot_above(M, least - hair).low > 0) == (digits == 30)
    assert (intervals.pivot_below(M, greatest + hair).low > 0) == (digits == 30)


@pytest.mark.parametrize("seed", range(10))
def test_both_reruns_contain_the_exact_iterates(seed):
    (A, x0, s0), rng = oracle.random_data(seed, 5), random.Random(seed)
    tau = Fraction(rng.randint(1, 999), 1000)
    truth = list(islice(oracle.run(A, x0, s0, tau), 4))
    rows = [[(j, Fraction(a)) for j, a in enumerate(row)] for row in A]
    start = Start(exact.Matrix.of(rows, len(x0)), list(map(Fraction, x0)), list(map(Fraction, s0)), tau, None)
    x, s, _, p, q, _ = truth[0]

    for digits in (rng.randint(1, 8), rng.randint(9, 25), 80):
        enclose, seen = Precision(digits), []
        # Too few digits may end a run early. They may never mislead it.
        with suppress(Invalid):
            for (x_k, s_k, H, d_x, d_s, alpha), it in zip(
                truth, conditions.iterates(start, tau, enclose), strict=False
            ):
                enclosures = [*it.x, *it.s, *(a for row in it.H for a in row), *it.d_x, *it.d_s, it.alpha]
                seen += zip(enclosures, [*x_k, *s_k, *H.flat, *d_x, *d_s, alpha], strict=True)
        with suppress(Invalid):
            first = map(enclose, (-s @ p, -x @ q, oracle.longest(x, p), oracle.longest(s, q)))
            for (x_k, s_k, _, d_x, d_s, alpha), it in zip(truth, recurrence.states(*first, tau, enclose), strict=False):
                rooms = oracle.longest(x_k, d_x), oracle.longest(s_k, d_s)
                seen += zip(it, [d_x @ p / (p @ p), d_s @ q / (q @ q), *rooms, x_k @ s_k, alpha], strict=True)
        assert all(contains(*pair) for pair in seen)
    assert len(seen) == 4 * (len(x0) ** 2 + 4 * len(x0) + 7)
    assert max(ends(it)[1] - ends(it)[0] for it, _ in seen) < Fraction(1, 10**30)


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_each_end_is_the_nearest_one_outside_for_every_pattern_of_signs(operation):
    enclose = Precision(2)
    points = map(Fraction, ["-7.3", "-0.67", "0", "0.37", "0.91", "53"])
    for left, right in product(combinations_with_replacement(points, 2), repeat=2):
        a, b = spanning(left, enclose), spanning(right, enclose)
        if operation is operator.truediv and right[0] <= 0:
            with pytest.raises(Invalid, match="divisor"):
                a / b
        else:
            corners = [operation(u, v) for u in left for v in right]
            assert ends(operation(a, b)) == ends(spanning((min(corners), max(corners)), enclose))


@pytest.mark.parametrize(
    ("left", "right", "passes"),
    [((0, 1), (2, 3), ["at_most", "less"]), ((0, 1), (1, 2), ["at_most"]), ((0, 2), (1, 3), []), ((2, 3), (0, 1), [])],
)
@pytest.mark.parametrize("relation", ["at_most", "less"])
def test_an_inequality_must_hold_for_all_of_both_intervals(left, right, passes, relation):
    log = Log()
    with suppress(Invalid):
        getattr(log, relation)("name", "says", spanning(left, Precision(3)), spanning(right, Precision(3)))
    assert log.checks == ([("name", "says", "enclosure", left, right)] if relation in passes else [])


def test_a_check_says_whether_it_rests_on_an_enclosure():
    log, one = Log(), Fraction(1)
    for a, b in product([one, Precision(3)(one)], repeat=2):
        log.at_most("name", "says", a, b)
    assert [check.rests_on for check in log.checks] == ["exact", "enclosure", "enclosure", "enclosure"]


@pytest.mark.parametrize(("entry", "definite"), [((0, 1), False), ((-1, 1), False), ((Fraction(1, 9), 1), True)])
def test_the_last_pivot_must_be_certainly_positive(entry, definite):
    assert (intervals.pivot_above([[spanning(entry, Precision(3))]], Fraction()).low > 0) == definite


def test_the_pivot_given_is_the_least():
    M = [[Precision(9)(a) for a in row] for row in ([5, 2, 0], [2, 3, 0], [0, 0, 7])]
    assert ends(intervals.pivot_above(M, Fraction(1))) == (1, 1)
    assert ends(intervals.pivot_below(M, Fraction(9))) == (2, 2)


def test_a_product_rounds_outward_whichever_corner_is_extreme():
    pairs = list(combinations_with_replacement(map(Fraction, ("-7.7", "-1.3", "1.7", "9.1")), 2))
    for left, right in product(pairs, pairs):
        result = spanning(left, Precision(2)) * spanning(right, Precision(2))
        assert all(contains(result, u * v) for u in left for v in right)
