"""The arithmetic of forms encloses the truth."""

import operator
import random
from fractions import Fraction

import pytest
from flint import fmpq, fmpq_mat

from certify.audit import Invalid
from certify.audit.forms import Arithmetic, Form
from certify.audit.intervals import ends
from certify.audit.matrices import entrywise, product, solve
from certify.audit.orders import Number, numbers


def rational(rng, size=9):
    return Fraction(rng.randint(-1000, 1000), 1000) * size


def holds(form, value, epsilon):
    """Whether c + Σ aⱼεⱼ can be the value at this ε, and the range has it too."""
    spans = [ends(form.constant)] + [sorted(end * epsilon[j] for end in ends(a)) for j, a in form.terms.items()]
    low, high = ends(form.range)
    return sum(a for a, _ in spans) <= value <= sum(b for _, b in spans) and low <= value <= high


def random_form(rng, arithmetic, epsilon, spread):
    centre, slopes = rational(rng), {j: rational(rng, spread) for j in rng.sample(range(3), rng.randint(0, 3))}
    width = abs(rational(rng, spread)) * rng.randint(0, 1)
    terms = {j: arithmetic.precision(a) for j, a in slopes.items()}
    form = Form(arithmetic.between(centre - width, centre + width).constant, terms, arithmetic)
    return form, centre + rng.choice([-1, 1]) * width + sum(a * epsilon[j] for j, a in slopes.items())


@pytest.mark.parametrize("digits", [2, 5, 30])
def test_each_operation_encloses_its_exact_value(digits):
    rng, tried = random.Random(digits), 0
    for _ in range(150):
        arithmetic, epsilon = (
            Arithmetic(digits, Fraction(rng.choice([0, 1]), 20)),
            rng.choices([-1, 1, Fraction(1, 3)], k=3),
        )
        (a, u), (b, v) = (random_form(rng, arithmetic, epsilon, Fraction(1, 2)) for _ in range(2))
        for operation in (operator.add, operator.sub, operator.mul):
            assert holds(operation(a, b), operation(u, v), epsilon)
        if not a.range.low <= 0 <= a.range.high:
            assert holds(a.reciprocal(), 1 / u, epsilon)
        if (square := a * a).range.low > 0:
            assert holds(square.root(), abs(u), epsilon)
            tried += 1
    assert tried > 50


@pytest.mark.parametrize("value", [0, 2, 3, Fraction(1, 7), 10**9 + 1])
def test_a_root_is_rounded_outward_and_no_further(value):
    low, high = ends(Arithmetic(6, Fraction())(value).root().range)
    assert 0 <= low * abs(low) <= value <= high * high
    assert high - low <= max(high, 1) / 10**4


def test_a_dependence_cancels_unless_it_is_negligible():
    for negligible, width in ((Fraction(1, 6), 0), (Fraction(1, 5), 4)):
        arithmetic = Arithmetic(9, Fraction(negligible))
        a = Form(arithmetic.precision(5), {0: arithmetic.precision(1)}, arithmetic)
        assert ends((a - a).range) == (-width / 2, width / 2)


@pytest.mark.parametrize(("low", "high"), [(0, 1), (-1, 0), (-1, 1), (0, 0)])
def test_what_may_be_zero_divides_nothing(low, high):
    with pytest.raises(Invalid, match="undefined"):
        Arithmetic(9, Fraction()).between(Fraction(low), Fraction(high)).reciprocal()


def test_a_solve_encloses_the_solution_of_each_system_within():
    rng = random.Random(0)
    for n in [1, 2, 3, 4, 8] * 4:
        arithmetic, epsilon = Arithmetic(12, Fraction()), rng.choices([-1, 1], k=3)
        rows = [[random_form(rng, arithmetic, epsilon, Fraction(1, 10**4)) for _ in range(n + 2)] for _ in range(n)]
        if n > 1:
            rows[0][0] = arithmetic(0), Fraction()
        M, B = (
            fmpq_mat([[fmpq(*v.as_integer_ratio()) for _, v in row[part]] for row in rows])
            for part in (slice(n), slice(n, None))
        )
        found = solve(*([[Number(a) for a, _ in row[part]] for row in rows] for part in (slice(n), slice(n, None))))
        for form, value in zip([a.form for row in found for a in row], M.solve(B).entries(), strict=True):
            assert holds(form, Fraction(int(value.p), int(value.q)), epsilon)


def test_what_may_be_negative_has_no_root():
    with pytest.raises(Invalid, match="undefined"):
        Arithmetic(9, Fraction()).between(Fraction(-1), Fraction(1)).root()


@pytest.mark.parametrize("span", [(0, 1), (-1, 0), (0, 0)])
def test_a_product_skips_only_what_is_exactly_zero(span):
    arithmetic = Arithmetic(9, Fraction())
    [[found]] = product([[Number(arithmetic.between(*map(Fraction, span)))]], numbers([[1]], arithmetic))
    assert ends(found.range) == span


def test_a_row_is_repeated_to_fit():
    arithmetic = Arithmetic(9, Fraction())
    found = entrywise(operator.add, numbers([[1, 2, 3]], arithmetic), numbers([[0, 0, 0], [10, 10, 10]], arithmetic))
    assert [[a.range.low for a in row] for row in found] == [[1, 2, 3], [11, 12, 13]]
