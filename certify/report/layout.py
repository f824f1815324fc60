"""The proof chain in rows, with each arrow running down and round the boxes. Lengths are pixels, with y downward."""

from itertools import pairwise
from statistics import fmean
from textwrap import wrap
from typing import NamedTuple

from certify.report.chain import Stage
from certify.report.figures.plot import Position

WIDTH, BOX_WIDTH, BOX_HEIGHT, ROW_GAP, LANE, GUTTER = 464, 138, 60, 42, 2, 12
BOXES_IN_A_ROW = 3
LETTERS_IN_A_LINE = 19
SWEEPS = 6

# A step's own box is (number, 0). Where the arrow from step a to step b passes through a row, it is (a, b).
Slot = tuple[int, int]


class Box(NamedTuple):
    step: Stage
    centre: Position
    lines: list[str]
    footnote: str


class Arrow(NamedTuple):
    """Its points go in pairs across each gap between rows, and straight down from one pair to the next."""

    source: int
    target: int
    points: list[Position]


class Graph(NamedTuple):
    boxes: list[Box]
    arrows: list[Arrow]
    width: int
    height: int
    box_size: tuple[int, int] = BOX_WIDTH, BOX_HEIGHT


def lay_out(steps: list[Stage]) -> Graph:
    row_of = _rows(steps)
    rows: list[list[Slot]] = [[] for _ in range(max(row_of.values()) + 1)]
    routes = {}
    for step in steps:
        rows[row_of[step.number]].append((step.number, 0))
        for source in step.needs:
            passed = [(row, (source, step.number)) for row in range(row_of[source] + 1, row_of[step.number])]
            routes[source, step.number] = [
                (row_of[source], (source, 0)),
                *passed,
                (row_of[step.number], (step.number, 0)),
            ]
            for row, slot in passed:
                rows[row].append(slot)

    width = max(WIDTH, *(sum(map(_room, row)) for row in rows))
    x = _places(rows, [link for route in routes.values() for link in pairwise(route)], width)

    def top(row: int) -> int:
        return 2 + row * (BOX_HEIGHT + ROW_GAP)

    def port(here: tuple[int, Slot], there: tuple[int, Slot]) -> float:
        """Arrows meet a box's edge towards the side that they come from, so that they stay apart."""
        reach = 0 if here[1][1] else 0.4 * BOX_WIDTH
        return x[here] + max(-reach, min(reach, (x[there] - x[here]) / 4))

    arrows = [
        Arrow(
            *ends,
            [
                point
                for upper, lower in pairwise(route)
                for point in ((port(upper, lower), top(upper[0]) + BOX_HEIGHT), (port(lower, upper), top(lower[0])))
            ],
        )
        for ends, route in routes.items()
    ]
    boxes = [
        Box(
            step,
            (x[row_of[step.number], (step.number, 0)], top(row_of[step.number]) + BOX_HEIGHT / 2),
            wrap(f"{step.number}. {step.title}", LETTERS_IN_A_LINE),
            " ".join(f"T{k}" for k in step.trusts),
        )
        for step in steps
    ]
    return Graph(boxes, arrows, width, top(len(rows)) - ROW_GAP + 2)


def _rows(steps: list[Stage]) -> dict[int, int]:
    """Each step as low as it can stand. Those with the longest chain behind them choose first."""
    depth: dict[int, int] = {}
    for step in steps:
        depth[step.number] = max((depth[number] + 1 for number in step.needs), default=0)
    height: dict[int, int] = {}
    for number in sorted(depth, key=lambda number: -depth[number]):
        level = max((height[later.number] + 1 for later in steps if number in later.needs), default=0)
        while list(height.values()).count(level) >= BOXES_IN_A_ROW:
            level += 1
        height[number] = level
    return {number: max(height.values()) - level for number, level in height.items()}


def _room(slot: Slot) -> int:
    return (LANE if slot[1] else BOX_WIDTH) + GUTTER


Place = tuple[int, Slot]


def _places(rows: list[list[Slot]], links: list[tuple[Place, Place]], width: int) -> dict[Place, float]:
    """Sweep up and down, putting each slot near the mean of its neighbours, and keep the tidiest sweep."""
    x: dict[Place, float] = {}
    for k, row in enumerate(rows):
        x |= _packed({(k, slot): width / 2 for slot in row}, width)
    tried = []
    for sweep in range(SWEEPS):
        direction = 1 if sweep % 2 else -1
        for k, row in list(enumerate(rows))[::direction]:
            wishes = {}
            for slot in row:
                neighbours = [a if b == (k, slot) else b for a, b in links if (k, slot) in (a, b)]
                behind = [place for place in neighbours if place[0] == k - direction]
                wishes[k, slot] = fmean(x[place] for place in behind or neighbours)
            x |= _packed(wishes, width)
        tried.append(dict(x))

    def untidiness(x: dict[Place, float]) -> tuple[int, float]:
        crossings = sum(a[0] == c[0] and x[a] < x[c] and x[b] > x[d] for a, b in links for c, d in links)
        return crossings, sum(abs(x[a] - x[b]) for a, b in links)

    return min(tried, key=untidiness)


def _packed(wishes: dict[Place, float], width: int) -> dict[Place, float]:
    """The centres nearest to the wishes at which nothing overlaps: neighbours that collide move as one run."""
    order = sorted(wishes, key=lambda place: wishes[place])
    offsets, used = [], 0
    for _, slot in order:
        offsets.append(used + _room(slot) / 2)
        used += _room(slot)
    runs: list[list[float]] = []
    for place, offset in zip(order, offsets, strict=True):
        runs.append([wishes[place] - offset])
        while len(runs) > 1 and fmean(runs[-2]) > fmean(runs[-1]):
            runs[-2:] = [runs[-2] + runs[-1]]
    shifts = [max(0, min(width - used, fmean(run))) for run in runs for _ in run]
    return {place: offset + shift for place, offset, shift in zip(order, offsets, shifts, strict=True)}
