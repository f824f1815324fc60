"""The lines of each solver's solution file. The layout is told from the content."""

import re
from collections.abc import Callable
from fractions import Fraction

from certify.errors import InputError
from certify.formats.decoding import LineError
from certify.formats.solutions.documents import cplex_xml, gurobi_json
from certify.formats.solutions.listing import EXACT, Digits, Entry, Listing, claim_of
from certify.wording import quoted

HIGHS = Digits(15, absolute=Fraction("5e-13"))
TABLE = Digits(6, zero=Fraction("1e-9"))
CBC = Digits(8, zero=Fraction("1e-8"))
SCIP = Digits(15, zero=Fraction("1e-9"))
EIGHT_PLACES = Digits(15, absolute=Fraction("5e-9"))

SOLVERS = "CBC, CPLEX, cuOpt, GLPK, Gurobi, HiGHS, lp_solve, QSopt_ex, SCIP and Xpress"
_VALUE = r"[-+.0-9]\S*+"
_OBJECTIVE = r"(?i)(?<![a-z])obj(?:ective|val)?(?![a-z])"


def parse_listing(content: str) -> Listing:
    # Blank lines and indentation mean nothing in any of these.
    text = "\n".join(line.strip() for line in content.split("\n")) + "\n"
    file = next((read for opening, read in _LAYOUTS.items() if re.match(rf"\s*+{opening}", text)), _names_and_values)(
        text
    )
    for comment in re.findall(r"(?m)^[#*]++[ \t]*+(.+)", text) if file.tool != "CBC" else ():
        _read_comment(comment, file)
    file.has_point &= bool(file.columns or file.objectives)
    return file


def _read_comment(comment: str, file: Listing) -> None:
    """A line that states a status or an objective counts, wherever it stands."""
    if comment.startswith("Solution for model"):
        return
    if status := re.fullmatch(r"(?i)(?:\w+ )?status\b[ \t]*+[:=]?[ \t]*+(.+)", comment):
        file.statuses.append(status[1])
    elif claim_of(comment):
        file.statuses.append(comment)
    elif objective := re.fullmatch(
        r"(?i)(?:\w+ )?obj(?:ective|val)?(?:[ _](?:function|value|is))*[ \t:=]++(\S+)", comment
    ):
        file.state_objective(objective[1])
    elif re.search(rf"{_OBJECTIVE}\D{{0,40}}\d|\b(?:status\s*[:=]|infeasible\b|unbounded\b)", comment):
        advice = "write `# Status: Optimal` and `# Objective value: 21`, each on a line of its own"
        raise InputError(f"the comment {quoted(comment)} seems to state a result: {advice}")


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


def _check_count(entries: list[Entry], promised: int, what: str) -> None:
    if len(entries) != promised:
        raise InputError(
            f"the file promises {promised:,} {what} and lists {len(entries):,}: it may have been cut short"
        )


def _with_duals(entries: list[Entry], duals: list[Entry]) -> list[Entry]:
    if [entry.name for entry in entries] != [dual.name for dual in duals]:
        raise InputError("the duals do not have the names of the values: the file may have been cut short")
    return [entry._replace(dual=dual.value) for entry, dual in zip(entries, duals, strict=True)]


def _highs_raw(text: str) -> Listing:
    file = Listing("HiGHS", HIGHS, [_need(r"Model status:?\s+(.+)", text, "a status")])

    def blocks(part: str) -> list[list[Entry]]:
        pieces = re.split(r"(?m)^#[ \t]+(?:Columns|Rows)[ \t]+(-?[0-9]{1,9})(.*)$", part)
        found: list[list[Entry]] = []
        for count, remark, body in zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True):
            is_sparse = int(count) < 0 or "sparse" in remark
            file.omits_zeros = file.omits_zeros or is_sparse
            entries = []
            for k, line in enumerate(_lines(body)):
                name, value, *index = _split(line, 1 + is_sparse)
                place = k if not index else int(index[0]) if re.fullmatch("[0-9]{1,9}", index[0]) else None
                entries.append(file.entry(name, value, place=place))
            _check_count(entries, abs(int(count)), "rows" if found else "columns")
            found.append(entries)
        return found

    primal, _, dual = text.partition("# Basis")[0].partition("# Dual solution values")
    file.state_objective(_find(r"^Objective[ \t]+(\S+)$", primal.partition("# Columns")[0]))
    values = blocks(primal)
    if len(duals := blocks(dual)) == len(values):
        values = list(map(_with_duals, values, duals))
    file.has_point, file.columns, file.rows = (
        bool(values),
        values[0] if values else [],
        values[1] if values[1:] else None,
    )
    return file


def _highs_table(text: str) -> Listing:
    """Each line has an index, a basis status, two bounds, the value, the dual and the name. Some may be blank."""
    columns, _, rows = text.partition("\nRows\n")
    file = Listing("HiGHS", TABLE, [_need(r"^Model status:[ \t]*(.+)", rows, "its status")])
    kind = r"(?:(?:Continuous|Integer)[ \t]+)?" if re.search(r"Dual\s+Type\s+Name", columns) else ""
    values = rf"(?:({_VALUE})[ \t]+(?:({_VALUE})[ \t]+)?)?"
    line = rf"(?m)^[0-9]+[ \t]+(?:[A-Z]{{2}}[ \t]+)?\S+[ \t]+\S+[ \t]+{values}{kind}(\S.*)$"
    file.columns, file.rows = (
        [file.entry(name, x or None, y or None, k) for k, (x, y, name) in enumerate(re.findall(line, part))]
        for part in (columns, rows)
    )
    file.has_point, file.is_integer = all(entry.value for entry in file.columns), bool(kind)
    if file.has_point:
        file.state_objective(_find(r"^Objective value:\s*(\S+)", rows), HIGHS)
    return file


def _glpk_header(text: str, digits: Digits, is_interior: bool) -> Listing:
    """HiGHS writes GLPK's layouts too."""
    file = Listing("GLPK", digits, lists_objective=True)
    for status in re.findall(r"(?m)^(?:c\s+)?Status:[ \t]*(.+)", text):
        # The interior-point method means that no primal-dual pair is feasible.
        file.statuses.append("infeasible or unbounded" if is_interior and claim_of(status) == "infeasible" else status)
    file.has_point = "UNDEFINED" not in file.statuses
    file.maximise = {"MAX": True, "MIN": False}.get(_find(r"^(?:c\s+)?Objective:.*\((M..)imum\)", text) or "")
    file.state_objective(_find(r"^(?:c\s+)?Objective:.*(?<!\S)(\S+)[ \t]+\(M..imum\)", text), Digits(10))
    return file


def _glpk_raw(text: str) -> Listing:
    method, rows, columns, *flags, objective = _need(
        r"^s\s+((?:bas|ipt|mip)(?:[ \t]+[0-9]{1,9}){2}(?:[ \t]+[a-z]){1,2}[ \t]+\S+)$", text, "its line 's'"
    ).split()
    file = _glpk_header(text, HIGHS, method == "ipt")  # GLPK's 15 digits, or HiGHS's in this style.
    by_flags = {"ff": "OPTIMAL", "o": "OPTIMAL", "fn": "UNBOUNDED", "u": "UNDEFINED", "uu": "UNDEFINED"}
    infeasible = "infeasible or unbounded" if method == "ipt" else "INFEASIBLE"
    # HiGHS has statuses that the flags lack, so they count only beside an optimum or alone.
    if file.claim() == "optimal" or not file.statuses or flags in (["f", "f"], ["o"]):
        file.statuses.append(by_flags.get("".join(flags), infeasible if flags[0] == "n" else "STOPPED"))
    file.has_point, file.is_integer = flags[0] != "u", method == "mip"
    file.state_objective(objective)

    def entries(letter: str, count: str, what: str) -> list[Entry]:
        lines = re.findall(rf"(?m)^{letter}[ \t]+([0-9]{{1,9}})[ \t]+(?:[blufs][ \t]+)?(\S+)(?:[ \t]+(\S+))?", text)
        if len(lines) != int(count) or any(int(line[0]) != k for k, line in enumerate(lines, 1)):
            raise InputError(f"the file does not list its {int(count):,} {what} in order: it may have been cut short")
        return [file.entry("", x, y or None, k) for k, (_, x, y) in enumerate(lines)]

    if file.has_point:
        file.columns, file.rows = entries("j", columns, "columns"), entries("i", rows, "rows")
    return file


def _glpk_table(text: str) -> Listing:
    """A long name has a line to itself. The dual comes last, but is left blank in the basis."""
    has_duals, has_basis = "Marginal" in text, bool(re.search(r"name\s+St\s", text))
    file = _glpk_header(text, TABLE, has_duals and not has_basis)
    name = r"(?:'[^'\n]*+'|\S)++"
    # HiGHS may leave the objective's row without a name.
    start = rf"((?:{name}\s+)??)(B|N[LUFS])[ \t]+" if has_basis else rf"({name}\s+)(\*[ \t]+)?"

    def entries(part: str, heading: str) -> list[Entry]:
        found = []
        for k, (name, state, x, rest) in enumerate(re.findall(rf"(?m)^[0-9]+[ \t]+{start}({_VALUE})(.*)", part)):
            y = "0" if state == "B" or rest.endswith("eps") else "".join(rest.split()[-1:])
            found.append(file.entry(name.strip(), x, y if has_duals and y else None, k))
        promised = int(_need(rf"^{heading}:\s*([0-9]{{1,9}})", text, f"its line {heading!r}"))
        if "Column name" in text:
            _check_count(found, promised, heading.lower())
        return found

    rows, _, columns = text.partition("Column name")
    file.columns, file.rows = entries(columns, "Columns"), entries(rows, "Rows")
    file.has_point &= bool(file.columns)
    file.is_integer = any(status.startswith("INTEGER") for status in file.statuses)
    return file


def _cbc(text: str) -> Listing:
    """The rows may come first. The index then starts again for the columns. ** marks a value that misses a bound."""
    heading, *lines = _lines(text)
    status, _, objective = heading.partition("objective value")
    file = Listing("CBC", CBC, [status.strip(" \t-")], omits_zeros=True, omits_rows=True)
    file.state_objective(objective.strip() or None, EIGHT_PLACES)
    last = -1
    for line in lines:
        if not (found := re.fullmatch(r"(?:\*\*\s*)?([0-9]{1,9})\s+(\S+)\s+(\S+)\s+(\S+)", line)):
            raise InputError(f"expected an index, a name and two values, and found {quoted(line)}")
        if int(found[1]) <= last and file.rows is None:
            file.rows, file.columns = file.columns, []
        last = int(found[1])
        file.columns.append(file.entry(found[2], found[3], found[4], last))
    return file


def _cbc_csv(text: str) -> Listing:
    file = Listing("CBC", CBC, omits_zeros=True)
    for line in _lines(text)[1:]:
        name, _, value = re.sub(r"^\*\*\s*", "", line).rpartition(",")
        file.columns.append(file.entry(name.strip(), value.strip()))
    return file


def _lp_solve(text: str) -> Listing:
    """What it prints. A blank line ends each table, and the duals of rows and columns are in one."""
    file = Listing("lp_solve", Digits(6, zero=Fraction("1e-11")))
    file.statuses = re.findall(r"(?m)^(?:This problem is|The model is) (.+)", text)
    for objective in re.findall(r"(?m)^Value of objective function:\s*(\S+)", text):
        file.state_objective(objective, Digits(12, EIGHT_PLACES.absolute))
    if any(abs(objective.value) >= 10**30 for objective in file.objectives):
        file.statuses.append("unbounded")  # It sets a variable that is in no row to its own infinity.

    def table(heading: str, width: int) -> list[Entry] | None:
        if (body := _find(rf"^{heading}\n((?:.+\n)*+)", text)) is None:
            return None
        lines = [_split(line, width) for line in _lines(body) if not line.startswith(("CPU Time", "parse called"))]
        return [file.entry(name, value, None, k) for k, (name, value, *_) in enumerate(lines)]

    columns, file.rows = table("Actual values of the variables:", 1), table("Actual values of the constraints:", 1)
    file.has_point, file.columns = columns is not None, columns or []
    if file.rows is not None and (duals := table(r"Dual value[ \t]+From[ \t]+Till", 3)):
        m = len(file.rows)
        file.rows, file.columns = _with_duals(file.rows, duals[:m]), _with_duals(file.columns, duals[m:])
    return file


def _qsopt(text: str) -> Listing:
    """Exact ratios, without the zeros."""
    head, *parts = re.split(r"(?m)^(VARS|REDUCED COST|PI|SLACK):\n", text)
    file = Listing("QSopt_ex", EXACT, re.findall(r"(?m)^status[ \t=]+(.+)", head), omits_zeros=True)
    file.state_objective(_find(r"^Value[ \t]*=[ \t]*(\S+)", head))
    tables: dict[str, dict[str, str]] = {}
    for heading, body in zip(parts[::2], parts[1::2], strict=True):
        lines = [_split(line, 2) for line in _lines(body)]
        tables[heading] = {name: value for name, _, value in lines}
        if len(tables[heading]) != len(lines):
            raise InputError(f"a name under {heading} has two values")

    def entries(values: str, duals: str) -> list[Entry]:
        x, y = tables.get(values, {}), tables.get(duals, {})
        return [file.entry(name, x.get(name, "0" if values == "VARS" else None), y.get(name, "0")) for name in x | y]

    file.has_point, file.columns = "VARS" in tables, entries("VARS", "REDUCED COST")
    if "REDUCED COST" not in tables:
        file.columns = [entry._replace(dual=None) for entry in file.columns]
    if "PI" in tables:
        file.rows, file.omits_rows, file.gives_slacks = entries("SLACK", "PI"), True, True
    return file


def _xpress_slx(text: str) -> Listing:
    """C has the values, S the slacks, D the duals and R the reduced costs."""
    file = Listing("Xpress", gives_slacks=True)
    _, *lines, last = ["", *(line for line in _lines(text) if line[0] != "*")]
    if last != "ENDATA":
        raise InputError("the file lacks ENDATA: it may have been cut short")
    tables: dict[str, list[Entry]] = {letter: [] for letter in "CSDR"}
    for line in lines[1:]:
        if line[0] not in tables or not line[1:2].isspace():
            raise InputError(f"expected a line that begins with C, S, D or R, and found {quoted(line)}")
        name, value = _split(line[1:].strip(), 1)
        tables[line[0]].append(file.entry(name, value, None, len(tables[line[0]])))
    file.columns = _with_duals(tables["C"], tables["R"]) if tables["R"] else tables["C"]
    rows = tables["S"] or [entry._replace(value=None) for entry in tables["D"]]
    file.rows = (_with_duals(rows, tables["D"]) if tables["D"] else rows) or None
    return file


def _xpress_table(text: str) -> Listing:
    """Six decimal places, or six digits beside an exponent."""
    file = Listing("Xpress", Digits(1, absolute=Fraction("5e-7")))
    file.statuses = [_need(r"^M..imization performed\n(.+?)(?: after\s.*)?$", text, "its status")]
    file.maximise = "Maximization performed" in text
    file.state_objective(_find(r"^Objective function value is\s+(\S+)", text))
    rows, _, columns = text.partition("\nColumns Section\n")
    start = r"(?m)^[A-Z][ \t]+[0-9]+[ \t]+(\S.*?)[ \t]+(?:[A-Z]{2}|\*\*|\+\+|--)[ \t]+"
    line = rf"{start}({_VALUE}) +\S+ +(\S+)"
    file.rows, file.columns = (
        [file.entry(name, x, y, k) for k, (name, x, y) in enumerate(re.findall(f"{line}{rest}$", part))]
        for part, rest in ((rows, r" +\S+"), (columns, ""))
    )
    return file


def _names_and_values(text: str) -> Listing:
    """Gurobi and cuOpt list every variable. SCIP and MIPLIB leave out the zeros."""
    file = Listing(omits_zeros=None)
    if re.search(r"(?im)^(objective value:|=obj=)", text):
        file = Listing("SCIP", SCIP, omits_zeros=True)
    elif re.search(r"(?im)^#\s*objective value\s*=", text):
        file = Listing("Gurobi")
    elif re.match(r"\s*# Status: Infeasible\s*\Z", text):
        file.notes.append("cuOpt writes Infeasible whenever it has no point, as for an unbounded program")
    for number, line in enumerate(text.split("\n"), 1):
        if found := re.fullmatch(r"(?i)(?:objective value:|=obj=)\s*(\S+)", line):
            file.state_objective(found[1])
        elif line.lower().startswith("solution status:"):
            file.statuses.append(line.partition(":")[2].strip())
        elif line == "=infeas=":
            file.statuses.append("infeasible")
        elif line == "no solution available":
            file.has_point = False
        elif line and not line.startswith("#"):
            words = line.partition("(obj:")[0].strip().rsplit(None, 1)
            if len(words) != 2 or not re.match(r"[-+.0-9]|(?i:nan|inf)", words[1]):
                known = f"The files of {SOLVERS} are read"
                raise LineError(number, f"expected a name and a value, and found {quoted(line)}. {known}")
            place = None if file.omits_zeros is not False else len(file.columns)
            file.columns.append(file.entry(words[0], words[1], None, place))
    return file


_LAYOUTS: dict[str, Callable[[str], Listing]] = {
    "Model status": _highs_raw,
    r"Columns\s+Index": _highs_table,
    r"(c\s+Problem:|(c( .*)?\n\s*)*+s\s+(bas|ipt|mip)\s)": _glpk_raw,
    "Problem:": _glpk_table,
    r"[A-Z][^\n:=]* - objective value": _cbc,
    "name,solution": _cbc_csv,
    r"<\?xml|<CPLEXSolution": cplex_xml,
    r'\{\s*"': gurobi_json,
    r"status = ": _qsopt,
    r"(\*.*\n\s*)*+NAME.*\n\s*([CSDR][ \t]|ENDATA)": _xpress_slx,
    "Problem Statistics": _xpress_table,
    r"(?ms:.*^(Value of objective function:|This problem is (infeasible|unbounded)$))": _lp_solve,
}
