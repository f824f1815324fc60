"""Judging the duals of an answer (docs/using/verify.md).

The prices are the rows' duals y and the reduced costs d = c − Aᵀy. In a minimisation a positive price belongs to a
lower bound, and a negative one to an upper bound. If each has its bound, the dual objective falls short of the optimum
by Σ |price| · |x* − bound|, for any optimal x*.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from certify.arithmetic.sparse import total
from certify.certificate import Certificate
from certify.problem.answer import Printed, SolverAnswer
from certify.provers.verification.demands import ONE, Demand, some_point_meets
from certify.rationals import text_near, to_text


class Side(NamedTuple):
    """A price may pass the limit in `demand` only at the cost of `room` for each unit. None is for no bound."""

    demand: Demand
    room: Fraction | None


def judge_duals(
    answer: SolverAnswer, y: Sequence[Printed], optimum: Certificate, tolerance: Fraction
) -> tuple[bool, str]:
    """Whether some duals that round to y are optimal to within the tolerance, and a sentence that says so."""
    program, limit = answer.program, f"the tolerance {to_text(tolerance)}"
    duals = [Demand(f"the dual of row {name!r}", ((i, ONE),), None, None) for i, name in enumerate(program.row_names)]
    costs = [
        Demand(f"the reduced cost of {name!r}", tuple((i, -a) for i, a in column), None, None, c)
        for name, column, c in zip(program.column_names, program.A.transposed().rows, program.c, strict=True)
    ]
    sides = list(_sides(answer, duals + costs, optimum.solution or (), tolerance))
    firm = [demand for demand, room in sides if room is None] + list(_as_stated(answer, costs, y, tolerance))
    priced = [(demand, room) for demand, room in sides if room is not None]
    allowed = tolerance * max(ONE, abs(optimum.objective or ONE))

    broken = [demand for demand in firm if demand.missed_at(y)]
    gaps = [(room * miss, demand, room) for demand, room in priced if (miss := demand.missed_at(y))]
    gap = total(term for term, _, _ in gaps)
    if not broken and gap <= allowed:
        return True, f"The duals are optimal to within {limit}."
    for demand in broken:
        if demand.miss(*demand.reach(y)):
            is_sign = demand.lower is None or demand.upper is None
            fault = "which is the wrong sign" if is_sign else "and the file states another"
            return False, f"By the file's duals, {demand.name} is {text_near(demand.at(y))}, {fault}: past {limit}."
    if total(room * demand.miss(*demand.reach(y)) for _, demand, room in gaps) > allowed:
        worst = max(gaps, key=lambda term: term[0])[1]
        return (
            False,
            f"The duals' bound misses the optimum by {text_near(gap)}, most of all through {worst.name}: past {limit}.",
        )
    best = [Printed.exactly(value) for value in optimum.duals or ()]
    rounds_to_y = len(best) == len(y) and all(v.low <= exact.value <= v.high for v, exact in zip(y, best, strict=True))
    is_shown = rounds_to_y and not any(demand.missed_at(best) for demand in firm)
    if is_shown or _some_duals_meet(firm, priced, y, allowed):
        return True, f"Duals that round to the file's digits are optimal to within {limit}."
    return False, f"No duals that round to the file's digits are optimal to within {limit}."


def _sides(answer: SolverAnswer, prices: list[Demand], x: Sequence[Fraction], tolerance: Fraction) -> Iterator[Side]:
    program = answer.program
    lower, upper, values = (
        program.row_lower + program.lower,
        program.row_upper + program.upper,
        (*program.A.times(x), *x),
    )
    for price, low, high, value in zip(prices, lower, upper, values, strict=True):
        if low is not None and low == high:
            continue
        small = tolerance * max(ONE, abs(price.constant))
        positive, negative = price._replace(upper=small), price._replace(lower=-small)
        for demand, bound in zip((positive, negative), (high, low) if program.maximise else (low, high), strict=True):
            if bound != value:
                yield Side(demand, None if bound is None else abs(value - bound))


def _as_stated(
    answer: SolverAnswer, costs: list[Demand], y: Sequence[Printed], tolerance: Fraction
) -> Iterator[Demand]:
    """That each reduced cost in the file is the one that its duals give."""
    pairs = [(cost, stated) for cost, stated in zip(costs, answer.reduced_costs, strict=True) if stated]
    slack = Fraction()
    if not answer.costs_in_order:
        # Sorted lists pair off best, and the rounding moves each of their entries by no more than the most.
        ours, theirs = sorted((cost for cost, _ in pairs), key=lambda cost: cost.at(y)), sorted(d for _, d in pairs)
        pairs = list(zip(ours, theirs, strict=True))
        slack = max(
            (high - low + tolerance * abs(cost.constant) for cost in ours for low, high in [cost.reach(y)]),
            default=slack,
        )
    for cost, stated in pairs:
        room = slack + tolerance * max(ONE, abs(cost.constant), abs(stated.value))
        yield cost._replace(lower=stated.low - room, upper=stated.high + room)


def _some_duals_meet(
    firm: list[Demand], priced: list[tuple[Demand, Fraction]], y: Sequence[Printed], allowed: Fraction
) -> bool:
    """Each price that can pass its limit gets an unknown for its share of the gap."""
    demands, k = list(firm), len(y)
    for demand, room in priced:
        if any(demand.miss(end, end) for end in demand.reach(y)):
            demands.append(demand._replace(row=(*demand.row, (k, (1 if demand.upper is None else -1) / room))))
            k += 1
    demands.append(Demand("the gap", tuple((share, ONE) for share in range(len(y), k)), None, allowed))
    return some_point_meets(demands, [*y, *[Printed(Fraction(), Fraction(), allowed)] * (k - len(y))])
