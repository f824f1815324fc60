"""Ways to build the reasons for a step. They are not trusted: the step is checked like any other."""

from collections.abc import Mapping

from certify.claims.logic.terms import Operand, Term, lift

Bounds = Mapping[Term, Operand]


def raised(term: Term, above: Bounds, below: Bounds) -> tuple[Term, Term]:
    """An upper bound on a term made of positive pieces by +, * and /, and the reason for it.

    Pieces in numerators give way to their bounds in `above`, and pieces in denominators to those in `below`.
    """

    def visit(term: Term, sign: int) -> tuple[Term, Term]:
        if term in (bounds := above if sign > 0 else below):
            return lift(bounds[term]), bounds[term] - term if sign > 0 else term - bounds[term]
        match term.op, term.args:
            case "add", (a, b):
                (new_a, gain_a), (new_b, gain_b) = visit(a, sign), visit(b, sign)
                return new_a + new_b, gain_a + gain_b
            case "multiply", (a, b):
                (new_a, gain_a), (new_b, gain_b) = visit(a, sign), visit(b, sign)
                return new_a * new_b, gain_a * b + new_a * gain_b
            case "power", (a,):
                return visit(a if term.label == 1 else a * a ** (term.label - 1), sign)
            case "reciprocal", (a,):
                new_a, gain_a = visit(a, -sign)
                return 1 / new_a, gain_a / (a * new_a)
        return term, lift(0)

    return visit(term, 1)
