"""Testing whether two lines are the same function, by exact arithmetic at a random point, modulo a huge random prime.

Whatever is not rational is a free variable: each root, each outcome of a comparison, and the map that a Newton system
applies to its right side. So what is equal here is equal whatever these are, wherever both lines are defined.
The one exception is a root of a product of powers of x and s, which follows the laws of exponents.
"""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from random import Random
from typing import Any

import numpy as np
from flint import fmpz, fmpz_mod_ctx, fmpz_mod_mat

from certify.deadline import check_time
from certify.runs.membership import Array
from certify.tracing.formula import Line, Numbers, line_value, shape_of

# A constant that is found has a numerator and a denominator of at most this many bits.
_CONSTANT_BITS, _PRIME_BITS = 280, 640
_KEEP_MONOMIALS = {"x", "s", "constant", "*", "/", "sqrt", "pick", "transpose"}


class Trial:
    """The values of a list of lines, which may grow. A line that divides by 0 has the value None."""

    def __init__(self, lines: Sequence[Line], n: int, seed: str) -> None:
        self._lines, self._n, self._random = lines, n, Random(seed)
        self._prime = self._random.getrandbits(_PRIME_BITS) | 1 << _PRIME_BITS | 3
        while not fmpz(self._prime).is_probable_prime():
            self._prime += 4
        self._field = fmpz_mod_ctx(self._prime)
        self._free: dict[object, Any] = defaultdict(lambda: self._field(self._random.randrange(self._prime)))
        self._values: list[Array | None] = []
        self.shapes: list[tuple[int, int]] = []
        self._monomials: set[int] = set()
        self._inputs = {"previous": self._unknown("previous", (n, n))}
        self._inputs |= {name: self._unknown(name, (n, 1)) ** 2 for name in "xs"}
        self._numbers = self._arithmetic()

    def __getitem__(self, k: int) -> Any:
        for line in self._lines[len(self._values) : k + 1]:
            check_time()
            self.shapes.append(shape_of(line, [self.shapes[j] for j in line.of], self._n))
            if line.op in _KEEP_MONOMIALS and self._monomials.issuperset(line.of) and line.rows in ((), ((1,),)):
                self._monomials.add(len(self._values))
            try:
                self._values.append(self._value(line, [self._values[j] for j in line.of]))
            except ZeroDivisionError:
                self._values.append(None)
        return self._values[k]

    def finds_equal(self, a: int, b: int) -> bool:
        return self[a] is not None and self[b] is not None and np.array_equal(self[a], self[b])

    def weights(self, target: Array, parts: Sequence[Array]) -> list[Fraction] | None:
        """Short rationals by which the vectors `parts` add up to `target`. One that is not needed is 0."""
        reduced, rank = self._matrix(np.column_stack([*parts, target])).rref()
        found = [Fraction()] * len(parts)
        for row in reduced.tolist()[:rank]:
            pivot = next(j for j, entry in enumerate(row) if entry != 0)
            # As a/b ≡ r means a = rb − kp, k/b is very near to r/p.
            near = Fraction(int(row[-1]), self._prime).limit_denominator(2**_CONSTANT_BITS)
            numerator = int(row[-1]) * near.denominator - near.numerator * self._prime
            if pivot == len(parts) or abs(numerator) > 2**_CONSTANT_BITS:
                return None
            found[pivot] = Fraction(numerator, near.denominator)
        return found

    def _value(self, line: Line, operands: list[Any]) -> Array | None:
        if any(M is None for M in operands):
            is_free = line.op == "where" and operands[0] is not None
            return self._unknown(line, self.shapes[-1]) if is_free else None
        if line.op == "/" and any(entry == 0 for entry in operands[1].flat):
            return None
        if line.op == "sqrt" and line.of[0] in self._monomials:
            # As p ≡ 3 modulo 4, just one root of a square is a square again, and that root respects products.
            return np.asarray(operands[0] ** ((self._prime + 1) // 4))
        if line.op == "newton":
            H, r = operands
            d_s = self._numbers.product(self._unknown(tuple(map(int, H.flat)), H.shape), r)
            return np.concatenate([r - self._numbers.product(H, d_s), d_s])
        return line_value(line, operands, self._inputs, self._numbers)

    def _unknown(self, name: object, shape: tuple[int, int]) -> Array:
        key = int(self._free[name])
        return np.array([[self._free[key, i, j] for j in range(shape[1])] for i in range(shape[0])], dtype=object)

    def _matrix(self, M: Array) -> Any:
        return fmpz_mod_mat(M.tolist(), self._field)

    def _arithmetic(self) -> Numbers:
        @cache
        def number(a: Fraction) -> Any:
            return self._field(a.numerator) / self._field(a.denominator)

        def chosen(c: Any, a: Any, b: Any) -> Any:
            return b + self._free["is positive", int(c)] * (a - b)

        return Numbers(
            lambda rows: np.array([list(map(number, row)) for row in rows], dtype=object),
            np.frompyfunc(lambda a: a if a == 0 else self._free["root", int(a)], 1, 1),
            np.frompyfunc(lambda a, b: chosen(a - b, a, b), 2, 1),
            np.frompyfunc(chosen, 3, 1),
            lambda M, N: np.array((self._matrix(M) * self._matrix(N)).tolist(), dtype=object),
            lambda M, B: np.array(self._matrix(M).solve(self._matrix(B)).tolist(), dtype=object),
            np.ones_like,
        )
