"""An exact vector in the null space of a sparse matrix, near a given one."""

import math
import random
from itertools import pairwise
from typing import Any, NamedTuple

from flint import fmpq
from scipy.linalg import qr

from certify.arithmetic.integers import common_bits, norm_bits, primitive
from certify.arithmetic.linear.equations import solve_densely, solve_whole
from certify.arithmetic.sparse import SparseMatrix
from certify.audit.exact import MAX_DENOMINATOR_BITS, MAX_INTEGER_WORK, MAX_VECTOR_BITS
from certify.deadline import check_time
from certify.errors import Undecided
from certify.problem import Problem
from certify.provers.ray.guess import INACCURATE

MAX_CORE_ROWS, MAX_CORE_ENTRIES = 2000, 12_000_000
# A small pivot, or a long chain of substitutions, would magnify the rounding of the other entries.
LEAST_PIVOT, MAX_GROWTH = 0.05, 1e7

# These keep within the auditor's limits, with room for what it adds to each number.
MAX_BITS, MAX_TOTAL_BITS, MAX_WORK = MAX_DENOMINATOR_BITS * 3 // 4, MAX_VECTOR_BITS // 4, MAX_INTEGER_WORK * 19 // 20
ADDED_BITS = 1000

# A row in integers with no common factor, by column.
Row = dict[int, int]
Pivots = list[tuple[int, int]]


class Basis(NamedTuple):
    """One column for each row: triangular `pivots` (row, column), and a square core that needs a solve."""

    rows: list[Row]
    pivots: Pivots
    pivots_denominator: int
    core_rows: list[int]
    core_columns: list[int]

    @classmethod
    def of(cls, problem: Problem, scaled: Any) -> "Basis":
        """`scaled` is A in float64, with rows of size near 1. Too long a null vector is refused before any solve."""
        rows = [dict(zip(row, primitive(row.values()), strict=True)) for row in map(dict, problem.A.rows)]
        pivots = _triangle(problem.A, scaled)
        core = sorted(set(range(len(rows))).difference(i for i, _ in pivots))
        columns = sorted({j for i in core for j in rows[i]})

        core_bits = sum(norm_bits(rows[i].values()) for i in core)
        factors = _factors(rows, pivots)
        _check_length(problem, core_bits + sum(map(math.log2, factors)))
        if len(core) > MAX_CORE_ROWS or len(core) * len(columns) > MAX_CORE_ENTRIES:
            raise Undecided(
                f"{len(core):,} rows of A have no slack variable, and have {len(columns):,} columns between them. From "
                f"a start of your own, the limits are {MAX_CORE_ROWS:,} such rows, and {MAX_CORE_ENTRIES:,} for rows "
                "times columns"
            )
        order = qr(scaled[core][:, columns].toarray(), mode="r", pivoting=True)[1] if core else []
        return cls(rows, pivots, math.prod(factors), core, [columns[k] for k in order[: len(core)]])

    def null_vector(self, near: list[int]) -> tuple[list[int], int]:
        """Its numerators and denominator. It equals `near` outside the basis."""
        changes, core_denominator = self._solve_core([self._product(i, near) for i in self.core_rows])
        p = [entry * core_denominator for entry in near]
        for j, change in zip(self.core_columns, changes, strict=True):
            p[j] -= change
        p = [entry * self.pivots_denominator for entry in p]
        # A pivot's column has no entry in the core or in a later pivot's row, so going back disturbs no finished row.
        for i, j in reversed(self.pivots):
            p[j] -= self._product(i, p) // self.rows[i][j]
        return p, core_denominator * self.pivots_denominator

    def _product(self, i: int, v: list[int]) -> int:
        check_time()
        return sum(a * v[j] for j, a in self.rows[i].items())

    def _solve_core(self, right: list[int]) -> tuple[list[int], int]:
        columns, side = self.core_columns, dict(zip(self.core_rows, map(fmpq, right), strict=True))
        inside = set(columns)
        rows = {i: {j: fmpq(a) for j, a in self.rows[i].items() if j in inside} for i in side}
        if not (found := solve_whole(rows, columns, side) or solve_densely(rows, columns, side)):
            raise Undecided(INACCURATE)
        return list(map(int, found[0])), int(found[1])


def _triangle(A: SparseMatrix, scaled: Any) -> Pivots:
    """Each pivot's column has no entry in the rows that are left when it is taken."""
    by_column = scaled.tocsc()
    starts, places, values = by_column.indptr.tolist(), by_column.indices.tolist(), by_column.data.tolist()
    columns = [dict(zip(places[a:b], values[a:b], strict=True)) for a, b in pairwise(starts)]
    left = list(map(len, columns))
    # A slack with the coefficient ±1 adds nothing to the denominator, so short entries come first.
    alone = sorted((abs(value.numerator), j) for row in A.rows for j, value in row if left[j] == 1)
    queue = [j for _, j in alone]
    # For each row, a sample of how far an error in it moves its own pivot and the earlier ones.
    rng, growth = random.Random(0), dict[int, float]()
    pivots = []
    for j in queue:
        for i, value in columns[j].items():
            if i in growth or not value:
                continue
            inherited = sum(a * growth[k] for k, a in columns[j].items() if k != i)
            moved = (rng.uniform(1, 2) - inherited) / value
            if abs(moved) > MAX_GROWTH or (len(columns[j]) > 1 and abs(value) < LEAST_PIVOT):
                break
            growth[i] = moved
            pivots.append((i, j))
            for other, _ in A.rows[i]:
                left[other] -= 1
                if left[other] == 1:
                    queue.append(other)
            break
    return pivots


def _factors(rows: list[Row], pivots: Pivots) -> list[int]:
    """Their product clears all the divisions by pivots. Pivots as deep in the substitution share a factor."""
    depths, factors = dict[int, int](), dict[int, int]()
    for i, j in reversed(pivots):
        depths[j] = depth = 1 + max(depths.get(other, 0) for other in rows[i])
        factors[depth] = math.lcm(factors.get(depth, 1), rows[i][j])
        if factors[depth].bit_length() > MAX_BITS:
            break
    return list(factors.values())


def _check_length(problem: Problem, bits: float) -> None:
    """The auditor squares each entry of the null vector, and multiplies it by a column of A."""
    A = problem.A
    matrix_bits, start_bits = common_bits(A.entries()), common_bits(problem.x0 + problem.s0)
    most = min(MAX_BITS, MAX_TOTAL_BITS / A.width, math.sqrt(MAX_WORK / A.width))
    most = min(most, MAX_WORK / (A.nonzeros * max(matrix_bits, 100)))
    if (needed := bits + ADDED_BITS + matrix_bits + 8 * start_bits) > most:
        length = f"about {needed * math.log10(2):,.0f}" if needed < MAX_BITS else f"over {MAX_BITS * 3 // 10:,}"
        raise Undecided(
            f"with this start, a proof for the {len(A.rows):,} × {A.width:,} matrix A needs numbers of "
            f"{length} digits, and the limit at that size is {most * math.log10(2):,.0f}. "
            "Fewer rows, or entries with fewer digits, make them shorter"
        )
