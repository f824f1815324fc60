"""A formula is a list of operations on matrices. This encloses its value over a set."""

from bisect import bisect_right
from collections.abc import Callable
from fractions import Fraction
from itertools import accumulate
from operator import add, mul, sub
from types import SimpleNamespace
from typing import Any

from .errors import Invalid
from .exact import index
from .matrices import ENTRY_COST, Matrix, Newton, entrywise, flat, product, solve, transposed
from .orders import Number, maximum, minimum, numbers, where
from .reading import count, number, text

Formula = list[SimpleNamespace]
Shape = tuple[int, int]
Value = Matrix | Invalid  # A line that may be undefined has the reason for its value.

FORMULA = [{"op": text, "of?": [count], "rows?": [[number]], "at?": [[count]]}]
NEW_OPERATIONS = {"gap", "max", "min", "where", "update", "newton"}  # In version 3.
ENTRYWISE: dict[str, Callable[..., Number]] = {
    "+": add,
    "-": sub,
    "*": mul,
    "sqrt": Number.root,
    "max": maximum,
    "min": minimum,
    "where": where,
}


def check_lines(formula: Formula, n: int, result: Shape) -> None:
    """Each line has the form and the shapes that its operation needs, whether or not it is ever defined."""
    shapes: list[Shape] = []
    for line in formula:
        shapes.append(_shape_of(line, [shapes[index(k, len(shapes))] for k in line.of or []], n))
    _require(shapes[-1:] == [result])


def _shape_of(line: SimpleNamespace, operands: list[Shape], n: int) -> Shape:
    match line.op, operands, line.rows, line.at:
        case "x" | "s" | "gap" | "previous", [], None, None:
            return {"gap": (1, 1), "previous": (n, n)}.get(line.op, (n, 1))
        case "constant", [], list(rows), None:
            return _table_shape(rows)
        case "pick", _, None, list(places):
            size = _table_shape(places)
            index(max(map(max, places)), sum(height * width for height, width in operands))
            return size
        case "+" | "-" | "*" | "/" | "max" | "min", [(h, w), (k, v)], None, None:
            _require((h == k or 1 in (h, k)) and (w == v or 1 in (w, v)))
            return max(h, k), max(w, v)
        case "where", [test, size, other], None, None:
            _require(size == other and test in ((1, 1), size))
            return size
        case "sqrt" | "transpose", [(h, w)], None, None:
            return (h, w) if line.op == "sqrt" else (w, h)
        case "@" | "solve", [(h, w), (k, v)], None, None:
            _require(w == k and (line.op == "@" or h == w))
            return h, v
        case "newton", [H, r], None, None:
            _require((H, r) == ((n, n), (n, 1)))
            return 2 * n, 1
        case "update", [size], [[_, _]], None:
            _require(size == (n, n))
            return size
    raise Invalid("format", f"the operation {line.op[:20]!a} is unknown, or has the wrong operands")


def _table_shape(rows: list[list[Any]]) -> Shape:
    _require(bool(rows) and all(row and len(row) == len(rows[0]) for row in rows))
    return len(rows), len(rows[0])


def _require(fits: bool) -> None:
    if not fits:
        raise Invalid("shape", "a line of the formula is empty or ragged, or its shape does not fit its use")


def inputs_at(z: Matrix, previous: Matrix | None = None) -> dict[str, Matrix]:
    """z is x above s."""
    x, s = z[: len(z) // 2], z[len(z) // 2 :]
    return {"x": x, "s": s, "gap": product(transposed(x), s)} | ({"previous": previous} if previous else {})


def values(formula: Formula, inputs: dict[str, Matrix], newton: Newton) -> list[Value]:
    """Of lines that have passed `check_lines`."""
    found: list[Value] = []
    for line in formula:
        inputs["x"][0][0].arithmetic.spend(ENTRY_COST + len(line.of or []))
        try:
            operands = _needed(line, [found[k] for k in line.of or []])
            found.append(_apply(line, list(map(defined, operands)), inputs, newton))
        except Invalid as fault:
            if fault.check != "undefined":
                raise
            found.append(fault.with_traceback(None))
    return found


def defined(value: Value) -> Matrix:
    if isinstance(value, Invalid):
        raise value
    return value


def _needed(line: SimpleNamespace, operands: list[Value]) -> list[Value]:
    """A branch that no entry takes may be undefined."""
    if line.op != "where":
        return operands
    test, a, b = operands
    entries = flat(defined(test))
    entries[0].arithmetic.spend(len(entries))
    if all(entry.is_positive() for entry in entries):
        return [test, a, a]
    return [test, b, b] if all(entry.is_at_most_zero() for entry in entries) else operands


def _apply(line: SimpleNamespace, operands: list[Matrix], inputs: dict[str, Matrix], newton: Newton) -> Matrix:
    arithmetic = inputs["x"][0][0].arithmetic
    match line.op, operands:
        case "constant", _:
            return numbers(line.rows, arithmetic)
        case "pick", _:
            arithmetic.spend(sum(map(len, line.at)))
            return _picked(line.at, operands)
        case name, _ if name in ENTRYWISE:
            return entrywise(ENTRYWISE[name], *operands)
        case "/", [M, N]:
            return _over(M, N)
        case "transpose", [M]:
            arithmetic.spend(len(M) * len(M[0]))
            return transposed(M)
        case "@" | "solve", [M, N]:
            return product(M, N) if line.op == "@" else solve(M, N)
        case "newton", [H, r]:
            return newton(H, r)
        case "update", [M]:
            [[b, phi]] = line.rows
            return _update(M, b, phi, inputs)
    if line.op not in inputs:
        raise Invalid("format", "the formula reads a previous H where there is none")
    return inputs[line.op]


def _picked(places: list[list[int]], operands: list[Matrix]) -> Matrix:
    starts = list(accumulate((len(M) * len(M[0]) for M in operands), initial=0))

    def entry(place: int) -> Number:
        k = bisect_right(starts, place) - 1
        i, j = divmod(place - starts[k], len(operands[k][0]))
        return operands[k][i][j]

    return [list(map(entry, row)) for row in places]


def _over(M: Matrix, N: Matrix) -> Matrix:
    return entrywise(mul, M, entrywise(Number.reciprocal, N))


def _update(M: Matrix, b: Fraction, phi: Fraction, inputs: dict[str, Matrix]) -> Matrix:
    """M − mmᵀ/sᵀm + b·xxᵀ/g + φ·(sᵀm)·yyᵀ, where m = Ms, g = xᵀs and y = x/g − m/sᵀm."""
    x, s, [[g]] = inputs["x"], inputs["s"], inputs["gap"]
    m = product(M, s)
    [[curvature]] = product(transposed(s), m)
    y = entrywise(sub, _over(x, [[g]]), _over(m, [[curvature]]))
    [[b_, phi_]] = numbers([[b, phi]], g.arithmetic)
    for weight, v in ((-curvature.reciprocal(), m), (b_ / g, x), (phi_ * curvature, y)):
        M = entrywise(add, M, product(entrywise(mul, v, [[weight]]), transposed(v)))
    return M
