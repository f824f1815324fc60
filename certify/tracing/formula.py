"""A method as a list of operations on matrices (docs/mathematics/certificate-format.md), and its value."""

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial, reduce
from typing import Any, NamedTuple

import numpy as np
from flint import arb, arb_mat, ctx

from certify.arithmetic.exact import to_fmpq
from certify.runs.membership import Array

ENTRYWISE = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


@dataclass(frozen=True)
class Line:
    """`of` has the numbers of earlier lines. `origin` is the place in the user's code, which no certificate holds."""

    op: str
    of: tuple[int, ...] = ()
    rows: tuple[tuple[Fraction, ...], ...] = ()
    at: tuple[tuple[int, ...], ...] = ()
    origin: str = field(default="", compare=False)


Formula = tuple[Line, ...]


class Method(NamedTuple):
    """The formula of the first call, where `previous` is None, and that of all the others.

    For a scaling they give H, and `steps` is None. For a direction both are the same, and give the column of d_x and
    d_s. Then `steps` is "common" or "separate".
    """

    first: Formula
    later: Formula
    steps: str | None = None

    @classmethod
    def stated_in(cls, conclusion: Any) -> "Method":
        """That of an audited certificate."""

        def read(line: Any) -> Line:
            rows, at = (tuple(map(tuple, part or ())) for part in (line.rows, line.at))
            return Line(line.op, tuple(line.of or ()), rows, at)

        if direction := getattr(conclusion, "direction", None):
            formula = tuple(map(read, direction.formula))
            return cls(formula, formula, direction.steps)
        return cls(tuple(map(read, conclusion.scaling.first)), tuple(map(read, conclusion.scaling.later)))

    def section(self) -> dict[str, Any]:
        def written(line: Line) -> dict[str, Any]:
            return {key: value for key in ("op", "of", "rows", "at") if (value := getattr(line, key))}

        first, later = (list(map(written, formula)) for formula in self.formulas)
        if self.steps:
            return {"direction": {"formula": later, "steps": self.steps}}
        return {"scaling": {"first": first, "later": later}}

    @property
    def formulas(self) -> tuple[Formula, Formula]:
        return self.first, self.later

    @property
    def noun(self) -> str:
        return "direction" if self.steps else "scaling"

    @property
    def has_memory(self) -> bool:
        return any(line.op == "previous" for line in self.later)

    @property
    def constants(self) -> set[Fraction]:
        return {number for formula in self.formulas for line in formula for row in line.rows for number in row}


def shape_of(line: Line, operands: Sequence[tuple[int, int]], n: int) -> tuple[int, int]:
    if line.op in ("constant", "pick"):
        table = line.rows or line.at
        return len(table), len(table[0])
    if fixed := {"x": (n, 1), "s": (n, 1), "previous": (n, n), "gap": (1, 1), "newton": (2 * n, 1)}.get(line.op):
        return fixed
    if line.op == "transpose":
        return operands[0][1], operands[0][0]
    if line.op in ("@", "solve"):
        return operands[0][0], operands[1][1]
    return max(height for height, _ in operands), max(width for _, width in operands)


def needed_by(lines: Sequence[Line], result: int, with_branches: bool = True) -> set[int]:
    needed = {result}
    for k in range(result, -1, -1):
        if k in needed:
            needed.update(lines[k].of if with_branches or lines[k].op != "where" else lines[k].of[:1])
    return needed


def needed_for(lines: Sequence[Line], result: int) -> Formula:
    """The lines that `result` needs, numbered afresh."""
    numbers = {old: new for new, old in enumerate(sorted(needed_by(lines, result)))}
    return tuple(replace(lines[k], of=tuple(numbers[j] for j in lines[k].of)) for k in numbers)


def is_dead_end(line: Line, formula: Sequence[Line]) -> bool:
    """A division by the constant 0, which stands for a path on which the function gives no result."""
    return line.op == "/" and formula[line.of[1]] == Line("constant", rows=((Fraction(),),))


class Numbers(NamedTuple):
    """What differs between the kinds of number in which a formula is evaluated."""

    constant: Callable[[Any], Array]
    sqrt: Callable[[Array], Array]
    larger: Callable[[Array, Array], Array]
    where: Callable[[Array, Array, Array], Array]
    product: Callable[[Array, Array], Array]
    solve: Callable[[Array, Array], Array]
    is_finite: Callable[[Array], Array]
    rounded: Callable[[Array], Array] = np.asarray  # It is applied to the value of each line.


def values(formula: Formula, inputs: Mapping[str, Array], numbers: Numbers) -> Iterator[Array]:
    """Each line's value, which is nan throughout where the line is undefined.

    `inputs` has x, s and, where they are needed, previous and A. Axes before the last two run over several at once.
    """
    found: list[Array] = []
    defined: list[Any] = []
    for line in formula:
        with np.errstate(all="ignore"):
            M = numbers.rounded(line_value(line, [found[k] for k in line.of], inputs, numbers))
            # An operand that `where` needs leaves its nan in the result.
            needed = [defined[k] for k in (line.of[:1] if line.op == "where" else line.of)]
            defined.append(reduce(operator.and_, needed, numbers.is_finite(M).all(axis=(-2, -1), keepdims=True)))
            found.append(M if defined[-1].all() else M * np.where(defined[-1], 1, np.nan))
        yield found[-1]


def value(formula: Formula, inputs: Mapping[str, Array], numbers: Numbers) -> Array:
    *_, last = values(formula, inputs, numbers)
    return last


def line_value(line: Line, operands: Sequence[Array], inputs: Mapping[str, Array], numbers: Numbers) -> Array:
    match line.op, operands:
        case "constant", []:
            return numbers.constant(line.rows)
        case "gap", []:
            return numbers.product(_transposed(inputs["x"]), inputs["s"])
        case name, []:
            return inputs[name]
        case "pick", _:
            batch = np.broadcast_shapes(*(M.shape[:-2] for M in operands))
            flat = [np.broadcast_to(M, batch + M.shape[-2:]).reshape(*batch, -1) for M in operands]
            return np.concatenate(flat, axis=-1)[..., np.array(line.at)]
        case "min", [M, N]:
            return -numbers.larger(-M, -N)
        case "newton", [H, r]:
            return newton(inputs["A"], H, r, numbers)
        case "update", [M]:
            return _update(M, inputs["x"], inputs["s"], line.rows[0], numbers)
    operations: dict[str, Callable[..., Array]] = {
        **ENTRYWISE,
        "sqrt": numbers.sqrt,
        "max": numbers.larger,
        "where": numbers.where,
        "@": numbers.product,
        "solve": numbers.solve,
        "transpose": _transposed,
    }
    return operations[line.op](*operands)


def newton(A: Array, H: Array, r: Array, numbers: Numbers) -> Array:
    """The column of d_x and d_s, with A d_x = 0, d_s = Aᵀy and d_x + H d_s = r."""
    H_At = numbers.product(H, A.T)
    y = numbers.solve(numbers.product(A, H_At), numbers.product(A, r))
    return np.concatenate([r - numbers.product(H_At, y), numbers.product(A.T, y)], axis=-2)


def _update(M: Array, x: Array, s: Array, weights: Sequence[Fraction], numbers: Numbers) -> Array:
    """With the weights 1 and φ, this is the Broyden class."""
    (b, phi), m = (numbers.constant([[weight]]) for weight in weights), numbers.product(M, s)
    gap, curvature = numbers.product(_transposed(x), s), numbers.product(_transposed(m), s)
    y = x / gap - m / curvature
    H: Array = M - m / curvature * _transposed(m) + b / gap * x * _transposed(x)
    return H + phi * curvature * y * _transposed(y) if weights[1] else H


def _transposed(M: Array) -> Array:
    return M.swapaxes(-1, -2)


def balls(rows: Sequence[Sequence[Fraction]]) -> Array:
    return np.array([[arb(to_fmpq(entry)) for entry in row] for row in rows], dtype=object)


def _root(ball: arb) -> arb:
    """A ball that stands for [0, a] reaches a little below 0. The auditor's intervals do not."""
    return ball.nonnegative_part().sqrt() if ball.upper() >= 0 else arb("nan")


def _larger(a: arb, b: arb) -> arb:
    return a if a >= b else b if b >= a else a.max(b)


def _chosen(c: arb, a: arb, b: arb, ties: bool = False) -> arb:
    if c > 0:
        return a
    return b if c <= 0 or (ties and c.rad() < arb(2) ** -(ctx.prec // 2)) else a.union(b)


def _product(M: Array, N: Array) -> Array:
    return np.array((arb_mat(M.tolist()) * arb_mat(N.tolist())).tolist(), dtype=object)


def _solve(M: Array, B: Array) -> Array:
    solution = arb_mat(M.tolist()).solve(arb_mat(B.tolist()), nonstop=True, algorithm="precond")
    return np.array(solution.tolist(), dtype=object)


def _float_solve(M: Array, B: Array) -> Array:
    """A singular matrix spoils its own solution, and no other of the batch."""
    is_regular = np.isfinite(np.linalg.slogdet(M)[1])[..., None, None]
    return np.where(is_regular, np.linalg.solve(np.where(is_regular, M, np.eye(M.shape[-1])), B), np.nan)


BALLS = Numbers(
    balls,
    np.frompyfunc(_root, 1, 1),
    np.frompyfunc(_larger, 2, 1),
    np.frompyfunc(_chosen, 3, 1),
    _product,
    _solve,
    np.vectorize(arb.is_finite, [bool]),
)
# For balls that stand for single points. A condition that is 0 to half the precision is a tie, like 1/10 − 1/10.
POINTS = BALLS._replace(where=np.frompyfunc(partial(_chosen, ties=True), 3, 1))
# A complex number carries a derivative, so its real part decides a branch.
FLOATS = Numbers(
    lambda rows: np.array(rows, dtype=float),
    np.sqrt,
    lambda a, b: np.where(a.real >= b.real, a, b),
    lambda c, a, b: np.where(c.real > 0, a, b),
    np.matmul,
    _float_solve,
    np.isfinite,
)
