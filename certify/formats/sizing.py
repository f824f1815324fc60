"""A quick count of a large MPS or LP file, so that one past the limits is refused without being read.

Nothing here decides what a file means, and on any usual layout each count errs low.
"""

import re

from certify.formats.decoding import lines_of
from certify.problem import limits

_PIECE, _SHARE = 4096, 100  # The sample is one piece of the text in every so many.

_RIGHT_HAND_SIDE = re.compile(r"[<>=][ \t+-]*+[\d.][\d.eE+-]*+[ \t]*+\n")
_OPERATORS = str.maketrans(dict.fromkeys("+-*^<>=:", " "))
_KEYWORD = re.compile(
    r"(?i)m(ax|in)(im\w+)?|subject|to|such|that|s\.?t\.?|bounds?|free|inf(inity)?|end|(gen|int|bin|semi|sos|cont)[a-z]*"
)


def check_mps(text: str) -> None:
    """Count the plain lines of COLUMNS, if a sample of them suggests that there are too many."""
    if len(text) < 4 * limits.MAX_NONZEROS or not (heading := re.search(r"(?i)\nCOLUMNS\s", text)):
        return
    following = re.compile(r"\n\S").search(text, heading.end() - 1)
    head, start, end = text[: heading.start()], heading.end(), following.start() if following else len(text)
    free_rows = set(re.findall(r"\n[ \t]*[Nn][ \t]+(\S+)", head))
    height = len(re.findall(r"\n[ \t]*[ELG][ \t]", head))
    limits.check_shape(height, 0)
    sample = "\n".join(text[at : min(at + _PIECE, end)] for at in range(start, end, _SHARE * _PIECE))
    columns, nonzeros = _count(sample, free_rows)
    scale = 1.1 * _SHARE
    if scale * nonzeros > limits.MAX_NONZEROS or height + scale * columns > limits.MAX_ROWS_AND_COLUMNS:
        columns, nonzeros = _count(text[start:end], free_rows, height)
        limits.check_nonzeros(nonzeros)
        limits.check_shape(height, columns)


def _count(body: str, free_rows: set[str], height: int = 0) -> tuple[int, int]:
    """The columns and the nonzeros, until either is past its limit."""
    columns: set[str] = set()
    nonzeros = 0
    for line in lines_of(body):
        words = line.split(None, 5)
        if len(words) in (3, 5) and "*" not in line and "$" not in line:
            columns.add(words[0])
            # Stripping leaves nothing of a zero, or only its exponent.
            nonzeros += words[1] not in free_rows and "1" <= words[2].lstrip("+-0.")[:1] <= "9"
            nonzeros += len(words) == 5 and words[3] not in free_rows and "1" <= words[4].lstrip("+-0.")[:1] <= "9"
            if nonzeros > limits.MAX_NONZEROS or height + len(columns) > limits.MAX_ROWS_AND_COLUMNS:
                break
    return len(columns), nonzeros


def check_lp_shape(text: str, spaced: bool = False) -> None:
    """Count the rows by their right-hand sides, and the columns by their names."""
    if sum(map(text.count, "+-<>=\n")) <= limits.MAX_ROWS_AND_COLUMNS - 2:
        return
    bounds = re.search(r"[bB](?i:ounds?)\s", text)
    height = len(_RIGHT_HAND_SIDE.findall(text, 0, bounds.start() if bounds else len(text)))
    names: set[str] = set()
    for piece in re.finditer(r"(?s).{1,1000000}[^\n]*+", text):
        words = re.sub(r"\n[^\n:]*+:", " ", piece[0]).translate({} if spaced else _OPERATORS).split()
        names.update([word for word in words if word >= "A"])  # No number is among them.
        if height + len(names) > limits.MAX_ROWS_AND_COLUMNS:
            names -= {*filter(_KEYWORD.fullmatch, names)}
            limits.check_shape(height, len(names))


def check_lp_nonzeros(text: str, start: int, spaced: bool = False) -> None:
    """Count the terms by their signs. Here a zero or a repeated variable counts as a nonzero."""
    if len(text) < 2 * limits.MAX_NONZEROS:
        return
    following = re.compile(r"(?i)\n[ \t]*+(?:bound|end\s)").search(text, start)
    body = text[start : following and following.start()]
    labels = "".join(re.findall(r"\n[^\n:]*+:", body))
    signs = sum(body.count(sign) - labels.count(sign) for sign in ((" +", " -", "\n+", "\n-") if spaced else "+-"))
    of_no_term = sum(map(body.count, ("+ -", "- -", *(() if spaced else ("e+", "e-", "E+", "E-", "+-")))))
    # The number beside each comparison may have a sign too.
    limits.check_nonzeros(signs - of_no_term - max(body.count("="), body.count("<") + body.count(">")))
