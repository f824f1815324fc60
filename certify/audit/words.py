"""An exact check that a scaling F is idempotent: F(x, s, F(x, s, H)) = F(x, s, H).

A value is a sum of terms. A term is a rational, times powers of scalars, times a word. A word is a product of letters,
each of which stands for some matrix, and the empty word is an identity matrix. A scalar is a word that is 1 × 1.
A line that no rule follows becomes a letter of its own, so it may be anything.
"""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from types import SimpleNamespace
from typing import NamedTuple

from .errors import Invalid
from .forms import Arithmetic
from .formula import Formula, Shape, Value
from .matrices import flat, shape

TERM_COST = 10


class Letter(NamedTuple):
    name: str
    height: int
    width: int
    is_transposed: bool = False


Word = tuple[Letter, ...]
Term = tuple[frozenset[tuple[Word, int]], Word]
Sum = dict[Term, Fraction]

ONE: Sum = {(frozenset(), ()): Fraction(1)}


def is_idempotent(formula: Formula, enclosures: list[Value], may_be_symmetric: bool, arithmetic: Arithmetic) -> bool:
    """On a set over which `enclosures` hold the lines' values. They give the shapes, and the branches that are taken.

    `may_be_symmetric` says that H is itself a value of the formula, at some other point.
    """
    algebra = _Algebra(formula, enclosures, arithmetic)
    if (last := algebra.shapes[-1]) is None:
        return False
    H = algebra.letter("previous", last)
    # At that other point a `where` might take a branch of which nothing is known.
    may_be_symmetric &= all(line.op != "where" for line in formula)
    if may_be_symmetric and algebra.transposed(image := algebra.value(H, "anywhere", {})) == image:
        H = algebra.collected((term, a / 2) for part in (H, algebra.transposed(H)) for term, a in part.items())
    taken = {k: j for k, line in enumerate(formula) for j in _branches(line) if _is_same(enclosures[k], enclosures[j])}
    once = algebra.value(H, "once", taken)
    return algebra.value(once, "twice", taken) == once


def _branches(line: SimpleNamespace) -> list[int]:
    return list(line.of or [])[-2:] if line.op in ("max", "min", "where") else []


def _is_same(M: Value, N: Value) -> bool:
    """A choice that is certain hands on the very object that it chose."""
    if isinstance(M, Invalid) or isinstance(N, Invalid) or shape(M) != shape(N):
        return False
    return all(a is b for a, b in zip(flat(M), flat(N), strict=True))


def _reversed(word: Word) -> Word:
    return tuple(Letter(a.name, a.width, a.height, not a.is_transposed) for a in reversed(word))


class _Algebra:
    def __init__(self, formula: Formula, enclosures: list[Value], arithmetic: Arithmetic) -> None:
        self._formula, self._arithmetic = formula, arithmetic
        self.shapes = [None if isinstance(M, Invalid) else shape(M) for M in enclosures]

    def value(self, previous: Sum, call: str, taken: dict[int, int]) -> Sum:
        found: list[Sum] = []
        for k, (line, size) in enumerate(zip(self._formula, self.shapes, strict=True)):
            if size is None:
                # Only a branch that is not taken on the set can use this line, and nothing is known of it.
                value = self.letter(f"{call} {k}", (0, 0))
            elif k in taken:
                value = found[taken[k]]
            elif line.op in ("x", "s", "previous"):
                value = previous if line.op == "previous" else self.letter(line.op, size)
            else:
                ruled = self._by_rule(line, [found[j] for j in line.of or []], f"{call} {k}")
                value = self.letter(f"{call} {k}", size) if ruled is None else ruled
            found.append(value)
        return found[-1]

    def _by_rule(self, line: SimpleNamespace, operands: list[Sum], name: str) -> Sum | None:
        sizes = [self.shapes[j] for j in line.of or []]
        is_scalar = [size == (1, 1) for size in sizes]
        match line.op, operands:
            case "constant", []:
                rows, c = line.rows, line.rows[0][0]
                self._arithmetic.spend(len(rows) * len(rows[0]))
                is_multiple = all(a == (c if i == j else 0) for i, row in enumerate(rows) for j, a in enumerate(row))
                return self.collected([((frozenset(), ()), c)]) if is_multiple and len(rows) == len(rows[0]) else None
            case "+" | "-", [a, b] if sizes[0] == sizes[1]:
                return self.collected([*a.items(), *((term, c if line.op == "+" else -c) for term, c in b.items())])
            case "@", [a, b]:
                return self._product(a, b)
            case "*", [a, b] if any(is_scalar) or _is_column_and_row(*sizes):
                return self._product(a, b)
            case "/", [a, b] if is_scalar[1]:
                return self._product(a, self._reciprocal(b, name))
            case "transpose", [a]:
                return self.transposed(a)
            case "sqrt", [a] if a == ONE:
                return a
            case "max" | "min" | "where", [*_, a, b] if a == b and sizes[-2] == sizes[-1]:
                return a
        return None

    def letter(self, name: str, size: Shape) -> Sum:
        return {self._term([], (Letter(name, *size),)): Fraction(1)}

    def transposed(self, a: Sum) -> Sum:
        return {self._term(scalars, _reversed(word)): c for (scalars, word), c in a.items()}

    def _reciprocal(self, a: Sum, name: str) -> Sum:
        """A divisor is not 0, and so neither are its factors."""
        if len(a) != 1:
            return self.letter(f"{name} reciprocal", (1, 1))
        [((scalars, _), c)] = a.items()
        return {self._term([(scalar, -power) for scalar, power in scalars], ()): 1 / c}

    def _product(self, a: Sum, b: Sum) -> Sum:
        return self.collected(
            (self._term([*p, *q], u + v), c * d) for (p, u), c in a.items() for (q, v), d in b.items()
        )

    def _term(self, scalars: Iterable[tuple[Word, int]], letters: Word) -> Term:
        """Each run of letters from a height of 1 to a width of 1 is a scalar, and so equals its transpose."""
        powers, word, opened = Counter[Word](), list[Letter](), None
        for scalar, power in scalars:
            powers[scalar] += power
        for letter in letters:
            opened = len(word) if letter.height == 1 else opened
            word.append(letter)
            if letter.width == 1 and opened is not None:
                run, word, opened = tuple(word[opened:]), word[:opened], None
                powers[min(run, _reversed(run))] += 1
        self._arithmetic.spend(TERM_COST + len(word) + sum(len(w) + e.bit_length() for w, e in powers.items()))
        return frozenset((scalar, power) for scalar, power in powers.items() if power), tuple(word)

    def collected(self, terms: Iterable[tuple[Term, Fraction]]) -> Sum:
        total: Sum = {}
        for term, a in terms:
            c = total[term] = total.get(term, 0) + a
            bits = sum(part.bit_length() for b in (a, c) for part in b.as_integer_ratio())
            self._arithmetic.spend(TERM_COST + len(term[1]) + bits**2 // 600**2)
        return {term: c for term, c in total.items() if c}


def _is_column_and_row(a: Shape | None, b: Shape | None) -> bool:
    return a is not None and b is not None and a[1] == b[0] == 1
