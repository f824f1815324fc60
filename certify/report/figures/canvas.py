"""Plots drawn by Matplotlib, in the same bytes on every run."""

import re
from collections.abc import Sequence
from io import BytesIO
from typing import Any

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure

from certify.report.figures.plot import PALETTE, Mark, Plot, legend_of

# In inches.
FRAME, LEFT, RIGHT, ABOVE, BELOW, LEGEND_LINE = 3.3, 0.68, 0.12, 0.36, 0.56, 0.2
MAX_DOTS = 80

_INK, _GREY = PALETTE["ink"], PALETTE["grey"]
_STYLE = {
    "font.size": 10,
    "font.sans-serif": ["DejaVu Sans"],
    "text.color": _INK,
    "text.parse_math": False,
    "axes.labelcolor": _INK,
    "axes.edgecolor": _GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "xtick.color": _GREY,
    "ytick.color": _GREY,
    "xtick.labelcolor": _INK,
    "ytick.labelcolor": _INK,
}
_LINES: dict[str, dict[str, Any]] = {
    "line": {"linewidth": 1.2},
    "path": {"linewidth": 1.3, "marker": "o", "markersize": 3, "markeredgewidth": 0},
    "dashed": {"linewidth": 1.1, "dashes": (4, 3)},
    "hairline": {"linewidth": 0.5, "alpha": 0.6},
    "target": {"linestyle": "", "marker": "o", "markersize": 8, "fillstyle": "none", "markeredgewidth": 1.3},
}
_UNDATED: dict[str, dict[str, None]] = {
    "svg": dict.fromkeys(["Date", "Creator", "Format", "Type"]),
    "pdf": dict.fromkeys(["CreationDate", "Creator", "Producer"]),
    "png": {"Software": None},
}


def draw(plots: Sequence[Plot], file_format: str, footnote: str = "", inline_id: str = "") -> bytes:
    """Side by side, on white. With `inline_id` it is SVG for a page: transparent, with text as text and its own ids."""
    settings = {"svg.hashsalt": inline_id or "certify", "svg.fonttype": "none" if inline_id else "path"}
    footnote_lines = len(footnote.splitlines())
    below = BELOW + LEGEND_LINE * (max(len(legend_of(plot)) for plot in plots) + (0.5 + footnote_lines))
    panel = LEFT + FRAME + RIGHT
    width, height = panel * len(plots), ABOVE + FRAME * max(plot.aspect for plot in plots) + below
    with matplotlib.style.context(["default", _STYLE | settings]):
        figure = Figure(figsize=(width, height))
        for k, plot in enumerate(plots):
            tall = FRAME * plot.aspect
            frame = (k * panel + LEFT) / width, (height - ABOVE - tall) / height, FRAME / width, tall / height
            _draw_plot(figure.add_axes(frame), plot)
        if footnote:
            figure.text(0.12 / width, 0.1 / height, footnote, fontsize=8, alpha=0.8)
        output = BytesIO()
        figure.savefig(output, format=file_format, dpi=150, metadata=_UNDATED[file_format], transparent=bool(inline_id))
    return _compact(output.getvalue()) if file_format == "svg" else output.getvalue()


def _compact(svg: bytes) -> bytes:
    """Coordinates to a hundredth of a point, for a smaller file."""

    def shortened(attribute: re.Match[bytes]) -> bytes:
        return re.sub(rb"(\.[0-9]{2})[0-9]+", rb"\1", b" ".join(attribute[0].split()))

    return re.sub(rb"\n +", b"\n", re.sub(rb'(?<= )[dxy]="[^"]*"', shortened, svg))


def _draw_plot(axes: Axes, plot: Plot) -> None:
    drawn = {mark.legend: _draw_mark(axes, mark) for mark in plot.marks}
    for axis, scale in ((axes.xaxis, plot.x), (axes.yaxis, plot.y)):
        axis.set_ticks([tick for tick, _ in scale.ticks], [text for _, text in scale.ticks], fontsize=9)
        axis.set_label_text(scale.title)
    axes.set(xlim=(plot.x.low, plot.x.high), ylim=(plot.y.low, plot.y.high))
    axes.set_title(plot.title, fontsize=10.5, fontweight="bold", loc="left", y=1)
    for at, words, colour, (right, up) in plot.notes:
        alignment = {"ha": ("right", "center", "left")[right + 1], "va": ("top", "center", "bottom")[up + 1]}
        axes.annotate(words, at, (2 * right, 2 * up), textcoords="offset points", color=PALETTE[colour]).set(
            **alignment
        )
    if names := [mark.legend for mark in legend_of(plot)]:
        corner = -0.3 / FRAME, -BELOW / (FRAME * plot.aspect)
        spacing = {"borderpad": 0, "borderaxespad": 0, "labelspacing": 0.45}
        handles = [drawn[name] for name in names]
        axes.legend(handles, names, loc="upper left", bbox_to_anchor=corner, frameon=False, fontsize=9, **spacing)


def _draw_mark(axes: Axes, mark: Mark) -> Artist:
    colour, xs, ys = PALETTE[mark.colour], [x for x, _ in mark.points], [y for _, y in mark.points]
    if mark.kind in ("area", "shape"):
        edge = colour if mark.kind == "shape" else "none"
        return axes.fill(xs, ys, facecolor=to_rgba(colour, 0.1), edgecolor=edge, linewidth=0.7, zorder=2)[0]
    kind = "line" if mark.kind == "path" and len(xs) > MAX_DOTS else mark.kind
    return axes.plot(xs, ys, color=colour, **_LINES[kind])[0]
