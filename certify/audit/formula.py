"""A formula is a list of operations on matrices. This encloses its value over a set."""

from collections.abc import Callable
from fractions import Fraction
from operator import add, mul, sub
from types import SimpleNamespace

from .errors import Invalid
from .exact import index, sized
from .matrices import ENTRY_COST, Matrix, Newton, entrywise, flat, product, shape, solve, transposed
from .orders import Number, maximum, minimum, numbers, where
from .reading import count, number, text

Formula = list[SimpleNamespace]
Value = Matrix | Invalid  # A line that may be undefined has the reason for its value.

FORMULA = [{"op": text, "of?": [count], "rows?": [[number]], "at?": [[count]]}]
NEW_OPERATIONS = {"gap", "max", "min", "where", "update", "newton"}  # In version 3.
ENTRYWISE: dict[str, Callable[..., Number]] = {"+": add, "-": sub, "*": mul, "max": maximum, "min": minimum}


def inputs_at(z: Matrix, previous: Matrix | None = None) -> dict[str, Matrix]:
    """z is x above s."""
    x, s = z[: len(z) // 2], z[len(z) // 2 :]
    return {"x": x, "s": s, "gap": product(transposed(x), s)} | ({"previous": previous} if previous else {})


def values(formula: Formula, inputs: dict[str, Matrix], newton: Newton) -> list[Value]:
    found: list[Value] = []
    for line in formula:
        inputs["x"][0][0].arithmetic.spend(ENTRY_COST)
        operands = [found[index(k, len(found))] for k in line.of or []]
        try:
            value = _apply(line, list(map(defined, _needed(line, operands))), inputs, newton)
        except Invalid as fault:
            if fault.check != "undefined":
                raise
            found.append(fault.with_traceback(None))
            continue
        if not value or not value[0] or any(len(row) != len(value[0]) for row in value):
            raise Invalid("shape", "a line of the formula is empty, or has rows of different lengths")
        found.append(value)
    return found


def defined(value: Value) -> Matrix:
    if isinstance(value, Invalid):
        raise value
    return value


def shaped(value: Value, height: int, width: int) -> Matrix:
    return [sized(row, width) for row in sized(defined(value), height)]


def _needed(line: SimpleNamespace, operands: list[Value]) -> list[Value]:
    """A branch that no entry takes may be undefined."""
    if line.op != "where" or len(operands) != 3:
        return operands
    test, a, b = operands
    if all(entry.is_positive() for entry in flat(defined(test))):
        return [test, a, a]
    return [test, b, b] if all(entry.is_at_most_zero() for entry in flat(defined(test))) else operands


def _apply(line: SimpleNamespace, operands: list[Matrix], inputs: dict[str, Matrix], newton: Newton) -> Matrix:
    arithmetic = inputs["x"][0][0].arithmetic
    match line.op, operands, line.rows, line.at:
        case name, [], None, None if name in inputs:
            return inputs[name]
        case "constant", [], list(rows), None:
            return numbers(rows, arithmetic)
        case "pick", _, None, list(places):
            arithmetic.spend(sum(len(M) * len(M[0]) for M in operands) // 32 + sum(map(len, places)))
            entries = [entry for M in operands for row in M for entry in row]
            return [[entries[index(k, len(entries))] for k in row] for row in places]
        case name, [M, N], None, None if name in ENTRYWISE:
            return entrywise(ENTRYWISE[name], M, N)
        case "/", [M, N], None, None:
            return _over(M, N)
        case "where", [test, M, N], None, None if shape(M) == shape(N) and shape(test) in ((1, 1), shape(M)):
            return entrywise(where, test, M, N)
        case "sqrt", [M], None, None:
            return entrywise(Number.root, M)
        case "transpose", [M], None, None:
            arithmetic.spend(len(M) * len(M[0]))
            return transposed(M)
        case "@", [M, N], None, None:
            return product(M, N)
        case "solve", [M, B], None, None:
            return solve(M, B)
        case "newton", [H, r], None, None:
            return newton(H, r)
        case "update", [M], [[b, phi]], None:
            return _update(M, b, phi, inputs)
    raise Invalid("format", f"the operation {line.op[:20]!a} is unknown here, or has the wrong operands")


def _over(M: Matrix, N: Matrix) -> Matrix:
    return entrywise(mul, M, entrywise(Number.reciprocal, N))


def _update(M: Matrix, b: Fraction, phi: Fraction, inputs: dict[str, Matrix]) -> Matrix:
    """M − mmᵀ/sᵀm + b·xxᵀ/g + φ·(sᵀm)·yyᵀ, where m = Ms, g = xᵀs and y = x/g − m/sᵀm."""
    x, s, [[g]] = inputs["x"], inputs["s"], inputs["gap"]
    m = product(sized(M, len(x)), s)
    [[curvature]] = product(transposed(s), m)
    y = entrywise(sub, _over(x, [[g]]), _over(m, [[curvature]]))
    [[b_, phi_]] = numbers([[b, phi]], g.arithmetic)
    for weight, v in ((-curvature.reciprocal(), m), (b_ / g, x), (phi_ * curvature, y)):
        M = entrywise(add, M, product(entrywise(mul, v, [[weight]]), transposed(v)))
    return M
