"""An optimum or infeasibility certificate in version 1.0 of VIPR's format, for checkers that others wrote."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from certify.arithmetic.exact import to_fmpq
from certify.audit.optimum import reduced_costs
from certify.certificate import Certificate, from_ratios, lowest_terms
from certify.errors import InputError

Terms = Sequence[tuple[int, Fraction]]
ZERO, ONE = Fraction(), Fraction(1)


class Range(NamedTuple):
    """A row or a variable with its bounds, and its multiplier in a proof of a lower bound."""

    name: str
    terms: Terms
    lower: Fraction | None
    upper: Fraction | None
    multiplier: Fraction


class Constraint(NamedTuple):
    name: str
    sense: str
    bound: Fraction
    terms: Terms
    multiplier: Fraction

    def __str__(self) -> str:
        return f"{self.name}_{self.sense} {self.sense} {to_fmpq(self.bound)} {_sparse(self.terms)}"


def vipr_text(certificate: Certificate) -> str:
    if certificate.status not in ("optimal", "infeasible"):
        what = "an unbounded program" if certificate.status else f"a certificate of the kind {certificate.kind}"
        raise InputError(f"VIPR's format holds an optimal value or infeasibility, and has no form for {what}")
    program, optimum = certificate.verdict.problem, certificate.objective
    variables, rows = _ranges(certificate)
    costs, x = list(enumerate(program.c)), list(enumerate(certificate.solution or ()))
    comments = ["Written by certify.", *certificate.notes]
    if constant := program.constant:
        comments.append("The last variable is fixed at 1, and carries the objective's constant.")
        n, price = len(variables), ZERO if optimum is None else program.sign * constant
        variables.append(Range("constant", [(n, ONE)], ONE, ONE, price))
        costs, x = [*costs, (n, constant)], [*x, (n, ONE)]

    bounds = _constraints(variables)
    # VIPR's own checker refuses a file with no constraint, so that gets 0 ≥ 0.
    constraints = bounds + _constraints(rows) or [Constraint("trivial", "G", ZERO, [], ZERO)]
    if optimum is None:
        multipliers = _contradiction(constraints)
        excess = sum(to_fmpq(z) * to_fmpq(each.bound) for z, each in zip(multipliers, constraints, strict=True))
        ending = ["RTP infeas", "SOL 0", "DER 1", f"absurdity G {excess} 0"]
    else:
        # The multipliers bound σcᵀx from below, so a maximisation takes their negatives.
        multipliers, value = [program.sign * each.multiplier for each in constraints], to_fmpq(optimum)
        derived = f"bound {'G' if program.sign > 0 else 'L'} {value} OBJ"
        ending = [f"RTP range {value} {value}", "SOL 1", f"optimal {_sparse(x)}", "DER 1", derived]
    ending[-1] += f" {{ lin {_sparse(enumerate(multipliers))} }} -1"
    lines = [f"% {ascii(comment)[1:-1]}" for comment in comments]
    lines += ["VER 1.0", f"VAR {len(variables)}", *(variable.name for variable in variables), "INT 0"]
    lines += [f"OBJ {'min' if program.sign > 0 else 'max'}", _sparse(costs)]
    lines += [f"CON {len(constraints)} {len(bounds)}", *map(str, constraints)]
    return "\n".join([*lines, *ending, ""])


def _ranges(certificate: Certificate) -> tuple[list[Range], list[Range]]:
    program, y = certificate.verdict.problem, certificate.verdict.witness.y
    weight = program.sign if certificate.status == "optimal" else 0
    z = from_ratios(reduced_costs(program, weight, y))
    units = [[(j, ONE)] for j in range(program.A.width)]
    names = _names("x", certificate.column_names, len(z)), _names("r", certificate.row_names, len(y))
    variables = list(map(Range, names[0], units, program.lower, program.upper, z))
    return variables, list(map(Range, names[1], program.A.rows, program.row_lower, program.row_upper, lowest_terms(y)))


def _names(letter: str, labels: Sequence[str] | None, count: int) -> list[str]:
    """Each is one word that no other name or keyword can equal, as it starts with its index."""
    return [f"{letter}{k}_{re.sub('[^A-Za-z0-9.]', '_', labels[k]) if labels else ''}" for k in range(count)]


def _constraints(ranges: list[Range]) -> list[Constraint]:
    found = []
    for name, terms, lower, upper, z in ranges:
        sides = [("E", lower, z)] if lower == upper else [("G", lower, max(z, ZERO)), ("L", upper, min(z, ZERO))]
        found += [Constraint(name, sense, bound, terms, share) for sense, bound, share in sides if bound is not None]
    return found


def _contradiction(constraints: list[Constraint]) -> list[Fraction]:
    """Multipliers that sum to 0 ≥ a positive number. Where two bounds cross, the certificate's need not."""
    for k, (first, second) in enumerate(pairwise(constraints)):
        if first.name == second.name and first.bound > second.bound:
            return [{k: ONE, k + 1: -ONE}.get(i, ZERO) for i in range(len(constraints))]
    return [constraint.multiplier for constraint in constraints]


def _sparse(terms: Iterable[tuple[int, Fraction]]) -> str:
    """Through FLINT, as `str` refuses a long integer."""
    words = [f"{k} {to_fmpq(value)}" for k, value in terms if value]
    return "  ".join([str(len(words)), *words])
