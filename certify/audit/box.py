"""Box certificates: one floor under the gap for every matrix near A.

The witness halves the box into cells, and bounds the first direction in each. See docs/mathematics/box.md.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import chain
from operator import mul
from types import SimpleNamespace
from typing import NamedTuple

from .errors import Invalid
from .exact import Vector, index, scaled, sized, written
from .log import Log
from .problem import START, Start, read_start, state_first_scaling
from .reading import count, number, text

LEAF = {"inverse": [[number]], "shift": number, "p_bound": [number], "y_bound": [number]}
SCHEMA = {
    "problem": START,
    "witness": {"cells": [(text, [count], LEAF)]},
    "conclusion": {"radius": number, "gap_lower_bound": number},
}
MAX_COLUMNS, MAX_WORK, LEAST_BITS = 400, 10**8, 1500
HALF = Fraction(1, 2)


class Dense:
    """An exact matrix, as integers over one denominator. A vector is a matrix with one column."""

    def __init__(self, rows: Sequence[Sequence[int]], denominator: int) -> None:
        self.rows, self.denominator = rows, denominator

    @staticmethod
    def of(rows: Sequence[Vector]) -> "Dense":
        flat, width = scaled([*chain(*rows)]), len(rows[0])
        return Dense([flat.numerators[k : k + width] for k in range(0, len(flat), width)], flat.denominator)

    @property
    def T(self) -> "Dense":
        return Dense([*zip(*self.rows, strict=True)], self.denominator)

    def __add__(self, other: "Dense") -> "Dense":
        common = math.lcm(self.denominator, other.denominator)
        u, v = common // self.denominator, common // other.denominator
        pairs = zip(self.rows, other.rows, strict=True)
        return Dense([[u * a + v * b for a, b in zip(*pair, strict=True)] for pair in pairs], common)

    def __sub__(self, other: "Dense") -> "Dense":
        return self + other * -1

    def __mul__(self, factor: Fraction | int) -> "Dense":
        top, bottom = factor.as_integer_ratio()
        return Dense([[top * a for a in row] for row in self.rows], bottom * self.denominator)

    def __matmul__(self, other: "Dense") -> "Dense":
        columns = [*zip(*sized(other.rows, len(self.rows[0])), strict=True)]
        products = [[sum(map(mul, row, column)) for column in columns] for row in self.rows]
        return Dense(products, self.denominator * other.denominator)

    def __abs__(self) -> "Dense":
        return Dense([[*map(abs, row)] for row in self.rows], self.denominator)

    def only(self, i: int, j: int) -> "Dense":
        """Entry (i, j), among zeros."""
        rows = [[0] * len(row) for row in self.rows]
        rows[i][j] = self.rows[i][j]
        return Dense(rows, self.denominator)

    def positive_part(self) -> "Dense":
        return Dense([[max(a, 0) for a in row] for row in self.rows], self.denominator)

    def is_positive(self) -> bool:
        return min(map(min, self.rows)) > 0

    def entries(self) -> list[Fraction]:
        return [Fraction(a, self.denominator) for a in chain(*self.rows)]

    def bits(self) -> int:
        return max(map(int.bit_length, chain([self.denominator], *self.rows)))


class Cell(NamedTuple):
    """The matrices A with A_low ≤ A ≤ A_high and b_low ≤ Ax⁰ ≤ b_high, entry by entry."""

    A_low: Dense
    A_high: Dense
    b_low: Dense
    b_high: Dense

    def tightened(self, x: Dense) -> "Cell":
        """The same set. Since x⁰ > 0, the bounds on A also bound Ax⁰."""
        rise, fall = (self.A_low @ x - self.b_low).positive_part(), (self.b_high - self.A_high @ x).positive_part()
        return self._replace(b_low=self.b_low + rise, b_high=self.b_high - fall)

    def halves(self, i: int, j: int) -> list["Cell"]:
        """The upper half and the lower half, by entry (i, j) of [A | Ax⁰]."""
        if j < len(self.A_low.rows[0]):
            step = (self.A_high - self.A_low).only(i, j) * HALF
            return [self._replace(A_low=self.A_low + step), self._replace(A_high=self.A_high - step)]
        step = (self.b_high - self.b_low).only(i, 0) * HALF
        return [self._replace(b_low=self.b_low + step), self._replace(b_high=self.b_high - step)]


def audit(certificate: SimpleNamespace, log: Log) -> Start:
    if certificate.problem.embedding_of:
        raise Invalid("shape", "a box needs A, x0 and s0, and cannot be about an embedding")
    start = read_start(certificate.problem, None, log)
    nodes, radius = certificate.witness.cells, certificate.conclusion.radius
    m, n, claimed = start.A.height, start.A.width, certificate.conclusion.gap_lower_bound
    log.exactly("box.radius", "the radius is not negative", radius >= 0)

    x, s = Dense.of([start.x0]).T, Dense.of([start.s0]).T
    size, start_bits = (len(nodes) + 1) * (m + 8) * (n + 8) * (n + 2 * m + 8), 4 * (x.bits() + s.bits())

    def afford(*operands: Dense) -> None:
        bits = max(LEAST_BITS, start_bits + sum(operand.bits() for operand in operands))
        if n > MAX_COLUMNS or size * bits**2 > MAX_WORK * LEAST_BITS**2:
            raise Invalid("limit", "the cells are too many, or their matrices too large or their numbers too long")

    afford()
    A = Dense.of(start.A.dense())
    afford(A, Dense.of([[radius]]))
    low, high = A - abs(A) * radius, A + abs(A) * radius
    uncovered, floors, empty, bounded = [Cell(low, high, low @ x, high @ x)], [], True, True
    for node in nodes:
        if not uncovered:
            raise Invalid("shape", "witness.cells goes on after the box is covered")
        cell = uncovered.pop().tightened(x)
        afford(*cell)
        if isinstance(node, list):
            i, j = sized(node, 2)
            uncovered += cell.halves(index(i, m), index(j, n + 1))
        elif node == "empty":
            empty &= min((cell.b_high - cell.b_low).entries()) < 0
        elif isinstance(node, str):
            raise Invalid("format", 'the only word in witness.cells is "empty"')
        else:
            C = Dense.of([sized(row, m) for row in sized(node.inverse, m)])
            bounds = Dense.of([sized(node.p_bound, n)]).T, Dense.of([sized(node.y_bound, m)]).T
            afford(*cell, C, *bounds, Dense.of([[node.shift]]))
            holds, floor = _leaf(x, s, cell, C, node.shift, *bounds)
            bounded &= holds
            floors.append(floor)

    log.exactly("box.covers", "the cells cover the whole box", not uncovered)
    log.exactly("box.empty", "no matrix lies in a cell that is marked empty", empty)
    log.exactly("box.bounds", "in each cell, the stated bounds on the first direction imply smaller ones", bounded)
    least = min(floors, default=Fraction())
    log.at_most("conclusion.floor", "the stated bound is at most the floor of every cell", claimed, least)
    log.less("conclusion.positive", "the stated bound is positive", Fraction(), claimed)

    state_first_scaling(start, log)
    log.statement += [
        f"For every matrix whose entries are each within {written(radius)}·|Aᵢⱼ| of Aᵢⱼ, Algorithm 3.3 does not "
        f"converge to an optimal pair: xᵀs ≥ {written(claimed)} at every iteration.",
        "Each has the same start, so its program has c = s⁰, and its b is that matrix times x⁰. Zeros of A stay zero.",
        "This holds for any step lengths that keep x and s positive, even different ones for x and s.",
        "After the first scaling, update (3.9) of I, it also holds for any symmetric positive definite H with Hs = x "
        "such that H − θH₋ has its range in span{x, H₋s} for some θ > 0, as in DFP and the Broyden class.",
    ]
    log.trust("The iterates exist.", "iterates_exist")
    log.trust("Update (3.9) and the Broyden class are of that kind.", "algorithm_in_class", "broyden_in_class")
    log.trust("Bounds that imply smaller ones enclose the first direction of each matrix in a cell.", "cell_encloses")
    log.trust("By the ray theorem, an enclosure of the first direction gives a floor.", "enclosure_floor")
    return start


def _leaf(
    x: Dense, s: Dense, cell: Cell, C: Dense, shift: Fraction, p_bound: Dense, y_bound: Dense
) -> tuple[bool, Fraction]:
    """Whether the bounds on |p + shift·x| and |y| hold throughout the cell, and its floor if they do."""
    A_low, A_high, b_low, b_high = cell
    B, D, b, beta = (A_high + A_low) * HALF, (A_high - A_low) * HALF, (b_high + b_low) * HALF, (b_high - b_low) * HALF
    (gap,), (ss,) = (x.T @ s).entries(), (s.T @ s).entries()

    def H(M: Dense) -> Dense:
        return M + x @ (x.T @ M * (1 / gap)) - s @ (s.T @ M * (1 / ss))

    def identity(size: int) -> Dense:
        return Dense([[int(i == j) for j in range(size)] for i in range(size)], 1)

    # Each of y, q and p is its centre, plus three matrices times three vectors that `radii` bound.
    Y = C @ H(B.T).T
    S = identity(len(C.rows)) - Y @ B.T
    y = C @ ((B @ x - b) * shift - B @ x)
    q = B.T @ y
    p = (x + H(q)) * -1
    radii = D @ p_bound + beta * abs(shift), D.T @ y_bound, y_bound
    q_maps = [B.T @ C, identity(len(x.rows)) - B.T @ Y, B.T @ S]
    y_error, q_error, p_error = (
        abs(maps[0]) @ radii[0] + abs(maps[1]) @ radii[1] + abs(maps[2]) @ radii[2]
        for maps in ([C, Y, S], q_maps, [*map(H, q_maps)])
    )
    slacks = p_bound, y_bound, p_bound - abs(p + x * shift) - p_error, y_bound - abs(y) - y_error
    (floor,) = (_ray_end(x, p - p_error, p + p_error).T @ _ray_end(s, q - q_error, q + q_error)).entries()
    return all(slack.is_positive() for slack in slacks), floor


def _ray_end(z: Dense, low: Dense, high: Dense) -> Dense:
    """A lower bound on the point where z + td meets the boundary, for every d from `low` to `high`."""
    start = z.entries()
    slowest, fastest = (max(-d / a for a, d in zip(start, end.entries(), strict=True)) for end in (high, low))
    if slowest <= 0 or fastest <= 0:
        return z * 0
    return (z + low.positive_part() * (1 / fastest) - (low * -1).positive_part() * (1 / slowest)).positive_part()
