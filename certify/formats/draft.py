"""A program as an MPS or LP file gives it, and from there to a `LinearProgram`: infinities, bounds and limits."""

import math
import sys
from collections.abc import Collection, Iterable
from fractions import Fraction
from itertools import chain

from certify.arithmetic.sparse import Row, SparseMatrix
from certify.errors import InputError
from certify.formats import dialects
from certify.formats.conventions import Choices, named
from certify.problem import limits
from certify.problem.program import RELAXED, Bounds, LinearProgram
from certify.rationals import parse
from certify.wording import quoted

# A bound, right-hand side or range. A float is ±∞.
Limit = Fraction | float

ZERO, ONE = Fraction(), Fraction(1)
_INFINITIES = {sign + word: float(sign + word) for sign in ("", "+", "-") for word in ("inf", "infinity")}
_STAND_INS = (1e30, 1e100, 1e308)
_LARGEST_DOUBLE = (1797 * 10**305, 1800 * 10**305)  # However it was rounded.
_SAME_SERIES = 1000
_MOST_REMEMBERED = 100_000  # A file with more different numbers seldom repeats one.


class StandIn(float):
    """An infinity that was written as a number."""

    text: str
    value: Fraction


class Draft:
    """The data read so far. Equal texts give one Fraction, which saves time and memory here and later."""

    def __init__(self, choices: Choices) -> None:
        self.choices = choices
        self.columns: dict[str, int] = {}
        self.numbers: dict[str, Fraction] = {}
        self._values: list[Fraction] = []
        self._zeros: set[int] = set()  # By identity, as comparing a Fraction is slow.
        self._least_infinite = choices.options.least_infinite()
        self._limits: dict[str, Limit] = {}
        self._large: dict[str, Fraction] = {}
        self._stand_ins: dict[str, None] = {}

    def new_column(self, name: str, rows: int) -> int:
        limits.check_name(name)
        limits.check_shape(rows, len(self.columns) + 1)
        j = self.columns[name] = len(self.columns)
        return j

    def number(self, text: str) -> Fraction:
        if (value := self.numbers.get(text)) is None:
            try:
                value = parse(text)
            except InputError as error:
                try:
                    # Fortran writes 1.5D+02.
                    value = parse(text.upper().replace("D", "E"))
                except InputError:
                    raise error from None
            self._values.append(value)
            if len(self._values) <= _MOST_REMEMBERED:
                self.numbers[text] = value
            if not value:
                self._zeros.add(id(value))
        return value

    def limit(self, text: str) -> Limit:
        if (limit := self._limits.get(text)) is None:
            limit = _INFINITIES.get(text.lower()) or self._finite_or_not(text, self.number(text))
            if len(self._limits) < _MOST_REMEMBERED:
                self._limits[text] = limit
        return limit

    def _finite_or_not(self, text: str, value: Fraction) -> Limit:
        is_large = limits.is_infinite_elsewhere(value)
        if self._least_infinite is None:
            infinite = is_large and _is_stand_in(text, abs(value), self.choices.writer.infinity)
        else:
            infinite = abs(value) >= self._least_infinite
        if not infinite:
            if is_large:
                self._large[text] = value
            return value
        stand_in = StandIn(math.inf if value > 0 else -math.inf)
        stand_in.text, stand_in.value = text, value
        return stand_in

    def check_attainable(self, lower: Limit | None, upper: Limit | None, what: str) -> None:
        for side, limit, sign in (("lower", lower, 1), ("upper", upper, -1)):
            if isinstance(limit, float) and sign * limit > 0:
                raise InputError(f"{infinite(limit)}, so it cannot be the {side} bound of {what}")

    def right_hand_sides(self, sides: Iterable[Limit]) -> list[Limit]:
        """1e30 beside 1e28 is a term of a series, as in a Klee–Minty cube, and no stand-in."""
        sides = list(sides)
        stand_ins = {side.text: side for side in sides if isinstance(side, StandIn)}
        if self._least_infinite is not None or not self._large or not stand_ins:
            return sides
        sizes = {abs(side) for side in sides if isinstance(side, Fraction)}
        for stand_in in stand_ins.values():
            size = abs(stand_in.value)
            if any(size / _SAME_SERIES <= other <= size * _SAME_SERIES for other in sizes):
                self._large[stand_in.text] = stand_in.value
        return [side.value if isinstance(side, StandIn) and side.text in self._large else side for side in sides]

    def finite(self, limit: Limit) -> Fraction | None:
        if not isinstance(limit, float):
            return limit
        if isinstance(limit, StandIn):
            self._stand_ins[limit.text] = None
        return None

    def bounds(self, lower: dict[int, Limit], upper: dict[int, Limit], free_by_default: bool) -> tuple[Bounds, Bounds]:
        """Each column's bounds, from those that were given."""
        names = list(self.columns)
        negative = [j for j, bound in upper.items() if j not in lower and _is_negative(bound)]
        if self.choices.frees_below([names[j] for j in negative], free_by_default):
            lower = lower | dict.fromkeys(negative, -math.inf)
        lows: list[Fraction | None] = [ZERO] * len(names)
        highs: list[Fraction | None] = [None] * len(names)
        for given, bounds in ((lower, lows), (upper, highs)):
            for j, limit in given.items():
                bounds[j] = self.finite(limit)
        return tuple(lows), tuple(highs)

    def note_unused(self, columns: list[str]) -> None:
        if not columns:
            return
        note = f"a variable that stands only among the bounds is kept, in no row and at no cost: {named(columns)}"
        if self.choices.writer.name:
            self.choices.remark(note)
        else:
            self.choices.chose(note, "if a name is misspelt, its bound is lost: correct the file")

    def note_relaxed(self, integers: Collection[str]) -> None:
        if integers:
            self.choices.record(integers=frozenset(integers))
            self.choices.asked(RELAXED.format(named(integers)), "--relax")

    def matrix(self, rows: Iterable[dict[int, Fraction]], in_order: bool) -> SparseMatrix:
        """The rows without their zeros, each of which must have come from `number`."""

        def tidy(entries: dict[int, Fraction]) -> Row:
            row = entries.items() if in_order else sorted(entries.items())
            if self._zeros and not self._zeros.isdisjoint(map(id, entries.values())):
                return tuple(entry for entry in row if entry[1])
            return tuple(row)

        return SparseMatrix(tuple(map(tidy, rows)), len(self.columns))

    def checked(self, program: LinearProgram, computed: Iterable[Fraction] = ()) -> LinearProgram:
        """The program, if it is within the limits. Its entries and costs were read, or are among `computed`."""
        if not self.columns:
            raise InputError("the program has no variable")
        limits.check_shape(*program.A.shape)
        limits.check_nonzeros(program.A.nonzeros)
        limits.check_names(program.row_names + program.column_names, program.A.nonzeros)
        sides = (*program.row_lower, *program.row_upper, program.constant)
        count = program.A.nonzeros + len(sides) + 3 * len(self.columns)
        if not limits.surely_fit(chain(self._values, computed, sides), count):
            limits.check_numbers(chain(program.A.entries(), program.c, sides, program.lower, program.upper))
        self._note_sizes()
        self._note_losses(program)
        return program

    def _note_losses(self, program: LinearProgram) -> None:
        """What the writer may have left out of the model. Each doubt stands beside the verdict."""
        choices, writer = self.choices, self.choices.writer
        is_lp = choices.file_format == "LP"
        if writer is (dialects.CBC if is_lp else dialects.CPLEX) and not program.maximise:
            choices.record(may_be_negated=True)
            note = f"{writer.name} negates the costs of a maximisation in an {choices.file_format} file, unrecorded"
            choices.chose(note, "if the model was one, its objective has the other sign, but for the constant term")
        if (writer is dialects.PULP or (writer is dialects.CBC and is_lp)) and not program.constant:
            choices.record(lost_constant=None)
            choices.chose(f"{writer.name} does not write an objective's constant term", "if the model has one, add it")
        if writer is dialects.CBC:
            choices.chose("CBC may have presolved the model before writing it", "give it `presolve off` first")
            if is_lp and (cut := [text for text in self.numbers if "." in text]):
                choices.record(is_rounded=True)
                choices.chose(f"CBC rounds numbers to five decimals in an LP file, as in {named(cut)}", "write MPS")
        if digits := writer.digits[is_lp]:
            full = [text for text in self.numbers if _digits(text) >= digits]
            if full or writer is dialects.OR_TOOLS:
                note = f"{writer.name} rounds numbers to about {digits} digits, and the program is the rounded one"
                choices.chose(
                    note + (f", with {named(full)}" if full else ""), "Problem.from_linprog keeps every digit"
                )

    def _note_sizes(self) -> None:
        choices, what = self.choices, "as a bound, right-hand side or range"
        for texts, verdict, otherwise in (
            (self._stand_ins, "infinite", "--infinity never keeps every number"),
            (self._large, "finite", "many solvers take it as infinite, as --infinity 1e20 does"),
        ):
            if texts:
                note = f"{what}, {'each of ' * (len(texts) > 1)}{named(texts)} counts as {verdict}"
                if self._least_infinite is None:
                    choices.chose(note, otherwise)
                else:
                    choices.asked(note, "--infinity")


def infinite(limit: Limit) -> str:
    """The start of a message about an infinity that cannot stand where it does."""
    if isinstance(limit, StandIn):
        return f"{quoted(limit.text)} counts as infinite (--infinity never keeps every number)"
    return f"'{limit}' counts as infinite"


def _digits(text: str) -> int:
    return len(text.lower().partition("e")[0].replace(".", "").lstrip("+-").strip("0"))


def _is_negative(limit: Limit) -> bool:
    return (limit if isinstance(limit, float) else limit.numerator) < 0


def _is_stand_in(text: str, size: Fraction, writers_own: float) -> bool:
    """Whether this is a usual stand-in, printed to any number of digits. A number written out in full is meant."""
    if not any(letter in text for letter in "eEdD"):
        return size == int(sys.float_info.max)
    if _LARGEST_DOUBLE[0] <= size <= _LARGEST_DOUBLE[1]:
        return True
    near = float(size) if size < _LARGEST_DOUBLE[0] else None
    return near in (*_STAND_INS, writers_own) and any(size == parse(f"{near:.{k}e}") for k in range(30))
