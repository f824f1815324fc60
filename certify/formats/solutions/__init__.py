"""From a solver's solution file, or from values in Python, to its answer about one program.

`layouts` and `documents` give a `Listing`. `matching` puts that on each of the program's `forms` in turn.
"""

import os
from fractions import Fraction
from typing import Any

from certify.errors import InputError
from certify.formats.decoding import read_text
from certify.formats.solutions.documents import listing_of_values
from certify.formats.solutions.forms import forms_of
from certify.formats.solutions.layouts import parse_listing
from certify.formats.solutions.listing import Listing
from certify.formats.solutions.matching import LEAST_ALLOWANCE, Matching
from certify.problem.answer import AnotherModel, Doubts, SolverAnswer
from certify.problem.program import LinearProgram, Origin
from certify.wording import quoted


def read_answer(
    source: Any, program: LinearProgram, origin: Origin | None = None, tolerance: Fraction = LEAST_ALLOWANCE
) -> SolverAnswer:
    origin = origin or Origin()
    if not isinstance(source, str | os.PathLike):
        file = listing_of_values(source, program)
        if not origin.keeps_order and file.omits_zeros is not None:
            file.notes.append("the values are taken in the order in which the LP file first names the variables")
        return _answer(file, program, origin, tolerance)
    name = os.fsdecode(source)
    try:
        return _answer(parse_listing(read_text(name).content), program, origin, tolerance)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _answer(file: Listing, program: LinearProgram, origin: Origin, tolerance: Fraction) -> SolverAnswer:
    if file.maximise not in (None, program.maximise):
        verb = "maximise" if file.maximise else "minimise"
        if not origin.lost_sense:
            raise AnotherModel(f"the solver {verb}d, and the problem does not. If the solver is right, give --{verb}")
        program = program._replace(maximise=True)
    claim, doubt = file.claim(), _doubt_about_the_model(file, origin)
    if claim not in (None, "optimal"):
        _check_names(file, program, origin)
        return SolverAnswer(str(claim), program, doubts=Doubts(model=doubt), notes=tuple(file.notes))
    status = quoted(file.statuses[0] if file.statuses else "")
    if not file.has_point:
        advice = " Run glpsol with --nopresol to learn more." if "UNDEFINED" in file.statuses else ""
        lack = (
            f"the solver's status is {status}, with no point" if file.statuses else "it lists no status and no values"
        )
        raise InputError(f"{lack}: nothing can be judged.{advice}")
    if claim is None and file.statuses:
        file.notes.append(f"the solver's own status is {status}, and its point is judged as an optimum")
    answer = _best_match(file, program, origin, tolerance)
    doubts = answer.doubts._replace(model=doubt or answer.doubts.model)
    return answer._replace(doubts=doubts, notes=(*file.notes, *answer.notes))


def _best_match(file: Listing, program: LinearProgram, origin: Origin, tolerance: Fraction) -> SolverAnswer:
    """Of the forms that the answer has the names and the size of, the first whose rows it fits."""
    answers, errors = [], []
    # Where zeros may be left out and no row can tell, a slack that is not listed need not be zero.
    for form in forms_of(program, origin)[:: -1 if file.omits_zeros is not False and file.rows is None else 1]:
        try:
            answers.append(Matching(file, form, origin, tolerance).answer())
        except InputError as error:
            errors.append(error)
            continue
        if not (answers[-1].contradiction or answers[-1].doubts.point):
            return answers[-1]
    if not answers:
        raise next((error for error in errors if not isinstance(error, AnotherModel)), errors[0])
    # Where two forms could be meant and neither fits, a value may have been put on the wrong variable.
    return max(answers, key=lambda answer: bool(answer.doubts.point))


def _check_names(file: Listing, program: LinearProgram, origin: Origin) -> None:
    """A claim that there is no optimum must be about this program too, as far as the file shows."""
    if file.columns:
        try:
            _best_match(file, program, origin, LEAST_ALLOWANCE)
        except AnotherModel:
            raise
        except InputError:
            return  # The values mean nothing, and neither does their order.


def _doubt_about_the_model(file: Listing, origin: Origin) -> str:
    if file.is_integer and origin.integers:
        return "the answer is to the integer program, and only its relaxation is judged: solve the relaxation"
    if file.tool == origin.writer and origin.lost_sense and file.maximise is None:
        return f"{file.tool} recorded the sense in neither file: give --maximise or --minimise"
    if file.tool == origin.writer and origin.is_rounded:
        return f"{file.tool} rounded the numbers in the problem file: write it as MPS"
    return ""
