"""`certify run --plot`."""

from certify.problem import thesis_example
from certify.report.figures.canvas import draw
from certify.report.figures.plane import plane_plot, track
from certify.report.figures.plot import Mark, Plot, logarithmic_plot
from certify.runs.result import Run
from certify.runs.settings import SCALINGS, STEPS


def plots_of(result: Run) -> list[Plot]:
    last = len(result.iterates)
    gaps = Mark("path", "blue", [(point.iteration, point.gap) for point in result.iterates])
    steps = Mark("path", "blue", [(point.iteration, point.step) for point in result.iterates if point.step])
    plots = [logarithmic_plot("The gap", "xᵀs", last, [gaps]), logarithmic_plot("The step length", "α", last, [steps])]
    problem, example = result.problem, thesis_example()
    if result.iterates and (problem.A, problem.x0, problem.s0) == (example.A, example.x0, example.s0):
        plots.append(plane_plot("The iterates in the plane", track(result), "blue"))
    return plots


def picture_of(result: Run, file_format: str) -> bytes:
    scaling = SCALINGS.get(str(result.settings["scaling"]), "your own")
    where = " on the self-dual embedding" if result.problem.embedded else ""
    footnote = (
        f"Algorithm {result.algorithm}{where}. Scaling: {scaling}. Step: {STEPS[str(result.settings['step'])]}.\n"
        f"Status: {result.status}. A floating-point illustration, which proves nothing."
    )
    return draw(plots_of(result), file_format, footnote)
