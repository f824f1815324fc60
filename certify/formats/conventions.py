"""What readers of MPS and LP files dispute. The user's option settles each point, or else the file's writer does."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from certify.errors import InputError
from certify.formats.dialects import UNKNOWN, WRITERS, Writer, writer_of
from certify.problem.program import Origin
from certify.rationals import exact
from certify.wording import listed, quoted

WORDS = {"constant": ("negated", "as-written"), "negative_upper": ("keep", "free"), "written_by": tuple(WRITERS)}
SETS = {"RHS": "rhs_set", "RANGES": "ranges_set", "BOUNDS": "bounds_set"}

_LONGEST_LIST = 500


class Conventions(NamedTuple):
    """The options of `read_problem`. None leaves a point to the file."""

    maximise: bool | None = None
    constant: str | None = None
    infinity: Fraction | float | str | None = None
    negative_upper: str | None = None
    objective_row: str | None = None
    rhs_set: str | None = None
    ranges_set: str | None = None
    bounds_set: str | None = None
    written_by: str | None = None
    relax: bool = False

    def check(self) -> None:
        if self.maximise not in (None, True, False):
            raise InputError("maximise must be True, False or None")
        if self.relax not in (True, False):
            raise InputError("relax must be True or False")
        for key in (*WORDS, *SETS.values(), "objective_row"):
            if (value := getattr(self, key)) is not None and not isinstance(value, str):
                raise InputError(f"{key} must be a string, and is of type {type(value).__name__}")
            if value is not None and key in WORDS and value.lower() not in WORDS[key]:
                raise InputError(f"{key} must be one of {', '.join(WORDS[key])}, not {quoted(value)}")
        self.least_infinite()

    def least_infinite(self) -> Fraction | float | None:
        """The size from which the user wants a limit to be infinite."""
        if self.infinity is None:
            return None
        if str(self.infinity).lower() in ("never", "inf"):
            return math.inf
        try:
            if (size := exact(self.infinity)) > 0:
                return size
        except InputError:
            pass
        raise InputError("infinity must be a positive size such as 1e20, or 'never'")

    def check_nothing_is_named(self, file_format: str) -> None:
        for key in (*SETS.values(), "objective_row"):
            if getattr(self, key) is not None:
                raise InputError(f"{option(key)} picks a part of an MPS file, and this file is {file_format}")


def option(key: str) -> str:
    return f"--{key.replace('_', '-')}"


def named(words: Iterable[str]) -> str:
    """The first few of `words`, quoted, and short enough for a note."""
    text = listed([*map(quoted, words)])
    return text if len(text) <= _LONGEST_LIST else f"{text[:_LONGEST_LIST]}…"


class Choices:
    """One file's reading: who wrote it, what the user asked for, and a note on each point that was settled."""

    def __init__(self, options: Conventions, text: str = "", file_format: str = "") -> None:
        self.options = options
        self.notes: list[str] = []
        self.changes: list[str] = []  # The notes on what changes the problem.
        self.unasked: list[str] = []  # Those of them that no option settled.
        self.writer: Writer = writer_of(text, file_format) if file_format else UNKNOWN
        if (by := self.word("written_by")) and WRITERS[by] is not self.writer:
            self.writer = WRITERS[by]
            self.asked(f"the conventions are those of {self.writer.name or 'no known tool'}", "--written-by")
        self.file_format = file_format
        self.origin = Origin(self.writer.name)

    def record(self, **facts: Any) -> None:
        self.origin = self.origin._replace(**facts)

    def remark(self, note: str) -> None:
        self.notes.append(note)

    def asked(self, note: str, by: str) -> None:
        self.notes.append(f"{note}, as {by} asks")
        self.changes.append(self.notes[-1])

    def chose(self, note: str, otherwise: str) -> None:
        self.notes.append(f"{note} ({otherwise})")
        self.changes.append(self.notes[-1])
        self.unasked.append(self.notes[-1])

    def word(self, key: str) -> str | None:
        value: str | None = getattr(self.options, key)
        return value and value.lower()

    def reason(self) -> str:
        return f"as {self.writer.name} means it" if self.writer.name else "though readers disagree"

    def sense(self, of_file: bool) -> bool:
        """Whether to maximise, where the file alone would give `of_file`."""
        if self.options.maximise is None or self.options.maximise == of_file:
            return of_file
        verb = "minimise" if of_file else "maximise"
        self.asked(f"the objective is {verb}d", f"--{verb}")
        return not of_file

    def frees_below(self, columns: Sequence[str], by_default: bool) -> bool:
        """Whether these columns, which have a negative upper bound and no lower one, lose the lower bound 0."""
        asked = self.word("negative_upper")
        free = by_default if asked is None else asked == "free"
        if columns:
            effect = "makes the lower bound −∞, not 0" if free else "leaves the lower bound at 0, which is infeasible"
            note = f"a negative upper bound with no lower bound {effect}, for {named(columns)}"
            if asked:
                self.asked(note, f"--negative-upper {asked}")
            else:
                self.chose(f"{note}, {self.reason()}", f"--negative-upper {'keep' if free else 'free'} changes this")
        return free
