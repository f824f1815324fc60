"""A linear program from the arguments of SciPy's `linprog`."""

import math
from fractions import Fraction
from itertools import chain
from numbers import Real
from typing import Any

from certify.arithmetic.sparse import Row, SparseMatrix
from certify.errors import DataError, InputError, Place
from certify.problem import arrays, limits
from certify.problem.program import ONLY_LINEAR, Bounds, LinearProgram
from certify.wording import counted, listed


def linear_program(c: Any, A_ub: Any, b_ub: Any, A_eq: Any, b_eq: Any, bounds: Any, maximise: object) -> LinearProgram:
    if maximise not in (True, False):
        raise InputError("maximise must be True or False")
    items = _entries(c, ("c",))
    if not (n := len(items)):
        raise DataError(("c",), "it is empty, and needs a cost for each variable")
    limits.check_shape(0, n)
    costs = tuple(arrays.number(item, ("c", j)) for j, item in enumerate(items))
    inequalities, most = _rows(A_ub, b_ub, "ub", n)
    equations, exactly = _rows(A_eq, b_eq, "eq", n)
    A = SparseMatrix(inequalities + equations, n)
    limits.check_shape(*A.shape)
    limits.check_nonzeros(A.nonzeros)
    lower, upper = _bounds(bounds, n)
    limits.check_numbers(chain(A.entries(), costs, most, exactly, exactly, lower, upper))
    return LinearProgram(
        maximise=bool(maximise),
        c=costs,
        constant=Fraction(),
        A=A,
        row_lower=(None,) * len(most) + exactly,
        row_upper=most + exactly,
        lower=lower,
        upper=upper,
        row_names=(*(f"ub{i + 1}" for i in range(len(most))), *(f"eq{i + 1}" for i in range(len(exactly)))),
        column_names=tuple(f"x{j + 1}" for j in range(n)),
    )


def integers_in(program: LinearProgram, integrality: Any, relax: object) -> list[str]:
    """The variables whose integrality is dropped."""
    if relax not in (True, False):
        raise InputError("relax must be True or False")
    place, n = ("integrality",), len(program.c)
    kinds = [0] if integrality is None else [arrays.number(kind, place) for kind in _entries(integrality, place)]
    if len(kinds) not in (1, n):
        raise DataError(place, f"it has {counted(len(kinds), 'entry', 'entries')}, but c has {n:,}")
    if not set(kinds) <= {0, 1}:
        raise DataError(place, f"an entry is 0 or 1: 2 and 3 declare semi-continuous variables, {ONLY_LINEAR}")
    if any(kinds) and not relax:
        raise DataError(place, f"it declares integer variables, {ONLY_LINEAR}. relax=True drops integrality")
    return [name for name, kind in zip(program.column_names, kinds * (n // len(kinds)), strict=True) if kind]


def choices_in(program: LinearProgram) -> list[str]:
    """SciPy takes a very large limit as infinite, and we do not."""
    names = (*program.row_names, *program.column_names, *program.column_names)
    sides = zip(names, (*program.row_upper, *program.lower, *program.upper), strict=True)
    large = list({name: None for name, side in sides if side and limits.is_infinite_elsewhere(side)})
    note = (
        "a limit of size 1e20 or more counts as finite, though SciPy takes it as infinite, for {} (write inf for none)"
    )
    return [note.format(listed(large))] if large else []


def _entries(value: Any, place: Place) -> list[object]:
    """A single number counts as a vector of one, and so does a list of one row or one column."""
    value = _plain(value)
    is_number = isinstance(value, Real) or hasattr(value, "denominator") or _as_float(value) != 0
    entries: list[object] = [value] if is_number else list(arrays.flat(value, place))
    if all(hasattr(row, "__len__") and not isinstance(row, str) for row in entries):
        rows = [arrays.flat(row, place) for row in entries]
        if len(rows) == 1 or all(len(row) == 1 for row in rows):
            return [entry for row in rows for entry in row]
    return entries


def _plain(value: Any, depth: int = 2) -> Any:
    """As SciPy does, take a boolean for 0 or 1, and an array of no dimension for its number."""
    if isinstance(value, list | tuple):
        is_plain = not depth or {int, float}.issuperset(map(type, value))
        return value if is_plain else [_plain(item, depth - 1) for item in value]
    value = value.to_numpy() if hasattr(value, "to_numpy") else value
    if hasattr(value, "dtype") and value.dtype.kind == "b":
        value = value.astype("int8")
    if getattr(value, "shape", None) == ():
        return value[()]
    return int(value) if isinstance(value, bool) else value


def _rows(A: Any, b: Any, kind: str, n: int) -> tuple[tuple[Row, ...], Bounds]:
    A_key, b_key = f"A_{kind}", f"b_{kind}"
    sides = [] if b is None else _entries(b, (b_key,))
    is_empty = A is None or (A.shape[:1] == (0,) if hasattr(A, "shape") else isinstance(A, list | tuple) and not A)
    matrix = SparseMatrix((), n) if is_empty else arrays.matrix(_plain(A), A_key)
    if matrix.width != n:
        raise DataError(
            (A_key,), f"it has {counted(matrix.width, 'column')}, but c has {counted(n, 'entry', 'entries')}"
        )
    if (A is None and sides) or (b is None and matrix.rows):
        raise DataError((A_key if A is None else b_key,), f"it is missing: give both {A_key} and {b_key}, or neither")
    if len(sides) != len(matrix.rows):
        has = f"{counted(len(sides), 'entry', 'entries')}, but {A_key} has {counted(len(matrix.rows), 'row')}"
        raise DataError((b_key,), f"it has {has}")
    return matrix.rows, tuple(
        None if kind == "ub" and _as_float(side) == math.inf else arrays.number(side, (b_key, i))
        for i, side in enumerate(sides)
    )


def _bounds(bounds: Any, n: int) -> tuple[Bounds, Bounds]:
    """From one pair (min, max) for all the variables, or one for each, or a `scipy.optimize.Bounds`."""
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        bounds = list(zip(_entries(bounds.lb, ("bounds",)), _entries(bounds.ub, ("bounds",)), strict=True))
    items = [] if bounds is None else arrays.items(_plain(bounds), ("bounds",), "a pair (min, max), or a list of pairs")
    if not any(hasattr(item, "__len__") and not isinstance(item, str) for item in items):
        items = [items or (0, None)]
    pairs = [arrays.items(item, ("bounds", j), "a pair (min, max)") for j, item in enumerate(items)]
    if [len(pair) for pair in pairs[:3]] == [1, 1]:
        pairs = [(*pairs[0], *pairs[1])]
    if len(pairs) not in (1, n):
        raise DataError(("bounds",), f"it has {len(pairs):,} pairs, but c has {counted(n, 'entry', 'entries')}")
    for j, pair in enumerate(pairs):
        if len(pair) != 2:
            raise DataError(("bounds", j), f"expected a pair (min, max), and found {counted(len(pair), 'value')}")
    lower, upper = (
        tuple(_bound(pair[side], none, ("bounds", j)) for j, pair in enumerate(pairs)) * (n // len(pairs))
        for side, none in enumerate((-math.inf, math.inf))
    )
    return lower, upper


def _bound(value: object, none: float, place: Place) -> Fraction | None:
    """NaN is no bound too, as NumPy makes it of None."""
    rounded = _as_float(value)
    if value is None or rounded == none or math.isnan(rounded):
        return None
    if rounded == -none:
        raise DataError(place, f"{rounded} cannot be {'an upper' if none > 0 else 'a lower'} bound")
    return arrays.number(value, place)


def _as_float(value: Any) -> float:
    """The value if it is an infinity or NaN, and else 0. An exact number beyond float64's range is neither."""
    text = (
        ""
        if hasattr(value, "denominator") or (hasattr(value, "__len__") and not isinstance(value, str))
        else str(value).lower().replace("oo", "inf")
    )  # SymPy's spelling.
    return float(text) if text.lstrip("+-") in ("inf", "infinity", "nan") else 0.0
