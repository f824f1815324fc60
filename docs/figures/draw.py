"""Draws the README's figure: python docs/figures/draw.py"""

from pathlib import Path

from certify import prove_nonconvergence
from certify.files import write_atomically
from certify.report.figures.canvas import draw
from certify.report.figures.selection import figures_for

if __name__ == "__main__":
    (gaps,) = (figure for figure in figures_for(prove_nonconvergence().verdict) if "gap" in figure.title)
    # Algorithm 3.2 stalls at much the same height as Algorithm 3.3, and would hide it.
    marks = [mark for mark in gaps.plots[0].marks if "3.2" not in mark.legend]
    plot = gaps.plots[0]._replace(title="Algorithm 3.3 stalls, for ever", marks=marks, aspect=0.7)
    footnote = "The thesis's example, drawn in floating point."
    write_atomically(Path(__file__).with_name("gap.svg"), draw([plot], "svg", footnote))
