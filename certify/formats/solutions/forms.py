"""The forms in which a solver may have held a program: as its file has it, or as it was before it was written.

A writer of LP files splits a ranged row in two or gives it a slack variable, and makes the constant term a variable.
"""

import re
from fractions import Fraction
from typing import NamedTuple

from certify.arithmetic.sparse import SparseMatrix
from certify.problem.program import LinearProgram, Origin

# What each writer adds to a ranged row's name, for its two halves.
_HALVES = [("lo", "up"), ("_lhs", "_rhs"), ("_rhs", "_lhs"), ("", "_low")]
_SLACKS = {"GLPK": r"~r_\d+", "CPLEX": "Rg.+", "Gurobi": "Rg.+"}


class Form(NamedTuple):
    program: LinearProgram
    labels: tuple[str, ...]  # The rows' names as the solver would give them. Empty where it would make one up.
    constants: dict[int, Fraction]  # Fixed variables in no row, which an answer may leave out.
    slacks: frozenset[int] = frozenset()  # Variables that the solver never had. They are 0, and in no row.


def forms_of(program: LinearProgram, origin: Origin) -> list[Form]:
    fixed = {
        j: low
        for j, (low, high) in enumerate(zip(program.lower, program.upper, strict=True))
        if low is not None and low == high
    }
    in_rows = {j for row in program.A.rows for j, _ in row} if fixed else set()
    written = Form(program, origin.labels or program.row_names, {j: fixed[j] for j in fixed.keys() - in_rows})
    held = written if origin.keeps_order else _with_whole_rows(_without_slacks(written, origin.writer))
    return [written] if held is written else [written, held]


def _without_slacks(form: Form, writer: str) -> Form:
    """From aᵀx + ts = b with l ≤ s ≤ u, to aᵀx between b − tl and b − tu."""
    program, pattern = form.program, _SLACKS.get(writer)
    homes: dict[int, list[int]] = {
        j: []
        for j, name in enumerate(program.column_names)
        if pattern and re.fullmatch(pattern, name) and not program.c[j]
    }
    for i, row in enumerate(program.A.rows if homes else ()):
        for j in (j for j, _ in row if j in homes):
            homes[j].append(i)
    rows, lower, upper = list(program.A.rows), list(program.row_lower), list(program.row_upper)
    low, high, slacks = list(program.lower), list(program.upper), set()
    for j, (i, *others) in ((j, home) for j, home in homes.items() if home):
        least, most, b = low[j], high[j], lower[i]
        if others or b is None or b != upper[i] or least is None or most is None or least > most:
            continue
        t = dict(rows[i])[j]
        lower[i], upper[i] = sorted((b - t * least, b - t * most))
        rows[i], low[j], high[j] = tuple(entry for entry in rows[i] if entry[0] != j), Fraction(), Fraction()
        slacks.add(j)
    if not slacks:
        return form
    program = program._replace(A=SparseMatrix(tuple(rows), program.A.width), lower=tuple(low), upper=tuple(high))
    return form._replace(
        program=program._replace(row_lower=tuple(lower), row_upper=tuple(upper)), slacks=frozenset(slacks)
    )


def _with_whole_rows(form: Form) -> Form:
    program = form.program
    rows = list(zip(form.labels, program.row_names, program.A.rows, program.row_lower, program.row_upper, strict=True))
    whole = rows[:1]
    for row in rows[1:]:
        (first, _, entries, low, high), (second, _, same, other_low, other_high) = whole[-1], row
        are_halves = (low is None, high is None, other_low is None, other_high is None) in (
            (True, False, False, True),
            (False, True, True, False),
        )
        if are_halves and entries == same and (label := _common_name(first, second)):
            whole[-1] = (label, label, entries, other_low if low is None else low, other_high if high is None else high)
        else:
            whole.append(row)
    if len(whole) == len(rows):
        return form
    labels, names, A, lower, upper = zip(*whole, strict=True)
    program = program._replace(A=SparseMatrix(A, program.A.width), row_lower=lower, row_upper=upper, row_names=names)
    return form._replace(program=program, labels=labels)


def _common_name(first: str, second: str) -> str:
    """Xpress leaves the second half without a name."""
    stems = (first.removesuffix(a) for a, b in _HALVES if first.endswith(a) and first.removesuffix(a) + b == second)
    return next(stems, "") if second else first
