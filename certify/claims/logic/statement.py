"""A formal statement: for all values of its variables, in every dimension, some relations imply others."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from certify.claims.logic.terms import ONE, Relation, Term, substitute, subterms
from certify.errors import InputError


class Implication(NamedTuple):
    part: str
    hypotheses: tuple[Relation, ...]
    conclusions: tuple[Relation, ...]

    def terms(self) -> list[Term]:
        return subterms(side for r in self.hypotheses + self.conclusions for side in (r.left, r.right))

    def variables(self) -> dict[str, Term]:
        found: dict[str, Term] = {}
        for term in self.terms():
            if term.op == "variable" and found.setdefault(term.label, term).shape != term.shape:
                raise InputError(f"two variables of different shapes are called {term.label}")
        return found

    def at(self, values: Mapping[str, Term]) -> "Implication":
        """The special case. An implication about scalars alone may be applied to vectors, index by index."""
        variables = self.variables()
        if missing := [name for name in variables if name not in values]:
            raise InputError(f"no value is given for {', '.join(missing)}")
        is_scalar = all(term.is_scalar for term in self.terms())
        dimensions: dict[str, str] = {}
        for name, variable in variables.items():
            shape = values[name].shape
            if is_scalar:
                fits = shape[1] == ONE and (shape[0] == ONE or dimensions.setdefault(ONE, shape[0]) == shape[0])
            else:
                fits = all(
                    (old == ONE) == (new == ONE) and dimensions.setdefault(old, new) == new
                    for old, new in zip(variable.shape, shape, strict=True)
                )
            if not fits:
                raise InputError(f"{values[name]} has the wrong shape to stand for {name}")
        done: dict[Term, Term] = {}
        hypotheses, conclusions = (tuple(substitute(r, values, done) for r in side) for side in self[1:])
        return Implication(self.part, hypotheses, conclusions)


@dataclass(frozen=True)
class Statement:
    implications: tuple[Implication, ...]

    def lines(self) -> list[str]:
        """The statement for a reader. A hypothesis that all its implications share is written once."""
        first = self.implications[0].hypotheses
        shared = [h for h in first if all(h in set(other.hypotheses) for other in self.implications)]
        lines = [f"given {hypothesis}" for hypothesis in shared]
        for _, hypotheses, conclusions in self.implications:
            own = [f"{hypothesis}" for hypothesis in hypotheses if hypothesis not in set(shared)]
            lines += [f"if {', '.join(own)}"] * bool(own)
            lines += [f"{'  ' * bool(own)}then {conclusion}" for conclusion in conclusions]
        names = [term for implication in self.implications for term in implication.terms() if term.op == "named"]
        return lines + list(dict.fromkeys(f"where {term.label} = {term.args[0]}" for term in names))
