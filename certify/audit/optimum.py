"""Certificates that a linear program has a given optimal value, is infeasible or is unbounded."""

from fractions import Fraction
from types import SimpleNamespace

from .errors import Invalid
from .exact import Scaled, Vector, combine, scaled, sized, written
from .log import Log
from .problem import PROGRAM, Program, read_program
from .ratios import Ratio, if_short, inner, products, ratios, within
from .reading import VECTOR, number, text

SCHEMA = {
    "problem": PROGRAM | {"name?": text},
    "witness": {"x?": VECTOR, "y?": VECTOR, "ray?": VECTOR},
    "conclusion": {"status": text, "objective?": number},
}
NEEDS = {"optimal": {"x", "y", "objective"}, "infeasible": {"y"}, "unbounded": {"x", "ray"}}


def audit(certificate: SimpleNamespace, log: Log) -> Program:
    program, witness, claimed = read_program(certificate.problem), certificate.witness, certificate.conclusion
    given = {key for key, value in (vars(witness) | {"objective": claimed.objective}).items() if value is not None}
    if given != NEEDS.get(claimed.status):
        raise Invalid("shape", "optimal goes with x, y and objective, infeasible with y, and unbounded with x and ray")

    # The rows' values and the variables are bounded alike, so they are taken together, as the list [Ax, x].
    A, sign = program.A, program.sign
    lower, upper = program.row_lower + program.lower, program.row_upper + program.upper
    if witness.x is not None:
        log.exactly("lp.feasible", "x meets every row and bound", within(_values(program, witness.x), lower, upper))

    subject = f"The {A.height} × {A.width} linear program in the certificate"
    if claimed.status == "optimal":
        least, attained = _dual_bound(program, sign, witness.y, log), inner(program.c, ratios(witness.x))
        log.at_most("lp.no_gap", "x attains the bound that y gives", sign * attained, least)
        value = attained + program.constant
        log.exactly("lp.objective", "the stated objective is cᵀx plus the constant", claimed.objective == value)
        log.statement.append(f"{subject} has the {'minimum' if sign > 0 else 'maximum'} {written(value)}.")
    elif claimed.status == "infeasible":
        least = _dual_bound(program, 0, witness.y, log)
        crossed = any(a is not None and b is not None and a > b for a, b in zip(lower, upper, strict=True))
        log.exactly("lp.contradiction", "y makes 0 exceed itself, or two bounds cross", least > 0 or crossed)
        log.statement.append(f"{subject} is infeasible.")
    else:
        cone = ([None if limit is None else Fraction() for limit in side] for side in (lower, upper))
        log.exactly("lp.ray", "the ray never leaves the feasible set", within(_values(program, witness.ray), *cone))
        slope = sign * inner(program.c, ratios(witness.ray))
        log.less("lp.improves", "the objective improves along the ray", slope, Fraction())
        log.trust("A feasible point and an improving ray leave the objective with no bound.", "improving_ray")
        log.statement.append(f"{subject} is feasible, and its objective is unbounded.")
    return program


def _short(program: Program, v: list[Ratio], other_bits: int) -> Scaled | None:
    """One denominator lengthens v's entries, so the bounds that they will be multiplied by must be short too."""
    bounds = [*program.row_lower, *program.row_upper, *program.lower, *program.upper]
    distinct = [limit for limit in dict(zip(map(id, bounds), bounds, strict=True)).values() if limit is not None]
    return None if if_short(ratios(distinct), 0) is None else if_short(v, other_bits)


def _values(program: Program, x: Vector) -> list[Ratio]:
    """[Ax, x]."""
    A, entries = program.A, sized(ratios(x), program.A.width)
    if (short := _short(program, entries, A.bits)) is not None:
        return ratios(A.times(short)) + entries
    return products(A.numerators, A.denominator, A.bits, entries) + entries


def multipliers_of(program: Program, weight: int, y: Vector) -> list[Ratio]:
    """[y, weight·c − Aᵀy]."""
    A, c, prices = program.A, scaled(program.c), sized(ratios(y), program.A.height)
    if (short := _short(program, prices, A.bits + c.bits)) is not None:
        return ratios(short) + ratios(combine((weight, c), (-1, A.transposed_times(short))))
    # Here c is one more row of A.
    columns = [[(A.height, -weight * top)] if weight and top else [] for top in c.numerators]
    for i, row in enumerate(A.columns):
        if prices[i][0]:
            for j, a in zip(row, A.tops[i], strict=True):
                columns[j].append((i, a))
    negated = [(-top, bottom) for top, bottom in [*prices, (A.denominator, c.denominator)]]
    return prices + products(columns, A.denominator, max(A.bits, c.bits), negated)


def reduced_costs(program: Program, weight: int, y: Vector) -> list[Ratio]:
    return multipliers_of(program, weight, y)[program.A.height :]


def _dual_bound(program: Program, weight: int, y: Vector, log: Log) -> Fraction:
    """A lower bound on weight·cᵀx = yᵀAx + (weight·c − Aᵀy)ᵀx over the feasible set, term by term."""
    multipliers, zero = multipliers_of(program, weight, y), Fraction()
    sides = zip(multipliers, program.row_lower + program.lower, program.row_upper + program.upper, strict=True)
    used = [low if top > 0 else high if top < 0 else zero for (top, _), low, high in sides]
    log.exactly("lp.dual_feasible", "each multiplier has a finite bound on its side", all(b is not None for b in used))
    log.trust("Weak duality: a sum of multiples of true inequalities is true.", "bounded_duality")
    return inner([zero if limit is None else limit for limit in used], multipliers)
