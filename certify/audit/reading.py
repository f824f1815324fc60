"""The syntax of a certificate, and the limits that make a bad file quick to refuse.

A schema is a dict for an object with just those keys (`key?` may be absent), a list of one schema for an array, a
tuple of alternatives that differ in their JSON type, or a function that checks one value.
"""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import lru_cache
from itertools import chain, islice
from types import NoneType, SimpleNamespace
from typing import Any, NoReturn

from .errors import Invalid
from .exact import Scaled

FORMATS = ("certify-certificate/1", "certify-certificate/2", "certify-certificate/3")
MAX_BYTES = 512 * 2**20
MAX_VALUES = 14_000_000  # Counted as commas and opening brackets, before anything is parsed.
MAX_CHARACTERS = 250_000
MAX_DIGITS = 400_000_000  # In all the numbers together, with their exponents written out.
MAX_SQUARES = 4 * 10**11  # Of each number's digits, as that is what reading it or comparing it costs.
MAX_HEXADECIMAL = 100_000
MAX_TEXT = 1000
BATCH = 20_000  # Of an array's entries, checked together.

NUMBER = re.compile(r"-?[0-9]+(?:/0*[1-9][0-9]*|(?:\.[0-9]+)?(?:[eE][+-]?[0-9]{1,4})?)")
HEXADECIMAL = re.compile(r"-?[0-9a-f]+")


def parse_json(data: bytes) -> Any:
    if len(data) > MAX_BYTES:
        raise Invalid("limit", f"the file has more than {MAX_BYTES:,} bytes")
    if sum(map(data.count, b",[{")) > MAX_VALUES:
        raise Invalid("limit", f"the file has more than {MAX_VALUES:,} values")
    integer = lru_cache(2**20)(_integer)  # A column's number comes again in each of its rows.
    try:
        return json.loads(
            data, object_pairs_hook=_object, parse_int=integer, parse_float=_bare_number, parse_constant=_bare_number
        )
    except RecursionError:
        raise Invalid("format", "the file is nested too deeply") from None
    except ValueError as error:
        raise Invalid("format", f"the file is not JSON: {error}") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(fields := dict(pairs)) != len(pairs):
        raise Invalid("format", "an object repeats a key")
    return fields


def _integer(digits: str) -> int:
    return int(digits) if len(digits) <= 9 else _bare_number(digits)


def _bare_number(token: str) -> NoReturn:
    raise Invalid("format", f"{token[:30]} is neither a count below 10^9 nor a number in quotes")


def text(value: Any) -> str | None:
    """Like `count` and `number`, it gives what was expected if the value is not that."""
    return None if isinstance(value, str) and len(value) <= MAX_TEXT else f"text of at most {MAX_TEXT} characters"


def count(value: Any) -> str | None:
    return None if type(value) is int and value >= 0 else "a whole number that is not negative"


def number(value: Any) -> str | None:
    if isinstance(value, str) and len(value) <= MAX_CHARACTERS and NUMBER.fullmatch(value):
        return None
    return f'a number such as "0.49", "1e-9" or "47/224" (up to {MAX_CHARACTERS:,} characters, exponent up to 9999)'


def bound(value: Any) -> str | None:
    return None if value is None else number(value)


def numerator(value: Any) -> str | None:
    if isinstance(value, str) and len(value) <= MAX_HEXADECIMAL and HEXADECIMAL.fullmatch(value):
        return None
    return f'an integer in lower-case hexadecimal, such as "-1f" (up to {MAX_HEXADECIMAL:,} characters)'


def denominator(value: Any) -> str | None:
    return numerator(value) or (None if value.lstrip("0")[:1].isalnum() else "positive")


COMPACT = {"denominator": denominator, "numerators": [numerator]}
VECTOR = ([number], COMPACT)  # Any vector in a witness.


def read(schema: Any, raw: Any, version: int = 2) -> Any:
    """`raw` with Fractions for its numbers. All of the syntax is checked first, because converting can be slow."""
    numbers: list[str | None] = []
    _check(schema, [raw], "certificate", numbers, version)
    digits = squares = 0
    for written, times in (distinct := Counter(filter(None, numbers))).items():
        length = len(written) + abs(int(written.lower().partition("e")[2] or 0))
        digits, squares = digits + times * length, squares + times * length**2
        if digits > MAX_DIGITS or squares > MAX_SQUARES:
            raise Invalid("limit", "the numbers have too many digits in all")
    return _converter(schema, {None: None} | {written: _fraction(written) for written in distinct})(raw)


def _choose(schema: Any, value: Any) -> Any:
    if not isinstance(schema, tuple):
        return schema
    for choice in schema:
        if type(choice) is type(value):
            return choice
    return schema[0]


def _check(schema: Any, values: list[Any], place: str, numbers: list[str | None], version: int) -> None:
    """Many values at once, as a matrix may have very many short rows. `place` is right when there is only one."""
    if not values:
        return
    if schema is COMPACT and version < 2:
        raise Invalid("format", f"{place} must be an array in version 1")
    if isinstance(schema, tuple):
        for choice in schema:
            _check(choice, [value for value in values if _choose(schema, value) is choice], place, numbers, version)
    elif isinstance(schema, dict):
        if not all(isinstance(value, dict) for value in values):
            raise Invalid("format", f"{place} must be an object")
        if unknown := set(chain.from_iterable(values)) - {key.rstrip("?") for key in schema}:
            raise Invalid("format", f"{place} has the unknown key {min(unknown)[:40]!a}")
        for key, part in schema.items():
            name = key.rstrip("?")
            given = [value[name] for value in values if name in value]
            if name == key and len(given) < len(values):
                raise Invalid("format", f"{place} lacks the key {name!r}")
            _check(part, given, f"{place}.{name}", numbers, version)
    elif isinstance(schema, list):
        if not all(isinstance(value, list) for value in values):
            raise Invalid("format", f"{place} must be an array")
        entries, first = chain.from_iterable(values), 0
        while batch := [*islice(entries, BATCH)]:
            try:
                _check(schema[0], batch, place, numbers, version)
            except Invalid:
                for i, entry in enumerate(batch, first):  # Only to say which it is.
                    _check(schema[0], [entry], f"{place}[{i}]", [], version)
                raise
            first += BATCH
    elif expected := next(filter(None, map(schema, _samples(schema, values))), None):
        raise Invalid("format", f"{place} must be {expected}")
    elif schema in (number, bound):
        numbers += values


def _samples(check: Any, values: list[Any]) -> Iterable[Any]:
    """Values that all pass the check only if every one of `values` does."""
    if check is count:
        return [min(values)] if set(map(type, values)) == {int} else values
    try:
        distinct = set(values)
    except TypeError:
        return values
    # A set takes true for 1, but text equals only text.
    return distinct if set(map(type, distinct)) <= {str, NoneType} else values


def _converter(schema: Any, fractions: dict[str | None, Fraction | None]) -> Callable[[Any], Any]:
    """The function that converts a value which has passed this schema."""
    if isinstance(schema, tuple):
        choices = {id(choice): _converter(choice, fractions) for choice in schema}
        return lambda value: choices[id(_choose(schema, value))](value)
    if schema is COMPACT:
        return lambda value: Scaled([int(top, 16) for top in value["numerators"]], int(value["denominator"], 16))
    if isinstance(schema, dict):
        parts = {key.rstrip("?"): _converter(part, fractions) for key, part in schema.items()}
        return lambda value: SimpleNamespace(
            **{key: convert(value[key]) if key in value else None for key, convert in parts.items()}
        )
    if schema in ([text], [count]):
        return lambda value: value
    if isinstance(schema, list):
        convert = _converter(schema[0], fractions)
        return lambda value: [*map(convert, value)]
    return fractions.__getitem__ if schema in (number, bound) else lambda value: value


def _fraction(written: str) -> Fraction:
    top, _, bottom = written.lower().partition("/")
    digits, _, exponent = top.partition("e")
    whole, _, decimals = digits.partition(".")
    shift = int(exponent or 0) - len(decimals)
    return Fraction(_long(whole + decimals) * 10 ** max(shift, 0), _long(bottom or "1") * 10 ** max(-shift, 0))


def _long(digits: str) -> int:
    """In halves, as `int` may be set to refuse more than 640 digits."""
    if len(digits) <= 640:
        return int(digits)
    if digits[0] == "-":
        return -_long(digits[1:])
    half = len(digits) // 2
    return int(_long(digits[:-half]) * 10**half + _long(digits[-half:]))
