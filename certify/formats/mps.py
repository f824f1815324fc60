"""MPS text as sections and fields, in free or in fixed columns. `mps_sections` reads the fields."""

import re
from itertools import chain

from certify.deadline import check_time
from certify.errors import InputError
from certify.formats.conventions import Choices
from certify.formats.decoding import LineError, line_at, lines_of
from certify.formats.mps_program import program_of
from certify.formats.mps_sections import BOUNDS_WITHOUT_A_VALUE, Fields, Lines, Sections
from certify.formats.sizing import check_mps
from certify.problem.limits import TooLarge
from certify.problem.program import ONLY_LINEAR, LinearProgram
from certify.wording import quoted

# Each of these sections needs another before it.
_NEEDS = {"COLUMNS": "ROWS", "RHS": "COLUMNS", "RANGES": "COLUMNS", "BOUNDS": "COLUMNS", "ENDATA": "COLUMNS"}
_WITH_A_VALUE = {"OBJSENSE", "OBJSENS", "OBJNAME"}
_NOT_LINEAR = {
    "QUADOBJ": "a quadratic objective",
    "QMATRIX": "a quadratic objective",
    "QSECTION": "quadratic terms",
    "QUADS": "quadratic terms",
    "HESSIAN": "quadratic terms",
    "QCMATRIX": "quadratic constraints",
    "CSECTION": "conic constraints",
    "SOS": "special ordered sets",
    "SETS": "special ordered sets",
    "INDICATORS": "indicator constraints on integer variables",
    "LAZYCONS": "lazy constraints of an integer program",
    "USERCUTS": "cuts of an integer program",
    "GENCONS": "general constraints",
    "PWLOBJ": "a piecewise-linear objective",
}
_BARE = {"ROWS", *_NEEDS}
_HEADINGS = {"NAME", *_BARE, *_WITH_A_VALUE, *_NOT_LINEAR}
# Only a name with a space in columns 5–12 can make the two layouts differ, as the other fields repeat such names.
# This finds those columns in each indented line where a word, blanks and another word all begin within them.
_SPACED = re.compile(r"\n ...(?=[^\S\n]*+\S++[^\S\n]++(?<!.{12})\S)(.{0,8})")


def read_mps(text: str, choices: Choices) -> tuple[LinearProgram, str]:
    """The program and its name. Free columns are tried first, and a file that reads both ways must mean one thing."""
    check_mps(text)
    try:
        sections = _read_lines(text, choices, free=True)
    except LineError as free_error:
        if isinstance(free_error.__context__, TooLarge):
            raise
        try:
            sections = _read_lines(text, choices, free=False)
        except LineError as fixed_error:
            # The layout that got further is the one that the author meant.
            raise max(free_error, fixed_error, key=lambda error: error.line) from None
        return program_of(sections, text), sections.name

    program = program_of(sections, text)
    spaced = next((found for found in _SPACED.finditer(text) if " " in found[1].strip()), None)
    if spaced and _in_fixed_columns(text, choices) not in (None, program):
        number = line_at(text, spaced.start(1))
        raise LineError(number, "free and fixed columns give different problems: take the spaces out of names")
    return program, sections.name


def _in_fixed_columns(text: str, choices: Choices) -> LinearProgram | None:
    try:
        return program_of(_read_lines(text, Choices(choices.options, text, "MPS"), free=False), text)
    except InputError:
        return None


def _read_lines(text: str, choices: Choices, free: bool) -> Sections:
    sections = Sections(choices)
    seen: set[str] = set()
    section, read_fields = "", sections.reader("")
    lines = enumerate(lines_of(text), 1)
    source: Lines = lines
    while entry := next(source, None):
        number, line = entry
        # No line has more than five fields, so a longer one need not be split to its end.
        words = line.split(None, 7)
        if not words or line[0] == "*":
            continue
        marks = "*$" if line[0] == "$" or (free and section != "OBJNAME") else "*"
        if words[0][0] in marks and sections.is_comment(words):
            continue
        try:
            if "$" in line and len(words) > 1 and sections.begins_remark(words[1]) and words[0].upper() in _BARE:
                words = words[:1]
            if (len(words) == 1 or not section or not line[0].isspace()) and _is_heading(words, section):
                check_time()
                sections.end(section)
                section = _open_section(words[0].upper(), seen)
                read_fields = sections.reader(section)
                source = sections.unusual_lines(section, lines) if free else lines
                if len(words) > 1:
                    read_fields(words[1:])
                if section == "NAME":
                    read_fields = sections.reader("")
            elif not free:
                read_fields(_fixed_fields(line, words, section, sections))
            else:
                read_fields(sections.without_remark(words, section) if "$" in line else words)
        except InputError as error:
            cause = _after_the_end(line, lines) if section == "ENDATA" else str(error)
            raise LineError(number, cause) from None
    if section != "ENDATA":
        raise LineError(
            line_at(text, len(text.rstrip())), "the file ends without ENDATA, so it may have been cut short"
        )
    return sections


def _is_heading(words: Fields, section: str) -> bool:
    """Some writers do not indent their data, so `RHS limit 4` at the margin is no heading."""
    word = words[0].upper()
    if word not in _HEADINGS:
        return False
    if word == "NAME":
        return section not in ("ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS") or len(words) < 3
    return len(words) == 1 or word in _NOT_LINEAR or (word in _WITH_A_VALUE and len(words) == 2)


def _open_section(heading: str, seen: set[str]) -> str:
    section = "OBJSENSE" if heading == "OBJSENS" else heading
    if section in _NOT_LINEAR:
        raise InputError(_not_linear(section))
    if section in seen or "ENDATA" in seen:
        raise InputError(f"there is a second {section} section")
    if section in _NEEDS and _NEEDS[section] not in seen:
        raise InputError(f"{section} needs a {_NEEDS[section]} section before it")
    if section == "OBJNAME" and "COLUMNS" in seen:
        raise InputError("OBJNAME must come before COLUMNS")
    seen.add(section)
    return section


def _not_linear(section: str) -> str:
    return f"the {section} section gives {_NOT_LINEAR[section]}, {ONLY_LINEAR}"


def _after_the_end(first: str, rest: Lines) -> str:
    """Some writers put a quadratic objective after ENDATA, so nothing there may be passed over."""
    for line in chain([first], (line for _, line in rest)):
        if (word := line[:20].upper().partition(" ")[0]) in _NOT_LINEAR:
            return f"after ENDATA, {_not_linear(word)}"
    return f"{quoted(first.strip())} stands after ENDATA: remove it, or move ENDATA to the end"


def _fixed_fields(line: str, words: Fields, section: str, sections: Sections) -> Fields:
    """The fields in columns 2–3, 5–12, 15–22, 25–36, 40–47 and from 50. A blank name in the second is ''."""
    if section == "OBJNAME":
        return [line.strip()]
    if section in ("", "NAME", "OBJSENSE") or "'MARKER'" in words:
        return words
    if len(line.rstrip()) > 1100:
        raise InputError("the line is too long for fixed columns")
    line = line.rstrip().expandtabs()
    # The third field of BOUNDS is a column, which need not have been declared.
    for start in (39,) if section == "BOUNDS" else (14, 39):
        if sections.begins_remark(line[start : start + 8].rstrip()):
            line = line[:start]
    if (line[:1] + line[3:4] + line[12:14] + line[22:24] + line[36:39] + line[47:49]).strip():
        raise InputError("a field is outside the fixed columns 2–3, 5–12, 15–22, 25–36, 40–47 and 50–61")
    kind, *fields = (part.strip() for part in (line[1:3], line[4:12], line[14:22], line[24:36], line[39:47], line[49:]))
    while fields and not fields[-1]:
        fields.pop()
    if section == "BOUNDS" and len(fields) == 1 and fields[0] not in sections.columns:
        raise InputError("expected a column in columns 15–22")
    if section == "BOUNDS" and kind.upper() in BOUNDS_WITHOUT_A_VALUE and len(fields) == 2:
        fields.append("0")  # With all three fields there, none can be mistaken for another.
    if section in ("ROWS", "BOUNDS"):
        return [kind, *fields]
    if kind or len(fields) not in (3, 5):
        raise InputError("expected a name in columns 5–12, then one or two rows, each with its number")
    return fields
