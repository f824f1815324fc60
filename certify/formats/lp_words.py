"""The two ways to part LP text into words.

The format lets an operator end a name, so that `a-b` is a difference. Gurobi, SCIP and linopy part words by spaces
alone, and write whatever name they were given, so that `a-b` is one variable.
"""

import re
from functools import cache

NOT_CONTINUOUS = {
    "general_constraints": "general constraints",
    "integers": "integer variables",
    "binaries": "binary integer variables",
    "semis": "semi-continuous variables",
    "sos": "special ordered sets",
    "lazy": "lazy constraints or cuts of an integer program",
    "piecewise": "piecewise-linear terms",
}
_HEADINGS = {
    "maximise": "max(?:imi[sz]e|imum)?",
    "minimise": "min(?:imi[sz]e|imum)?",
    "constraints": r"(?:subject\s+to|such\s+that)(?: *:)?|s\.t\.?|st\.?",
    "bounds": "bounds?",
    "end": "end",
    "general_constraints": "gen(?:eral)? +constr?(?:aint)?s?|gencons",
    "integers": "gen(?:erals?)?|int(?:egers?)?",
    "binaries": "bin(?:ary|aries)?",
    "semis": "semi(?:s|-continuous|-integers?)?",
    "sos": "sos[12]?",
    "lazy": "lazy +constraints|user +cuts",
    "piecewise": "pwl(?:obj)?",
}

NUMBER = r"[0-9]++/[0-9]++|(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?+"
# Signs that only look like operators are in no name, so that x−y is an error and not a variable.
_LETTER = r"[^\s+\-*^<>=:−–—‐‑≤≥×·]"
PLAIN_NAME = rf"(?![\d\[\]/,;]|\.\d){_LETTER}++"
# A word with a sign in it that is neither its first character nor part of a number.
SIGN_INSIDE = rf"(?<!\S)[+-]?+(?:{NUMBER})?+[^\s+-]*+[+-]"


class Words:
    """The patterns of one way. Each is matched where the last one ended."""

    def __init__(self, spaced: bool) -> None:
        self.spaced = spaced
        if spaced:
            letter, number = r"\S", rf"(?:{NUMBER})(?!\S)"
            name = rf"(?![+-]?{number}|[<>=]|[-+*\[\]](?!\S))\S++(?<!:)"
            signs = rf"\s*+((?:[+-](?:\s++|(?={number}|(?i:inf(?:inity)?)(?!\S))))*+)"
            label, self.comment = r"\s*+(\S+?)[^\S\n]*+:(?!\S)", re.compile(r"(?<!\S)\\.*")
        else:
            letter, number, name, signs = _LETTER, NUMBER, PLAIN_NAME, r"\s*+((?:[+-]\s*+)*+)"
            label, self.comment = r"\s*+([^\s:<>=]++)[^\S\n]*+:", re.compile(r"\\.*")
        comparison = r"\s*+(<=?+|>=?+|=[<>=]?+)"
        value = rf"{signs}({number}|(?i:inf(?:inity)?)(?!{letter}))"
        headings = "|".join(f"(?P<{section}>{words})" for section, words in _HEADINGS.items())
        self.heading = re.compile(rf"(?i)\s*+(?:{headings})(?!{letter})")
        self.label = re.compile(label)
        self.term = re.compile(rf"{signs}(?:({number})(\s*+\*(?=\s*+{name}))?+)?+(\s*+)({name})?+")
        self.comparison = re.compile(comparison)
        self.value_first, self.value_last = re.compile(value + comparison), re.compile(comparison + value)
        self.variable = re.compile(rf"\s*+({name})")
        self.free = re.compile(rf"\s++(?i:free)(?!{letter})")


words_of = cache(Words)
