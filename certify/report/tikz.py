"""Plots and the proof chain as TikZ pictures. Their styles are defined in the LaTeX template."""

from collections.abc import Iterable, Iterator

from certify.report.figures.plot import Mark, Plot, Position, legend_of
from certify.report.layout import Graph
from certify.report.tex_text import sentence

# In centimetres. Two plots fit across the standard article page, and one across a column of two.
FRAME, LEFT, RIGHT, BELOW, LEGEND_LINE = 4.7, 1.1, 0.15, 1.1, 0.34
# TeX cannot hold a length of over 575 cm, so a point far outside the frame is drawn nearer.
FARTHEST = 50
POINTS_IN_A_PIXEL = 0.6

_ANCHORS = ("north", "", "south"), ("east", "", "west")


def plot_picture(plot: Plot) -> str:
    return "\n".join([r"\begin{tikzpicture}[certify, baseline=0pt]", *_plot_lines(plot), r"\end{tikzpicture}"])


def _plot_lines(plot: Plot) -> Iterator[str]:
    tall, legend = FRAME * plot.aspect, legend_of(plot)

    def place(point: Position) -> Position:
        x, y = (
            (value - axis.low) / (axis.high - axis.low) for value, axis in zip(point, (plot.x, plot.y), strict=True)
        )
        return max(-FARTHEST, min(FARTHEST, x * FRAME)), max(-FARTHEST, min(FARTHEST, y * tall))

    depth = BELOW + LEGEND_LINE * len(legend)
    yield rf"\useasboundingbox {_at((-LEFT, -depth))} rectangle {_at((FRAME + RIGHT, tall + 0.7))};"
    yield rf"\begin{{scope}}\clip (0,0) rectangle {_at((FRAME, tall))};"
    yield from (_mark(mark, map(place, mark.points)) for mark in plot.marks)
    yield r"\end{scope}"
    yield rf"\draw[draw=certify-grey] {_at((0, tall))} |- {_at((FRAME, 0))};"
    ticks = [((tick, plot.y.low), "+(0,-0.07) node[below]", text) for tick, text in plot.x.ticks]
    ticks += [((plot.x.low, tick), "+(-0.07,0) node[left]", text) for tick, text in plot.y.ticks]
    for at, stroke, text in ticks:
        yield rf"\draw[draw=certify-grey] {_at(place(at))} -- {stroke} {{{sentence(text)}}};"
    yield rf"\node at {_at((FRAME / 2, -0.62))} {{{sentence(plot.x.title)}}};"
    yield rf"\node[rotate=90] at {_at((0.12 - LEFT, tall / 2))} {{{sentence(plot.y.title)}}};"
    yield rf"\node[anchor=base west] at {_at((0, tall + 0.2))} {{\textbf{{\boldmath {sentence(plot.title)}}}}};"
    for at, words, colour, (right, up) in plot.notes:
        anchor = f"{_ANCHORS[0][up + 1]} {_ANCHORS[1][right + 1]}".strip() or "center"
        yield rf"\node[anchor={anchor}, text=certify-{colour}] at {_at(place(at))} {{{sentence(words)}}};"
    for k, mark in enumerate(legend):
        y = -BELOW - LEGEND_LINE * k
        yield _mark(mark, _sample(mark, y))
        yield rf"\node[right] at {_at((-0.45, y))} {{{sentence(mark.legend)}}};"


def _sample(mark: Mark, y: float) -> list[Position]:
    left, right = -0.95, -0.55
    if mark.kind in ("area", "shape"):
        return [(left, y - 0.08), (right, y - 0.08), (right, y + 0.08), (left, y + 0.08), (left, y - 0.08)]
    return [((left + right) / 2, y)] if mark.kind == "target" else [(left, y), (right, y)]


def _mark(mark: Mark, points: Iterable[Position]) -> str:
    places = list(map(_at, points))
    lines = "\n  ".join(" ".join(places[k : k + 6]) for k in range(0, len(places), 6))
    return rf"\path[certify {mark.kind}=certify-{mark.colour}] plot coordinates {{{lines}}};" if places else "%"


def _at(point: Position) -> str:
    return f"({point[0]:z.3f},{point[1]:z.3f})"


def graph_picture(graph: Graph) -> str:
    unit, (wide, tall) = POINTS_IN_A_PIXEL, graph.box_size
    lines = [
        rf"\begin{{tikzpicture}}[certify, x={unit}pt, y=-{unit}pt]",
        rf"\useasboundingbox (0,0) rectangle ({graph.width},{graph.height});",
    ]
    for arrow in graph.arrows:
        bends = []
        for (a, b), (c, d) in zip(arrow.points[::2], arrow.points[1::2], strict=True):
            middle = (b + d) / 2
            bends.append(f"{_at((a, b))} .. controls {_at((a, middle))} and {_at((c, middle))} .. {_at((c, d))}")
        lines.append(r"\draw[draw=certify-grey, -stealth] " + "\n  -- ".join(bends) + ";")
    for box in graph.boxes:
        colour = "green" if box is graph.boxes[-1] else "blue"
        words = [*map(sentence, box.lines), *([rf"\tiny {box.footnote}"] if box.footnote else [])]
        size = f"minimum width={wide * unit:.1f}pt, minimum height={tall * unit:.1f}pt"
        text = r"\\".join(words)
        lines.append(rf"\node[certify box=certify-{colour}, {size}] at {_at(box.centre)} {{{text}}};")
    return "\n".join([*lines, r"\end{tikzpicture}"])
