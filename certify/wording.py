"""Words, numbers, lists and tables as they are printed."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from certify.rationals import text_near, to_text


def quoted(word: str) -> str:
    """A word from the input, short and safe to print."""
    return repr(word) if len(word) <= 40 else f"{word[:40]!r}…"


def is_short(value: Fraction, longest: int, write: Callable[[Fraction], str] = to_text) -> bool:
    # The first test spares writing out a number of many thousand digits.
    return max(abs(value.numerator), value.denominator).bit_length() < 4000 and len(write(value)) <= longest


def shown(value: Fraction, longest: int = 40, digits: int = 12, write: Callable[[Fraction], str] = to_text) -> str:
    """The exact value if it is short, and otherwise so many digits of it. This is never a bound."""
    return write(value) if is_short(value, longest, write) else f"≈ {text_near(value, digits)}"


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def listed(words: Sequence[str], most: int = 6) -> str:
    """Such as `a, b and c`, or `a, b and 12 more`."""
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else words[0]


def aligned(rows: Sequence[Sequence[str]], sides: str = "") -> list[str]:
    """A table's lines. `sides` has > for each column that is set right. The last cell of a short row may run on."""
    from rich.cells import cell_len

    count = len(rows[0])
    widths = [max(cell_len(row[k]) for row in rows if len(row) == count or k < len(row) - 1) for k in range(count)]

    def padded(k: int, cell: str) -> str:
        room = " " * (widths[k] - cell_len(cell))
        return room + cell if sides[k : k + 1] == ">" else cell + room

    return ["  ".join(padded(k, cell) for k, cell in enumerate(row)).rstrip() for row in rows]
