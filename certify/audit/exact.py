"""Exact linear algebra, in time proportional to the nonzeros. It is done in integers over a common denominator."""

import math
from collections.abc import Iterator, Sequence, Sized
from decimal import Context, Decimal
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, chain, compress, pairwise
from operator import mul
from typing import Any, TypeVar

from .errors import Invalid

Values = TypeVar("Values", bound=Sized)
Rows = list[list[tuple[int, Fraction]]]  # Each row's entries, as (column, value).

MAX_DENOMINATOR_BITS = 400_000
MAX_WORK = 2 * 10**12
MAX_INTEGER_WORK = 2 * 10**13
MAX_VECTOR_BITS = 4 * 10**9


def afford(count: int, bits: int = 0, other_bits: int = 0) -> None:
    """Refuse so many operations on such long Fractions, each of which takes a gcd, that an audit would hang."""
    if count * max(bits, 1000) * max(other_bits, 1000) > MAX_WORK:
        raise Invalid("limit", "the exact numbers are too many, or too long for so many of them")


def afford_products(count: int, bits: int, other_bits: int, kept: int) -> None:
    """The same for products of integers, of which `kept` stay in memory."""
    if count * max(bits, 100) * max(other_bits, 100) > MAX_INTEGER_WORK or kept * (bits + other_bits) > MAX_VECTOR_BITS:
        raise Invalid("limit", "the exact numbers are too many, or too long for so many of them")


class Scaled(Sequence[Fraction]):
    """The vector numerators/denominator, for a positive denominator and in any terms.

    It reads like a list of Fractions, but each entry that is read costs a gcd. See `reduced`.
    """

    def __init__(self, numerators: list[int], denominator: int) -> None:
        self.numerators, self.denominator = numerators, denominator
        self.bits = max(denominator.bit_length(), max(map(int.bit_length, numerators), default=0))

    def __len__(self) -> int:
        return len(self.numerators)

    def __getitem__(self, i: Any) -> Any:
        return (Scaled if isinstance(i, slice) else Fraction)(self.numerators[i], self.denominator)

    def __iter__(self) -> Iterator[Fraction]:
        return (Fraction(top, self.denominator) for top in self.numerators)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, list | Scaled) and len(self) == len(other) and not any(combine((1, self), (-1, other)))

    def __add__(self, other: "Vector") -> "Scaled":
        """One after the other, as for lists."""
        return combine((1, _padded(self, 0, len(other))), (1, _padded(scaled(other), len(self), 0)))

    def __radd__(self, other: list[Fraction]) -> "Scaled":
        return scaled(other) + self

    def is_zero(self) -> bool:
        return not any(self.numerators)


Vector = list[Fraction] | Scaled


def _padded(v: Scaled, before: int, after: int) -> Scaled:
    return Scaled([0] * before + v.numerators + [0] * after, v.denominator)


def scaled(values: Sequence[Fraction | int]) -> Scaled:
    if isinstance(values, Scaled):
        return values
    # A certificate's equal numbers are one object, and most of a program's are the same few. Each is scaled once.
    identities = list(map(id, values := list(values)))
    ratios = {key: value.as_integer_ratio() for key, value in dict(zip(identities, values, strict=True)).items()}
    longest = max(map(int.bit_length, chain.from_iterable(ratios.values())), default=0)
    common, distinct = 1, {bottom for _, bottom in ratios.values()}
    for bottom in distinct:
        common = math.lcm(common, bottom)
        if common.bit_length() > MAX_DENOMINATOR_BITS:
            raise Invalid("limit", f"a common denominator has more than {MAX_DENOMINATOR_BITS:,} bits")
        afford_products(len(values), common.bit_length(), longest, len(values))
    factors = {bottom: common // bottom for bottom in distinct}
    tops = {key: top * factors[bottom] for key, (top, bottom) in ratios.items()}
    return Scaled([tops[key] for key in identities], common)


def reduced(v: Vector) -> list[Fraction]:
    """Each entry in lowest terms, within the limit on work."""
    if isinstance(v, Scaled):
        afford(len(v), v.bits, v.bits)
    return list(v)


def dot(u: Sequence[Fraction], v: Sequence[Fraction]) -> Fraction:
    a, b = scaled(u), scaled(v)
    afford_products(len(a), a.bits, b.bits, 0)
    return Fraction(sum(i * j for i, j in zip(a.numerators, b.numerators, strict=True)), a.denominator * b.denominator)


def combine(*terms: tuple[Fraction | int, Sequence[Fraction]]) -> Scaled:
    """The sum of coefficient × vector."""
    vectors = [scaled(v) for _, v in terms]
    weights = scaled([Fraction(c, v.denominator) for (c, _), v in zip(terms, vectors, strict=True)])
    sums = [0] * len(vectors[0])
    for weight, v in zip(weights.numerators, vectors, strict=True):
        afford_products(len(v), weight.bit_length(), v.bits, len(v))
        sums = [total + weight * top for total, top in zip(sums, v.numerators, strict=True)]
    return Scaled(sums, weights.denominator)


class Matrix:
    """Row i has entries in `columns[i]`. They are the next so many of `values`, over `denominator`.

    It keeps those that are not zero, as the integers `tops[i]` over one denominator.
    """

    def __init__(
        self, columns: Sequence[Sequence[int]], values: Sequence[Fraction | int], width: int, denominator: int = 1
    ) -> None:
        v = scaled(values)
        ends = [0, *accumulate(map(len, columns))]
        self.columns, self.tops = columns, [v.numerators[start:end] for start, end in pairwise(ends)]
        if 0 in sized(v.numerators, ends[-1]):
            self.columns = [[*compress(row, tops)] for row, tops in zip(columns, self.tops, strict=True)]
            self.tops = [[*filter(None, tops)] for tops in self.tops]
        self.denominator, self.bits = v.denominator * denominator, v.bits
        self.height, self.width, self.nonzeros = len(columns), width, sum(map(len, self.tops))

    @classmethod
    def of(cls, rows: Sequence[Sequence[tuple[int, Fraction | int]]], width: int, denominator: int = 1) -> "Matrix":
        """From each row's entries, as (column, value)."""
        return cls([[j for j, _ in row] for row in rows], [a for row in rows for _, a in row], width, denominator)

    def times(self, x: Sequence[Fraction]) -> Scaled:
        v = scaled(sized(x, self.width))
        afford_products(self.nonzeros, self.bits, v.bits, self.height)
        at = v.numerators.__getitem__
        sums = [sum(map(mul, tops, map(at, row))) for row, tops in zip(self.columns, self.tops, strict=True)]
        return Scaled(sums, self.denominator * v.denominator)

    def transposed_times(self, y: Sequence[Fraction]) -> Scaled:
        v = scaled(sized(y, self.height))
        afford_products(self.nonzeros, self.bits, v.bits, self.width)
        sums = [0] * self.width
        for row, tops, weight in zip(self.columns, self.tops, v.numerators, strict=True):
            if weight:
                for j, a in zip(row, tops, strict=True):
                    sums[j] += a * weight
        return Scaled(sums, self.denominator * v.denominator)

    @cached_property
    def numerators(self) -> list[list[tuple[int, int]]]:
        """Each row's entries, as (column, top)."""
        return [[*zip(row, tops, strict=True)] for row, tops in zip(self.columns, self.tops, strict=True)]

    @cached_property
    def rows(self) -> Rows:
        return [[(j, Fraction(a, self.denominator)) for j, a in row] for row in self.numerators]

    def dense(self) -> list[list[Fraction]]:
        return [[row.get(j, Fraction()) for j in range(self.width)] for row in map(dict, self.rows)]


def sized(values: Values, length: int) -> Values:
    if len(values) != length:
        raise Invalid("shape", f"a list has {len(values)} entries where {length} are needed")
    return values


def index(i: int, length: int) -> int:
    if i >= length:
        raise Invalid("shape", f"the index {i} is not below {length}")
    return i


def root_above(value: Fraction) -> Fraction:
    """A rational that is at least √value, and within one part in 2⁶⁴ of it."""
    if value == 0:
        return value
    return Fraction(math.isqrt(value.numerator * value.denominator << 128) + 1, value.denominator << 64)


def is_short(value: Fraction) -> bool:
    return max(abs(value.numerator), value.denominator) < 10**30


def written(value: Fraction) -> str:
    """The exact value, as a decimal if it has one."""
    top, bottom = Decimal(value.numerator), Decimal(value.denominator)
    if 10 ** value.denominator.bit_length() % value.denominator:
        return f"{top}/{bottom}"
    return str(Context(prec=value.numerator.bit_length() + value.denominator.bit_length()).divide(top, bottom)).lower()
