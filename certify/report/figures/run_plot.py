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
    if dual := [(point.iteration, point.dual_step) for point in result.iterates if point.dual_step]:
        both = [steps._replace(legend="of x"), Mark("path", "red", dual, "of s")]
        plots[1] = logarithmic_plot("The step lengths", "α", last, both)
    problem, example = result.problem, thesis_example()
    if result.iterates and (problem.A, problem.x0, problem.s0) == (example.A, example.x0, example.s0):
        plots.append(plane_plot("The iterates in the plane", track(result), "blue"))
    return plots


def picture_of(result: Run, file_format: str) -> bytes:
    # A function's name could be anything, and Matplotlib would read some as markup.
    method = "A direction of your own"
    if "scaling" in result.settings:
        scaling, step = SCALINGS.get(str(result.settings["scaling"]), "your own"), STEPS[str(result.settings["step"])]
        method = f"Algorithm {result.algorithm}. Scaling: {scaling}. Step: {step}"
    where = " On the self-dual embedding." if result.problem.embedded else ""
    footnote = f"{method}.{where}\nStatus: {result.status}. A floating-point illustration, which proves nothing."
    return draw(plots_of(result), file_format, footnote)
