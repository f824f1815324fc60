"""How large a problem may be. Within these limits its certificates fit the auditor's."""

import math
import re
from collections.abc import Iterable
from fractions import Fraction

from certify.errors import InputError

MAX_ROWS_AND_COLUMNS = 60_000
MAX_NONZEROS = 300_000
MAX_NAME_CHARACTERS = 255
MAX_TOTAL_NAME_BYTES = 4_000_000  # As JSON writes them.
MAX_DIGITS = 2_000  # Of a numerator or a denominator. Every number that `rationals.parse` reads is within it.
MAX_TOTAL_DIGITS = 12_000_000
MAX_COMMON_DENOMINATOR_DIGITS = 4_000

MAX_BYTES = 32 * 2**20
MAX_LINES = 2_000_000
MAX_WRITTEN_ENTRIES = 2_000_000  # Zeros included.

BITS_PER_DIGIT = math.log2(10)
NOT_IN_A_NAME = "[\x00-\x1f\x7f\ud800-\udfff]"


def check_shape(rows: int, columns: int) -> None:
    if rows + columns > MAX_ROWS_AND_COLUMNS:
        raise InputError(f"the problem is past the limit of {MAX_ROWS_AND_COLUMNS:,} rows plus columns")


def check_nonzeros(count: int) -> None:
    if count > MAX_NONZEROS:
        raise InputError(f"the matrix is past the limit of {MAX_NONZEROS:,} nonzeros")


def check_written_entries(count: int) -> None:
    if count > MAX_WRITTEN_ENTRIES:
        raise InputError(f"the file is past the limit of {MAX_WRITTEN_ENTRIES:,} entries, zeros included")


def check_name(name: str) -> None:
    if len(name) > MAX_NAME_CHARACTERS:
        raise InputError(f"the name {name[:40]!r}… is past the limit of {MAX_NAME_CHARACTERS} characters")
    if not name.isprintable() and re.search(NOT_IN_A_NAME, name):
        raise InputError(f"the name {name!r} has a control character or a surrogate in it")


def check_names(names: Iterable[str]) -> None:
    import json

    if len(json.dumps("".join(names))) > MAX_TOTAL_NAME_BYTES:
        raise InputError(f"the names are past the limit of {MAX_TOTAL_NAME_BYTES:,} bytes in all")


def check_numbers(numbers: Iterable[Fraction | None]) -> None:
    """Refuse numbers that are too long when taken together: written out, or over one denominator."""
    ratios = [number.as_integer_ratio() for number in numbers if number is not None]
    if sum(p.bit_length() + q.bit_length() for p, q in ratios) > MAX_TOTAL_DIGITS * BITS_PER_DIGIT:
        raise InputError(f"the numbers, written out in full, are past the limit of {MAX_TOTAL_DIGITS:,} digits in all")
    common = 1
    for denominator in {q for _, q in ratios}:
        common = math.lcm(common, denominator)
        if common.bit_length() > MAX_COMMON_DENOMINATOR_DIGITS * BITS_PER_DIGIT:
            raise InputError(
                f"the numbers' common denominator is past the limit of {MAX_COMMON_DENOMINATOR_DIGITS:,} digits"
            )
