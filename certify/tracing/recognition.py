"""A method rewritten in the shape that the theorem on convergence needs, however the user spelt it.

A scaling becomes a diagonal matrix N, or `update` of one. A direction becomes newton(N, e − x). Constants are fitted
in one trial, and each rewriting is then confirmed in another. What cancels may be 0/0 or the root of a negative
number late in the run, so it is kept, times 0, for the auditor to show that it is defined.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import chain
from typing import Any

import numpy as np

from certify.tracing.formula import Formula, Line, Method, needed_by, needed_for
from certify.tracing.identity import Trial
from certify.tracing.signs import Signs

# b and φ. The second is None where it makes no odds.
Weights = tuple[Fraction, Fraction | None]


def recognised(method: Method, n: int) -> Method | None:
    """The same function, defined nowhere else, or None if its later calls have no such shape."""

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
        self._signs = Signs(self.lines, n)
        self._x, self._s, self._gap = map(self._add, ("x", "s", "gap"))
        self._ratio = self._add("/", self._x, self._s)

    def scaling(self) -> int | None:
        leaves = list(self._leaves(len(self._formula) - 1))
        diagonals = {k: column for k in leaves if (column := self._diagonal_of(k)) is not None}
        if len(diagonals) == len(set(leaves)):
            diagonals = {k: self._guarded(column, k, self._diagonal(column)) for k, column in diagonals.items()}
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

        @cache
        def copied(k: int) -> int:
            line = self.lines[k]
            return place(replace(line, of=tuple(places[j] if j < len(places) else copied(j) for j in line.of)))

        divisors = {line.of[1] for line in self._formula if line.op == "/" and self._shape(line.of[1]) == (1, 1)}
        for k, line in enumerate(self._formula):
            factor = self._factor(k, self._gap) if line.of and self._shape(k) == (1, 1) else None
            is_zero = line.op == "-" and k not in self._formula[-1].of and self._is_same(k, self._zero(k))
            if not (is_zero or factor) or self._doubts(k):
                places.append(copied(self._between_its_bounds(k) if k in divisors and line.of else k))
            elif not factor:
                places.append(place(self.lines[self._zero(k)]))
            elif factor == 1:
                places.append(place(Line("gap")))
            else:
                places.append(place(Line("*", (place(Line("constant", rows=((factor,),))), place(Line("gap"))))))
        return needed_for(list(lines), places[-1])

    def _leaves(self, k: int) -> Iterator[int]:
        """The results of the paths through the function, but for those that have none."""
        if self._is_fork(k):
            for branch in dict.fromkeys(self._branches(k)):
                yield from self._leaves(branch)
        elif self._trial[k] is not None:
            yield k

    def _is_fork(self, k: int) -> bool:
        return self.lines[k].op == "where" and self._shape(self.lines[k].of[0]) == (1, 1)

    def _branches(self, k: int) -> tuple[int, int]:
        """A test such as sᵀNs > 0 always holds, so its other branch may have any shape."""
        condition, a, b = self.lines[k].of
        return (a, a) if self._signs[condition].item() == 1 else (a, b)

    def _joined(self, column_for: Callable[[int], int | None], k: int | None = None) -> int:
        """A column that branches as the function does. A path with no result still has none."""
        k = len(self._formula) - 1 if k is None else k
        if self._is_fork(k):
            condition = self.lines[k].of[0]
            columns = [self._joined(column_for, branch) for branch in dict.fromkeys(self._branches(k))]
            a, b = columns[0], columns[-1]
            return a if a == b and not self._doubts(condition) else self._add("where", condition, a, b)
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
        # The inverse of an update is an update of the inverse.
        has_inverse = any(line.op == "solve" for line in self._formula)
        reciprocals = (self._add("/", self._add("constant", rows=((Fraction(1),),)), j) for j in self._columns())
        for column in chain(self._columns(), reciprocals if has_inverse else ()):
            if self._trial[column] is None:
                continue
            N = self._trial[column][:, 0]
            m = N * s
            if (curvature := m @ s) == 0:
                continue
            y = x / gap - m / curvature
            kept = N[i] * (i == j).astype(int).astype(object) - m[i] * m[j] / curvature
            weights = self._trial.weights(H[i, j], [kept, x[i] * x[j] / gap, y[i] * y[j] * curvature])
            if weights and weights[0]:
                column, b, phi = self._times(weights[0], column), weights[1], weights[2] / weights[0]
                if self._is_same(update := self._add("update", self._diagonal(column), rows=((b, phi),)), k):
                    return self._guarded(column, k, update), (b, None if all(entry == 0 for entry in y) else phi)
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
            centres = [add("/", j, self._s) for j in numbers]
            if (e := self._multiple(shift, chain(centres, self._columns()))) is None:
                e = self._with_share_of_x(shift, centres)
            if e is not None and self._is_same(d := add("newton", self._diagonal(diagonal), add("-", e, self._x)), k):
                return self._guarded(diagonal, k, d), e
        return None

    def _with_share_of_x(self, k: int, columns: list[int]) -> int | None:
        """Line k as a combination of x and one of these. Float weights such as 0.8 and 0.2 miss 1, and leave some x."""
        for column in columns:
            if self._trial[column] is None:
                continue
            target, *parts = (self._trial[j].ravel() for j in (k, column, self._x))
            if weights := self._trial.weights(target, parts):
                combination = self._add("+", *map(self._times, weights, (column, self._x)))
                if self._is_same(combination, k):
                    return combination
        return None

    def _between_its_bounds(self, k: int) -> int:
        """A curvature sᵀNs is xᵀs times a mean of the Nᵢsᵢ/xᵢ. Said so, intervals see that it is not far below xᵀs."""
        add = self._add
        for column in self._columns(k):
            if factor := self._factor(k, self._curvature(self._diagonal(column))):
                shares = add("/", self._times(factor, column), self._ratio)
                low, high = (add("*", self._extreme(op, shares), self._gap) for op in ("min", "max"))
                return add("min", add("max", k, low), high)
        return k

    def _extreme(self, op: str, column: int) -> int:
        while (length := self._shape(column)[0]) > 1:
            half, places = (length + 1) // 2, [(i,) for i in range(length)]
            halves = (self._add("pick", column, at=tuple(part)) for part in (places[:half], places[-half:]))
            column = self._add(op, *halves)
        return column

    def _guarded(self, column: int, k: int, rewritten: int) -> int:
        """The column of `rewritten`, made undefined wherever line k is and `rewritten` is not."""
        for doubt in self._doubts(k, rewritten):
            column = self._add("+", column, self._times(Fraction(), self._add("pick", doubt, at=((0,),))))
        return column

    def _doubts(self, k: int, kept: int | None = None) -> list[int]:
        """Lines whose being defined makes line k so, wherever the line `kept` is."""
        known = self._surely_needed(kept) if kept is not None else set()
        doubtful = set[int]()
        for j in sorted(needed_by(self.lines, k) - known):
            if doubtful.intersection(self.lines[j].of) or not self._is_safe(j, kept):
                doubtful.add(j)
        # A branch need not be defined where it is not taken, so its `where` answers for it.
        return [
            j
            for j in sorted(doubtful & self._surely_needed(k))
            if self.lines[j].op == "where" or not self._is_safe(j, kept)
        ]

    def _surely_needed(self, k: int) -> set[int]:
        return needed_by(self.lines, k, with_branches=False)

    def _is_safe(self, k: int, kept: int | None) -> bool:
        """Whether line k is defined wherever its operands and `kept` are."""
        if self._signs.is_safe(k):
            return True
        line, other = self.lines[k], self.lines[self._gap if kept is None else kept]
        match line.op, line.of:
            case "sqrt", [radicand]:
                return self._is_same(radicand, self._zero(radicand))
            case "/", [_, divisor] if self._shape(divisor) == (1, 1):
                divisors = [self._gap, *([self._curvature(other.of[0])] if other.op == "update" else [])]
                return any(self._factor(divisor, base) for base in divisors)
            case "solve", [M, _] if kept is not None and self._shape(M) == self._shape(kept):
                return bool(self._factor(self._add("@", M, kept), self._identity()))
            case "newton", [H, _] if other.op == "newton":
                return self._is_same(H, other.of[0])
        return False

    def _curvature(self, H: int) -> int:
        return self._add("@", self._add("transpose", self._s), self._add("@", H, self._s))

    def _columns(self, before: int | None = None) -> Iterator[int]:
        """The vectors that the function computes, after the diagonal of XS⁻¹."""
        yield self._ratio
        for k in range(len(self._formula))[:before]:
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
        return self._add("*", self._identity(), column)

    def _identity(self) -> int:
        places = range(self._n)
        return self._add("constant", rows=tuple(tuple(Fraction(i == j) for j in places) for i in places))

    def _diagonal_column(self, k: int) -> int:
        return self._add("pick", k, at=tuple((i * (self._n + 1),) for i in range(self._n)))

    def _add(self, op: str, *of: int, rows: Any = (), at: Any = ()) -> int:
        if (line := Line(op, of, rows, at)) not in self._numbers:
            self._numbers[line] = len(self.lines)
            self.lines.append(line)
        return self._numbers[line]


def _is_diagonal(M: Any) -> bool:
    return all(entry == 0 for entry in M[~np.eye(len(M), dtype=bool)])
