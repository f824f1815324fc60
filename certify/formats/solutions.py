"""From a solver's solution file to its answer about one program. `solution_layouts` knows each writer's lines."""

import os
import re
from decimal import Decimal
from fractions import Fraction

from certify.errors import InputError
from certify.files import Path
from certify.formats.decoding import read_text
from certify.formats.solution_layouts import Digits, Listing, parse_listing
from certify.problem.answer import AnotherModel, Printed, SolverAnswer, by_column, check_count, left_out, positions
from certify.problem.program import LinearProgram
from certify.rationals import magnitude, parse
from certify.wording import counted, quoted

# Each reader has its own name for a row that the problem file leaves unnamed.
_INVENTED = re.compile(r"(?i)(r|c|cons|row|highs_r)[._]?[0-9]+")


def read_answer(path: Path, program: LinearProgram) -> SolverAnswer:
    name = os.fsdecode(path)
    try:
        return _answer(parse_listing(read_text(name).content), program)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _answer(file: Listing, program: LinearProgram) -> SolverAnswer:
    if file.maximise not in (None, program.maximise):
        verb = "maximise" if file.maximise else "minimise"
        raise AnotherModel(f"the solver {verb}d, and the problem does not. If the solver is right, give --{verb}")
    _check_rows(file, program)
    if file.column_count is not None:
        check_count("variable", file.column_count, len(program.c))
    named = file.columns or list(zip(program.column_names, file.in_order, strict=False))
    found = by_column(program, ((name, _printed(text, file.digits, quoted(name))) for name, text in named))

    claim, notes = _claim(file.status), []
    if claim == "infeasible" and file.is_interior:
        claim = "infeasible or unbounded"  # GLPK's interior-point method means that no primal-dual pair is feasible.
    if claim not in (None, "optimal"):
        return SolverAnswer(claim)
    if not file.has_point:
        advice = " Run glpsol with --nopresol to learn more." if file.status == "UNDEFINED" else ""
        raise InputError(f"the solver's status is {quoted(file.status)}, with no point: nothing can be judged.{advice}")
    if claim is None and file.status:
        notes.append(f"the solver's own status is {quoted(file.status)}, and its point is judged as an optimum")
    if missing := left_out(program, found):
        if file.omits_zeros is False:
            raise AnotherModel(missing)
        if file.omits_zeros is None:
            notes.append(f"{missing}, so 0 is taken")
    zero = _printed("0", file.digits, "") if file.omits_zeros else Printed.exactly(Fraction())
    objective = None if file.objective is None else _printed(file.objective, file.objective_digits, "the objective")
    return SolverAnswer("optimal", tuple(found.get(j, zero) for j in range(len(program.c))), objective, tuple(notes))


def _claim(status: str) -> str | None:
    words = " ".join(re.findall("[a-z]+", status.lower()))
    if re.fullmatch("(primal )?(infeasible or unbounded|unbounded or infeasible)", words):
        return "infeasible or unbounded"
    if re.fullmatch("(integer |primal )?infeasible( final)?|integer empty", words):
        return "infeasible"
    if words == "unbounded":
        return words
    return "optimal" if re.fullmatch("(integer )?optimal( solution found)?", words) else None


def _check_rows(file: Listing, program: LinearProgram) -> None:
    """A writer may add the objective's row, and may leave out rows that have no bound."""
    m = len(program.row_names)
    bounded = sum(limits != (None, None) for limits in zip(program.row_lower, program.row_upper, strict=True))
    if file.row_count is not None and not bounded <= file.row_count <= m + file.lists_objective:
        raise AnotherModel(f"it has {counted(file.row_count, 'row')}, and the problem has {m:,}")
    known = positions(program.row_names)
    strangers = [name for name in file.rows if name not in known and not _INVENTED.fullmatch(name)]
    if len(strangers) > (file.lists_objective and len(file.rows) > bounded):
        raise AnotherModel(f"the problem has no row {quoted(strangers[-1])}")


def _printed(text: str, digits: Digits, what: str) -> Printed:
    """Half a unit in the writer's last digit, or in the last one written if there are more."""
    try:
        value = parse(text)
    except InputError as error:
        raise InputError(f"the value of {what}: {error}") from None
    if "/" in text:
        return Printed.exactly(value)
    outward = inward = Fraction()
    if value:
        first = magnitude(value)
        outward = Fraction(10) ** (first + 1 - max(digits.significant, len(Decimal(text).as_tuple().digits))) / 2
        inward = outward / 10 if abs(value) == Fraction(10) ** first else outward
    below, above = (inward, outward) if value > 0 else (outward, inward)
    least = max(digits.absolute, Fraction() if value else digits.zero)
    return Printed(value, value - max(below, least), value + max(above, least))
