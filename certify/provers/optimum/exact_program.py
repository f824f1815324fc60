"""A program in FLINT's rationals, with its matrix in arrays, so that a product with it needs no loop in Python."""

import math
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from certify.arithmetic.exact import to_fmpq
from certify.arithmetic.linear.equations import Solution
from certify.arithmetic.linear.rows import ExactRow, ExactRows
from certify.provers.optimum.floats import Arrays
from certify.provers.optimum.highs import AT_LOWER, BASIC, Basis

# A vector that is this short over one denominator is multiplied in Python's integers, which are then the quicker.
_SHORT_BITS = 1024
_LINES_AT_ONCE = 1000


class _Entries(NamedTuple):
    """The matrix, or its transpose: entry k is numerators[k]·unit, at (lines[k], places[k]). The lines increase."""

    lines: NDArray[Any]
    places: NDArray[Any]
    numerators: NDArray[Any]
    unit: fmpq

    def times(self, v: ExactRow, wanted: NDArray[np.bool_]) -> ExactRow:
        """The nonzero entries of the product, in the `wanted` lines."""
        places, (tops, bottom) = [*v], _numerators([*v.values()])
        dense, is_given = np.zeros(len(wanted), object), np.zeros(len(wanted), bool)
        dense[places], is_given[places] = np.fromiter(tops, object, len(tops)), True
        used = np.flatnonzero(is_given[self.places] & wanted[self.lines])
        firsts, unit, product = np.flatnonzero(np.diff(self.lines[used], prepend=-1)), self.unit / bottom, ExactRow()
        # Some lines at a time, as the terms of a long vector could fill the memory.
        for piece in np.split(used, firsts[_LINES_AT_ONCE::_LINES_AT_ONCE]):
            lines, starts = np.unique(self.lines[piece], return_index=True)
            sums = np.add.reduceat(self.numerators[piece] * dense[self.places[piece]], starts)
            product |= {k: unit * total for k, total in zip(lines.tolist(), sums.tolist(), strict=True) if total}
        return product


def _numerators(values: list[fmpq]) -> tuple[list[Any], int]:
    """Integers and their denominator if those are short, and otherwise the values as they are, over 1."""
    if max(map(fmpq.height_bits, values), default=0) > _SHORT_BITS:
        return values, 1
    common, bottoms = 1, [int(value.q) for value in values]
    for bottom in set(bottoms):
        if (common := math.lcm(common, bottom)).bit_length() > _SHORT_BITS:
            return values, 1
    return [int(value.p) * (common // bottom) for value, bottom in zip(values, bottoms, strict=True)], common


class ExactProgram:
    """Minimise costᵀz, with lower ≤ z ≤ upper, where z = [x, Ax]. Row i is known by its variable, n + i."""

    def __init__(self, program: Arrays) -> None:
        cost = program.cost.array(lambda c: program.sign * to_fmpq(c)).tolist()
        self.cost: ExactRow = {j: c for j, c in enumerate(cost) if c}
        self.lower, self.upper = (
            side.array(lambda bound: None if bound is None else to_fmpq(bound)).tolist()
            for side in (program.lower, program.upper)
        )
        self.width, self.rows = len(cost), range(len(cost), len(self.lower))

        common = math.lcm(*{value.denominator for value in program.values.distinct})
        numerators = program.values.array(lambda value: value.numerator * (common // value.denominator))
        rows = np.repeat(np.arange(self.width, len(self.lower), dtype=np.int32), np.diff(program.starts))
        order = np.argsort(program.columns, kind="stable")
        self.A = _Entries(rows, program.columns, numerators, fmpq(1, common))
        self.A_transposed = _Entries(program.columns[order], rows[order], numerators[order], self.A.unit)

    def square(self, is_basic: NDArray[np.bool_]) -> ExactRows:
        """The rows that are not basic, in the columns that are."""
        rows, columns, numerators, unit = self.A
        used = np.flatnonzero(is_basic[columns] & ~is_basic[rows])
        entries = zip(columns[used].tolist(), (unit * top for top in numerators[used].tolist()), strict=True)
        lengths = np.bincount(rows[used], minlength=len(is_basic)).tolist()
        return {k: dict(islice(entries, lengths[k])) for k in np.flatnonzero(~is_basic).tolist() if k >= self.width}

    def slack_basis(self) -> Basis:
        return [AT_LOWER] * self.width + [BASIC] * len(self.rows)

    def on_rows(self, z: Solution) -> Solution:
        return z._replace(entries={k - self.width: value for k, value in z.entries.items() if k >= self.width})
