"""New units for a program whose numbers float64 cannot hold. They are powers of two, so nothing is rounded."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from scipy.sparse import diags_array
from scipy.sparse.linalg import LinearOperator, cg

from certify.arithmetic.sparse import SparseMatrix
from certify.deadline import check_time
from certify.problem.program import LinearProgram

_REWEIGHTINGS = 8
# A number within this many bits of 1 is no outlier, and no entry is left further above 1 than the second.
_ORDINARY_BITS, _LARGEST_BITS = 4, 20
# Costs and bounds settle only what the matrix leaves open.
_SIDE_WEIGHT = 1 / 16


def balanced(program: LinearProgram) -> tuple[LinearProgram, list[int]]:
    """The program in new units, and their exponents: of each column, each row's value, and last the objective."""
    units, n = _units(program), program.A.width

    def bounds(values: Sequence[Fraction | None], first: int) -> tuple[Fraction | None, ...]:
        return tuple(value and _shifted(value, -units[k]) for k, value in enumerate(values, first))

    rows = (
        tuple((j, _shifted(value, units[j] - units[k])) for j, value in row) for k, row in enumerate(program.A.rows, n)
    )
    return program._replace(
        A=SparseMatrix(tuple(rows), n),
        c=tuple(_shifted(cost, units[j] - units[-1]) for j, cost in enumerate(program.c)),
        lower=bounds(program.lower, 0),
        upper=bounds(program.upper, 0),
        row_lower=bounds(program.row_lower, n),
        row_upper=bounds(program.row_upper, n),
    ), units


def _shifted(value: Fraction, bits: int) -> Fraction:
    top, bottom = value.as_integer_ratio()
    return Fraction(top << max(bits, 0), bottom << max(-bits, 0)) if bits else value


def _units(program: LinearProgram) -> list[int]:
    """Curtis and Reid's scaling, reweighted so that a few wild numbers do not spoil the units of all the others.

    Each number has log₂|number| + unit[right] − unit[left] as its new size. A bound's `right` is the constant 1.
    """
    m, n = program.A.shape
    objective, one = n + m, n + m + 1
    numbers = [(k, j, value) for k, row in enumerate(program.A.rows, n) for j, value in row]
    entries = len(numbers)
    numbers += [(objective, j, cost) for j, cost in enumerate(program.c) if cost]
    for side in (program.lower + program.row_lower, program.upper + program.row_upper):
        numbers += [(k, one, bound) for k, bound in enumerate(side) if bound]
    left, right = (np.array([number[end] for number in numbers], dtype=np.intp) for end in (0, 1))
    sizes = np.array([value.numerator.bit_length() - value.denominator.bit_length() for _, _, value in numbers], float)
    importance = np.where(np.arange(len(numbers)) < entries, 1, _SIDE_WEIGHT)

    units, weights = np.zeros(one + 1), importance
    for _ in range(_REWEIGHTINGS):
        units += _least_squares(left, right, sizes + units[right] - units[left], weights, one + 1)
        weights = importance / np.maximum(abs(sizes + units[right] - units[left]), _ORDINARY_BITS)
    units = np.rint(units - units[one])
    # HiGHS can drop a tiny entry or cost, and still guess well. It cannot do without a huge one.
    in_rows = right != one
    np.maximum.at(units, left[in_rows], (sizes + units[right])[in_rows] - _LARGEST_BITS)
    return [int(unit) for unit in units[:one]]


def _least_squares(left: Any, right: Any, sizes: Any, weights: Any, count: int) -> Any:
    """The u that minimises Σ weights·(sizes + u[right] − u[left])², by preconditioned conjugate gradients."""

    def gathered(terms: Any) -> Any:
        return np.bincount(left, weights * terms, count) - np.bincount(right, weights * terms, count)

    diagonal = np.bincount(left, weights, count) + np.bincount(right, weights, count)
    diagonal[diagonal == 0] = 1
    laplacian = LinearOperator((count, count), lambda u: gathered(u[left] - u[right]), dtype=float)
    stop = {"rtol": 0, "atol": 1e-3 * diagonal.min(), "maxiter": min(2 * count, 1000)}
    return cg(laplacian, gathered(sizes), M=diags_array(1 / diagonal), callback=lambda _: check_time(), **stop)[0]
