"""The gap against the iteration, over the certified floor."""

from fractions import Fraction
from typing import NamedTuple

from certify.errors import CertifyError
from certify.problem import Problem
from certify.rationals import text_below, text_near
from certify.report.figures.course import Rays
from certify.report.figures.plot import (
    CURVE_ASPECT,
    Colour,
    Figure,
    Mark,
    Plot,
    iteration_axis,
    linear_axis,
    logarithmic_plot,
)

ITERATIONS = 40
LEAST_SHARE = Fraction(1, 10**9)


class Rival(NamedTuple):
    algorithm: str
    legend: str
    colour: Colour
    scaling: str | None = None
    step: str | None = None


RIVALS = (
    Rival("3.1", "XS⁻¹", "blue"),
    Rival("3.2", "(3.9), ellipsoid steps", "amber", step="ellipsoid"),
    Rival("4.1", "corrected update", "purple", scaling="previous"),
    Rival("4.2", "XS⁻¹", "green"),
)


class Floor(NamedTuple):
    """The certified bound, the gap at the start, and the step fraction to draw."""

    bound: Fraction
    first_gap: Fraction
    step_fraction: Fraction


def gap_figure(floor: Floor, rays: Rays, problem: Problem | None, covers_every_step: bool) -> Figure:
    """Without `problem`, which is then too large to run, Algorithm 3.3 is drawn alone."""
    course = enumerate(rays.course(floor.step_fraction, ITERATIONS), 1)
    gaps = [(k, float(floor.first_gap) * (1 - a - b)) for k, (a, b) in course]
    own = Mark("path", "red", gaps, f"Algorithm 3.3: (3.9), τ = {text_near(floor.step_fraction)}")
    rivals = _rivals(problem, floor.first_gap * LEAST_SHARE) if problem else []
    legend = f"certified floor of 3.3: {text_below(floor.bound)}"
    line = Mark("dashed", "ink", [(0, float(floor.bound)), (2 * ITERATIONS, float(floor.bound))], legend)
    marks = [*sorted([*rivals, own], key=lambda mark: mark.legend), line]
    plots = [logarithmic_plot("On a logarithmic scale", "gap xᵀs", ITERATIONS, marks)] if rivals else []
    scope = (
        "update (3.9) with any steps that keep x, s > 0"
        if covers_every_step
        else "Algorithm 3.3 with this step fraction only"
    )
    others = (
        "The other algorithms start from the same point, and Algorithm 4.1 updates H by Theorem 4.1 as corrected. "
        "The certificate does not say that any of them converges."
        if rivals
        else "The other algorithms are not run on this problem."
    )
    caption = f"The dashed line is the certified floor, which holds for {scope}. {others}"
    return Figure("The gap against the iteration", caption, [*plots, _close_up(marks, own)])


def _rivals(problem: Problem, epsilon: Fraction) -> list[Mark]:
    from certify.runs.running import run

    marks = []
    for algorithm, legend, colour, scaling, step in RIVALS:
        try:
            result = run(problem, algorithm, scaling=scaling, step=step, epsilon=epsilon, max_iterations=ITERATIONS - 1)
        except CertifyError:
            continue
        if result.iterations:
            gaps = [(point.iteration, point.gap) for point in result.iterates]
            marks.append(Mark("path", colour, gaps, f"Algorithm {algorithm}: {legend}"))
    return marks


def _close_up(marks: list[Mark], own: Mark) -> Plot:
    """Until Algorithm 3.3 has visibly settled."""
    first, limit = own.points[0][1], own.points[-1][1]
    settled = next(int(k) for k, gap in own.points if gap - limit <= first / 500)
    last = min(ITERATIONS, max(10, settled + 3))
    shortened = [mark._replace(points=mark.points[:last]) for mark in marks]
    y = linear_axis("gap xᵀs", -0.03 * first, 1.04 * first)
    return Plot("The first iterations", iteration_axis(last), y, shortened, aspect=CURVE_ASPECT)
