"""Exact numbers to and from text, and rounding in a chosen direction."""

import math
import re
from decimal import (
    MAX_EMAX,
    MAX_PREC,
    MIN_EMIN,
    ROUND_CEILING,
    ROUND_DOWN,
    ROUND_FLOOR,
    ROUND_HALF_UP,
    Context,
    Decimal,
)
from fractions import Fraction
from numbers import Integral, Rational, Real

from certify.errors import InputError

MAX_CHARACTERS = 1000
MAX_EXPONENT = 1000

_DECIMAL = re.compile(r"([+-]?(?=\.?[0-9])[0-9]*+)\.?([0-9]*+)(?:[eE]([+-]?[0-9]+))?")
_RATIO = r"([+-]?[0-9]+)\s*/\s*([0-9]+)"
_UNROUNDED = Context(prec=MAX_PREC, Emax=MAX_EMAX, Emin=MIN_EMIN)


def parse(text: str) -> Fraction:
    """The exact value of an integer, a decimal or a ratio, such as `-3`, `1e-9` or `1/3`."""
    text = text.strip()
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"a number has {len(text):,} characters, and the limit is {MAX_CHARACTERS:,}")
    if decimal := _DECIMAL.fullmatch(text):
        whole, places, written = decimal.groups()
        if abs(exponent := int(written) if written else 0) > MAX_EXPONENT:
            raise InputError(f"the exponent of {text[:40]!r} is past the limit of ±{MAX_EXPONENT}")
        digits, shift = int(whole + places), exponent - len(places)
        return Fraction(digits, 10**-shift) if shift < 0 else Fraction(digits * 10**shift)
    if ratio := re.fullmatch(_RATIO, text):
        if not int(ratio[2]):
            raise InputError(f"{text[:40]!r} divides by zero")
        return Fraction(int(ratio[1]), int(ratio[2]))
    raise InputError(f"{text[:40]!r} is not a number such as 3, 0.25, 1e-9 or 1/3")


def exact(value: object) -> Fraction:
    """A user's number as a rational. A float counts as the decimal that it prints as: 0.1 is one tenth."""
    if isinstance(value, float):
        # NumPy's print options can shorten str() of its own floats.
        return parse(float.__repr__(value))
    if isinstance(value, bool):
        raise InputError(f"{value!r} is not a number")
    if isinstance(value, Integral):
        return Fraction(int(value))
    # FLINT's integers and rationals are not registered as numbers.
    if isinstance(value, Rational) or type(value).__name__ in ("fmpz", "fmpq"):
        return Fraction(int(value.numerator), int(value.denominator))  # type: ignore[attr-defined]
    if isinstance(value, str | Real | Decimal):
        return parse(str(value))
    raise InputError(f"{repr(value)[:40]} is not a number")


def to_ratio(value: Fraction) -> str:
    """In lowest terms. It goes through Decimal, because `str` refuses an integer of over 4,300 digits."""
    return f"{Decimal(value.numerator)}/{Decimal(value.denominator)}".removesuffix("/1")


def to_text(value: Fraction) -> str:
    """The exact value, as a decimal if it has one and as a ratio if not."""
    numerator, denominator = value.numerator, value.denominator
    if denominator == 1:
        return str(Decimal(numerator))
    twos = (denominator & -denominator).bit_length() - 1
    fives = round(math.log(denominator >> twos, 5))
    if 5**fives << twos != denominator:
        return to_ratio(value)
    places = max(twos, fives)
    return str(Decimal(numerator * 10**places // denominator).scaleb(-places, _UNROUNDED)).lower()


def _rounded(value: Fraction, digits: int, rounding: str) -> Decimal:
    return Context(digits, rounding, MIN_EMIN, MAX_EMAX).divide(value.numerator, value.denominator)


def magnitude(value: Fraction) -> int:
    """The e with 10^e ≤ |value| < 10^(e+1), for a value that is not zero."""
    return _rounded(value, 1, ROUND_DOWN).adjusted()


def round_down(value: Fraction, digits: int) -> Fraction:
    """The greatest number of `digits` significant digits that is at most `value`."""
    return Fraction(_rounded(value, digits, ROUND_FLOOR))


def round_up(value: Fraction, digits: int) -> Fraction:
    """The least number of `digits` significant digits that is at least `value`."""
    return Fraction(_rounded(value, digits, ROUND_CEILING))


def _short_text(value: Fraction, digits: int, rounding: str) -> str:
    rounded = _rounded(value, digits, rounding).normalize(_UNROUNDED)
    return format(rounded, "f" if -4 <= rounded.adjusted() < max(digits, 6) else "e").replace("+", "")


def text_below(value: Fraction, digits: int = 6) -> str:
    """A short decimal that is at most `value`: the way to print a lower bound."""
    return _short_text(value, digits, ROUND_FLOOR)


def text_above(value: Fraction, digits: int = 6) -> str:
    """A short decimal that is at least `value`: the way to print an upper bound."""
    return _short_text(value, digits, ROUND_CEILING)


def text_near(value: Fraction, digits: int = 6) -> str:
    """The nearest short decimal, for a figure that is no bound."""
    return _short_text(value, digits, ROUND_HALF_UP)
