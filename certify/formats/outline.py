"""What can be told of TOML or JSON text without parsing it: what parsing would cost, and the line of a value.

Nothing here decides what a file means. It only refuses, or improves a message.
"""

import re

from certify.errors import InputError, Place
from certify.formats.decoding import LineError, line_at
from certify.problem import limits
from certify.rationals import MAX_CHARACTERS

_MAX_KEYS = 1000
_MAX_LISTS = limits.MAX_ROWS_AND_COLUMNS + 5

# A string that is not closed runs to the end, so that no text is scanned twice.
_STRING_OR_COMMENT = (
    r'"""(?:[^"\\]++|\\[\s\S]|"(?!""))*+"{0,5}'
    r"|'''(?:[^']++|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\n]++|\\.)*+"?'
    r"|'[^'\n]*+'?"
    r"|#.*"
)
_IN_A_WORD = r"[^\s,=:\[\]{}\"'#]"


def check_affordable(text: str) -> None:
    """Refuse text that no problem within the limits has, and on which a parser would spend minutes or gigabytes."""
    bare = _without_strings_and_comments(text)
    limits.check_written_entries(bare.count(","))
    if bare.count("[") > _MAX_LISTS:
        raise InputError(f"its lists are nested too deeply, or past the limit of {limits.MAX_ROWS_AND_COLUMNS:,} rows")
    if sum(map(bare.count, "=:{")) > _MAX_KEYS:
        raise InputError(f"it has over {_MAX_KEYS:,} keys, and a problem has at most six")
    if long := re.search(rf"(?<!{_IN_A_WORD}){_IN_A_WORD}{{{MAX_CHARACTERS + 1}}}", bare):
        raise _too_long(bare, long.start())
    # The TOML parser takes quadratic time over a key such as a.a.a.a.
    if dotted := re.search(r"\.(?:[^.,\n]*+\.){20}", bare):
        raise LineError(line_at(bare, dotted.start()), "expected numbers with commas between them")
    if bare.count(",") > limits.MAX_NONZEROS:
        # A is dense here, so each of x0, s0, b and c is no longer than its longer side.
        width = bare[: bare.find("]")].count(",") + 1
        limits.check_shape(0, width)
        vectors = 4 * max(width, bare.count("["))
        limits.check_nonzeros(bare.count(",") - vectors - re.subn(r",\s*+[+-]?[0.]*+(?![1-9])", "", bare)[1])


def _without_strings_and_comments(text: str) -> str:
    """The text on the same lines, with no comments and a 0 or a 1 for each string, as it is zero or not."""
    count = 0

    def blank(match: re.Match[str]) -> str:
        nonlocal count
        count += 1
        limits.check_written_entries(count)
        if match[0].startswith("#"):
            return ""
        if len(match[0]) > MAX_CHARACTERS + len('""'):
            raise _too_long(text, match.start())
        return ("1" if match[0].strip("\"'+-0.") else "0") + "\n" * match[0].count("\n")

    return re.sub(_STRING_OR_COMMENT, blank, text)


def _too_long(text: str, position: int) -> LineError:
    return LineError(line_at(text, position), f"a value is past the limit of {MAX_CHARACTERS:,} characters")


def line_of(text: str, place: Place) -> int | None:
    """The line on which a key stands, or one entry of its value."""
    key, wanted = place[0], list(place[1:])
    indices: list[int] = []
    previous, inside = "", False
    for match in re.finditer(rf"{_STRING_OR_COMMENT}|{_IN_A_WORD}+|\S", text):
        token = match[0]
        if token.startswith("#"):
            continue
        if token == "]" and previous == key:  # A TOML table's heading.
            return line_at(text, match.start())
        if token in ("=", ":"):
            inside, indices = previous.strip("\"'") == key, []
        if inside and indices == wanted and token not in (",", "]"):
            return line_at(text, match.start())
        if token == "[":
            indices.append(0)
        elif token == "]" and indices:
            indices.pop()
        elif token == "," and indices:
            indices[-1] += 1
        previous = token
    return None
