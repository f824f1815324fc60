"""Exact numbers to and from text, and rounding in a chosen direction."""

import math
import re
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real

from certify.errors import InputError

MAX_CHARACTERS = 1000
MAX_EXPONENT = 1000

_DECIMAL = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE]([+-]?[0-9]+))?")
_RATIO = re.compile(r"([+-]?[0-9]+)\s*/\s*([0-9]+)")
_UNROUNDED = Context(prec=MAX_PREC, Emax=MAX_EMAX, Emin=MIN_EMIN)


def parse(text: str) -> Fraction:
    """The exact value of an integer, a decimal or a ratio, such as `-3`, `1e-9` or `1/3`."""
    text = text.strip()
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"a number has {len(text):,} characters, and the limit is {MAX_CHARACTERS:,}")
    if decimal := _DECIMAL.fullmatch(text):
        if abs(int(decimal[1] or 0)) > MAX_EXPONENT:
            raise InputError(f"the exponent of {text[:40]!r} is past the limit of ±{MAX_EXPONENT}")
        return Fraction(Decimal(text))
    if ratio := _RATIO.fullmatch(text):
        if not int(ratio[2]):
            raise InputError(f"{text[:40]!r} divides by zero")
        return Fraction(int(ratio[1]), int(ratio[2]))
    raise InputError(f"{text[:40]!r} is not a number such as 3, 0.25, 1e-9 or 1/3")


def exact(value: object) -> Fraction:
    """A user's number as a rational. A float counts as the decimal that it prints as: 0.1 is one tenth."""
    if isinstance(value, bool):
        raise InputError(f"{value!r} is not a number")
    if isinstance(value, Integral):
        return Fraction(int(value))
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, str | Real | Decimal):
        return parse(str(value))
    raise InputError(f"{repr(value)[:40]} is not a number")


def to_text(value: Fraction) -> str:
    """The exact value, as a decimal if it has one and as a ratio if not.

    It goes through Decimal, because `str` refuses an integer of over 4,300 digits.
    """
    numerator, denominator = value.numerator, value.denominator
    if denominator == 1:
        return str(Decimal(numerator))
    twos = (denominator & -denominator).bit_length() - 1
    fives = round(math.log(denominator >> twos, 5))
    if 5**fives << twos != denominator:
        return f"{Decimal(numerator)}/{Decimal(denominator)}"
    places = max(twos, fives)
    return str(Decimal(numerator * 10**places // denominator).scaleb(-places, _UNROUNDED)).lower()


def magnitude(value: Fraction) -> int:
    """The e with 10^e ≤ |value| < 10^(e+1), for a value that is not zero."""
    size = abs(value)
    guess = math.floor(math.log10(size.numerator) - math.log10(size.denominator))
    power = Fraction(10) ** guess
    return guess - 1 if size < power else guess + 1 if size >= 10 * power else guess


def round_down(value: Fraction, digits: int) -> Fraction:
    """The greatest number of `digits` significant digits that is at most `value`."""
    if not value:
        return value
    unit = Fraction(10) ** (magnitude(value) + 1 - digits)
    return value // unit * unit


def round_up(value: Fraction, digits: int) -> Fraction:
    """The least number of `digits` significant digits that is at least `value`."""
    return -round_down(-value, digits)


def _short_text(rounded: Fraction, digits: int) -> str:
    if rounded and not -4 <= (power := magnitude(rounded)) < max(digits, 6):
        return f"{to_text(rounded / Fraction(10) ** power)}e{power}"
    return to_text(rounded)


def text_below(value: Fraction, digits: int = 6) -> str:
    """A short decimal that is at most `value`: the way to print a lower bound."""
    return _short_text(round_down(value, digits), digits)


def text_above(value: Fraction, digits: int = 6) -> str:
    """A short decimal that is at least `value`: the way to print an upper bound."""
    return _short_text(round_up(value, digits), digits)


def text_near(value: Fraction, digits: int = 6) -> str:
    """The nearest short decimal, for a figure that is no bound."""
    below, above = round_down(value, digits), round_up(value, digits)
    return _short_text(below if value - below < above - value else above, digits)
