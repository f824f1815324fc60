"""`Problem.from_linprog` against SciPy's `linprog`, and the slip `Problem(A, b, c)`."""

import re
import warnings
from fractions import Fraction as F

import numpy as np
import pytest
from scipy import optimize, sparse

from certify import InputError, Problem, prove_optimum
from certify.errors import ReadingWarning

STATUSES = {0: "optimal", 2: "infeasible", 3: "unbounded"}


def test_the_same_arguments_give_scipys_answer():
    rng, met = np.random.default_rng(0), set()
    for trial in range(40):
        n, kind = int(rng.integers(1, 6)), (np.array, sparse.csr_array, sparse.coo_matrix, np.ndarray.tolist)[trial % 4]
        arguments = {"c": rng.normal(size=n)}
        for part in ("ub", "eq"):
            if m := int(rng.integers(0, 4 if part == "ub" else 2)):
                arguments |= {f"A_{part}": kind(rng.normal(size=(m, n))), f"b_{part}": rng.normal(size=m)}
        pairs = [(rng.choice([None, -np.inf, -2.5, 0]), rng.choice([None, np.inf, 3, 0.1])) for _ in range(n)]
        arguments |= [{}, {"bounds": pairs[0]}, {"bounds": pairs}][trial % 3]
        theirs = optimize.linprog(**arguments, options={"presolve": False})
        ours = prove_optimum(Problem.from_linprog(**arguments))
        met.add(ours.status)
        assert ours.status == STATUSES[theirs.status]
        if ours.status == "optimal":
            assert float(ours.objective) == pytest.approx(theirs.fun)
    assert len(met) == 3


def test_rows_come_in_order_and_numbers_are_exact():
    problem = Problem.from_linprog([0.1, "1/3"], [[1, 0], [0, 2]], [4, np.inf], [[1, 1]], 3, maximise=True)
    program = problem.program
    assert (program.maximise, program.c, program.A.dense()) == (True, (F(1, 10), F(1, 3)), [[1, 0], [0, 2], [1, 1]])
    assert (program.row_lower, program.row_upper) == ((None, None, 3), (4, None, 3))
    assert (program.row_names, program.column_names, problem.notes) == (("ub1", "ub2", "eq1"), ("x1", "x2"), ())


@pytest.mark.parametrize(
    ("bounds", "lower", "upper"),
    [
        *((default, (0, 0), (None, None)) for default in (None, [], (0, None), [(0, np.inf)])),
        ((None, None), (None, None), (None, None)),
        ([1, 2], (1, 1), (2, 2)),
        ([[1], [2]], (1, 1), (2, 2)),
        ([(1, 2), (3, 4)], (1, 3), (2, 4)),
        (np.array([(None, 0.1), (3, None)], dtype=np.float32), (None, 3), (F(1, 10), None)),
        (zip([1, 5], [2, 4], strict=True), (1, 5), (2, 4)),
        (optimize.Bounds([1, -np.inf], 2), (1, None), (2, 2)),
        (optimize.Bounds(1, 2), (1, 1), (2, 2)),
        (("1/3", F(1, 2)), (F(1, 3),) * 2, (F(1, 2),) * 2),
    ],
)
def test_each_way_to_give_bounds(bounds, lower, upper):
    program = Problem.from_linprog([1, 1], bounds=bounds).program
    assert (program.lower, program.upper) == (lower, upper)


@pytest.mark.parametrize("empty", [[], np.zeros((0, 2)), sparse.csr_array((0, 2))])
def test_an_empty_matrix_gives_no_row(empty):
    assert Problem.from_linprog([1, 1], empty, [], empty, np.zeros(0)).program.A.shape == (0, 2)


@pytest.mark.parametrize("large", [1e30, 10**400])
def test_a_large_bound_is_finite_and_noted(large):
    with pytest.warns(ReadingWarning, match="counts as finite.* x2 "):
        problem = Problem.from_linprog([1, 1], bounds=[(0, 1), (0, large)])
    assert (problem.program.upper[1], len(problem.choices)) == (F(str(large)), 1)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"c": []}, "c: it is empty"),
        ({"c": [1, np.nan]}, "c, entry 2: 'nan' is not a number"),
        ({"A_ub": [[1, 2, 3]]}, "A_ub: it has 3 columns, but c has 2 entries"),
        ({"A_ub": [[1, None]]}, "A_ub, row 1, column 2: expected a number"),
        ({"A_ub": None}, "A_ub: it is missing"),
        ({"b_ub": None}, "b_ub: it is missing"),
        ({"b_ub": [1, 2]}, "b_ub: it has 2 entries, but A_ub has 1 row"),
        ({"b_ub": [-np.inf]}, "b_ub, entry 1: '-inf' is not a number"),
        ({"A_eq": [[1, 2]], "b_eq": [np.inf]}, "b_eq, entry 1: 'inf' is not a number"),
        ({"bounds": [(0, 1)] * 3}, "bounds: it has 3 pairs"),
        ({"bounds": (0, 1, 2)}, "expected a pair (min, max), and found 3 values"),
        ({"bounds": [(0, 1), 2]}, "bounds, entry 2: expected a pair"),
        ({"bounds": 0}, "bounds: expected a pair"),
        ({"bounds": (np.inf, None)}, "inf cannot be a lower bound"),
        ({"maximise": "no"}, "maximise must be True or False"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(InputError, match=re.escape(message)):
        Problem.from_linprog(**{"c": [1, 1], "A_ub": [[1, 2]], "b_ub": [3]} | changes)


@pytest.mark.parametrize(
    "slip",
    [
        lambda: Problem([[1, 2, 3]], [6], [1, 1, 1]),
        lambda: Problem([[1, 2, 3]], [1, 1, 1], [6]),
        lambda: Problem([[1, 2, 3]], [6], c=[1, 1, 1]),
        lambda: Problem([[1, 2], [3, 4]], [1, 1], [0, -1]),
    ],
)
def test_b_and_c_by_position_are_told_what_to_write(slip):
    with pytest.raises(InputError, match=re.escape("write Problem(A, b=b, c=c)")):
        slip()


def test_b_and_c_that_pass_for_a_start_get_a_warning():
    with pytest.warns(ReadingWarning, match=re.escape("write Problem(A, b=b, c=c)")):
        assert len(Problem(np.eye(2), [1, 2], [1, 1]).choices) == 1
    with warnings.catch_warnings(action="error"):
        assert Problem(np.eye(2), x0=[1, 2], s0=[1, 1]).notes == Problem([[1, 2]], [1, 2], [1, 1]).notes == ()


@pytest.mark.parametrize(
    "change",
    [
        {"c": [[1, 0]]},
        {"c": [[1], [0]]},
        {"c": np.array([True, False])},
        {"b_ub": [[4], [2]]},
        {"b_ub": [np.array([4, 2])]},
        {"A_ub": [[True, np.True_], [1, False]]},
        {"A_ub": np.array([[1, 1], [1, 0]], bool)},
        {"A_ub": sparse.csr_array(np.array([[1, 1], [1, 0]], bool))},
        {"bounds": [(np.array(0), np.array(1))] * 2},
    ],
    ids=str,
)
def test_other_forms_that_scipy_takes(change):
    plain = {"c": [1, 0], "A_ub": [[1, 1], [1, 0]], "b_ub": [4, 2], "bounds": (0, 1)}
    assert Problem.from_linprog(**plain | change).program == Problem.from_linprog(**plain).program


def test_what_only_steers_scipy_is_ignored():
    plain = Problem.from_linprog([1, 2], [[1, 1]], [3]).program
    assert Problem.from_linprog([1, 2], [[1, 1]], [3], None, None, (0, None), "highs-ds").program == plain
    steering = {"method": "highs", "callback": print, "options": {"presolve": False}, "x0": [0, 0], "integrality": None}
    assert Problem.from_linprog([1, 2], [[1, 1]], [3], **steering).program == plain


def test_the_numbers_of_flint_and_sympy_are_data():
    from flint import fmpq, fmpq_mat, fmpz, fmpz_mat
    from sympy import oo

    plain = Problem.from_linprog(["1/3", 2], [[1, "1/7"]], ["inf"], [[1, 2]], [3], [(None, 2), (0, None)])
    A_ub, bounds = fmpq_mat([[1, fmpq(1, 7)]]), [(-oo, fmpz(2)), (fmpq(0), oo)]
    for c in ([fmpq(1, 3), fmpz(2)], fmpq_mat([[fmpq(1, 3)], [2]])):
        assert Problem.from_linprog(c, A_ub, oo, fmpz_mat([[1, 2]]), fmpz(3), bounds).program == plain.program
    assert Problem(A_ub, [fmpq(1, 2), 1], [fmpz(1), 1], step_fraction=fmpq(1, 2)).step_fraction == 0.5
    with pytest.raises(InputError, match="cannot be a lower bound"):
        Problem.from_linprog([1], bounds=(oo, None))
