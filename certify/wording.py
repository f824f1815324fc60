"""Words, numbers and lists as they stand in a message."""

from collections.abc import Sequence
from fractions import Fraction

from certify.rationals import text_near, to_text


def quoted(word: str) -> str:
    """A word from the input, short and safe to print."""
    return repr(word) if len(word) <= 40 else f"{word[:40]!r}…"


def shown(value: Fraction) -> str:
    """The exact value if it is short."""
    text = to_text(value)
    return text if len(text) <= 40 else f"about {text_near(value, 12)}"


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def listed(words: Sequence[str], most: int = 6) -> str:
    """Such as `a, b and c`, or `a, b and 12 more`."""
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else words[0]
