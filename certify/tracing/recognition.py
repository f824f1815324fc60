"""A method rewritten in the shape that the theorem on convergence needs, however the user spelt it.

A scaling becomes a diagonal matrix N, or `update` of one. A direction becomes newton(N, e − x). Constants are fitted
in one trial, and each rewriting is then confirmed in another.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from certify.tracing.formula import Formula, Line, Method, needed_for
from certify.tracing.identity import Trial

# b and φ. The second is None where it makes no odds.
Weights = tuple[Fraction, Fraction | None]


def recognised(method: Method, n: int) -> Method | None:
    """The same function wherever the method is defined, or None if its later calls have no such shape."""

    def rewritten(formula: Formula) -> Formula | None:
        draft = _Draft(formula, n)
        result = draft.direction() if method.steps else draft.scaling()
        return None if result is None else _Draft(needed_for(draft.lines, result), n).tidied()

    if (later := rewritten(method.later)) is None:
        return None
    return Method(later if method.first == method.later else method.first, later, method.steps)


class _Draft:
    """A formula, and after it the lines that are tried."""

    def __init__(self, formula: Formula, n: int) -> None:
        self.lines, self._formula, self._n = list(formula), formula, n
        self._numbers = {line: k for k, line in enumerate(formula)}
        # The seed follows from the formula, so that none can be made to fit the point.
        seed = repr([(line.op, line.of, [[hash(a) for a in row] for row in line.rows], line.at) for line in formula])
        self._trial, self._second_trial = (Trial(self.lines, n, f"{k}{seed}") for k in (1, 2))
        self._x, self._s, self._gap = map(self._add, ("x", "s", "gap"))
        self._ratio = self._add("/", self._x, self._s)

    def scaling(self) -> int | None:
        leaves = list(self._leaves(len(self._formula) - 1))
        diagonals = {k: self._diagonal_of(k) for k in leaves}
        if None not in diagonals.values():
            return self._diagonal(self._joined(diagonals.get))
        fits = {k: fit for k in leaves if (fit := self._update_of(k))}
        bs, phis = ({weights[j] for _, weights in fits.values()} - {None} for j in (0, 1))
        if len(fits) < len(set(leaves)) or len(bs) > 1 or len(phis) > 1:
            return None
        N = self._diagonal(self._joined(lambda k: fits[k][0] if k in fits else None))
        return self._add("update", N, rows=((bs.pop(), phis.pop() if phis else Fraction()),))

    def direction(self) -> int | None:
        fits = {k: self._solve_of(k) for k in self._leaves(len(self._formula) - 1)}
        if not fits or None in fits.values():
            return None
        diagonal, e = (self._joined({k: fit[j] for k, fit in fits.items() if fit}.get) for j in (0, 1))
        return self._add("newton", self._diagonal(diagonal), self._add("-", e, self._x))

    def tidied(self) -> Formula:
        """Each number that is a constant times xᵀs, as that, and each difference that is always 0, as 0."""
        lines: dict[Line, int] = {}
        places: list[int] = []

        def place(line: Line) -> int:
            return lines.setdefault(line, len(lines))

        for k, line in enumerate(self._formula):
            factor = self._factor(k, self._gap) if line.of and self._shape(k) == (1, 1) else None
            if line.op == "-" and k not in self._formula[-1].of and self._is_same(k, self._zero(k)):
                places.append(place(self.lines[self._zero(k)]))
            elif not factor:
                places.append(place(replace(line, of=tuple(places[j] for j in line.of))))
            elif factor == 1:
                places.append(place(Line("gap")))
            else:
                places.append(place(Line("*", (place(Line("constant", rows=((factor,),))), place(Line("gap"))))))
        return needed_for(list(lines), places[-1])

    def _leaves(self, k: int) -> Iterator[int]:
        """The results of the paths through the function, but for those that have none."""
        if self._is_fork(k):
            for branch in self.lines[k].of[1:]:
                yield from self._leaves(branch)
        elif self._trial[k] is not None:
            yield k

    def _is_fork(self, k: int) -> bool:
        return self.lines[k].op == "where" and self._shape(self.lines[k].of[0]) == (1, 1)

    def _joined(self, column_for: Callable[[int], int | None], k: int | None = None) -> int:
        """A column that branches as the function does. A path with no result still has none."""
        k = len(self._formula) - 1 if k is None else k
        if self._is_fork(k):
            condition, *branches = self.lines[k].of
            a, b = (self._joined(column_for, branch) for branch in branches)
            return a if a == b else self._add("where", condition, a, b)
        column = column_for(k)
        return self._add("pick", k, at=((0,),) * self._n) if column is None else column

    def _diagonal_of(self, k: int) -> int | None:
        H = self._trial[k]
        if not _is_diagonal(H):
            return None
        column = self._multiple(self._diagonal_column(k), self._columns())
        return column if column is not None and self._is_same(self._diagonal(column), k) else None

    def _update_of(self, k: int) -> tuple[int, Weights] | None:
        """H is linear in the factor κ of N, in b, and in κφ. Its first row and its diagonal are enough to fit them."""
        H, n = self._trial[k], self._n
        x, s, [gap] = (self._trial[j][:, 0] for j in (self._x, self._s, self._gap))
        i, j = np.array([[0] * n + [*range(n)], [*range(n)] * 2])
        for column in self._columns():
            N = self._trial[column][:, 0]
            m = N * s
            if (curvature := m @ s) == 0:
                continue
            y = x / gap - m / curvature
            kept = N[i] * (i == j).astype(int).astype(object) - m[i] * m[j] / curvature
            weights = self._trial.weights(H[i, j], [kept, x[i] * x[j] / gap, y[i] * y[j] * curvature])
            if weights and weights[0]:
                column, b, phi = self._times(weights[0], column), weights[1], weights[2] / weights[0]
                if self._is_same(self._add("update", self._diagonal(column), rows=((b, phi),)), k):
                    return column, (b, None if all(entry == 0 for entry in y) else phi)
        return None

    def _solve_of(self, k: int) -> tuple[int, int] | None:
        """The diagonal of N, and e. A sum of Newton solves with one matrix is a single one."""
        n, add = self._n, self._add
        d_x, d_s = (add("pick", k, at=tuple((first + i,) for i in range(n))) for first in (0, n))
        for H in dict.fromkeys(line.of[0] for line in self._formula if line.op == "newton"):
            if self._trial[H] is None or (diagonal := self._diagonal_of(H)) is None:
                continue
            shift = add("+", add("+", d_x, add("*", diagonal, d_s)), self._x)
            numbers = [self._gap, *(j for j in range(len(self._formula)) if self._shape(j) == (1, 1))]
            e = self._multiple(shift, iter([*(add("/", j, self._s) for j in numbers), *self._columns()]))
            if e is not None and self._is_same(add("newton", self._diagonal(diagonal), add("-", e, self._x)), k):
                return diagonal, e
        return None

    def _columns(self) -> Iterator[int]:
        """The vectors that the function computes, after the diagonal of XS⁻¹."""
        yield self._ratio
        for k in range(len(self._formula)):
            if (M := self._trial[k]) is None:
                continue
            if M.shape == (self._n, 1):
                yield k
            elif M.shape == (1, self._n):
                yield self._add("transpose", k)
            elif M.shape == (self._n, self._n) and _is_diagonal(M):
                yield self._diagonal_column(k)

    def _multiple(self, k: int, columns: Iterator[int]) -> int | None:
        """Line k as a constant times the first of these for which that can be."""
        for column in columns:
            if (factor := self._factor(k, column)) is not None:
                return self._times(factor, column) if factor else self._zero(k)
        return None

    def _factor(self, k: int, base: int) -> Fraction | None:
        if self._trial[k] is None or self._trial[base] is None:
            return None
        weights = self._trial.weights(self._trial[k].ravel(), [self._trial[base].ravel()])
        return weights[0] if weights and self._is_same(self._times(weights[0], base), k) else None

    def _is_same(self, a: int, b: int) -> bool:
        return self._trial.finds_equal(a, b) and self._second_trial.finds_equal(a, b)

    def _shape(self, k: int) -> tuple[int, int]:
        self._trial[k]
        return self._trial.shapes[k]

    def _zero(self, k: int) -> int:
        height, width = self._shape(k)
        return self._add("constant", rows=((Fraction(),) * width,) * height)

    def _times(self, factor: Fraction, k: int) -> int:
        return k if factor == 1 else self._add("*", self._add("constant", rows=((factor,),)), k)

    def _diagonal(self, column: int) -> int:
        identity = tuple(tuple(Fraction(i == j) for j in range(self._n)) for i in range(self._n))
        return self._add("*", self._add("constant", rows=identity), column)

    def _diagonal_column(self, k: int) -> int:
        return self._add("pick", k, at=tuple((i * (self._n + 1),) for i in range(self._n)))

    def _add(self, op: str, *of: int, rows: Any = (), at: Any = ()) -> int:
        if (line := Line(op, of, rows, at)) not in self._numbers:
            self._numbers[line] = len(self.lines)
            self.lines.append(line)
        return self._numbers[line]


def _is_diagonal(M: Any) -> bool:
    return all(entry == 0 for entry in M[~np.eye(len(M), dtype=bool)])
