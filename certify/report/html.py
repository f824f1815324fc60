"""A report as one HTML file, with no script and no reference to anything outside itself."""

import html
import re
from itertools import count

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from certify.report.document import Document
from certify.report.figures.plot import PALETTE, Plot
from certify.report.layout import Arrow

# As in d_x or λ_min, but not in the name of a field, such as d_x_norm.
_SUBSCRIPT = re.compile(r"(?<!_)([A-Za-zα-ω])_(min|max|[A-Za-zλ](?:,i)?)(?![A-Za-z_])")


def render(document: Document) -> str:
    environment = Environment(
        loader=PackageLoader("certify.report"),
        undefined=StrictUndefined,
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    numbers = count(1)
    environment.filters |= {
        "kind": lambda block: type(block).__name__,
        "sentence": _sentence,
        "plot": lambda plot: _inline_svg(plot, f"plot-{next(numbers)}"),
        "route": _route,
    }
    return environment.get_template("report.html.jinja").render(document=document, palette=PALETTE)


def _sentence(words: str) -> Markup:
    return Markup(_SUBSCRIPT.sub(r"\1<sub>\2</sub>", html.escape(words, quote=False)))


def _inline_svg(plot: Plot, name: str) -> Markup:
    """Sized by the page, and in its font and colours, so that it follows a dark theme."""
    from certify.report.figures.canvas import draw

    svg = draw([plot], "svg", inline_id=name).decode()
    box, body = re.split(r'viewBox="([^"]*)"[^>]*>', svg, maxsplit=1)[1:]
    body = re.sub(r'<style.*?</style>|(?<=<g) id="[^"]*"|font-family: [^;"]*;?|xlink:', "", body, flags=re.DOTALL)
    for colour, code in PALETTE.items():
        body = body.replace(code, f"var(--{colour})")
    return Markup('<svg class="plot" viewBox="{}" role="img" aria-label="{}">').format(box, plot.title) + Markup(body)


def _route(arrow: Arrow) -> str:
    bends = [
        f"{a:.1f},{b} C{a:.1f},{(b + d) / 2} {c:.1f},{(b + d) / 2 - 6} {c:.1f},{d}"
        for (a, b), (c, d) in zip(arrow.points[::2], arrow.points[1::2], strict=True)
    ]
    return "M" + " L".join(bends)
