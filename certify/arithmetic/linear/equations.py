"""A square system of linear equations, solved exactly in whichever way suits them."""

import math
from contextlib import suppress
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpz

from certify.arithmetic.linear.elimination import Factors, TooMuchWork
from certify.arithmetic.linear.rows import ZERO, ExactRow, ExactRows, Unfinished, transposed

# Elimination is given up after about as much work as lifting takes to start. A third of it may go to the factors.
_FIRST_WORK, _WORK_PER_ENTRY = 300_000, 30
# It is the quickest way, however long the numbers, if its factors have so few entries beside each pivot.
_THIN = 2
# FLINT's dense solver takes a matrix with at most so many rows, or with at least one entry in so many.
_FEW_ROWS, _DENSE_SPACING = 150, 10


class Solution(NamedTuple):
    """The vector entries/denominator, without its zeros. Long entries are integers, which spares their gcds."""

    entries: ExactRow
    denominator: fmpz = fmpz(1)


class Equations:
    """B, with these rows and columns. If it is singular, that is known after a solve, whose result means nothing.

    A solution that has to be lifted stops at `most_bits` after the point, and then `is_rough` becomes true.
    """

    def __init__(self, rows: ExactRows, columns: list[int], most_bits: float = math.inf) -> None:
        self._rows, self._columns, self.most_bits, self.is_rough = rows, columns, most_bits, False
        self.factors: Factors | None = None
        if len(rows) != len(columns):
            self.factors = Factors(rows)
        elif not (_is_dense(rows) and len(rows) ** 3 > _FIRST_WORK):
            with suppress(TooMuchWork):
                budget = _FIRST_WORK + _WORK_PER_ENTRY * sum(map(len, rows.values()))
                self.factors = Factors(rows, budget / 3)
                self.factors.budget += budget * 2 / 3
                if sum(len(pivot.rest) + len(pivot.multiples) for pivot in self.factors.pivots) <= _THIN * len(rows):
                    self.factors.budget = math.inf

    @property
    def is_singular(self) -> bool:
        return self.factors is not None and len(self.factors.pivots) < max(len(self._rows), len(self._columns))

    def solve(self, right: ExactRow, *, transpose: bool = False) -> Solution:
        if self.factors is not None:
            try:
                return Solution((self.factors.solve_transposed if transpose else self.factors.solve)(right))
            except TooMuchWork:
                if not self.is_singular:
                    self.factors = None
        if self.factors is None and (solution := self._without_factors(right, transpose)):
            return solution
        self.factors = Factors(self._rows)
        return self.solve(right, transpose=transpose)

    def _without_factors(self, right: ExactRow, transpose: bool) -> Solution | None:
        rows, columns = self._rows, self._columns
        if transpose:
            rows, columns = transposed(rows, columns), list(rows)
        # One denominator for them all would be as long as all of theirs together.
        if 2 * max(map(len, blocks := _blocks(rows, columns)), default=0) < len(rows):
            return _solve_apart(blocks, right)
        try:
            found = solve_whole(rows, columns, right, self.most_bits)
        except Unfinished as rough:
            found, self.is_rough = rough.args, True
        if found is None:
            return None
        numerators, denominator = found
        return Solution({j: fmpq(top) for j, top in zip(columns, numerators, strict=True) if top}, denominator)


def _is_dense(rows: ExactRows) -> bool:
    return _DENSE_SPACING * sum(map(len, rows.values())) >= len(rows) ** 2


def _blocks(rows: ExactRows, columns: list[int]) -> list[ExactRows]:
    """The smallest groups of rows that share no column."""
    rows_in, left, blocks = transposed(rows, columns), dict(rows), []
    for first in rows:
        block, reached = ExactRows(), [first]
        for i in reached:
            if i in left:
                block[i] = left.pop(i)
                reached += [other for j in block[i] for other in rows_in.pop(j, ())]
        blocks += [block] if block else []
    return blocks


def _solve_apart(blocks: list[ExactRows], right: ExactRow) -> Solution | None:
    x = ExactRow()
    for block in blocks:
        equations = Equations(block, sorted({j for row in block.values() for j in row}))
        entries, denominator = equations.solve({i: right[i] for i in block if i in right})
        if equations.is_singular:
            return None
        x |= {j: value / denominator for j, value in entries.items()}
    return Solution(x)


def solve_whole(
    rows: ExactRows, columns: list[int], right: ExactRow, most_bits: float = math.inf
) -> tuple[list[fmpz], fmpz] | None:
    """The numerators of x and their one denominator. None if the matrix is singular, or too nearly so to be lifted."""
    if len(rows) <= _FEW_ROWS or _is_dense(rows):
        return solve_densely(rows, columns, right)
    from certify.arithmetic.linear.lifting import lift

    return lift(rows, columns, right, most_bits)


def solve_densely(rows: ExactRows, columns: list[int], right: ExactRow) -> tuple[list[fmpz], fmpz] | None:
    matrix = fmpq_mat([[row.get(j, ZERO) for j in columns] for row in rows.values()])
    try:
        numerators, denominator = matrix.solve(fmpq_mat(len(rows), 1, [right.get(i, ZERO) for i in rows])).numer_denom()
    except ZeroDivisionError:
        return None
    return numerators.entries(), denominator
