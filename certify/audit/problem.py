"""The data that a certificate is about."""

from fractions import Fraction
from itertools import chain, compress
from operator import lt
from types import SimpleNamespace
from typing import NamedTuple

from .errors import Invalid
from .exact import (
    Matrix,
    Scaled,
    Vector,
    afford,
    afford_products,
    combine,
    dot,
    is_short,
    reduced,
    scaled,
    sized,
    written,
)
from .log import Log
from .reading import bound, count, number, text

Bounds = list[Fraction | None]

MATRIX = [([number], {"columns": [count], "values": [number]})]
PROGRAM = {
    "sense": text,
    "c": [number],
    "constant": number,
    "A": MATRIX,
    "row_lower": [bound],
    "row_upper": [bound],
    "lower": [bound],
    "upper": [bound],
    "row_names?": [text],
    "column_names?": [text],
}
START = {"name?": text, "A?": MATRIX, "x0?": [number], "s0?": [number], "embedding_of?": PROGRAM}


class Program(NamedTuple):
    """Minimise sign·(cᵀx + constant), with row_lower ≤ Ax ≤ row_upper and lower ≤ x ≤ upper."""

    sign: int
    c: Vector
    constant: Fraction
    A: Matrix
    row_lower: Bounds
    row_upper: Bounds
    lower: Bounds
    upper: Bounds


class Start(NamedTuple):
    """The pair min s0ᵀx with Ax = A x0, x ≥ 0 and its dual, for which (x0, s0) is strictly feasible."""

    A: Matrix
    x0: Vector
    s0: Vector
    step_fraction: Fraction | None
    embedding_of: Program | None
    phi: Fraction = Fraction()  # Only a ray certificate may give another.

    def first_scaling_times(self, v: Vector) -> Scaled:
        """H₁v, where H₁ = I + x0 x0ᵀ/x0ᵀs0 − s0 s0ᵀ/s0ᵀs0 is update (3.9) of the identity, as for φ = 0."""
        x, s = scaled(self.x0), scaled(self.s0)
        return combine((1, v), (dot(x, v) / dot(x, s), x), (-dot(s, v) / dot(s, s), s))


def read_matrix(rows: list[list[Fraction] | SimpleNamespace], width: int) -> Matrix:
    columns, values = list[list[int]](), list[Fraction]()
    for row in rows:
        if isinstance(row, list):
            row = SimpleNamespace(columns=[*compress(range(width), sized(row, width))], values=[*filter(None, row)])
        if not all(map(lt, row.columns, [*row.columns[1:], width])):
            raise Invalid("shape", f"the columns of a row must increase, and stay below {width}")
        columns.append(row.columns)
        values += sized(row.values, len(row.columns))
    return Matrix(columns, values, width)


def read_program(data: SimpleNamespace) -> Program:
    m, n = len(data.A), len(data.c)
    if data.sense not in ("min", "max"):
        raise Invalid("format", 'the sense must be "min" or "max"')
    for names, length in ((data.row_names, m), (data.column_names, n)):
        if names is not None:
            sized(names, length)
    limits = sized(data.row_lower, m), sized(data.row_upper, m), sized(data.lower, n), sized(data.upper, n)
    return Program(1 if data.sense == "min" else -1, data.c, data.constant, read_matrix(data.A, n), *limits)


def read_start(data: SimpleNamespace, step_fraction: Fraction | None, log: Log) -> Start:
    given = [part is not None for part in (data.A, data.x0, data.s0, data.embedding_of)]
    if given == [True, True, True, False] and data.A and data.x0:
        A, program = read_matrix(data.A, len(data.x0)), None
        x0, s0 = data.x0, sized(data.s0, A.width)
        log.exactly("problem.start", "x⁰ > 0 and s⁰ > 0", all(entry.numerator > 0 for entry in x0 + s0))
        log.statement.append(_describe(A, x0, s0))
    elif given == [False, False, False, True]:
        program = read_program(data.embedding_of)
        A = embedding(program)
        x0 = s0 = Scaled([1] * A.width, 1)
        log.statement.append(
            f"The statement is about the self-dual embedding ({A.height} × {A.width}, x⁰ = s⁰ = e) of the "
            f"{program.A.height} × {program.A.width} program in the certificate, not about that program itself."
        )
    else:
        raise Invalid("shape", "the problem needs A, x0 and s0, none of them empty, or else embedding_of alone")
    return Start(A, x0, s0, step_fraction, program)


def state_first_scaling(start: Start, log: Log, update: str = "update (3.9)") -> None:
    """Qualify the line on the problem. A run from T = I is another run, even where x⁰ is a multiple of s⁰."""
    if start.x0 != start.s0:
        log.statement[0] += f" The first scaling is {update} of I: the thesis's own T = I misses Hs = x, as x⁰ ≠ s⁰."


def is_thesis_example(A: Matrix, x0: Vector, s0: Vector) -> bool:
    return A.height == 2 and x0 == s0 == [1, 1, 1, 1] and A.dense() == [[-4, 1, -11, 11], [-16, 3, 12, 0]]


def _describe(A: Matrix, x0: Vector, s0: Vector) -> str:
    def listed(v: Vector) -> str:
        return f"[{', '.join(map(written, v))}]"

    if A.height * A.width > 32 or not all(map(is_short, chain(x0, s0, *A.dense()))):
        return f"The problem is the {A.height} × {A.width} matrix A in the certificate, with its start x⁰, s⁰."
    whose = "the thesis's, (3.6)–(3.8): " if is_thesis_example(A, x0, s0) else ""
    return f"The problem is {whose}A = [{', '.join(map(listed, A.dense()))}], x⁰ = {listed(x0)}, s⁰ = {listed(s0)}."


def embedding(program: Program) -> Matrix:
    """The matrix [M, −I] of the self-dual embedding of the program, once that is put as min cᵀz, Gz ≥ b, z ≥ 0."""
    # x_j = shift_j + Σ sign·z_k, over the (k, sign) in parts[j].
    A, shift, parts, cost, caps = program.A, [], [], list[Fraction](), []
    for c, low, high in zip(program.c, program.lower, program.upper, strict=True):
        signs = [1] if low is not None else [-1] if high is not None else [1, -1]
        shift.append(low if low is not None else high if high is not None else Fraction())
        parts.append(list(enumerate(signs, len(cost))))
        if low is not None and high is not None:
            caps.append(([(len(cost), -A.denominator)], low - high))
        cost += [c if sign == program.sign else -c for sign in signs]
    sides = [
        (row, side, side * (limit - offset))
        for row, offset, *limits in zip(
            A.numerators, reduced(A.times(shift)), program.row_lower, program.row_upper, strict=True
        )
        for side, limit in zip((1, -1), limits, strict=True)
        if limit is not None
    ]
    m = len(sides) + len(caps)
    size = m + len(cost) + 2
    # One entry of the program may make eight here, so they are counted before they are made.
    entries = 2 * sum(len(parts[j]) for row, _, _ in sides for j, _ in row) + 2 * len(caps) + 5 * size
    afford(entries)
    inequalities = [
        ([(k, side * sign * a) for j, a in row for k, sign in parts[j]], b) for row, side, b in sides
    ] + caps

    # From here on each number is a numerator over `one`. Those of G are still over A's denominator, and need `unit`.
    common = scaled([1, Fraction(1, A.denominator), *(-b for _, b in inequalities), *cost])
    one, unit, *column = common.numerators
    afford_products(entries, A.bits, common.bits, entries)

    # M is skew-symmetric. Above its diagonal stand G, then the column (−b, c), then the column r = e − Ke.
    M: list[list[tuple[int, int]]] = [[] for _ in range(size)]

    def put(i: int, j: int, value: int) -> None:
        if value:
            M[i].append((j, value))
            M[j].append((i, -value))

    for i, (row, _) in enumerate(inequalities):
        for k, value in row:
            put(i, m + k, value * unit)
    for i, value in enumerate(column):
        put(i, size - 2, value)
    for i in range(size - 1):
        put(i, size - 1, one - sum(value for _, value in M[i]))
    return Matrix.of([[*row, (size + i, -one)] for i, row in enumerate(M)], 2 * size, one)
