"""From a file to a problem: choose the format, and put the file's name on every error."""

import os
import re
import warnings
from fractions import Fraction

from certify.collection import paused_collection
from certify.errors import InputError, ReadingWarning
from certify.files import Path
from certify.formats.conventions import Choices, Conventions
from certify.formats.decoding import Text, read_text, stem_and_ending
from certify.problem.limits import MAX_NAME_CHARACTERS
from certify.problem.model import Problem

_ENDINGS = {".toml": "TOML", ".json": "JSON", ".mps": "MPS", ".qps": "MPS", ".lp": "LP"}
_FIRST_STATEMENT = r"(?m)^[^\S\n]*+([^\s#*$\\].{0,200})"
_OPENINGS = {
    "JSON": r"\{",
    "TOML": r"""["']?[\w-]+["']?\s*=""",
    "MPS": r"(?i)(NAME|ROWS|OBJSENSE|OBJNAME)\b",
    "LP": r"(?i)(max|min)(imi[sz]e|imum)?\b",
}


def read_problem(
    path: Path,
    *,
    maximise: bool | None = None,
    constant: str | None = None,
    infinity: Fraction | float | str | None = None,
    negative_upper: str | None = None,
    objective_row: str | None = None,
    rhs_set: str | None = None,
    ranges_set: str | None = None,
    bounds_set: str | None = None,
    written_by: str | None = None,
    relax: bool = False,
) -> Problem:
    """The problem in an MPS, LP, TOML or JSON file. Every number is read exactly.

    Each option settles a point on which readers disagree (docs/using/problem-files.md). Where none does, the reader
    follows the tool that wrote the file, and gives a `ReadingWarning` if the problem may not be the one meant.

    Args:
        path: A file or a pipe, plain or packed with gzip, bzip2 or xz. "-" is standard input.
        maximise: The sense, whatever the file says.
        constant: "negated" or "as-written": how the objective's right-hand side gives its constant term.
        infinity: The size from which a bound is infinite, or "never".
        negative_upper: "keep" or "free": what a negative upper bound alone does to the lower bound 0.
        objective_row, rhs_set, ranges_set, bounds_set: Which of several in an MPS file to read.
        written_by: The tool whose conventions to follow, such as "gurobi", or "unknown".
        relax: Drop integrality, with a note. Without it an integer program is refused.

    Raises:
        InputError: With the file, the line and the cause.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "plan.lp")
    ...     _ = path.write_text("Maximize x + y Subject To cap: 2 x + 3 y <= 7 Generals x End")
    ...     problem = read_problem(path, relax=True)
    >>> problem.program.column_names, problem.program.row_upper
    (('x', 'y'), (Fraction(7, 1),))
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a problem file, and found a value of type {type(path).__name__}")
    options = Conventions(
        maximise, constant, infinity, negative_upper, objective_row, rhs_set, ranges_set, bounds_set, written_by, relax
    )
    options.check()
    name = os.fsdecode(path)
    label = name if name and name.isprintable() else repr(name)
    try:
        with paused_collection():
            problem, unasked = _read(name, options)
    except InputError as error:
        raise InputError(f"{label}: {error}") from None
    for note in unasked:
        warnings.warn(f"{label}: {note}", ReadingWarning, stacklevel=2)
    return problem


def _read(path: str, options: Conventions) -> tuple[Problem, list[str]]:
    """The problem, and the notes on what the reader chose for itself."""
    text = read_text(path)
    stem, ending = stem_and_ending(path)
    stem = "".join(letter if letter.isprintable() else "\ufffd" for letter in stem[:MAX_NAME_CHARACTERS])
    file_format = _ENDINGS.get(ending.lower()) or _format_by_content(text.content)
    if file_format is None:
        raise InputError("it does not begin as an MPS, LP, TOML or JSON file does, and those are the formats read")
    try:
        if file_format != "MPS":
            options.check_nothing_is_named(file_format)
        if file_format in ("MPS", "LP"):
            return _read_program(text, file_format, stem, options)
        from certify.formats.keyed import read_keyed

        return with_sense(read_keyed(text.content, file_format, stem), options.maximise), []
    except InputError as error:
        if (apparent := _format_by_content(text.content)) not in (None, file_format):
            raise InputError(f"{error}. The file ends in {ending}, but looks like {apparent}") from None
        raise


def _read_program(text: Text, file_format: str, stem: str, options: Conventions) -> tuple[Problem, list[str]]:
    choices = Choices(options, text.content, file_format)
    if file_format == "MPS":
        from certify.formats.mps import read_mps

        program, name = read_mps(text.content, choices)
    else:
        from certify.formats.lp import read_lp

        program, name = read_lp(text.content, choices), ""
    if text.guessed_code_page and not "".join((name, *program.row_names, *program.column_names)).isascii():
        choices.remark("the file is not UTF-8, so its names are read as Windows-1252")
    return Problem._from_program(program, name or stem, choices.notes, choices.changes, choices.origin), choices.unasked


def with_sense(problem: Problem, maximise: bool | None) -> Problem:
    """A problem in standard form, which minimises, with the sense that the user asks for."""
    choices = Choices(Conventions(maximise))
    if not choices.sense(False):
        return problem
    if not problem.embedded:
        raise InputError(
            "a problem with a start cannot be maximised, as s0 is a dual start for minimising. "
            "Give b and c in place of the start"
        )
    return Problem._from_program(problem.program._replace(maximise=True), problem.name, choices.notes, choices.changes)


def _format_by_content(content: str) -> str | None:
    if first := re.search(_FIRST_STATEMENT, content):
        return next((name for name, opening in _OPENINGS.items() if re.match(opening, first[1])), None)
    return None
