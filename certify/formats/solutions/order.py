"""The orders in which a list of values without names fits the row values and the objective that stand beside it."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction

from certify.arithmetic.sparse import Row
from certify.problem.answer import Printed

MAX_COLUMNS = 300
MAX_STEPS = 1_000_000

Equation = tuple[Row, Sequence[Printed]]  # A row, and the values that it may have.


class TooManyOrders(Exception):
    """The search was given up, so nothing is known of the orders that it did not reach."""


def orders(
    values: Sequence[Printed], columns: Sequence[int], equations: Sequence[Equation], allowance: Fraction
) -> Iterator[dict[int, Printed]]:
    """Every way to give each column one of the values that may meet the equations. Some may miss them narrowly."""
    if len(columns) > MAX_COLUMNS or sum(len(stated) for _, stated in equations) > MAX_STEPS:
        raise TooManyOrders
    left = Counter(values)
    distinct, counts = list(left), list(left.values())
    scale = math.lcm(*(v.value.denominator for v in distinct))
    whole = [int(v.value * scale) for v in distinct]
    spread = max(v.high - v.low + allowance * abs(v.value) for v in distinct)

    # Short rows come first, so that a wrong choice shows soon. Each is checked, in integers, at its last column.
    depths: dict[int, int] = {}
    checks: list[list[tuple[list[tuple[int, int]], list[tuple[int, int]]]]] = [[] for _ in columns]
    waiting = sorted((equation for equation in equations if equation[0]), key=lambda equation: len(equation[0]))
    while waiting:
        nearest = min(range(min(len(waiting), 50)), key=lambda k: sum(j not in depths for j, _ in waiting[k][0]))
        row, stated = waiting.pop(nearest)
        unit = math.lcm(*(a.denominator for _, a in row))
        terms = [(depths.setdefault(j, len(depths)), int(a * unit)) for j, a in row]
        room = allowance + spread * sum(abs(a) for _, a in row)
        ends = [(math.floor((v.low - room) * unit * scale), math.ceil((v.high + room) * unit * scale)) for v in stated]
        checks[max(depth for depth, _ in terms)].append((terms, ends))
    for j in columns:
        depths.setdefault(j, len(depths))
    chosen, steps = [0] * len(columns), 0

    def holds(terms: list[tuple[int, int]], ends: list[tuple[int, int]]) -> bool:
        value = sum(a * whole[chosen[depth]] for depth, a in terms)
        return any(low <= value <= high for low, high in ends)

    def extend(depth: int) -> Iterator[dict[int, Printed]]:
        nonlocal steps
        if depth == len(columns):
            steps += 100 * len(columns)
            yield {j: distinct[chosen[at]] for j, at in depths.items()}
            return
        for k in (k for k, count in enumerate(counts) if count):
            chosen[depth] = k
            if (steps := steps + 1 + (len(checks[depth][0][0]) // 8 if checks[depth] else 0)) > MAX_STEPS:
                raise TooManyOrders
            if all(holds(*check) for check in checks[depth]):
                counts[k] -= 1
                yield from extend(depth + 1)
                counts[k] += 1

    return extend(0)
