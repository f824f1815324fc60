"""The simplex method in exact arithmetic. It is slow, and it cannot fail.

Each step improves the objective or stays where it is. After one that stays, Bland's rule chooses, so no basis recurs.
"""

from collections.abc import Generator, Iterator
from copy import copy

from flint import fmpq

from certify.arithmetic.linear.equations import Solution
from certify.arithmetic.linear.rows import ZERO, ExactRow
from certify.deadline import check_time
from certify.provers.optimum.exact_program import ExactProgram
from certify.provers.optimum.highs import AT_LOWER, AT_UPPER, BASIC, Basis
from certify.provers.optimum.vertex import Answer, Vertex

_TIE_BITS = 40


def pivots(start: Vertex) -> Iterator[Basis | Answer]:
    """Each basis on the way, and then the answer."""
    if start.violations:
        end = yield from _dual_pivots(Vertex(_with_shifted_costs(start), start.basis))
        if isinstance(end, Answer):
            yield end
            return
        start = Vertex(start.program, end)
    yield from _primal_pivots(start)


def _with_shifted_costs(vertex: Vertex) -> ExactProgram:
    """The program with costs for which this vertex has no descent and few ties. Any costs lead to feasibility."""
    shifted, (prices, denominator) = copy(vertex.program), vertex.prices
    sizes = {k: price.p.bit_length() - price.q.bit_length() - denominator.bit_length() for k, price in prices.items()}
    shifts = {k: fmpq(2) ** (sizes[k] + 2) for k in vertex.descents}
    tie = fmpq(2) ** (min(sizes.values(), default=0) - _TIE_BITS)
    shifted.cost = cost = dict(shifted.cost)
    for k, state in enumerate(vertex.basis):
        if state in (AT_LOWER, AT_UPPER) and (k in shifts or k not in prices):
            shift = shifts.get(k) or tie * (1009 + k * k % 1009)
            cost[k] = cost.get(k, ZERO) + (shift if state == AT_LOWER else -shift)
        elif k in shifts:
            cost[k] = cost.get(k, ZERO) - prices[k] / denominator
    return shifted


def _dual_pivots(vertex: Vertex) -> Generator[Basis, None, Basis | Answer]:
    """From a vertex with no descent, to a feasible basis or a row that nothing can mend."""
    has_moved = True
    while vertex.violations:
        leaving = _chosen(vertex.violations, has_moved)
        side = 1 if vertex.violations[leaving] > 0 else -1
        row = vertex.priced({leaving: fmpq(side)})
        if not (rates := vertex.descents_of(row)):
            farkas = Solution(row.entries | {leaving: fmpq(-side * row.denominator)}, row.denominator)
            return Answer("infeasible", {"y": vertex.program.on_rows(farkas)})
        length, entering = min((abs(vertex.prices.entries.get(k, ZERO) / rate), k) for k, rate in rates.items())
        vertex, has_moved = _exchanged(vertex, entering, leaving, AT_UPPER if side > 0 else AT_LOWER), length > 0
        yield vertex.basis
    return vertex.basis


def _primal_pivots(vertex: Vertex) -> Iterator[Basis | Answer]:
    """From a feasible vertex, to an optimal one or an edge that never ends."""
    has_moved = True
    while vertex.descents:
        entering = _chosen(vertex.descents, has_moved)
        edge = vertex.completed({entering: fmpq(-1 if vertex.descents[entering] > 0 else 1)})
        if (stop := min(_stops(vertex, edge.entries), default=None)) is None:
            yield Answer("unbounded", {"x": vertex.point, "ray": edge})
            return
        length, leaving, state = stop
        vertex, has_moved = _exchanged(vertex, entering, leaving, state), length > 0
        yield vertex.basis
    yield vertex.answer()


def _chosen(faults: ExactRow, has_moved: bool) -> int:
    return max(faults, key=lambda k: abs(faults[k])) if has_moved else min(faults)


def _exchanged(vertex: Vertex, entering: int, leaving: int, state: int) -> Vertex:
    """They are the same variable if it only goes from one of its bounds to the other."""
    check_time()
    basis = list(vertex.basis)
    basis[entering] = BASIC
    basis[leaving] = state
    return Vertex(vertex.program, basis)


def _stops(vertex: Vertex, edge: ExactRow) -> Iterator[tuple[fmpq, int, int]]:
    """How far along the edge each variable meets a bound, up to a common factor, and which bound."""
    z, denominator = vertex.point
    for k, rate in edge.items():
        bounds, state = (vertex.program.upper, AT_UPPER) if rate > 0 else (vertex.program.lower, AT_LOWER)
        if (bound := bounds[k]) is not None:
            yield (bound * denominator - z.get(k, ZERO)) / rate, k, state
