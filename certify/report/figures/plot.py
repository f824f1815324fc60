"""What a figure shows, in neither format. Every axis is linear: a logarithmic one holds the logarithms."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

Position = tuple[float, float]
Colour = Literal["ink", "grey", "red", "blue", "green", "amber", "purple"]

# Distinct under the common kinds of colour blindness.
PALETTE: dict[Colour, str] = {
    "ink": "#1f2430",
    "grey": "#8a919e",
    "red": "#cc4a14",
    "blue": "#0b6fb8",
    "green": "#00916e",
    "amber": "#c98a00",
    "purple": "#a85ba0",
}
MAX_TICKS = 7
CURVE_ASPECT = 0.85
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Mark(NamedTuple):
    """A `path` has a dot at each point. A `shape` is an outlined `area`, and a `target` a ring round each point."""

    kind: Literal["line", "path", "dashed", "hairline", "area", "shape", "target"]
    colour: Colour
    points: Sequence[Position]
    legend: str = ""


class Note(NamedTuple):
    """Words beside a point. Each entry of `side` is −1, 0 or 1: (1, 0) is to its right."""

    at: Position
    words: str
    colour: Colour
    side: tuple[int, int]


class Axis(NamedTuple):
    title: str
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]


class Plot(NamedTuple):
    """`aspect` is the frame's height over its width."""

    title: str
    x: Axis
    y: Axis
    marks: Sequence[Mark]
    notes: Sequence[Note] = ()
    aspect: float = 1


class Figure(NamedTuple):
    title: str
    caption: str
    plots: Sequence[Plot]


def linear_axis(title: str, low: float, high: float, least_step: float = 0) -> Axis:
    return Axis(title, low, high, [(tick, f"{tick:g}") for tick in _ticks(low, high, least_step)])


def iteration_axis(last: int) -> Axis:
    return linear_axis("iteration", 0, 1.03 * last + 0.5, least_step=1)


def logarithmic_plot(title: str, quantity: str, last_iteration: int, marks: Sequence[Mark]) -> Plot:
    """A quantity against the iteration. Values that have no logarithm are left out."""
    drawn = [mark._replace(points=[(k, math.log10(y)) for k, y in mark.points if 0 < y < math.inf]) for mark in marks]
    y_axis = _logarithmic_axis(quantity, [y for mark in drawn for _, y in mark.points])
    return Plot(title, iteration_axis(last_iteration), y_axis, drawn, aspect=CURVE_ASPECT)


def _logarithmic_axis(title: str, logarithms: Sequence[float]) -> Axis:
    low, high = math.floor(min(logarithms, default=0)), math.ceil(max(logarithms, default=0))
    padding = max(high - low, 1) / 40
    powers = [round(tick) for tick in _ticks(low - padding, high + padding, 1)]
    ticks = [(power, f"10{str(power).translate(_RAISED)}" if power else "1") for power in powers]
    return Axis(title, low - padding, high + padding, ticks)


def _ticks(low: float, high: float, least_step: float) -> list[float]:
    needed = max((high - low) / MAX_TICKS, least_step)
    unit = 10.0 ** math.floor(math.log10(needed))
    step = next(factor * unit for factor in (1, 2, 5, 10) if factor * unit >= needed)
    return [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]


def legend_of(plot: Plot) -> list[Mark]:
    """One mark for each entry of the legend."""
    return list({mark.legend: mark for mark in plot.marks if mark.legend}.values())
