"""The lines of each MPS section, read and checked. `mps_program` makes a program of them."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction

from certify.errors import InputError
from certify.formats.conventions import SETS, Choices
from certify.formats.draft import ONE, ZERO, Draft, Limit, infinite
from certify.problem import limits
from certify.problem.program import ONLY_LINEAR, OR_RELAX
from certify.wording import quoted

Fields = list[str]
Lines = Iterator[tuple[int, str]]  # Each with its number.

EVERY_SET = "all"
_LINES_BETWEEN_COUNTS = 2**18

_SENSES = {"MAX": True, "MAXIMIZE": True, "MAXIMISE": True, "MIN": False, "MINIMIZE": False, "MINIMISE": False}
BOUNDS_WITHOUT_A_VALUE: dict[str, tuple[Limit | None, Limit | None]] = {
    "FR": (-math.inf, math.inf),
    "MI": (-math.inf, None),
    "PL": (None, math.inf),
    "BV": (ZERO, ONE),
}
_RELAXED = {"BV": "BV", "LI": "LO", "UI": "UP"}
_NOT_CONTINUOUS = {
    "BV": "a binary integer",
    "LI": "an integer",
    "UI": "an integer",
    "SC": "a semi-continuous",
    "SI": "a semi-integer",
}


class Sections:
    """The data read so far, with one method for the lines of each section."""

    def __init__(self, choices: Choices) -> None:
        self.draft = Draft(choices)
        self.columns = self.draft.columns
        self.name = ""
        self.maximise: bool | None = None
        self.objective: str | None = None
        self.row_kinds: dict[str, str] = {}
        self.entries: dict[str, dict[int, Fraction]] = {}
        self.in_order = True  # Whether each column's entries stand together.
        self.unused: list[str] = []
        self.integers: dict[str, None] = {}
        self._in_markers = False
        self.rhs: dict[str, Limit] = {}
        self.ranges: dict[str, Limit] = {}
        self.lower: dict[int, Limit] = {}
        self.upper: dict[int, Limit] = {}
        self.sets: dict[str, dict[str, None]] = {section: {} for section in SETS}  # The names met, in order.
        self._wanted: dict[str, str | None] = {section: getattr(choices.options, key) for section, key in SETS.items()}
        self._in_wanted_set = dict.fromkeys(SETS, True)
        self._column = ""
        self._height = 0

    def reader(self, section: str) -> Callable[[Fields], None]:
        return {
            "NAME": self._read_name,
            "OBJSENSE": self._read_sense,
            "OBJNAME": self._read_objective_name,
            "ROWS": self._read_row,
            "COLUMNS": self._read_column,
            "RHS": self._read_rhs,
            "RANGES": self._read_range,
            "BOUNDS": self._read_bound,
        }.get(section, _read_nothing)

    def end(self, section: str) -> None:
        """Check that the section just read is complete."""
        if section == "OBJSENSE" and self.maximise is None:
            raise InputError("OBJSENSE is not followed by MAX or MIN")
        if section == "OBJNAME" and self.objective is None:
            raise InputError("OBJNAME is not followed by the name of a row")
        if section == "COLUMNS":
            # A tool leaves it empty when every variable is unused. In another file a heading is out of place.
            if not self.columns and not self.draft.choices.writer.name:
                raise InputError("the COLUMNS section is empty")
            self._check_count()

    def is_comment(self, words: Fields) -> bool:
        """Whether a line that begins with $, or with an indented *, is a comment. A name may begin with either too."""
        if not self.row_kinds:
            return True
        return not words[0].strip("*$") and not any(word in self.row_kinds for word in words[1:2])

    def begins_remark(self, field: str) -> bool:
        """Whether a field at which a row could stand begins a comment."""
        return field[:1] == "$" and field not in self.row_kinds

    def without_remark(self, words: Fields, section: str) -> Fields:
        """A word that begins with $ starts a comment, unless it stands where a name can and is a name there."""
        for k, word in enumerate(words[1:], 1):
            if word[0] != "$":
                continue
            if section == "BOUNDS":
                after_the_column = words[0].upper() in BOUNDS_WITHOUT_A_VALUE and words[1] in self.columns
                is_name = k == 1 or (k == 2 and (word in self.columns or not after_the_column))
            elif section in ("COLUMNS", "RHS", "RANGES"):
                is_name = k == 1 or (k < 4 and word in self.row_kinds)
            else:
                is_name = k == 1 and section == "ROWS"
            if not is_name:
                return words[:k]
        return words

    def _read_name(self, fields: Fields) -> None:
        self.name = fields[0]
        limits.check_name(self.name)

    def _read_sense(self, fields: Fields) -> None:
        if self.maximise is not None:
            raise InputError(f"OBJSENSE has been given, so a section should come next, not {_quoted_line(fields)}")
        if len(fields) != 1 or fields[0].upper() not in _SENSES:
            raise InputError(f"OBJSENSE must be MAX or MIN, not {_quoted_line(fields)}")
        self.maximise = _SENSES[fields[0].upper()]

    def _read_objective_name(self, fields: Fields) -> None:
        if self.objective is not None or len(fields) != 1:
            raise InputError("OBJNAME takes the name of one row")
        self.objective = fields[0]

    def _read_row(self, fields: Fields) -> None:
        if len(fields) != 2:
            raise _misshapen("ROWS", "a type and a name", fields)
        kind, row = fields[0].upper(), fields[1]
        if kind not in ("N", "E", "L", "G"):
            raise InputError(f"a row's type is N, E, L or G, not {quoted(fields[0])}")
        if row in self.row_kinds:
            raise InputError(f"the row {quoted(row)} is declared twice")
        limits.check_name(row)
        self.row_kinds[row], self.entries[row] = kind, {}
        self._height += kind != "N"
        limits.check_shape(len(self.row_kinds) - 1, 0)

    def unusual_lines(self, section: str, lines: Lines) -> Lines:
        """Read the ordinary lines in free columns, which are most of a file, and give the others back for `reader`."""
        if section == "COLUMNS":
            return self._unusual_columns(lines)
        return self._unusual_bounds(lines) if section == "BOUNDS" else lines

    def _unusual_columns(self, lines: Lines) -> Lines:
        entries, known, number = self.entries, self.draft.numbers.get, self.draft.number
        current, j, next_count = None, 0, _LINES_BETWEEN_COUNTS
        for place, line in lines:
            words = line.split(None, 5)
            try:
                if len(words) == 5:
                    column, row, text, second_row, second_text = words
                    second = entries[second_row]
                    if (second_value := known(second_text)) is None:
                        second_value = number(second_text)
                else:
                    column, row, text = words
                    second = None
                first = entries[row]
                if (value := known(text)) is None:
                    value = number(text)
                if column != current and column[0] not in "*$" and line[0] == " ":
                    if column != self._column:
                        self._open_column(column)
                    current, j = column, self.columns[column]
            except (KeyError, ValueError):
                column = ""
            if column != current or j in first or (second is not None and (j in second or first is second)):
                yield place, line
                current = None
            else:
                first[j] = value  # type: ignore[assignment]
                if second is not None:
                    second[j] = second_value  # type: ignore[assignment]
            if place > next_count:
                next_count += _LINES_BETWEEN_COUNTS
                self._check_count()

    def _unusual_bounds(self, lines: Lines) -> Lines:
        """An ordinary line is of the set that is being read, and gives a column its first finite bound on one side."""
        sides = {"LO": self.lower, "UP": self.upper}
        for place, line in lines:
            try:
                kind, set_name, column, text = line.split(None, 4)
                bounds, j = sides[kind], self.columns[column]
                is_new = j not in bounds and "$" not in line and self._is_wanted("BOUNDS", set_name)
                if is_new and not isinstance(value := self.draft.limit(text), float):
                    bounds[j] = value
                    continue
            except (KeyError, ValueError):
                pass
            yield place, line

    def _check_count(self) -> None:
        limits.check_written_entries(sum(map(len, self.entries.values())))

    def _open_column(self, column: str) -> None:
        if column in self.columns:
            self.in_order = False
        else:
            self.draft.new_column(column, self._height)
        if self._in_markers:
            self.integers[column] = None
        self._column = column

    def _read_column(self, fields: Fields) -> None:
        if len(fields) > 2 and fields[-2] not in self.entries and fields[-2].strip("'\"").upper() == "MARKER":
            marker = fields[-1].strip("'\"").upper()
            if not (is_integer := not marker.startswith("SOS")) or not self.draft.choices.options.relax:
                what, way_out = ("integer variables", OR_RELAX) if is_integer else ("special ordered sets", "")
                raise InputError(f"the MARKER {quoted(marker)} declares {what}, {ONLY_LINEAR}{way_out}")
            if marker not in ("INTORG", "INTEND"):
                raise InputError(f"a MARKER is INTORG or INTEND, not {quoted(marker)}")
            self._in_markers = marker == "INTORG"
            return
        # In fixed columns, a blank name continues the column above.
        column = fields[0] or self._column
        if len(fields) not in (3, 5) or not column:
            raise _misshapen("COLUMNS", "a column, then one or two rows, each with its number", fields)
        if column != self._column:
            self._open_column(column)
        j = self.columns[column]
        for row, text in zip(fields[1::2], fields[2::2], strict=True):
            if (entries := self.entries.get(row)) is None:
                raise _undeclared(row)
            if j in entries:
                raise InputError(f"the entry of column {quoted(column)} in row {quoted(row)} is given twice")
            entries[j] = self.draft.number(text)

    def _read_rhs(self, fields: Fields) -> None:
        for row, text in self._row_values("RHS", fields, self.rhs):
            kind = self.row_kinds[row]
            value = self.rhs[row] = self.draft.number(text) if kind == "N" else self.draft.limit(text)
            if isinstance(value, float):
                if kind != ("L" if value > 0 else "G"):
                    raise InputError(f"{infinite(value)}, which the {kind} row {quoted(row)} cannot meet")
                self._check_range_is_anchored(row)

    def _read_range(self, fields: Fields) -> None:
        for row, text in self._row_values("RANGES", fields, self.ranges):
            if self.row_kinds[row] == "N":
                raise InputError(f"{quoted(row)} is an N row, which cannot have a range")
            self.ranges[row] = self.draft.limit(text)
            self._check_range_is_anchored(row)

    def _check_range_is_anchored(self, row: str) -> None:
        if row in self.ranges and row in self.rhs and isinstance(self.rhs[row], float):
            raise InputError(f"the row {quoted(row)} has a range, but its right-hand side {infinite(self.rhs[row])}")

    def _row_values(self, section: str, fields: Fields, given: dict[str, Limit]) -> Iterator[tuple[str, str]]:
        if not 2 <= len(fields) <= 5:
            raise _misshapen(section, "a set's name, then one or two rows, each with its number", fields)
        wanted = self._is_wanted(section, fields[0] if len(fields) % 2 else "")
        for k in range(len(fields) % 2, len(fields), 2):
            if fields[k] not in self.row_kinds:
                if k == 0 and fields[1] in self.row_kinds:
                    raise InputError(f"the row {quoted(fields[-1])} has no number after it")
                raise _undeclared(fields[k])
            if not wanted:
                self._check_is_a_limit(fields[k + 1])
            elif fields[k] in given:
                raise InputError(f"the {section} entry of row {quoted(fields[k])} is given twice")
            else:
                yield fields[k], fields[k + 1]

    def _is_wanted(self, section: str, name: str) -> bool:
        """Whether a line is of the set to be read. One with no name continues the set above."""
        if name:
            names, wanted = self.sets[section], self._wanted[section]
            names[name] = None
            self._in_wanted_set[section] = wanted == EVERY_SET or name == (wanted or next(iter(names)))
        return self._in_wanted_set[section]

    def _check_is_a_limit(self, text: str) -> None:
        if text.lstrip("+-").lower() not in ("inf", "infinity"):
            self.draft.number(text)

    def _read_bound(self, fields: Fields) -> None:
        kind = fields[0].upper()
        if is_integer := kind in _RELAXED and self.draft.choices.options.relax:
            kind = _RELAXED[kind]
        elif kind in _NOT_CONTINUOUS:
            what, way_out = _NOT_CONTINUOUS[kind], OR_RELAX if kind in _RELAXED else ""
            raise InputError(f"the bound type {kind} declares {what} variable, {ONLY_LINEAR}{way_out}")
        if len(fields) > 1 and kind not in ("LO", "UP", "FX", *BOUNDS_WITHOUT_A_VALUE):
            raise InputError(f"a bound's type is LO, UP, FX, FR, MI or PL, not {quoted(fields[0])}")
        set_name, column, text = self._bound_fields(kind, fields)
        if not self._is_wanted("BOUNDS", set_name):
            self._check_is_a_limit(text)
            return
        lower: Limit | None
        upper: Limit | None
        if kind in BOUNDS_WITHOUT_A_VALUE:
            self._check_is_a_limit(text)
            lower, upper = BOUNDS_WITHOUT_A_VALUE[kind]
        else:
            value = self.draft.limit(text)
            lower, upper = None if kind == "UP" else value, None if kind == "LO" else value
            if isinstance(value, float):
                self.draft.check_attainable(lower, upper, "a column")
        if (j := self.columns.get(column)) is None:
            j = self.draft.new_column(column, self._height)
            self.unused.append(column)
        if is_integer:
            self.integers[column] = None
        for side, bounds, bound in (("lower", self.lower, lower), ("upper", self.upper, upper)):
            if bound is not None and (first := bounds.setdefault(j, bound)) is not bound and first != bound:
                raise InputError(f"the column {quoted(column)} is given two different {side} bounds")

    def _bound_fields(self, kind: str, fields: Fields) -> tuple[str, str, str]:
        """The set's name, the column and the number. The name may be missing, and FR, MI and PL need no number."""
        match fields[1:], kind in BOUNDS_WITHOUT_A_VALUE:
            case [set_name, column, text], _ if column:
                return set_name, column, text
            case [column], True if column not in self.sets["BOUNDS"] or column in self.columns:
                return "", column, "0"
            case [first, second], True if not self._is_number(second) or (
                first not in self.columns and (second in self.columns or first in self.sets["BOUNDS"] or not first)
            ):
                return first, second, "0"
            case [first, second], True if (first in self.columns) == (second in self.columns):
                raise InputError(f"either {quoted(first)} or {quoted(second)} could be the column: rename the set")
            case [column, text], _ if column in self.columns or (
                column and text not in self.columns and column not in self.sets["BOUNDS"]
            ):
                return "", column, text
        raise _misshapen("BOUNDS", "a type, a set's name, a column and a number", fields)

    def _is_number(self, text: str) -> bool:
        try:
            self.draft.number(text)
        except InputError:
            return False
        return True


def _quoted_line(fields: Fields) -> str:
    return quoted(" ".join(fields))


def _read_nothing(fields: Fields) -> None:
    raise InputError(f"expected a section such as NAME or ROWS, and found {_quoted_line(fields)}")


def _misshapen(section: str, expected: str, fields: Fields) -> InputError:
    if len(fields) == 1:
        return InputError(f"{quoted(fields[0])} is neither a known section nor a whole line of {section}")
    return InputError(f"a line of {section} has {expected}, and this one is {_quoted_line(fields)}")


def _undeclared(row: str) -> InputError:
    return InputError(f"the row {quoted(row)} is not declared in ROWS")
