"""Which rows depend on the others, by Gaussian elimination: sparse while that is cheap, then dense in FLINT.

Rows that are independent modulo a prime are independent. The converse can fail, so a dependency
is believed only when the same elimination finds it over the rationals.
"""

import heapq
from collections.abc import Iterable, Sequence
from typing import Any

from flint import fmpq, fmpq_mat, nmod, nmod_mat

from certify.arithmetic.exact import to_fmpq
from certify.arithmetic.linear.matrices import independent_columns
from certify.arithmetic.linear.rows import add_multiple
from certify.arithmetic.sparse import Row
from certify.deadline import check_time
from certify.errors import InputError
from certify.progress import progress

PRIME = 2**29 - 3

# Work is counted in FLINT's word operations, about a nanosecond each. Counts, unlike clocks, repeat on every run.
SPARSE_UPDATE = 200
MAX_SPARSE_WORK = 10**9
MAX_DENSE_WORK = 10**11
MAX_GUESSING_CELLS, MAX_GUESSED_ENTRIES = 5 * 10**6, 10**5
MAX_DENSE_CELLS = 3 * 10**7
ALWAYS_DENSE_CELLS = 10**4

# The rows still in play, by number: each maps a column to an nmod or an fmpq that is not zero.
Rows = dict[int, dict[int, Any]]


def dependent_rows(rows: Sequence[Row], at_least: int = 0) -> list[int]:
    """Rows to drop, in increasing order, so that those left are independent and span the same space.

    The caller may know that there are `at_least` so many, which can spare the elimination over the rationals.
    """
    zero = [i for i, row in enumerate(rows) if not row]
    core = _without_singletons(rows)
    if not core:
        return zero
    return sorted(zero + [core[k] for k in vanishing_rows([rows[i] for i in core], at_least - len(zero))])


def _without_singletons(rows: Sequence[Row]) -> list[int]:
    """A row that has a column to itself is in no dependency. Set such rows aside until none is left."""
    rows_in: dict[int, set[int]] = {}
    for i, row in enumerate(rows):
        for j, _ in row:
            rows_in.setdefault(j, set()).add(i)
    core = {i for i, row in enumerate(rows) if row}
    singletons = [column for column in rows_in.values() if len(column) == 1]
    while singletons:
        if column := singletons.pop():
            i = column.pop()
            core.remove(i)
            for j, _ in rows[i]:
                rows_in[j].discard(i)
                if len(rows_in[j]) == 1:
                    singletons.append(rows_in[j])
    return sorted(core)


def vanishing_rows(rows: Sequence[Row], at_least: int = 0) -> list[int]:
    """Rows that are combinations of the others, which are independent."""
    with progress("Checking the rank of A"):
        if all(value.denominator % PRIME for row in rows for _, value in row):
            vanishing = _eliminate(_residues(rows), modular=True)
            width = len({j for row in rows for j, _ in row})
            # As many independent rows as there are columns span everything.
            if len(vanishing) <= max(at_least, 0) or len(rows) - len(vanishing) == width:
                return vanishing
            # A dependency seldom involves many rows. If those few lose as many exactly, the prime vouches for the rest.
            m = len(rows)
            affordable = m * max(m, width) <= MAX_GUESSING_CELLS and m * len(vanishing) <= MAX_GUESSED_ENTRIES
            if affordable and len(few := _in_a_dependency(rows)) < len(rows):
                exactly = _eliminate(_rationals(rows, few), modular=False)
                if len(exactly) == len(vanishing):
                    return exactly
        return _eliminate(_rationals(rows, range(len(rows))), modular=False)


def _residues(rows: Sequence[Row]) -> Rows:
    inverses = {q: 1 / nmod(q, PRIME) for q in {value.denominator for row in rows for _, value in row}}
    return {
        i: {j: residue for j, value in row if (residue := inverses[value.denominator] * value.numerator)}
        for i, row in enumerate(rows)
    }


def _rationals(rows: Sequence[Row], numbers: Iterable[int]) -> Rows:
    return {i: {j: to_fmpq(value) for j, value in rows[i]} for i in numbers}


def _in_a_dependency(rows: Sequence[Row]) -> list[int]:
    """The rows that take part in some dependency modulo the prime."""
    basis, nullity = _transposed(_residues(rows), modular=True).nullspace()
    return [i for i in range(len(rows)) if any(basis[i, k] for k in range(nullity))]


def _eliminate(rows: Rows, modular: bool) -> list[int]:
    _pivot_sparsely(rows, modular)
    left = {i: row for i, row in rows.items() if row}
    return sorted(rows.keys() - _independent_densely(left, modular))


def _pivot_sparsely(rows: Rows, modular: bool) -> None:
    """Pivot on the shortest row of the shortest column, and remove that row, while FLINT would be no quicker."""
    rows_in: dict[int, set[int]] = {}
    for i, row in rows.items():
        for j in row:
            rows_in.setdefault(j, set()).add(i)
    if len(rows) * len(rows_in) <= ALWAYS_DENSE_CELLS:
        return
    queue = sorted((len(column), j) for j, column in rows_in.items())
    work = 0
    while queue:
        check_time()
        length, j = heapq.heappop(queue)
        if length != len(rows_in.get(j, ())):
            continue
        i = min(rows_in[j], key=lambda k: (len(rows[k]), k))
        pivot_row = rows[i]
        cost = SPARSE_UPDATE * (length - 1) * len(pivot_row)
        if cost > len(rows) * len(rows_in):
            return
        work += cost if modular else cost * (1 + max(_words(rows[k][j]) for k in rows_in[j]) // 8)
        if work > MAX_SPARSE_WORK:
            return
        del rows[i]
        for k in rows_in[j] - {i}:
            add_multiple(k, rows[k], -rows[k][j] / pivot_row[j], pivot_row, rows_in)
        for column in pivot_row:
            rows_in[column].remove(i)
            if rows_in[column]:
                heapq.heappush(queue, (len(rows_in[column]), column))
            else:
                del rows_in[column]


def _independent_densely(rows: Rows, modular: bool) -> set[int]:
    """The rows that are no combination of earlier ones: the pivot columns of the transpose's echelon form."""
    if not rows:
        return set()
    m, n = len(rows), len({j for row in rows.values() for j in row})
    words = 1 if modular else 1 + max(_words(value) for row in rows.values() for value in row.values())
    if m * n > MAX_DENSE_CELLS or m * n * min(m, n) * words**2 > MAX_DENSE_WORK:
        raise InputError(f"exact elimination leaves a dense {m:,} × {n:,} block, which is past the limit on work")
    numbers = list(rows)
    return {numbers[k] for k in independent_columns(_transposed(rows, modular))}


def _transposed(rows: Rows, modular: bool) -> Any:
    position = {j: k for k, j in enumerate({j for row in rows.values() for j in row})}
    transpose: Any = nmod_mat(len(position), len(rows), PRIME) if modular else fmpq_mat(len(position), len(rows))
    for k, row in enumerate(rows.values()):
        for j, value in row.items():
            transpose[position[j], k] = value
    return transpose


def _words(value: fmpq) -> int:
    return int(value.height_bits()) // 64 + 1
