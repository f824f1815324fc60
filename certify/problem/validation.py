"""From what a user gives to the attributes of a `Problem`, or to an error that names the place and the cause."""

from fractions import Fraction
from itertools import chain
from typing import Any

from certify.errors import DataError, InputError
from certify.problem import arrays, limits, start
from certify.problem.program import LinearProgram
from certify.wording import shown


def attributes(A: Any, x0: Any, s0: Any, b: Any, c: Any, step_fraction: Any, name: object) -> dict[str, object]:
    if not isinstance(name, str):
        raise InputError(f"the name must be a string, and is of type {type(name).__name__}")
    limits.check_name(name)
    matrix = arrays.matrix(A)
    _check_complete(x0, s0, b, c)
    m, n = matrix.shape
    x0, s0, c = (
        None if value is None else arrays.vector(value, key, n, "column")
        for key, value in (("x0", x0), ("s0", s0), ("c", c))
    )
    b = None if b is None else arrays.vector(b, "b", m, "row")
    step_fraction = None if step_fraction is None else _step_fraction(step_fraction)
    limits.check_numbers(chain(matrix.entries(), x0 or (), s0 or (), b or (), c or (), [step_fraction]))
    common: dict[str, object] = {"name": name, "embedded": x0 is None, "step_fraction": step_fraction, "choices": ()}
    if x0 is None:
        return common | {"program": LinearProgram.standard(matrix, b, c), "notes": ()}

    start.check_positive(x0, "x0")
    start.check_positive(s0, "s0")
    A_x0 = matrix.times(x0)
    if b is None:
        limits.check_numbers(chain(matrix.entries(), x0, s0, A_x0, c or ()))
    else:
        start.check_primal_feasible(A_x0, b)
    independent, notes = start.with_full_row_rank(matrix)
    if c is not None:
        start.check_dual_feasible(independent, s0, c)
    program = LinearProgram.standard(matrix, A_x0, s0 if c is None else c)
    return common | {"A": independent, "x0": x0, "s0": s0, "program": program, "notes": notes}


def _check_complete(x0: object, s0: object, b: object, c: object) -> None:
    if (x0 is None) != (s0 is None):
        raise DataError(("s0" if s0 is None else "x0",), "it is missing, and a start needs both x0 and s0")
    if x0 is None and b is None and c is None:
        raise InputError("A needs a start (x0 and s0) beside it, or b and c")
    if x0 is None and (b is None or c is None):
        raise DataError(("b" if b is None else "c",), "it is missing, and a problem without a start needs both b and c")


def _step_fraction(value: object) -> Fraction:
    fraction = arrays.number(value, ("step_fraction",))
    if not 0 < fraction < 1:
        raise DataError(("step_fraction",), f"it must lie strictly between 0 and 1, and is {shown(fraction)}")
    return fraction
