"""The CPLEX LP format, for continuous linear programs."""

import math
import re
from collections import Counter
from fractions import Fraction

from certify.deadline import check_time
from certify.errors import InputError
from certify.formats import dialects
from certify.formats.conventions import Choices, named
from certify.formats.decoding import LineError, line_at
from certify.formats.draft import ONE, ZERO, Draft, Limit
from certify.formats.lp_doubts import are_plausible, have_loose_brackets, joined, note_doubts
from certify.formats.lp_words import NOT_CONTINUOUS, NUMBER, SIGN_INSIDE, words_of
from certify.formats.sizing import check_lp_nonzeros, check_lp_shape
from certify.problem import limits
from certify.problem.program import ONLY_LINEAR, OR_RELAX, LinearProgram
from certify.wording import quoted, shown

Terms = dict[int, Fraction]

_AS_A_NAME = re.compile(r"(?i)[^\S\n]*+(?:[:<>=]|free\b|(?P<sign>[+-]))")
_LINE_END = re.compile(r"[^\S\n]*+(?:\n|\Z)")
_SPACE = re.compile(r"\s*+")

_ENTRIES_BETWEEN_CHECKS = 2**14


def read_lp(text: str, choices: Choices) -> LinearProgram:
    """Names are read as the writer means them. Where that is not known, a note says which reading was taken."""
    spaced, tool = choices.writer.spaced_names, choices.writer.name
    first = _attempt(text, choices, bool(spaced))
    if isinstance(first, _Parser):
        if spaced is None and re.search(SIGN_INSIDE, first.text):
            first = _of_two_readings(first, _attempt(text, choices, True), choices)
        return first.program(text)
    second = first if spaced is False else _attempt(text, choices, not spaced)
    if isinstance(second, _Parser):
        names = second.draft.columns
        if spaced and not have_loose_brackets(names):
            note = f"the words are not all parted by spaces as {tool} parts them, so every + and - is read as a sign"
            choices.chose(note, f"line {first.line} shows it: put spaces there if a name holds a sign")
            return second.program(text)
        if not spaced and are_plausible(names):
            _note_joined(joined(names), choices)
            return second.program(text)
        if not spaced and (odd := joined(names)):
            advice = f". If {quoted(odd[0])} is one name, give --written-by gurobi"
            raise LineError(first.line, first.cause + advice)
    raise first


def _attempt(text: str, choices: Choices, spaced: bool) -> "_Parser | LineError":
    parser = _Parser(text, choices, spaced)
    check_lp_shape(parser.text, spaced)
    try:
        parser.read()
    except InputError as error:
        fault = LineError(line_at(parser.text, min(parser.at, parser.last)), str(error))
        if isinstance(error, limits.TooLarge):
            raise fault from None
        return fault
    return parser


def _of_two_readings(parted: "_Parser", spaced: "_Parser | LineError", choices: Choices) -> "_Parser":
    """The format's own reading, unless it cuts a pair of brackets apart."""
    if isinstance(spaced, LineError):
        return parted
    # Nobody calls a variable 3x+2y.
    signed = [
        name for name in spaced.draft.columns if re.match(rf"(?![+-]?[\d.]++[a-zA-Z].*[+-]\d){SIGN_INSIDE}", name)
    ]
    if signed and have_loose_brackets(parted.draft.columns) and are_plausible(spaced.draft.columns):
        _note_joined(signed, choices)
        return spaced
    if signed:
        note = f"a + or - inside a word is a sign, and no part of a name, in {named(signed)}"
        choices.chose(note, "--written-by gurobi takes each word for one name, and spaces around a sign settle it")
    return parted


def _note_joined(names: list[str], choices: Choices) -> None:
    note = f"only spaces part the words, so there is one variable called {named(names)}"
    choices.chose(note, "as in a file from Gurobi, SCIP or linopy: put spaces around a sign that is meant")


class _Parser:
    def __init__(self, text: str, choices: Choices, spaced: bool) -> None:
        self.words = words_of(spaced)
        self.text = self.words.comment.sub("", text)
        self.at, self.last = 0, len(self.text.rstrip())
        self.draft, self.choices = Draft(choices), choices
        self.section = ""
        self.maximise = False
        self.costs: Terms = {}
        self.constant = ZERO
        self.labels: list[str] = []  # Each row's, or "".
        self.rows: list[Terms] = []
        self.row_lower: list[Limit] = []
        self.row_upper: list[Limit] = []
        self.lower: dict[int, Limit] = {}
        self.upper: dict[int, Limit] = {}
        self.sums: list[Fraction] = []
        self.repeated: dict[str, None] = {}
        self.integers: dict[str, None] = {}
        self.binaries: set[int] = set()
        self.unused: list[str] = []
        self.overruled: dict[str, None] = {}
        self.constants: dict[int, Fraction] = {}  # Those on the left, by row.
        self.fragments: list[int] = []  # Rows with no variable that could be a part of their neighbour.
        self.written = 0

    def read(self) -> None:
        self._objective()
        if self._open("constraints"):
            check_lp_nonzeros(self.text, self.at, self.words.spaced)
            while not self._at_section_end():
                self._constraint()
        while True:
            if self._open("bounds"):
                while not self._at_section_end():
                    self._bound()
            elif self.choices.options.relax and (self._open("integers") or self._open("binaries")):
                self._integers()
            elif not self._pass_empty_section():
                break
        if not self._open("end"):
            raise self._expected("Subject To, Bounds or End, in that order")
        if self.at < self.last:
            raise InputError(f"{quoted(self._next_word())} stands after End: remove it, or move End to the end")

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self.text, self.at):
            self.at = match.end()
        return match

    def _next_word(self) -> str:
        """Move up to the next word, so that an error names its line."""
        self._take(_SPACE)
        return "".join(self.text[self.at : self.at + 41].split()[:1])

    def _heading(self, at: int) -> re.Match[str] | None:
        """The heading that stands here. A keyword that is used as only a name can be is a name."""
        heading = self.words.heading.match(self.text, at)
        if not heading or (heading.lastgroup == "constraints" and self.section == "constraints"):
            return None
        if self.section and heading.lastgroup in ("maximise", "minimise"):
            return None
        use = _AS_A_NAME.match(self.text, heading.end())
        opens_with_a_sign = heading.lastgroup in ("maximise", "minimise", "constraints", "bounds")
        if use and not (use["sign"] and opens_with_a_sign and heading[0].strip() not in self.draft.columns):
            return None
        return heading

    def _open(self, section: str) -> bool:
        heading = self._heading(self.at)
        if heading and heading.lastgroup == section:
            self.section, self.at = section, heading.end()
            return True
        return False

    def _at_section_end(self) -> bool:
        return self.at >= self.last or self._heading(self.at) is not None

    def _pass_empty_section(self) -> bool:
        """Some writers give the headings for integers though there are none."""
        heading = self._heading(self.at)
        if not heading or heading.lastgroup not in NOT_CONTINUOUS:
            return False
        following = self._heading(heading.end())
        if not following or following[0].strip() in self.draft.columns:
            what, self.at = NOT_CONTINUOUS[heading.lastgroup], heading.end()
            way_out = OR_RELAX if heading.lastgroup in ("integers", "binaries") else ""
            raise InputError(f"the section {quoted(heading[0].strip())} declares {what}, {ONLY_LINEAR}{way_out}")
        self.at = heading.end()
        return True

    def _integers(self) -> None:
        columns = self.draft.columns
        while self.at < self.last:
            if heading := self._heading(self.at):
                word = heading[0].strip()
                if word not in columns or (heading.lastgroup == "end" and heading.end() >= self.last):
                    return
                if heading[0].endswith(f"\n{word}") and _LINE_END.match(self.text, heading.end()):
                    self.at = heading.end()
                    raise InputError(f"{quoted(word)} could be a heading or the variable of that name: rename it")
            if not (variable := self._take(self.words.variable)):
                raise self._expected("the name of an integer variable")
            j = self._column(variable[1])
            self.integers[variable[1]] = None
            if self.section == "binaries":
                self.binaries.add(j)

    def _expected(self, what: str) -> InputError:
        if not (word := self._next_word()):
            return InputError("the file ends without End, so it may have been cut short")
        term = re.compile(r"[\s+-]*+(?:[\d.]++\s*+)?\[|\s*+[*^]")
        if term.match(self.text, self.at):
            return InputError(f"{quoted(word)} is part of a quadratic term, {ONLY_LINEAR}")
        if word.startswith(("->", "<->", "<-")):
            return InputError(f"{quoted(word)} makes an indicator constraint on an integer variable, {ONLY_LINEAR}")
        message = f"expected {what}, and found {quoted(word)}"
        if word.startswith((";", "/*", "//")) or re.match(r"(?i)(max|min)\w*:", word):
            message += ". If this is lp_solve's own LP format, have lp_solve write it as MPS, with -wfmps"
        elif re.match(r"[−–—‐‑≤≥×·]", word):
            message += ". Retype the sign in plain ASCII"
        return InputError(message)

    def _objective(self) -> None:
        self.maximise = self._open("maximise")
        if not self.maximise and not self._open("minimise"):
            raise self._expected("Minimize or Maximize")
        if self._next_word().lower().startswith("multi-objective"):
            raise InputError("the file has several objectives, and only one is supported")
        if not self._heading(self.at):
            self._take(self.words.label)
        self.costs, self.constant = self._expression()
        if not self._at_section_end():
            raise self._expected("a sign and a term of the objective, or Subject To")

    def _expression(self) -> tuple[Terms, Fraction]:
        """A sum of terms, as each variable's coefficient and a constant."""
        text, columns, number, match_term = self.text, self.draft.columns, self.draft.number, self.words.term.match
        terms: Terms = {}
        constant, first = ZERO, True
        while term := match_term(text, self.at):
            signs, digits, star, gap, name = term.groups()
            if not signs and not (first and (digits or name)):
                break
            may_be_heading = "\n" in gap and not star if digits else not signs
            if name and may_be_heading and self._ends_expression(term.start(5)):
                name = None
                if not digits:
                    break
            if not name and not digits:
                self.at = term.end(1)
                raise self._expected("a term after the sign")
            self.at = term.end(5 if name else 2)
            value = number(f"-{digits or 1}" if signs.count("-") % 2 else digits or "1")
            if not name:
                constant += value
            elif (j := columns.get(name)) is None:
                terms[self._new_column(name)] = value
            elif j in terms:
                if self.choices.writer is dialects.GUROBI:
                    raise InputError(f"Gurobi had two variables called {quoted(name)}: rename one, or write MPS")
                self.repeated[name] = None
                terms[j] = terms[j] + value or number("0")
                self.sums.append(terms[j])
            else:
                terms[j] = value
            first = False
            self.written += 1
            if self.written % _ENTRIES_BETWEEN_CHECKS == 0:
                limits.check_written_entries(self.written)
                check_time()
        return terms, constant

    def _ends_expression(self, at: int) -> bool:
        """Whether the name here is a heading. In the objective, one on the label's line is a variable."""
        heading = self._heading(at)
        if not heading or self.section == "constraints":
            return False
        return not self.text[max(at - 80, 0) : at].rstrip(" \t").endswith(":")

    def _column(self, name: str) -> int:
        """The variable that is named after the rows, which need not have been in one."""
        if name not in self.draft.columns:
            self._new_column(name)
            self.unused.append(name)
        return self.draft.columns[name]

    def _new_column(self, name: str) -> int:
        if name.lower() in ("inf", "infinity", "nan"):
            raise InputError(f"{quoted(name)} can be neither a coefficient nor a variable")
        if name.count("(") != name.count(")") and not self.choices.writer.name:
            raise InputError(f"the brackets of {quoted(name)} do not match: this format has no brackets around sums")
        return self.draft.new_column(name, len(self.rows))

    def _value(self, signs: str, digits: str) -> Limit:
        return self.draft.limit(f"-{digits}" if signs.count("-") % 2 else digits)

    def _constraint(self) -> None:
        label = self._take(self.words.label)
        self.labels.append(label[1] if label else "")
        limits.check_name(self.labels[-1])
        start = self.at
        before = self._take(self.words.value_first)
        if two_numbers := before and self._compares_two_numbers(before):
            self.at, before = start, None
        terms, constant = self._expression()
        if not (after := self._take(self.words.value_last)):
            if self._take(self.words.comparison):
                raise self._expected("a number on the right, with every variable on the left")
            if before and _LINE_END.match(self.text, self.at):
                raise InputError("a constraint ends with a comparison and a number: write 4 >= x + y as x + y <= 4")
            if self.text.startswith("::", self.at):
                raise InputError(f"'::' makes a special ordered set, {ONLY_LINEAR}")
            raise self._expected("a sign and a term, or <=, >= or = and a number")
        lower, upper = self._sides(before, after, "a constraint")
        self._end_of_statement("the line to end after the right-hand side, with every variable on the left")
        if not terms and (not self._begins_statement(self.at) if two_numbers else not label):
            self.fragments.append(len(self.rows))
        if constant:
            self.constants[len(self.rows)] = constant
        self.rows.append(terms)
        self.row_lower.append(-math.inf if lower is None else lower)
        self.row_upper.append(math.inf if upper is None else upper)
        limits.check_shape(len(self.rows), len(self.draft.columns))

    def _compares_two_numbers(self, before: re.Match[str]) -> bool:
        """As `0 >= -1` does, which is a row with no entry. A range too may have a line end after its second number."""
        after = self.words.value_last.match(self.text, before.start(3))
        if not after or not _LINE_END.match(self.text, after.end()):
            return False
        return not before[2].strip("0.") or self._begins_statement(after.end())

    def _begins_statement(self, at: int) -> bool:
        return bool(self.words.label.match(self.text, at) or self._heading(at))

    def _sides(
        self, before: re.Match[str] | None, after: re.Match[str] | None, what: str
    ) -> tuple[Limit | None, Limit | None]:
        """The lower and the upper limit, from the comparisons on either side."""
        if before and after and {"<", ">"}.isdisjoint(set(before[3]) & set(after[1])):
            raise InputError(f"the two comparisons of {what} must both be <=, or both be >=")
        lower = upper = None
        if before:
            value = self._value(before[1], before[2])
            lower, upper = None if ">" in before[3] else value, None if "<" in before[3] else value
        if after:
            value = self._value(after[2], after[3])
            lower, upper = lower if "<" in after[1] else value, upper if ">" in after[1] else value
        self.draft.check_attainable(lower, upper, what)
        return lower, upper

    def _end_of_statement(self, expected: str) -> None:
        """Else `x >= 2 y`, with more terms on the next line, would pass for two statements."""
        if _LINE_END.match(self.text, self.at):
            return
        if not self.text[self.at].isspace() or not self._begins_statement(self.at):
            raise self._expected(expected)

    def _bound(self) -> None:
        before = self._take(self.words.value_first)
        if not (variable := self._take(self.words.variable)):
            raise self._expected("a bound such as 0 <= x <= 4 or x free")
        name, free = variable[1], not before and self._take(self.words.free)
        after = None if free else self._take(self.words.value_last)
        if not (before or after or free):
            raise InputError(f"a bound on {quoted(name)} is `free`, or has <=, >= or = and a number")
        lower, upper = (-math.inf, math.inf) if free else self._sides(before, after, "a variable")
        self._end_of_statement("the line to end after a bound")
        j = self._column(name)
        if self.words.spaced and j in (self.lower if upper is None else self.upper):
            self.repeated[name] = None
        if free and self.choices.writer is dialects.CBC:
            upper = None  # It writes -inf <= x <= 4 as x <= 4, and then x Free.
        for bounds, bound in ((self.lower, lower), (self.upper, upper)):
            if bound is not None:
                if j in bounds and not isinstance(bounds[j], float) and bounds[j] != bound:
                    self.overruled[name] = None
                bounds[j] = bound

    def program(self, with_comments: str) -> LinearProgram:
        draft, choices, names = self.draft, self.choices, tuple(self.draft.columns)
        maximise = choices.sense(self.maximise)
        choices.record(labels=tuple(self.labels), keeps_order=False)
        constant = self.constant + _constant_in_a_comment(with_comments, choices)
        m = len(self.rows)
        written = map(draft.finite, draft.right_hand_sides(self.row_lower + self.row_upper))
        sides = tuple(
            side - self.constants[k % m] if side is not None and k % m in self.constants else side
            for k, side in enumerate(written)
        )
        self._free_as_or_tools_means(names)
        for j in self.binaries:
            self.lower[j], self.upper[j] = max(self.lower.get(j, ZERO), ZERO), min(self.upper.get(j, ONE), ONE)
        draft.note_relaxed(self.integers)
        lower, upper = draft.bounds(self.lower, self.upper, free_by_default=False)
        draft.note_unused(self.unused)
        if self.overruled:
            note = f"a later bound replaces an earlier one, for {named(self.overruled)}"
            choices.chose(note, "remove one of them from the file")
        if choices.writer.name and (twice := [name for name in self.repeated if name not in self.overruled]):
            note = f"{choices.writer.name} may have had several variables of one name, and they are taken as one"
            choices.chose(f"{note}: {named(twice)}", "give each variable a name of its own")
        note_doubts(self.text, draft.columns, self.labels, self.words.spaced, choices)
        rows = self._row_names()
        if self.fragments:
            note = (
                f"a line with no variable is a row, and no part of a range, in {named(rows[i] for i in self.fragments)}"
            )
            choices.chose(note, "write a range as 1 <= 2 x + y <= 4, or give every row a name")
        if self.constants and choices.writer is dialects.GUROBI:
            where = named(rows[i] for i in self.constants)
            raise InputError(f"to Gurobi a number on the left is a variable, in {where}: rename it, or move it right")
        if self.constants:
            note = f"a number on the left is a constant term, in {named(rows[i] for i in self.constants)}"
            choices.chose(note, "HiGHS ignores it, and Gurobi takes it for a variable: move it to the right")
        c = tuple(self.costs.get(j, ZERO) for j in range(len(names)))
        A = draft.matrix(self.rows, in_order=False)
        program = LinearProgram(maximise, c, constant, A, sides[:m], sides[m:], lower, upper, rows, names)
        return draft.checked(program, self.sums)

    def _free_as_or_tools_means(self, names: tuple[str, ...]) -> None:
        """OR-Tools writes every finite lower bound, 0 too, and leaves out −∞."""
        if self.choices.writer is dialects.OR_TOOLS and (lone := [j for j in self.upper if j not in self.lower]):
            self.lower |= dict.fromkeys(lone, -math.inf)
            note = f"an upper bound alone makes the lower bound −∞, not 0, for {named(names[j] for j in lone)}"
            self.choices.chose(f"{note}, {self.choices.reason()}", "--written-by unknown keeps 0")

    def _row_names(self) -> tuple[str, ...]:
        """An unnamed row is called by its place, and a repeated name gets #2, #3 and so on."""
        taken, uses, names = set(self.labels), Counter[str](), []
        for i, label in enumerate(self.labels):
            uses[label] += 1
            name = label
            if not label or uses[label] > 1:
                name = f"{label}#{uses[label]}" if label else f"c{i + 1}"
                while name in taken:
                    name += "_"
                taken.add(name)
            names.append(name)
        if repeated := [label for label, count in uses.items() if label and count > 1]:
            self.choices.remark(
                f"rows of one name are all kept, with #2, #3, … after the later ones: {named(repeated)}"
            )
        return tuple(names)


def _constant_in_a_comment(text: str, choices: Choices) -> Fraction:
    """GLPK cannot read a constant term in this format, so it writes one as a comment."""
    if not (comment := re.search(rf"\\\* constant term = (-?(?:{NUMBER})) \*\\", text)):
        return ZERO
    constant = Draft(choices).number(comment[1])
    note = f"the constant term {shown(constant)} stands only in a comment, and is"
    if choices.word("constant") == "as-written":
        choices.asked(f"{note} added", "--constant as-written")
        return constant
    choices.record(lost_constant=constant)
    choices.chose(f"{note} left out of the objective", "--constant as-written adds it")
    return ZERO
