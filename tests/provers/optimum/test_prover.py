"""Small programs whose answers are known. Every certificate here has passed the auditor on being made."""

import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq

from certify import InputError, Problem, Undecided, prove_optimum, thesis_example
from certify.arithmetic.linear.lifting import lift
from certify.provers.optimum import vertex

FREE, NONNEGATIVE = (None, None), (0, None)

# c, rows, bounds, and the optimal value or the status.
AWKWARD = {
    "no rows": ([1, -2, 0], [], [(3, None), (None, 5), FREE], -7),
    "no rows, unbounded": ([1], [], [FREE], "unbounded"),
    "no variables": ([], [(-1, [], 1)], [], 0),
    "no variables, infeasible": ([], [(1, [], 2)], [], "infeasible"),
    "nothing at all": ([0], [], [FREE], 0),
    "an empty row": ([1], [(0, [0], 0), (-1, [0], None)], None, 0),
    "an empty row that cannot hold": ([1], [(1, [0], 2)], None, "infeasible"),
    "an empty column": ([1, -1], [(2, [1, 0], None)], None, "unbounded"),
    "a row with no bounds": ([1], [(None, [1], None)], None, 0),
    "a range": ([-1, 1], [(2, [1, 1], 3), (-4, [1, -1], 1)], None, -1),
    "fixed variables": ([1, 1], [(5, [1, 1], 5)], [(2, 2), (3, 3)], 5),
    "dependent rows": ([1, 2], [(1, [1, 1], 1), (2, [2, 2], 2), (3, [3, 3], 3)], None, 1),
    "dependent rows that clash": ([1, 2], [(1, [1, 1], 1), (3, [2, 2], 3)], [FREE, FREE], "infeasible"),
    "an optimal line, with no vertex": ([1, 1], [(Fraction(1, 3), [1, 1], None)], [FREE, FREE], Fraction(1, 3)),
    "an unbounded optimal face": ([1, -1], [(2, [1, -1], None)], None, 2),
    "one feasible point": ([1, -1], [(None, [1, 1], 0)], None, 0),
    "crossed bounds": ([1], [(0, [1], 9)], [(2, 1)], "infeasible"),
    "crossed row bounds": ([1], [(2, [1], 1)], None, "infeasible"),
    "primal and dual infeasible": ([-1, -1], [(1, [1, -1], None), (1, [-1, 1], None)], None, "infeasible"),
    "a steep ray, and no point": ([-1000, 0], [(None, [0, 1], Fraction(-1, 1000))], None, "infeasible"),
    "Beale's cycling example": (
        ["-3/4", 150, "-1/50", 6],
        [(None, ["1/4", -60, "-1/25", 9], 0), (None, ["1/2", -90, "-1/50", 3], 0), (None, [0, 0, 1, 0], 1)],
        None,
        Fraction(-1, 20),
    ),
}


def delicate(d):
    """Programs whose answers turn on a tiny d."""
    return {
        "costs": ([1 + d, 1], [(1, [1, 1], 1)], None, 1),
        "nearly feasible": ([1, 1], [(1 + d, [1, 1], None), (None, [1, 1], 1)], None, "infeasible"),
        "nearly parallel": ([0, 1], [(1, [1, 1], 1), (2, [1, 1 + d], 2)], [FREE, FREE], 1 / d),
        "nearly bounded": ([-1 - d, 1], [(None, [1, -1], 1)], None, "unbounded"),
    }


def answer(certificate):
    return certificate.objective if certificate.status == "optimal" else certificate.status


def test_the_thesis_example_gives_3_10():
    certificate = prove_optimum()
    assert certificate.solution == (Fraction(47, 224), 0, Fraction(11, 56), 0)
    assert certificate.is_about(thesis_example())


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_programs(general, name):
    *data, expected = AWKWARD[name]
    assert answer(prove_optimum(general(*data))) == expected


def test_the_objective_has_the_programs_sense_and_constant(general):
    problem = general([3, 2], [(None, [1, 1], 4)], [(-1, 3), (1, None)], maximise=True, constant=Fraction(1, 7))
    assert prove_optimum(problem).objective == 11 + Fraction(1, 7)


@pytest.mark.parametrize("bits", [53, 200, 32768])
@pytest.mark.parametrize("digits", [30, 330])
@pytest.mark.parametrize("name", delicate(1))
def test_what_float64_cannot_see(general, name, digits, bits):
    *data, expected = delicate(Fraction(1, 10**digits))[name]
    assert answer(prove_optimum(general(*data), max_precision=bits)) == expected


def chain(general, n):
    """The least chance of reaching the end of n links, with two moves at each. It is 2/(10ⁿ + 1)."""
    rows = []
    for k in range(n):
        for on, back in ((Fraction(1, 10), Fraction(9, 20)), (Fraction(9, 100), Fraction(91, 200))):
            row = [-back] + [0] * n
            row[k] += 1
            row[k + 1] -= on
            rows.append((-row.pop(), row, None))
    return general([1] + [0] * (n - 1), rows, [(0, 1)] * n)


def test_the_precision_limit_hands_over_from_refinement_to_pivots(general):
    def effort(bits):
        certificate = prove_optimum(chain(general, 40), max_precision=bits)
        assert certificate.objective == Fraction(2, 10**40 + 1)
        return [int(word) for word in certificate.steps[-1].detail.split() if word.isdigit()]

    (none, most), (some, fewer), (many, fewest) = map(effort, (53, 120, 32768))
    assert 0 == none < some < many
    assert most > fewer > fewest == 0


@pytest.mark.parametrize("wild", [10**400, Fraction(1, 10**400)])
def test_an_entry_that_no_units_can_tame(general, wild):
    rows = [(None, [wild, 1], 1), (None, [1, 2], 1)]
    best = max(Fraction(1, 2), min(1, Fraction(1) / wild), Fraction(wild, 2 * wild - 1) if wild > 1 else 0)
    assert prove_optimum(general([1, 1], rows, maximise=True)).objective == best


def test_units_outside_the_range_of_float64_need_no_more_bits(general):
    huge = Fraction(10) ** 900
    problem = general([huge, 2], [(huge, [huge, 1], None), (None, [1, -1 / huge], Fraction(1, 2))])
    assert prove_optimum(problem, max_precision=53).objective == huge * Fraction(5, 4)


@pytest.mark.parametrize("n", [10, 50, 200])
def test_klee_minty(general, n):
    rows = [(None, [2 ** (i - j + 1) if j < i else int(i == j) for j in range(n)], 5 ** (i + 1)) for i in range(n)]
    assert prove_optimum(general([2 ** (n - 1 - j) for j in range(n)], rows, maximise=True)).objective == 5**n


@pytest.mark.parametrize("n", [6, 25])
def test_hilbert_matrix_with_a_solution_on_the_boundary(n):
    H = [[Fraction(1, i + j + 1) for j in range(n)] for i in range(n)]
    x = tuple(j % 3 for j in range(n))
    b = [sum(h * entry for h, entry in zip(row, x, strict=True)) for row in H]
    assert prove_optimum(Problem(H, b=b, c=[1] * n)).solution == x


def test_dense_program_with_a_planted_optimum():
    generator, m = random.Random(0), 30
    A = [[generator.randint(-99, 99) for _ in range(2 * m)] for _ in range(m)]
    problem = Problem(A, b=[sum(row[:m]) for row in A], c=[0] * m + [1] * m)
    assert prove_optimum(problem).solution == (1,) * m + (0,) * m


def test_a_wrong_solution_is_never_a_certificate(monkeypatch, general):
    monkeypatch.setattr(vertex.Vertex, "is_optimal", True)
    with pytest.raises(Undecided, match="the auditor did not accept"):
        prove_optimum(chain(general, 40))


def powers(general, n, ratio):
    rows = [(0, [ratio if j == i else -(j == i + 1) for j in range(n)], 0) for i in range(n - 1)]
    return general([0] * (n - 1) + [1], rows, [(1, None)] + [NONNEGATIVE] * (n - 1))


def test_only_a_long_solution_is_compact(general):
    short, long = (prove_optimum(powers(general, 25, ratio)) for ratio in (3, Fraction(10**900 + 1, 7)))
    assert short.to_dict()["format"] == "certify-certificate/1"
    assert long.to_dict()["witness"]["x"].keys() == {"denominator", "numerators"}
    assert long.objective == Fraction(10**900 + 1, 7) ** 24


def test_a_solution_too_long_to_audit_is_undecided(general):
    with pytest.raises(Undecided, match=r"the exact optimum has about 259,00. digits"):
        prove_optimum(powers(general, 260, 10**1000 + 1))


def test_entries_that_share_no_denominator_keep_their_own(general):
    sizes = [2**300 + k for k in range(1, 21)]
    rows = [(1, [size * (j == i) for j in range(20)], None) for i, size in enumerate(sizes)]
    certificate = prove_optimum(general([1] * 20, rows))
    assert certificate.to_dict()["witness"]["x"] == [f"1/{size}" for size in sizes]


def test_numpy_numbers_are_options():
    for seconds in (np.float32(60), np.int64(60)):
        assert prove_optimum(max_precision=np.int32(64), time_limit=seconds).objective == Fraction(13, 32)


def test_threads_may_prove_at_once_beside_the_users_own_highs(random_problem):
    import highspy

    theirs = highspy.Highs()
    theirs.silent()
    theirs.setOptionValue("threads", 2)
    theirs.addVariable(0, 1, -1)
    theirs.resetGlobalScheduler(True)
    assert theirs.run() == highspy.HighsStatus.kOk
    problems = [random_problem(seed, 20) for seed in range(24)]
    with ThreadPoolExecutor(4) as pool:
        assert [*map(bytes, pool.map(prove_optimum, problems))] == [*map(bytes, map(prove_optimum, problems))]
    assert lift({0: {0: fmpq(3)}}, [0], {0: fmpq(1)}) == ([1], 3)  # This uses HiGHS in the caller's own thread.
    theirs.clearSolver()
    assert theirs.run() == highspy.HighsStatus.kOk
    theirs.resetGlobalScheduler(True)


@pytest.mark.parametrize(
    "arguments",
    [
        {"problem": "afiro.mps"},
        *({"max_precision": bits} for bits in (52, 10**6, 64.0, None)),
        *({"time_limit": seconds} for seconds in (0, float("nan"), "1", True)),
    ],
)
def test_bad_arguments(arguments):
    with pytest.raises(InputError):
        prove_optimum(**arguments)
