"""What the report on a user's method shows besides its checks: the formula, the run and the region that holds it."""

from contextlib import suppress
from fractions import Fraction
from itertools import islice, takewhile

from flint import arb

from certify.audit import Verdict
from certify.rationals import text_above, text_below
from certify.report.document import Block, Commands, Section, Table, Text, paragraph
from certify.report.figures.plot import Figure, Mark, logarithmic_plot
from certify.tracing import notation
from certify.tracing.course import Course, Enclosed, Undefined, entry_name
from certify.tracing.formula import Line, Method

MAX_STATEMENTS, MAX_CHARACTERS, MAX_ROWS = 60, 400, 20
# The run is shown for so many iterations after it has entered the box, and that of XS⁻¹ until its gap is this small.
EXTRA_ITERATIONS, LEAST_SHARE = 5, 1e-9


def sections(verdict: Verdict) -> list[Section]:
    return [
        Section(f"The {Method.stated_in(verdict.conclusion).noun}", _formula(verdict)),
        Section("The run", _run(verdict)),
        Section("The box", _box(verdict)) if verdict.kind == "jamming" else Section("The basin", _basin(verdict)),
    ]


def _formula(verdict: Verdict) -> list[Block]:
    scaling, n = Method.stated_in(verdict.conclusion), len(verdict.problem.x0)
    first, later = (Commands(_shortened(notation.statements(formula, n))) for formula in scaling.formulas)
    blocks: list[Block] = [
        paragraph("The statement is about this formula, in exact arithmetic. At every iteration:"),
        later,
    ]
    if scaling.first != scaling.later:
        blocks = [
            paragraph("The statement is about these formulas, in exact arithmetic. At iteration 1:"),
            first,
            paragraph("At each later iteration, where previous is the H of the one before:"),
            later,
        ]
    return [*blocks, paragraph(notation.key(scaling.first + scaling.later))]


def _shortened(statements: list[str]) -> list[str]:
    if (extra := len(statements) - MAX_STATEMENTS) > 0:
        statements = [*statements[: MAX_STATEMENTS - 1], f"# {extra:,} more are in the certificate", statements[-1]]
    return [line if len(line) <= MAX_CHARACTERS else f"{line[:MAX_CHARACTERS]} # cut short" for line in statements]


def _run(verdict: Verdict) -> list[Block]:
    k, n = verdict.witness.iteration, len(verdict.problem.x0)
    method = Method.stated_in(verdict.conclusion)
    points, are_separate = _points(verdict, method, 0), method.steps == "separate"
    if not points:
        return [paragraph("The run is not shown, as it could not be followed.")]
    stride = -(-len(points) // MAX_ROWS)
    rows = [
        [
            Text(str(point.iteration)),
            Text(_digits(point.gap, 10)),
            Text(", ".join(_digits(a, 4) for a in point.alpha) if are_separate else _digits(point.alpha[0], 10)),
            Text(entry_name(point.blocking, n)),
        ]
        for point in points
        if (point.iteration - 1) % stride == 0 or point.iteration == k
    ]
    key = (
        f"The auditor enclosed the run up to iteration {k}, and the region below holds it from there. The table and "
        "the figure come from another run of the formula, in floating point. They illustrate, and prove nothing."
    )
    step = "Steps of x and s" if are_separate else "Step α"
    table = Table(
        ["Iteration", "Gap xᵀs", step, "Nearest to blocking" if method.steps else "Blocked by"],
        [0.16, 0.28, 0.28, 0.28],
        rows,
    )
    return [paragraph(key), table, _figure(verdict, points)]


def _points(verdict: Verdict, scaling: Method, least_share: float) -> list[Enclosed]:
    start, found = verdict.problem, list[Enclosed]()
    run = islice(Course(start, scaling, start.step_fraction).points(), verdict.witness.iteration + EXTRA_ITERATIONS)
    with suppress(Undefined):
        for point in takewhile(lambda point: not found or point.gap > found[0].gap * least_share, run):
            found.append(point)
    return found


def _digits(value: arb, digits: int) -> str:
    return value.mid().str(digits, radius=False)


def _figure(verdict: Verdict, points: list[Enclosed]) -> Figure:
    n, last, floor = len(verdict.problem.x0), len(points), getattr(verdict.conclusion, "gap_lower_bound", None)
    identity = Line("constant", rows=tuple(tuple(Fraction(i == j) for j in range(n)) for i in range(n)))
    diagonal = Line("x"), Line("s"), Line("/", (0, 1)), identity, Line("*", (3, 2))
    runs = {"this method": points, "XS⁻¹": _points(verdict, Method(diagonal, diagonal), LEAST_SHARE)}
    gaps, steps = [], []
    for (legend, run), colour in zip(runs.items(), ("red", "blue"), strict=True):
        mark = Mark("path" if last <= 60 else "line", colour, [], legend)  # type: ignore[arg-type]
        gaps.append(mark._replace(points=[(point.iteration, float(point.gap)) for point in run]))
        steps.append(mark._replace(points=[(point.iteration, min(map(float, point.alpha))) for point in run]))
    if floor and floor < 1e300:
        ends = [(0, float(floor)), (2 * last, float(floor))]
        gaps.append(Mark("dashed", "ink", ends, f"certified floor: {text_below(floor)}"))
    seen = "The steps die away while the gap is still above the dashed floor" if floor else "The gap falls linearly"
    caption = f"{seen}. XS⁻¹ starts from the same point, with the same step fraction, and is drawn only to compare."
    plots = [logarithmic_plot("The gap", "gap xᵀs", last, gaps), logarithmic_plot("The step", "step α", last, steps)]
    return Figure("The run jams" if floor else "The run converges", caption, plots)


def _box(verdict: Verdict) -> list[Block]:
    witness, n = verdict.witness, len(verdict.problem.x0)
    ends = [f"[{text_below(a, 10)}, {text_above(b, 10)}]" for a, b in zip(witness.low, witness.high, strict=True)]
    blockers = " and of ".join(entry_name(i, n) for i in (witness.blocking, witness.dual_blocking) if i is not None)
    key = (
        f"From iteration {witness.iteration} on, each entry stays in its interval, which is rounded outward here. "
        f"The direction of {blockers} is negative throughout."
    )
    if witness.memory:
        widest = text_above(max(map(max, witness.memory.radii)), 2)
        key += f" The previous H stays in a set with radii of at most {widest}, in the certificate's basis."
    if witness.drift:
        widest = text_above(max(b - a for a, b in zip(witness.drift.low, witness.drift.high, strict=True)), 2)
        key += f" Each entry of H stays in an interval that is at most {widest} wide."
    rows = [[Text(str(j + 1)), Text(ends[j]), Text(ends[n + j])] for j in range(n)]
    return [paragraph(key), Table(["Entry", "x", "s"], [0.1, 0.45, 0.45], rows)]


def _basin(verdict: Verdict) -> list[Block]:
    claimed, basis = verdict.conclusion, ", ".join(str(j + 1) for j in verdict.witness.basis)
    return [
        paragraph(
            f"The optimal pair is unique. Its x is positive in the entries {basis}, and its s in all the others. The "
            f"basin is the set of positive feasible points with xᵀs ≤ {text_above(claimed.late_gap_upper_bound)}. From "
            f"any of them, a step multiplies xᵀs by at most {text_above(claimed.gap_factor)}, and so stays there."
        )
    ]
