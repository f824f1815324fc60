"""Exact linear algebra, in time proportional to the nonzeros. Sums are taken in integers over a common denominator."""

import math
from collections.abc import Sequence
from decimal import Context, Decimal
from fractions import Fraction
from typing import TypeVar

from .errors import Invalid

Entry = TypeVar("Entry")
Vector = list[Fraction]
Rows = list[list[tuple[int, Fraction]]]  # Each row's entries, as (column, value).

MAX_DENOMINATOR_BITS = 200_000
MAX_WORK = 2 * 10**12


def afford(count: int, bits: int = 0, other_bits: int = 0) -> None:
    """Refuse so many products, or reductions to lowest terms, of such long integers that an audit would hang."""
    if count * max(bits, 1000) * max(other_bits, 1000) > MAX_WORK:
        raise Invalid("limit", "the exact numbers are too many, or too long for so many of them")


def _length(integers: list[int], scale: int) -> int:
    return max(map(int.bit_length, [scale, *integers]))


def over_one_denominator(values: Sequence[Fraction]) -> tuple[list[int], int]:
    ratios = [value.as_integer_ratio() for value in values]
    denominators = {bottom for _, bottom in ratios}
    top_bits = _length([top for top, _ in ratios], 0)
    common = 1
    for denominator in denominators:
        common = math.lcm(common, denominator)
        if common.bit_length() > MAX_DENOMINATOR_BITS:
            raise Invalid("limit", f"a common denominator has more than {MAX_DENOMINATOR_BITS:,} bits")
        afford(len(values), common.bit_length() + top_bits, common.bit_length() + top_bits)
    factors = {denominator: common // denominator for denominator in denominators}
    return [top * factors[bottom] for top, bottom in ratios], common


def dot(u: Sequence[Fraction], v: Sequence[Fraction]) -> Fraction:
    (a, a_scale), (b, b_scale) = over_one_denominator(u), over_one_denominator(v)
    return Fraction(sum(i * j for i, j in zip(a, b, strict=True)), a_scale * b_scale)


def combine(*terms: tuple[Fraction | int, Vector]) -> Vector:
    """The sum of coefficient × vector."""
    vectors, scales = zip(*(over_one_denominator(v) for _, v in terms), strict=True)
    weights, common = over_one_denominator([Fraction(c, scale) for (c, _), scale in zip(terms, scales, strict=True)])
    afford(len(vectors[0]), _length(weights, common), _length(weights, common))
    sums = (sum(w * a for w, a in zip(weights, entries, strict=True)) for entries in zip(*vectors, strict=True))
    return [Fraction(total, common) for total in sums]


class Matrix:
    def __init__(self, rows: Rows, width: int) -> None:
        self.rows, self.height, self.width = rows, len(rows), width
        values, self._scale = over_one_denominator([value for row in rows for _, value in row])
        self._bits = _length(values, self._scale)
        places = ((i, j) for i, row in enumerate(rows) for j, _ in row)
        self._entries = [(i, j, value) for (i, j), value in zip(places, values, strict=True)]

    def times(self, x: Vector) -> Vector:
        return self._product(self._entries, sized(x, self.width), self.height)

    def transposed_times(self, y: Vector) -> Vector:
        return self._product([(j, i, value) for i, j, value in self._entries], sized(y, self.height), self.width)

    def _product(self, entries: list[tuple[int, int, int]], v: Vector, length: int) -> Vector:
        integers, scale = over_one_denominator(v)
        bits = _length(integers, scale)
        afford(len(entries), self._bits, bits)
        afford(length, self._bits + bits, self._bits + bits)
        sums = [0] * length
        for i, j, value in entries:
            sums[i] += value * integers[j]
        return [Fraction(total, scale * self._scale) for total in sums]

    def dense(self) -> list[Vector]:
        return [[row.get(j, Fraction()) for j in range(self.width)] for row in map(dict, self.rows)]


def sized(values: list[Entry], length: int) -> list[Entry]:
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
