"""Matrices of enclosed numbers, and the Newton system."""

from collections.abc import Callable
from decimal import Decimal, localcontext
from operator import sub

from .exact import index, sized
from .intervals import Interval
from .orders import Number, dot, numbers, within

Matrix = list[list[Number]]

ENTRY_COST = 3


def shape(M: Matrix) -> tuple[int, int]:
    return len(M), len(M[0])


def transposed(M: Matrix) -> Matrix:
    return [list(column) for column in zip(*M, strict=True)]


def flat(M: Matrix) -> list[Number]:
    return [entry for row in M for entry in row]


def entrywise(operation: Callable[..., Number], *operands: Matrix) -> Matrix:
    """A single row or column is repeated to fit the other operands."""
    height, width = max(map(len, operands)), max(len(M[0]) for M in operands)
    operands[0][0][0].arithmetic.spend(ENTRY_COST * height * width)

    def fitted(rows: Matrix) -> Matrix:
        wide = [row * width if len(row) == 1 else sized(row, width) for row in rows]
        return wide * height if len(wide) == 1 else sized(wide, height)

    return [list(map(operation, *rows)) for rows in zip(*map(fitted, operands), strict=True)]


def product(M: Matrix, N: Matrix) -> Matrix:
    arithmetic, columns = M[0][0].arithmetic, transposed(sized(N, len(M[0])))
    arithmetic.spend(len(M) * len(columns) * (ENTRY_COST + len(N) // 32))
    left, right = ([{k: a for k, a in enumerate(v) if not a.form.is_zero()} for v in part] for part in (M, columns))
    return [[dot([(a, v[k]) for k, a in u.items() if k in v], arithmetic) for v in right] for u in left]


def solve(M: Matrix, B: Matrix) -> Matrix:
    """M⁻¹B, from GMY = GB. Any G would do here, and one near M⁻¹ keeps the intervals narrow."""
    arithmetic, n = M[0][0].arithmetic, len(sized(M[0], len(M)))
    arithmetic.spend(n**3 // 8)
    if any(entry.powers for entry in flat(M)):
        # To mix rows of different orders would lose those orders.
        return _eliminated(M, sized(B, n))
    with localcontext(arithmetic.precision.up):
        guess = _inverse([[(a.form.range.low + a.form.range.high) / 2 for a in row] for row in M])
    G = [[within(Interval(a, a, arithmetic.precision), arithmetic) for a in row] for row in guess]
    return _eliminated(product(G, M), product(G, B))


def _inverse(M: list[list[Decimal]]) -> list[list[Decimal]]:
    """Only a guess."""
    rows = [row + [Decimal(i == j) for j in range(len(M))] for i, row in enumerate(M)]
    for k in range(len(rows)):
        rows[k:] = sorted(rows[k:], key=lambda row: -abs(row[0]))
        top = [a / (rows[k][0] or 1) for a in rows[k][1:]]
        rows = [[a - row[0] * b for a, b in zip(row[1:], top, strict=True)] for row in rows]
        rows[k] = top
    return rows


def _eliminated(M: Matrix, B: Matrix) -> Matrix:
    """Gauss–Jordan elimination. Each pass drops the column that it has cleared."""
    rows = [a + b for a, b in zip(M, B, strict=True)]
    for k in range(len(rows)):
        scale = rows[k][0].reciprocal()
        top = [entry * scale for entry in rows[k][1:]]
        rows = [top if i == k else _cleared(row, top) for i, row in enumerate(rows)]
    return rows


def _cleared(row: list[Number], top: list[Number]) -> list[Number]:
    factor = -row[0]
    return [a + factor * b for a, b in zip(row[1:], top, strict=True)]


class Newton:
    """Solves A d_x = 0, d_s = Aᵀy and d_x + H d_s = r.

    W = A_B⁻¹A has the same solutions as A. If the basis B holds the large entries of H, then no leading terms cancel.
    """

    def __init__(self, A: Matrix, basis: list[int] | None = None) -> None:
        m, n = shape(A)
        self.W, self.basis = A, [] if basis is None else [index(j, n) for j in sized(basis, m)]
        if self.basis:
            self.W = solve([[row[j] for j in self.basis] for row in A], A)
            for i, row in enumerate(self.W):
                for k, j in enumerate(self.basis):
                    [[row[j]]] = numbers([[int(i == k)]], A[0][0].arithmetic)

    def __call__(self, H: Matrix, r: Matrix) -> Matrix:
        """d_x above d_s."""
        W, n = self.W, len(self.W[0])
        H_Wt = product(sized(H, n), transposed(W))
        y = solve(product(W, H_Wt), product(W, [sized(row, 1) for row in r]))
        d_x = entrywise(sub, r, product(H_Wt, y))
        for j, row in zip(self.basis, W if self.basis else [], strict=True):
            d_x[j] = [-dot([(row[k], d_x[k][0]) for k in range(n) if k not in self.basis], row[0].arithmetic)]
        return d_x + product(transposed(W), y)
