"""Which of a program's columns or rows a solver means by a name."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from certify.formats.solutions.listing import Entry

# For a name that its format cannot hold, each writer puts one with the place in it, counted from this number.
_STAND_INS = {
    "HiGHS": (r"[cr](\d{1,9})", 0),
    "Gurobi": (r"[Cc](\d{1,9})(?:\(\d+\))?", 0),
    "CPLEX": (r".*#(\d{1,9})", 0),
    "GLPK": (r"(?:[xzsr]_|[CR]0*)(\d{1,9})", 1),
    "CBC": (r"(?:x|cons|[CR]0*)(\d{1,9})", 0),
}


def _unescaped(name: str) -> str:
    """Xpress writes @2D for a hyphen, and @_ before a digit."""
    return re.sub("@_|@([0-9A-F]{2})", lambda escape: chr(int(escape[1], 16)) if escape[1] else "", name)


def by_spelling(entries: Sequence[Entry], names: Sequence[str], writer: str) -> dict[int, int]:
    """The entry of each name that has one. Equal names pair off in order. Another spelling must fit one name alone."""
    waiting: dict[str, list[int]] = {}
    for j in reversed(range(len(names))):
        waiting.setdefault(names[j], []).append(j)
    found = {waiting[entry.name].pop(): k for k, entry in enumerate(entries) if entry.name and waiting.get(entry.name)}
    spellings: list[Callable[[str], str]] = [
        _unescaped,
        lambda name: name.replace(" ", "_"),
        lambda name: name.replace(" ", ""),
    ]
    if writer:
        spellings.append(lambda name: re.sub(r"\W", "_", name))
    for spell in spellings:
        if len(found) in (len(entries), len(names)):
            break
        taken = set(found.values())
        ours, theirs = [spell(name) for name in names], [spell(entry.name) for entry in entries]
        uses, free = Counter(ours + theirs), {name: k for k, name in enumerate(theirs) if name and k not in taken}
        found |= {j: free[name] for j, name in enumerate(ours) if j not in found and name in free and uses[name] == 2}
    return found


def place_in(name: str, writer: str) -> int | None:
    """The place in the solver's model, if this is the writer's stand-in for a name."""
    pattern, first = _STAND_INS.get(writer, ("(?!)", 0))
    return int(found[1]) - first if (found := re.fullmatch(pattern, name)) else None
