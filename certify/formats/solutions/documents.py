"""The answers that are not lines of text: CPLEX's XML, Gurobi's JSON, and arrays, mappings and SciPy's results."""

import re
from collections.abc import Iterable
from typing import Any

from certify.errors import InputError
from certify.formats.solutions.listing import Entry, Listing
from certify.problem.answer import AnotherModel, Printed
from certify.problem.program import LinearProgram
from certify.rationals import exact
from certify.wording import counted, quoted

_GUROBI_STATUSES = {"2": "optimal", "3": "infeasible", "4": "infeasible or unbounded", "5": "unbounded"}


def cplex_xml(text: str) -> Listing:
    from xml.etree import ElementTree

    if "<!DOCTYPE" in text:
        raise InputError("a solution of CPLEX has no DOCTYPE")
    try:
        solutions = list(ElementTree.fromstring(re.sub(r"\A\s*<\?xml.*?\?>", "", text)).iter("CPLEXSolution"))
    except ElementTree.ParseError as error:
        raise InputError(f"this is not valid XML: {error}") from None
    if len(solutions) != 1 or (header := solutions[0].find("header")) is None:
        raise InputError(f"expected one solution of CPLEX with its header, and found {len(solutions):,}")
    if (level := header.get("writeLevel", "1")) in ("2", "4"):
        raise InputError("CPLEX wrote the integer variables alone: set its write level to 1")
    file = Listing("CPLEX", omits_zeros=level == "3", gives_slacks=True)
    file.statuses = [status] if (status := header.get("solutionStatusString")) else []
    file.is_integer = header.get("solutionMethodString") == "mip"
    file.state_objective(header.get("objectiveValue"))

    def entries(tag: str, value: str, dual: str) -> list[Entry]:
        found = []
        for item in solutions[0].iter(tag):
            place = int(index) if re.fullmatch("[0-9]{1,9}", index := item.get("index", "")) else None
            found.append(file.entry(item.get("name", ""), item.get(value), item.get(dual), place))
        return found

    file.columns = entries("variable", "value", "reducedCost")
    if not file.omits_zeros:  # Else it leaves out the rows that are tight, which are those with duals.
        file.rows = entries("constraint", "slack", "dual") or None
    file.has_point = all(entry.value for entry in file.columns)
    return file


def gurobi_json(text: str) -> Listing:
    """Without JSONSolDetail it has the nonzero values alone. With tags it has only what is tagged."""
    import json

    try:
        data = json.loads(text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_without_repeats)
        summary, columns, rows = data["SolutionInfo"], data.get("Vars", []), data.get("Constrs", [])
        if any("VTag" in item and "VarName" not in item for item in columns):
            raise InputError("Gurobi wrote tags in place of names: write a .sol file, or set no VTag")
        if not all(isinstance(item[key], str) for item in columns for key in ("VarName", "X")):
            raise InputError("each of Gurobi's Vars has a name as VarName and a number as X")
        is_full = any("VTag" in item or not float(item["X"]) for item in columns) or bool(rows)
        file = Listing("Gurobi", omits_zeros=not is_full, gives_slacks=True, is_integer="MIPGap" in summary)
        file.statuses = [_GUROBI_STATUSES.get(summary["Status"], f"Gurobi's status {summary['Status']}")]
        file.state_objective(summary.get("ObjVal"))
        for k, item in enumerate(columns):
            file.columns.append(file.entry(item["VarName"], item["X"], item.get("RC"), k if is_full else None))
        if rows and not any("CTag" in item for item in rows):
            file.rows = [file.entry(str(item["ConstrName"]), item.get("Slack"), item.get("Pi")) for item in rows]
    except InputError:
        raise
    except (KeyError, TypeError, AttributeError, ValueError, RecursionError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        raise InputError(f"this is not a solution in Gurobi's JSON: {cause}") from None
    return file


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(table := dict(pairs)) != len(pairs):
        raise InputError("a key is given twice")
    return table


def listing_of_values(x: Any, program: LinearProgram) -> Listing:
    """Of a sequence, a mapping from names or a result of SciPy. Their numbers count as they stand."""
    if all(hasattr(x, name) for name in ("x", "fun", "status", "message")):
        return _scipy_result(x, program)
    if hasattr(x, "items"):
        columns = [Entry(str(name), _number(value, quoted(str(name)))) for name, value in x.items()]
        return Listing(columns=columns, omits_zeros=None)
    return Listing(columns=_in_order(x, program.column_names))


def _number(value: object, what: str) -> Printed:
    try:
        return Printed.exactly(exact(value))
    except InputError as error:
        raise InputError(f"the value of {what}: {error}") from None


def _in_order(x: Any, names: tuple[str, ...]) -> list[Entry]:
    if not isinstance(x, Iterable) or isinstance(x, set | frozenset | bytes) or getattr(x, "ndim", 1) != 1:
        raise InputError("x must be a flat array with a value for each variable, or a mapping from names to values")
    if len(values := list(x)) != len(names):
        raise AnotherModel(f"it has {counted(len(values), 'value')}, and the problem has {len(names):,}")
    return [Entry(name, _number(value, quoted(name))) for name, value in zip(names, values, strict=True)]


def _scipy_result(result: Any, program: LinearProgram) -> Listing:
    """SciPy only minimises, and knows no constant term. A status code means different things to different methods."""
    file = Listing("SciPy", has_point=result.x is not None, is_negated=program.maximise)
    said = re.search(r"(?i)\bis (unbounded or infeasible|infeasible|unbounded)\b", message := str(result.message))
    file.statuses = [said[1] if said and result.status else "optimal" if result.status == 0 else message]
    if result.x is None or file.claim() not in (None, "optimal"):
        return file
    file.columns, file.objectives = _in_order(result.x, program.column_names), [_number(result.fun, "the objective")]
    try:
        parts = (result.ineqlin, result.eqlin, result.lower, result.upper)
        at_most, equal, lower, upper = ([_number(y, "a marginal") for y in part.marginals] for part in parts)
    except (AttributeError, TypeError):
        return file
    # Only in linprog's own form is it known which row each belongs to.
    kinds = [
        "≤" if low is None else "=" if low == high else ""
        for low, high in zip(program.row_lower, program.row_upper, strict=True)
    ]
    if kinds == ["≤"] * len(at_most) + ["="] * len(equal) and len(lower) == len(upper) == len(file.columns):
        file.rows = [Entry("", None, y) for y in at_most + equal]
        costs = (Printed.exactly(a.value + b.value) for a, b in zip(lower, upper, strict=True))
        file.columns = [entry._replace(dual=d) for entry, d in zip(file.columns, costs, strict=True)]
    return file
