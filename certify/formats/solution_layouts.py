"""The lines of the solution files of HiGHS, GLPK, CBC, Gurobi and SCIP, as text that has no meaning yet."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from certify.errors import InputError
from certify.formats.decoding import LineError
from certify.wording import quoted


class Digits(NamedTuple):
    """What a writer keeps: so many significant digits, no finer than ±`absolute`, and 0 for sizes below `zero`."""

    significant: int = 15
    absolute: Fraction = Fraction()
    zero: Fraction = Fraction()


HIGHS = Digits(15, absolute=Fraction("5e-13"))
TABLE = Digits(6, zero=Fraction("1e-9"))
CBC = Digits(8, zero=Fraction("1e-8"))
SCIP = Digits(15, zero=Fraction("1e-9"))
FULL = Digits()


@dataclass
class Listing:
    """None is what the file does not tell."""

    status: str = ""
    has_point: bool = True
    columns: list[tuple[str, str]] = field(default_factory=list)
    in_order: list[str] = field(default_factory=list)  # The values, where the columns have no names.
    omits_zeros: bool | None = False
    digits: Digits = FULL
    objective: str | None = None
    objective_digits: Digits = FULL
    maximise: bool | None = None
    column_count: int | None = None
    row_count: int | None = None
    rows: list[str] = field(default_factory=list)
    is_interior: bool = False
    lists_objective: bool = False  # Whether it may be among the rows.


def parse_listing(content: str) -> Listing:
    # Blank lines and indentation mean nothing in any of these.
    text = "\n".join(line.strip() for line in content.split("\n")) + "\n"
    return next((read for opening, read in _LAYOUTS.items() if re.match(rf"\s*{opening}", text)), _names_and_values)(
        text
    )


def _find(pattern: str, text: str) -> str | None:
    return found[1] if (found := re.search(pattern, text, re.MULTILINE)) else None


def _need(pattern: str, text: str, what: str) -> str:
    if (found := _find(pattern, text)) is None:
        raise InputError(f"the file lacks {what}: it may have been cut short")
    return found


def _lines(text: str) -> list[str]:
    return [line for line in text.split("\n") if line]


def _split(line: str, values: int) -> list[str]:
    """A name, which may have spaces, and the values after it."""
    if len(words := line.rsplit(None, values)) <= values:
        raise InputError(f"expected a name and its value, and found {quoted(line)}")
    return words


def _highs_raw(text: str) -> Listing:
    primal = text.partition("# Dual solution values")[0].partition("# Basis")[0]
    file = Listing(_need(r"Model status:?\s+(.+)", text, "a status"), digits=HIGHS, objective_digits=HIGHS)
    file.objective = _find(r"^Objective[ \t]+(\S+)$", primal.partition("# Columns")[0])
    parts = re.split(r"(?m)^#[ \t]+(?:Columns|Rows)[ \t]+(-?[0-9]{1,9})(.*)$", primal)
    file.has_point = len(parts) > 1
    if file.has_point:
        count, lines = int(parts[1]), _lines(parts[3])
        file.omits_zeros = count < 0 or "sparse" in parts[2]
        if len(lines) != abs(count):
            raise InputError(f"the file promises {abs(count):,} columns and lists {len(lines):,}")
        file.columns = [(words[0], words[1]) for words in (_split(line, 1 + file.omits_zeros) for line in lines)]
        file.column_count = None if file.omits_zeros else count
    if len(parts) > 4:
        file.row_count, file.rows = int(parts[4]), [_split(line, 1)[0] for line in _lines(parts[6])]
    return file


def _highs_table(text: str) -> Listing:
    """Each line has an index, a basis status, two bounds, the value, the dual and the name. Some may be blank."""
    columns, _, rows = text.partition("\nRows\n")
    line = (
        r"(?m)^[0-9]+[ \t]+(?:[A-Z]{2}[ \t]+)?\S+[ \t]+\S+[ \t]+(?:([-+.0-9]\S*)[ \t]+(?:[-+.0-9]\S*[ \t]+)?)?(\S.*)$"
    )
    found = re.findall(line, columns)
    file = Listing(_need(r"^Model status:[ \t]*(.+)", rows, "its status"), all(value for value, _ in found))
    file.columns, file.column_count = [(name, value or "0") for value, name in found], len(found)
    file.rows = [name for _, name in re.findall(line, rows)]
    file.row_count, file.objective = len(file.rows), _find(r"^Objective value:\s*(\S+)", rows)
    file.digits, file.objective_digits = TABLE, HIGHS
    return file


def _glpk_header(text: str) -> Listing:
    file = Listing(_find(r"^(?:c\s+)?Status:[ \t]*(.+)", text) or "", lists_objective=True)
    file.has_point = file.status != "UNDEFINED"
    file.maximise = {"MAX": True, "MIN": False}.get(_find(r"^(?:c\s+)?Objective:.*\((M..)imum\)", text) or "")
    return file


def _glpk_raw(text: str) -> Listing:
    file = _glpk_header(text)
    method, rows, columns, *flags, file.objective = _need(
        r"^s\s+((?:bas|ipt|mip)(?:[ \t]+[0-9]{1,9}){2}(?:[ \t]+[a-z]){1,2}[ \t]+\S+)$", text, "its line 's'"
    ).split()
    # The comments say the same, but for HiGHS's, which have a status that the flags lack.
    by_flags = {"ff": "OPTIMAL", "o": "OPTIMAL", "fn": "UNBOUNDED", "u": "UNDEFINED", "uu": "UNDEFINED"}
    file.status = file.status or by_flags.get("".join(flags), "INFEASIBLE" if flags[0] == "n" else "STOPPED")
    file.row_count, file.column_count, file.has_point = int(rows), int(columns), flags[0] != "u"
    file.is_interior = method == "ipt"
    file.digits = HIGHS  # GLPK's 15 digits, or HiGHS's in this style.
    lines = re.findall(r"(?m)^j[ \t]+([0-9]{1,9})[ \t]+(?:[blufs][ \t]+)?(\S+)", text)
    file.in_order = [value for _, value in lines]
    if file.has_point and (len(lines) != int(columns) or any(int(j) != k for k, (j, _) in enumerate(lines, 1))):
        raise InputError(f"the file does not list its {int(columns):,} columns in order: it may have been cut short")
    return file


def _glpk_table(text: str) -> Listing:
    """A long name has a line to itself."""
    file = _glpk_header(text)
    file.row_count, file.column_count = (
        int(_need(rf"^{heading}:\s*([0-9]{{1,9}})", text, f"its line {heading!r}")) for heading in ("Rows", "Columns")
    )
    rows, _, columns = text.partition("Column name")
    line = r"(?m)^[0-9]+[ \t]+(\S+)\s+(?:(?:B|N[LUFS]|\*)[ \t]+)?(\S+)"
    file.rows, file.columns = [name for name, _ in re.findall(line, rows)], re.findall(line, columns)
    if file.columns and len(file.columns) != file.column_count:
        raise InputError(f"the file promises {file.column_count:,} columns and lists {len(file.columns):,}")
    file.objective = _find(r"^Objective:.*?(\S+)[ \t]+\(M..imum\)", text)
    file.has_point &= bool(file.columns) or not file.column_count
    file.is_interior = "Marginal" in text and not re.search(r"name\s+St\s", text)
    file.digits, file.objective_digits = TABLE, Digits(10)
    return file


def _cbc(text: str) -> Listing:
    """The rows may come first. The index then starts again for the columns."""
    heading, *lines = _lines(text)
    status, _, objective = heading.partition("objective value")
    file = Listing(status.strip(" \t-"), omits_zeros=True, digits=CBC, objective=objective.strip() or None)
    file.objective_digits, last = Digits(15, absolute=Fraction("5e-9")), -1
    for line in lines:
        if not (found := re.fullmatch(r"(?:\*\*\s*)?([0-9]{1,9})\s+(\S+)\s+(\S+)\s+\S+", line)):
            raise InputError(f"expected an index, a name and two values, and found {quoted(line)}")
        if int(found[1]) <= last and not file.rows:
            file.rows, file.columns = [name for name, _ in file.columns], []
        last = int(found[1])
        file.columns.append((found[2], found[3]))
    return file


def _cbc_csv(text: str) -> Listing:
    pairs = (line.rpartition(",") for line in _lines(text)[1:])
    return Listing(columns=[(name.strip(), value.strip()) for name, _, value in pairs], omits_zeros=True, digits=CBC)


def _names_and_values(text: str) -> Listing:
    """Gurobi lists every variable. SCIP and MIPLIB leave out the zeros."""
    file = Listing(omits_zeros=None)
    for number, line in enumerate(text.split("\n"), 1):
        if found := re.fullmatch(r"(?i)(#\s*objective value\s*=|objective value:|=obj=)\s*(\S+)", line):
            file.objective, file.omits_zeros = found[2], not line.startswith("#")
            file.digits = SCIP if file.omits_zeros else FULL
        elif line.lower().startswith("solution status:"):
            file.status = line.partition(":")[2].strip()
        elif line == "=infeas=":
            file.status = "infeasible"
        elif line == "no solution available":
            file.has_point = False
        elif line and not line.startswith("#"):
            words = line.partition("(obj:")[0].strip().rsplit(None, 1)
            if len(words) != 2 or not re.match(r"[-+.0-9]|(?i:nan|inf)", words[1]):
                known = "The files of HiGHS, GLPK, CBC, Gurobi and SCIP are read"
                raise LineError(number, f"expected a name and a value, and found {quoted(line)}. {known}")
            file.columns.append((words[0], words[1]))
    file.has_point &= bool(file.columns) or file.objective is not None
    return file


_LAYOUTS: dict[str, Callable[[str], Listing]] = {
    "Model status": _highs_raw,
    r"Columns\s+Index": _highs_table,
    r"(c\s+Problem:|(c( .*)?\n\s*)*+s\s+(bas|ipt|mip)\s)": _glpk_raw,
    "Problem:": _glpk_table,
    r"[A-Z][^\n:=]* - objective value": _cbc,
    "name,solution": _cbc_csv,
}
