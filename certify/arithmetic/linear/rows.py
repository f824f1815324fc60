"""Sparse rows of FLINT's numbers, as elimination changes them."""

from typing import Any

from flint import fmpq

ExactRow = dict[int, fmpq]
# A matrix whose rows and columns keep the numbers that they had in a larger one.
ExactRows = dict[int, ExactRow]

ZERO = fmpq()


class Unfinished(Exception):
    """A solve has stopped early. The arguments are the numerators and the denominator of an approximation."""


def dot(row: ExactRow, u: ExactRow) -> fmpq:
    return sum([value * u[j] for j, value in row.items() if j in u], ZERO)


def transposed(rows: ExactRows, columns: list[int]) -> ExactRows:
    result: ExactRows = {j: {} for j in columns}
    for i, row in rows.items():
        for j, value in row.items():
            result[j][i] = value
    return result


def add_multiple(i: int, row: dict[int, Any], factor: Any, other: dict[int, Any], rows_in: dict[int, set[int]]) -> None:
    """Add factor × other to row i in an exact elimination, and keep current which rows have an entry in each column."""
    for j, value in other.items():
        if j not in row:
            row[j] = factor * value
            rows_in[j].add(i)
        elif total := row[j] + factor * value:
            row[j] = total
        else:
            del row[j]
            rows_in[j].remove(i)
