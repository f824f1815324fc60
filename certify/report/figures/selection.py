"""The figures that apply to a certificate of non-convergence."""

from contextlib import suppress

from certify.audit import Invalid, Verdict
from certify.audit.exact import dot
from certify.audit.problem import is_thesis_example
from certify.errors import CertifyError
from certify.problem import THESIS_STEP_FRACTION, Problem
from certify.report.figures.course import rays_of
from certify.report.figures.gaps import Floor, gap_figure
from certify.report.figures.plot import Figure
from certify.report.figures.rays import ray_figure

# Past this, running every algorithm would take longer than the audit.
MAX_RUN_SIZE = 200
MAX_GAP = 1e200


def figures_for(verdict: Verdict) -> list[Figure]:
    """Data that floating point cannot follow cost a figure, never the report."""
    start, is_ray = verdict.problem, verdict.kind == "ray"
    figures, problem = [], None
    if is_thesis_example(start.A, start.x0, start.s0):
        from certify.report.figures.plane import thesis_figures

        figures += thesis_figures()
    if max(start.A.height, start.A.width) <= MAX_RUN_SIZE:
        with suppress(CertifyError):
            problem = Problem(start.A.dense(), start.x0, start.s0, step_fraction=start.step_fraction)
    with suppress(CertifyError, Invalid, ArithmeticError):
        if rays := rays_of(verdict, problem):
            step_fraction = start.step_fraction or THESIS_STEP_FRACTION
            floor = Floor(verdict.conclusion.gap_lower_bound, dot(start.x0, start.s0), step_fraction)
            if 1 / MAX_GAP < floor.first_gap < MAX_GAP:
                figures.append(gap_figure(floor, rays, problem, covers_every_step=is_ray))
            figures.append(ray_figure(rays, step_fraction, is_certified=is_ray))
    return figures
