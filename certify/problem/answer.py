"""What a solver says of a program: a status, and perhaps a point and its objective."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from certify.errors import InputError
from certify.problem.program import LinearProgram
from certify.rationals import exact
from certify.wording import counted, listed, quoted


class Printed(NamedTuple):
    """A number as a file has it, and the ends of the numbers that its writer would have printed so."""

    value: Fraction
    low: Fraction
    high: Fraction

    @classmethod
    def exactly(cls, value: Fraction) -> "Printed":
        return cls(value, value, value)


ZERO = Printed.exactly(Fraction())


class SolverAnswer(NamedTuple):
    """`claim` is optimal, infeasible, unbounded, or infeasible or unbounded. The first goes with a point."""

    claim: str
    x: tuple[Printed, ...] | None = None
    objective: Printed | None = None
    notes: tuple[str, ...] = ()


class AnotherModel(InputError):
    def __init__(self, difference: str) -> None:
        super().__init__(f"the answer is about another model: {difference}")


def by_column(program: LinearProgram, values: Iterable[tuple[str, Printed]]) -> dict[int, Printed]:
    places, found = positions(program.column_names), dict[int, Printed]()
    for name, value in values:
        if name not in places:
            raise AnotherModel(f"the problem has no variable {quoted(name)}")
        if places[name] in found:
            raise InputError(f"the variable {quoted(name)} has two values")
        found[places[name]] = value
    return found


def positions(names: tuple[str, ...]) -> dict[str, int]:
    """Solvers drop the spaces from a name, or write _ for them. Such a spelling counts if only one name has it."""
    spellings: dict[str, set[int]] = {}
    for k, name in enumerate(names):
        for filler in ("", "_") if " " in name else ():
            spellings.setdefault(name.replace(" ", filler), set()).add(k)
    aliases = {spelling: min(ks) for spelling, ks in spellings.items() if len(ks) == 1}
    return aliases | {name: k for k, name in enumerate(names)}


def left_out(program: LinearProgram, found: Mapping[int, Printed]) -> str:
    names = [quoted(name) for j, name in enumerate(program.column_names) if j not in found]
    return f"no value is given for {listed(names)}" if names else ""


def check_count(what: str, given: int, needed: int) -> None:
    if given != needed:
        raise AnotherModel(f"it has {counted(given, what)}, and the problem has {needed:,}")


def from_values(program: LinearProgram, x: Any) -> SolverAnswer:
    """The claim that x is optimal, for a sequence or a mapping from names. Its numbers count as they stand."""

    def number(name: str, value: object) -> Printed:
        try:
            return Printed.exactly(exact(value))
        except InputError as error:
            raise InputError(f"the value of {quoted(name)}: {error}") from None

    if hasattr(x, "items"):
        pairs = [(str(name), value) for name, value in x.items()]
    elif isinstance(x, Iterable) and not isinstance(x, set | frozenset | bytes) and getattr(x, "ndim", 1) == 1:
        values = list(x)
        check_count("value", len(values), len(program.c))
        pairs = list(zip(program.column_names, values, strict=True))
    else:
        raise InputError("x must be a flat array with a value for each variable, or a mapping from names to values")
    found = by_column(program, ((name, number(name, value)) for name, value in pairs))
    notes = (f"{missing}, so 0 is taken",) if (missing := left_out(program, found)) else ()
    return SolverAnswer("optimal", tuple(found.get(j, ZERO) for j in range(len(program.c))), notes=notes)
