"""What a solution file lists, before any of it is matched with a program."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from certify.errors import InputError
from certify.problem.answer import Printed
from certify.rationals import magnitude, parse
from certify.wording import quoted


class Digits(NamedTuple):
    """What a writer keeps: so many significant digits, no finer than ±`absolute`, and 0 for sizes below `zero`."""

    significant: int = 15
    absolute: Fraction = Fraction()
    zero: Fraction = Fraction()

    def read(self, text: str, what: str) -> Printed:
        """Half a unit in the writer's last digit, or in the last one written if there are more."""
        try:
            value = parse(text)
        except InputError as error:
            raise InputError(f"the value of {what}: {error}") from None
        if "/" in text or self == EXACT:
            return Printed.exactly(value)
        outward = inward = Fraction()
        if value:
            first = magnitude(value)
            outward = Fraction(10) ** (first + 1 - max(self.significant, len(Decimal(text).as_tuple().digits))) / 2
            inward = outward / 10 if abs(value) == Fraction(10) ** first else outward
        below, above = (inward, outward) if value > 0 else (outward, inward)
        least = max(self.absolute, Fraction() if value else self.zero)
        return Printed(value, value - max(below, least), value + max(above, least))


FULL, EXACT = Digits(), Digits(0)


class Entry(NamedTuple):
    """A column or a row. None is what the file does not tell, and so is an empty name."""

    name: str
    value: Printed | None
    dual: Printed | None = None
    place: int | None = None  # In the solver's own model, from 0.


@dataclass
class Listing:
    """Every solver here means by a dual the objective's rate of change with the bound, in the sense that it solved."""

    tool: str = ""
    digits: Digits = FULL
    statuses: list[str] = field(default_factory=list)
    objectives: list[Printed] = field(default_factory=list)
    maximise: bool | None = None
    has_point: bool = True
    columns: list[Entry] = field(default_factory=list)
    omits_zeros: bool | None = False  # None if that is not known.
    rows: list[Entry] | None = None
    omits_rows: bool = False  # Those whose dual is zero.
    gives_slacks: bool = False  # A row's value is its distance from a bound.
    lists_objective: bool = False  # It may be among the rows.
    is_integer: bool = False
    is_negated: bool = False  # The solver minimised minus the objective.
    notes: list[str] = field(default_factory=list)
    _numbers: dict[str | None, Printed] = field(default_factory=dict)  # Most of a large answer is a few numbers.

    def entry(self, name: str, value: str | None, dual: str | None = None, place: int | None = None) -> Entry:
        for text in (value, dual):
            if text is not None and text not in self._numbers:
                self._numbers[text] = self.digits.read(text, quoted(name) if name else f"entry {(place or 0) + 1:,}")
        return Entry(name, self._numbers.get(value), self._numbers.get(dual), place)

    def state_objective(self, text: str | None, digits: Digits | None = None) -> None:
        if text is not None:
            self.objectives.append((digits or self.digits).read(text, "the objective"))

    def claim(self) -> str | None:
        """None if no status is one that can be judged."""
        claims = {claim_of(status) for status in self.statuses} - {None}
        if len(claims) > 1:
            raise InputError(f"the file states both {' and '.join(sorted(map(repr, claims)))}")
        return claims.pop() if claims else None


def claim_of(status: str) -> str | None:
    words = " ".join(re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", status).lower()))
    words = re.sub("^(the |this )?(model |problem )?(is )?(integer |primal )?", "", words)
    if re.fullmatch("infeasible or unbounded|unbounded or infeasible|inf or unbd|dual infeasible", words):
        return "infeasible or unbounded"
    if re.fullmatch("infeasible( final)?|empty", words):
        return "infeasible"
    if words == "unbounded":
        return words
    return "optimal" if re.fullmatch("optimal( solution( found)?| tolerance)?", words) else None
