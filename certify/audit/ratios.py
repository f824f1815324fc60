"""Vectors whose entries each keep their own denominator, for `optimum`.

A large program's solution may have thousands of short denominators, whose common multiple no memory could hold for
every entry. Or it has one long denominator, and then no gcd is taken.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import chain

from .errors import Invalid
from .exact import Scaled, Vector, afford, afford_products, scaled
from .problem import Bounds

MAX_GCD_WORK = 8 * 10**12
MAX_KEPT_BITS = 8 * 10**9
# With numbers this short, neither a product with A nor its use meets a limit, in a file of any size.
SHORT_BITS = 750

Ratio = tuple[int, int]  # A numerator and a positive denominator, in any terms.
Line = Sequence[tuple[int, int]]  # The entries of a row or a column, as (place, value).


def ratios(v: Vector) -> list[Ratio]:
    if isinstance(v, Scaled):
        return [(top, v.denominator) if top else (0, 1) for top in v.numerators]
    return [entry.as_integer_ratio() for entry in v]


def _longest(v: Sequence[Ratio]) -> int:
    return max(map(int.bit_length, chain.from_iterable(v)), default=0)


def if_short(v: list[Ratio], other_bits: int) -> Scaled | None:
    """v over one denominator, if that leaves it short. Most are, and `exact` is then far quicker than `products`."""
    if _longest(v) > SHORT_BITS:
        return None
    common = 1
    for bottom in {bottom for _, bottom in v}:
        if (common := math.lcm(common, bottom)).bit_length() > SHORT_BITS:
            return None
    short = Scaled([top and top * (common // bottom) for top, bottom in v], common)
    return short if short.bits + other_bits <= SHORT_BITS else None


def products(lines: Sequence[Line], denominator: int, bits: int, v: list[Ratio]) -> list[Ratio]:
    """Each line/denominator times v. None of their integers has more than `bits`."""
    afford_products(sum(map(len, lines)), bits, _longest(v), 0)
    # A long denominator is slow to hash, so a sum's terms are grouped by its place in this list.
    bottoms = list(dict.fromkeys([1, *(bottom for _, bottom in v)]))
    places = {bottom: k for k, bottom in enumerate(bottoms)}
    entries = [(top, places[bottom]) for top, bottom in v]
    results, wholes, work, kept = [], dict[int, int](), 0, 0
    for line in lines:
        sums: dict[int, int] = {}
        for j, a in line:
            top, k = entries[j]
            if top:
                sums[k] = sums.get(k, 0) + a * top
        k, total = sums.popitem() if sums else (0, 0)
        common = bottoms[k]
        for k, top in sums.items():
            bottom = bottoms[k]
            work += (total.bit_length() + common.bit_length()) * (100 + top.bit_length() + bottom.bit_length())
            if work > MAX_GCD_WORK:
                raise Invalid("limit", "the denominators are too many, or too long for so many of them")
            shared = math.gcd(common, bottom)
            total, common = total * (bottom // shared) + top * (common // shared), common * (bottom // shared)
        # Equal denominators are kept once.
        if total and common not in wholes:
            wholes[common] = common * denominator
            kept += wholes[common].bit_length()
        results.append((total, wholes[common]) if total else (0, 1))
        kept += total.bit_length()
        if kept > MAX_KEPT_BITS:
            raise Invalid("limit", "the exact numbers are too many, or too long for so many of them")
    return results


def inner(u: Sequence[Fraction], v: list[Ratio]) -> Fraction:
    """uᵀv, where u is the program's data."""
    data = scaled(u)
    line = [(j, a) for j, a in zip(range(len(v)), data.numerators, strict=True) if a]
    top, bottom = products([line], data.denominator, data.bits, v)[0]
    afford(1, top.bit_length(), bottom.bit_length())
    return Fraction(top, bottom)


def within(v: list[Ratio], lower: Bounds, upper: Bounds) -> bool:
    bits = _longest(v)
    for side, bounds in ((1, lower), (-1, upper)):
        pairs = [(entry, limit.as_integer_ratio()) for entry, limit in zip(v, bounds, strict=True) if limit is not None]
        afford_products(len(pairs), bits, _longest([limit for _, limit in pairs]), 0)
        if any(side * (top * b - a * bottom) < 0 for (top, bottom), (a, b) in pairs):
            return False
    return True
