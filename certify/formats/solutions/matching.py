"""An answer's values, put on the variables and rows of one form of the program. What is not sure becomes a doubt."""

import re
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from certify.arithmetic.sparse import total
from certify.errors import InputError
from certify.formats.solutions.forms import Form
from certify.formats.solutions.listing import Entry, Listing
from certify.formats.solutions.names import by_spelling, place_in
from certify.formats.solutions.order import Equation, TooManyOrders, orders
from certify.formats.solutions.rows import ListedRows, Pairing, agrees
from certify.problem.answer import ZERO, AnotherModel, Doubts, Printed, SolverAnswer
from certify.problem.program import Origin
from certify.wording import counted, listed, quoted, shown

# A solver's figures need agree with each other no better than its own tolerances make them.
LEAST_ALLOWANCE = Fraction(1, 10**6)

_WITH_NAMES = "Write the answer with its names (glpsol -o, HiGHS's style 0, Gurobi's JSON), or the problem as MPS"
_WITH_DUALS = (
    "the answer has none for the rows. Ask for them: CBC's printingOptions all, lp_solve -S4, "
    "Gurobi's JSONSolDetail=1, Xpress's flag d, or HiGHS's style 0"
)
_AS_WRITTEN = ("GLPK", "lp_solve")  # These do not negate the objective's right-hand side in MPS.

Point = tuple[Printed, ...]


class Convention(NamedTuple):
    """The solver's objective is sign · cᵀx + constant."""

    sign: int
    constant: Fraction
    note: str = ""


class Matching:
    def __init__(self, file: Listing, form: Form, origin: Origin, tolerance: Fraction) -> None:
        self.file, self.form, self.program, self.origin, self.tolerance = file, form, form.program, origin, tolerance
        self.allowance = max(tolerance, LEAST_ALLOWANCE)
        self.is_own = bool(file.tool) and file.tool == origin.writer
        self.costs = tuple((j, c) for j, c in enumerate(self.program.c) if c)
        self.conventions = self._conventions()
        self.notes: list[str] = []
        self.doubts = Doubts()
        self.entries: dict[int, Entry] = {}  # Of each column.
        self.by_place = False

    def answer(self) -> SolverAnswer:
        file, program = self.file, self.program
        is_nameless = self._is_nameless()
        x = () if is_nameless else self._by_name()
        self.rows = ListedRows(file, self.form, self.origin, self.allowance)
        x = x or self._by_order()
        pairing = self.rows.paired(x)
        if self.by_place and (pairing.contradiction or not pairing.entries):
            self._doubt(point=f"{self.origin.writer} renamed the variables in the problem file: give them plain names")

        agreeing = self._agreeing(x)
        sign, constant, note = (agreeing or self.conventions)[0]
        self.notes += [note] if note and file.objectives else []
        if self.is_own and self.origin.lost_constant is None:
            self._doubt(objective=f"the difference may be a constant term, which {file.tool} left out of the problem")
        if len({convention.sign for convention in agreeing or self.conventions}) > 1:
            self._doubt(duals="it is not known whether the solver maximised: write the problem in another format")
        if not pairing.is_sure:
            self._doubt(duals=f"it is not sure which row each dual belongs to. {_WITH_NAMES}")
        costs = (self.entries[j].dual if j in self.entries else None for j in range(len(x)))
        return SolverAnswer(
            "optimal",
            program,
            x,
            objectives=tuple(stated.mapped(sign, program.constant - sign * constant) for stated in file.objectives),
            duals=self._duals(pairing, sign),
            reduced_costs=tuple(cost.mapped(sign) if cost and sign < 0 else cost for cost in costs),
            costs_in_order=not is_nameless or self.origin.keeps_order,
            contradiction=pairing.contradiction,
            doubts=self.doubts,
            notes=tuple(self.notes),
        )

    def _is_nameless(self) -> bool:
        """Gurobi gives up all the names if it cannot write one, and puts C0(2), C1(3), … for them."""
        names = [entry.name for entry in self.file.columns]
        if self.file.tool == "Gurobi" and names and names[0] not in self.program.column_names:
            return all(re.fullmatch(r"C\d+\(\d+\)", name) for name in names)
        return bool(names) and not any(names)

    def _doubt(self, **doubts: str) -> None:
        self.doubts = self.doubts._replace(**doubts)

    def _conventions(self) -> list[Convention]:
        """Each way in which this solver is known to count the objective of such a file. The first is ours."""
        tool, origin, constant = self.file.tool, self.origin, self.program.constant
        if tool == "SciPy":
            negated = "SciPy minimises, so its objective and its marginals are taken as those of −c"
            return [Convention(-1, Fraction(), negated) if self.file.is_negated else Convention(1, Fraction())]
        found = [Convention(1, constant)]
        if constant and origin.free_rows and (tool in _AS_WRITTEN or origin.writer in _AS_WRITTEN):
            found.append(
                Convention(1, -constant, "the solver gave the constant term the other sign, as MPS readers may")
            )
        if constant and (tool == "QSopt_ex" or (tool == "CBC" and not origin.keeps_order)):
            found.append(Convention(1, Fraction(), f"{tool} left the constant term out of its objective"))
        if origin.lost_constant:
            note = f"the answer's objective has the constant term {shown(origin.lost_constant)} that the problem lost"
            found.append(Convention(1, constant + origin.lost_constant, note))
        if self.is_own and origin.may_be_negated:
            note = f"{tool} maximised, and wrote the costs negated: the answer's objective and duals have its sign"
            found.append(Convention(-1, constant, note))
        return found

    def _agreeing(self, x: Point) -> list[Convention]:
        """Those under which every stated objective is the point's own."""
        value = total(c * x[j].value for j, c in self.costs)
        return [
            convention
            for convention in self.conventions
            if all(
                agrees(
                    self.costs,
                    x,
                    [_cost(v, convention)],
                    self.allowance * max(Fraction(1), abs(convention.constant)),
                    value,
                )
                for v in self.file.objectives
            )
        ]

    def _duals(self, pairing: Pairing, sign: int) -> tuple[Printed, ...] | str:
        entries = self.rows.entries
        if self.file.rows is None or any(entry.dual is None for entry in entries):
            return _WITH_DUALS
        paired = set(pairing.entries.values())
        unpaired = [entry for k, entry in enumerate(entries) if k not in paired and entry.dual and entry.dual.value]
        if unpaired or len(entries) < len(self.file.rows) or (self.rows.rows and not paired):
            return "it is not known which of the problem's rows each dual belongs to: give every row a name"
        duals = {i: entries[k].dual for i, k in pairing.entries.items()}
        zero = self.file.digits.read("0", "") if self.file.omits_rows else ZERO
        return tuple((duals.get(i) or zero).mapped(sign) for i in range(len(self.program.row_names)))

    def _point(self, values: dict[int, Printed], zero: Printed = ZERO) -> Point:
        return tuple(values.get(j, ZERO if j in self.form.slacks else zero) for j in range(len(self.program.c)))

    def _by_name(self) -> Point:
        file, form, names, writer = self.file, self.form, self.program.column_names, self.origin.writer
        if twice := [name for name, count in Counter(entry.name for entry in file.columns).items() if count > 1]:
            raise InputError(f"the variable {quoted(twice[0])} has two values")
        found = by_spelling(file.columns, [name * (j not in form.slacks) for j, name in enumerate(names)], writer)
        strangers = {k: file.columns[k] for k in sorted(set(range(len(file.columns))) - set(found.values()))}
        places = {entry.place: k for k, entry in strangers.items() if entry.place is not None}
        renamed = {
            j: place
            for j in range(len(names) if strangers else 0)
            if j not in found and j not in form.slacks and (place := place_in(names[j], writer)) is not None
        }
        for j, place in renamed.items():
            if place in places:
                self.by_place, found[j] = True, places.pop(place)
                del strangers[found[j]]
        self.entries = {j: file.columns[k] for j, k in found.items()}
        values = {j: entry.value or ZERO for j, entry in self.entries.items()}

        if strangers:
            self._take_as_unused(list(strangers.values()), were_renamed=bool(renamed.keys() - found.keys()))
        for j in form.constants.keys() - values.keys():
            if file.omits_zeros is False or (names[j] in ("Constant", "ONE_VAR_CONSTANT") and form.constants[j] == 1):
                values[j] = Printed.exactly(form.constants[j])
        if missing := [name for j, name in enumerate(names) if j not in values and j not in form.slacks]:
            if file.omits_zeros is False:
                raise AnotherModel(f"no value is given for {_some(missing)}")
            if file.omits_zeros is None:
                self.notes.append(f"no value is given for {_some(missing)}, so 0 is taken")
            only_integers = file.tool == "CBC" and self.origin.integers.issuperset(names[j] for j in found)
            if only_integers or (
                file.objectives and not file.columns and file.tool not in ("SCIP", "QSopt_ex", "Gurobi", "HiGHS")
            ):
                self._doubt(
                    point="the answer may not list its values, as with CBC's printingOptions integer: ask for all"
                )
        return self._point(values, file.digits.read("0", "") if file.omits_zeros else ZERO)

    def _take_as_unused(self, strangers: list[Entry], were_renamed: bool) -> None:
        """A writer may leave out a variable with no cost and no row. SCIP and CBC do so whatever its bounds."""
        writer = self.origin.writer
        priced = [entry.name for entry in strangers if not writer or (entry.dual and entry.dual.value)]
        nonzero = [entry.name for entry in strangers if not entry.value or entry.value.value]
        if unknown := priced or ([] if self.is_own and writer in ("SCIP", "CBC") else nonzero):
            if were_renamed and all(entry.place is None for entry in strangers):
                raise InputError(f"{writer} renamed {quoted(unknown[0])} in the problem file: give it a plain name")
            raise AnotherModel(f"the problem has no variable {quoted(unknown[0])}")
        if nonzero:
            self._doubt(model=f"the problem has no variable {quoted(nonzero[0])}, and so may be another model")
        self.notes.append(f"what {writer} did not write is taken as unused: {_some(e.name for e in strangers)}")

    def _by_order(self) -> Point:
        """An MPS file keeps the order of the solver's columns. An LP file has them as they first appear in a row."""
        file, form, origin = self.file, self.form, self.origin
        values = [entry.value or ZERO for entry in file.columns]
        columns = [j for j in range(len(self.program.c)) if j not in form.slacks]
        fixed = {j: Printed.exactly(value) for j, value in form.constants.items() if len(values) < len(columns)}
        columns = [j for j in columns if j not in fixed]
        unused = len(values) - len(columns)
        if unused < 0 or (unused and (not origin.writer or unused > sum(not v.value for v in values))):
            raise AnotherModel(
                f"it has {counted(len(values), 'variable')}, and the problem has {len(self.program.c):,}"
            )
        as_listed = self._point(fixed | dict(zip(columns, values, strict=False)))
        self.entries = {} if unused else dict(zip(columns, file.columns, strict=True))
        fits = not unused and self._fits(as_listed)
        if fits and origin.keeps_order:
            return as_listed
        # Any other order that fits has the same row values and objective, so it could only mend a bound.
        if fits and file.rows is not None and self._within_bounds(as_listed):
            self.notes.append("the answer has no names, so its columns are taken as the problem file first names them")
            return as_listed

        found, is_complete = self._orders_that_fit(values, columns, fixed)
        if is_complete and (found == [as_listed] or (not found and origin.keeps_order and not unused)):
            return as_listed
        # Only a file that a solver wrote can have lost that solver's order.
        if is_complete and len(found) == 1 and origin.writer and (unused or not origin.keeps_order):
            self.notes.append(
                "the answer has no names, so its columns are put in the one order that fits its rows and objective"
            )
            return found[0]
        shows = "does not show the order of its columns" if fits else "does not fit the problem's order of columns"
        doubt = f"the answer has no names, and {shows}. {_WITH_NAMES}"
        if unused:
            raise InputError(doubt)
        self._doubt(point=doubt)
        self.notes.append("the answer has no names, so its columns are taken as the problem file first names them")
        return as_listed

    def _fits(self, x: Point) -> bool:
        return not self.rows.paired(x).contradiction and (self._lost_its_objective() or bool(self._agreeing(x)))

    def _lost_its_objective(self) -> bool:
        return self.is_own and self.origin.lost_constant is None

    def _within_bounds(self, x: Point) -> bool:
        def room(bound: Fraction) -> Fraction:
            return self.tolerance * max(Fraction(1), abs(bound))

        sides = zip(x, self.program.lower, self.program.upper, strict=True)
        return all(
            (low is None or v.high >= low - room(low)) and (high is None or v.low <= high + room(high))
            for v, low, high in sides
        )

    def _orders_that_fit(
        self, values: list[Printed], columns: list[int], fixed: dict[int, Printed]
    ) -> tuple[list[Point], bool]:
        """At most two different points, and whether there is no other."""
        equations: list[Equation] = []
        for i, ks in self.rows.candidates().items():
            equations.append((self.program.A.rows[i], [v for k in ks for v in self.rows.stated(i, k) or ()]))
        costs = tuple((j, c) for j, c in self.costs if j not in fixed)
        if self.file.objectives and not self._lost_its_objective():
            shift = total(self.program.c[j] * value.value for j, value in fixed.items())
            stated = [_cost(self.file.objectives[-1], way).mapped(1, -shift) for way in self.conventions]
            room = self.allowance * (abs(shift) + max(abs(way.constant) for way in self.conventions))
            equations.append((costs, [Printed(v.value, v.low - room, v.high + room) for v in stated]))
        found: list[Point] = []
        nonzeros = sum(bool(value.value) for value in values)
        try:
            for order in orders(values, columns, equations, self.allowance):
                x, rest = self._point(fixed | order), iter(values)
                # Each writer lists the objective's terms in its own order.
                keeps_costs = (
                    self.origin.keeps_order or not self.origin.writer or all(order[j] in rest for j, _ in costs)
                )
                if not keeps_costs or sum(bool(v.value) for v in order.values()) < nonzeros:
                    continue
                if not any(self._are_alike(x, other) for other in found) and self._fits(x):
                    found.append(x)
                if len(found) > 1:
                    return found, False
        except TooManyOrders:
            return found, False
        return found, True

    def _are_alike(self, x: Point, other: Point) -> bool:
        return all(abs(a.value - b.value) <= self.tolerance / 10**6 for a, b in zip(x, other, strict=True))


def _cost(objective: Printed, convention: Convention) -> Printed:
    """The cᵀx that a stated objective means."""
    return objective.mapped(convention.sign, -convention.sign * convention.constant)


def _some(names: Iterable[str]) -> str:
    return listed([*map(quoted, names)])
