"""Which rows of a sparse matrix are combinations of the others, decided exactly."""

from collections.abc import Sequence

from certify.problem.sparse import Row


def dependent_rows(rows: Sequence[Row]) -> list[int]:
    """Rows to drop, in increasing order, so that those left are independent and span the same space."""
    zero = [i for i, row in enumerate(rows) if not row]
    core = _without_singletons(rows)
    if not core:
        return zero
    from certify.problem.elimination import vanishing_rows

    return sorted(zero + [core[k] for k in vanishing_rows([rows[i] for i in core])])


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
