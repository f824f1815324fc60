"""Legal LP text by which a person may well have meant something else. It is read as it stands, with a note."""

import re
from collections.abc import Collection, Iterable

from certify.formats.conventions import Choices, named
from certify.formats.dialects import SCIP
from certify.formats.lp_words import NUMBER, PLAIN_NAME

_STRAY = "()|#%!;,.²³"
_NO_ROW_NAME = re.compile(r"(?i)[#%!*]|/[/*]|bounds?$")
# A number's exponent as it could be a name: 3e1 is 3 e1, and 3e+4 is 3 e + 4. No variable follows a comparison.
_EXPONENT = re.compile(r"[<>=]++[\s+-]*+\S+|(?<![^\s+\-:])[\d.]++(?=([eE](?:\d[^\s+\-<>=]*+|(?=[+-][1-9]))))")


def note_doubts(text: str, columns: Collection[str], labels: Iterable[str], spaced: bool, choices: Choices) -> None:
    def doubt(found: Iterable[str], note: str, remedy: str) -> None:
        if words := dict.fromkeys(found):
            choices.chose(f"{note} {named(words)}", remedy)

    punctuated = [name for name in columns if not name.isidentifier()]
    if spaced and choices.writer.name:
        doubt(
            (name for name in joined(punctuated) if any(piece in columns for piece in _pieces(name))),
            f"only spaces part the words, {choices.reason()}, so there is a separate variable called",
            "put spaces around each sign and number that was added by hand",
        )
        if choices.writer is SCIP:
            doubt(
                re.findall(r"(?<!\S)\S++ [+-] [^\s\[]\S*+", text),
                "SCIP writes no sign apart from a number, so a name with spaces may have been read as a sum, in",
                "take the spaces out of the names",
            )
        return
    doubt(
        (name for name in punctuated if re.search(r"/[\d.]+$", name)),
        "/ is a letter of a name and no division, in",
        "write a ratio before its variable, as in 1/3 x",
    )
    if choices.writer.name:
        return
    doubt(
        (name for name in punctuated if _looks_like_more(name, columns)),
        "punctuation is part of a name, so there is a separate variable called",
        "if that is not meant, correct the file",
    )
    doubt(
        filter(_NO_ROW_NAME.match, labels),
        "a word before a colon is neither a heading nor a comment, so there is a row called",
        "a heading has no colon, and a comment begins with \\",
    )
    if any(name[0] in "eE" and (len(name) == 1 or name[1].isdigit()) for name in columns):
        doubt(
            (name for name in _EXPONENT.findall(text) if name in columns),
            "straight after a number, e begins an exponent, and not the variable",
            "put a space before the variable",
        )


def _looks_like_more(name: str, columns: Collection[str]) -> bool:
    """As `y;`, `x²`, `|x|`, `x,y`, `max(x,y)` and the `x!` of `x!=1` do."""
    core = name.strip(_STRAY)
    if not core or name[-1] in ";,!²³" or name.lower() == "s.t.":
        return True
    call = re.fullmatch(r"\w+\((.+)\)", name)
    parts = re.split("[,/]", call[1] if call else core)
    return parts != [name] and all(part in columns for part in parts)


def joined(columns: Iterable[str]) -> list[str]:
    """The names that the format's own rules would cut apart, or refuse."""
    return [name for name in columns if not name.isidentifier() and not re.fullmatch(PLAIN_NAME, name)]


def have_loose_brackets(columns: Iterable[str]) -> bool:
    return any(name.count("[") != name.count("]") or name.count("(") != name.count(")") for name in columns)


def are_plausible(columns: Collection[str]) -> bool:
    """Whether the joined names are like `part-a` and `x[1:2]`, and none is a slip such as `x*y`, `2x` or `abs(x-y)`."""

    def is_plausible(name: str) -> bool:
        outside = re.sub(r"(?<=.)(?:\[[^][]*\]|\([^()]*\))", "_", name)
        terms = _pieces(re.sub(r"^\w+\((.*)\)$", r"\1", name))
        is_a_sum = bool(terms) and all(term in columns for term in terms)
        return bool(re.fullmatch(r"[^\W\d][\w.#]*+(?:[+-][\w.#]++)*+", outside)) and not is_a_sum

    names = joined(columns)
    return bool(names) and all(map(is_plausible, names))


def _pieces(word: str) -> list[str]:
    """The variables that the format's own rules would find in a word."""
    return [name for name in re.findall(rf"{NUMBER}|({PLAIN_NAME})", word) if name]
