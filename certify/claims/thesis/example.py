"""The example (3.6)–(3.8): Theorem 3.3, and the figures that Chapter 3 prints."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import islice

from flint import fmpq

from certify.arithmetic import Arithmetic, with_enough_bits
from certify.arithmetic.exact import to_fraction
from certify.certificate import Certificate
from certify.claims.ledger import computed, finding
from certify.claims.sampling import values_text
from certify.claims.thesis import thesis_run
from certify.claims.verdicts import PROVED, REFUTED, Finding, premise, require_instance
from certify.errors import Undecided
from certify.methods.ellipsoid import inscribed_ellipsoid
from certify.methods.loop import algorithm_3_3, iterates
from certify.problem import THESIS_STEP_FRACTION, thesis_example
from certify.provers.conditions.table import disagreements, recomputed_table
from certify.provers.nonconvergence import prove_nonconvergence
from certify.rationals import text_above, text_below

# The figures in the text checked. Each may be rounded or cut short.
OPTIMUM = "0.2098 0 0.1964 0", "0 1.2187 0 2.375"
LIMIT = "0.2299 0.0997 0.1982 0", "0.8920 1.0231 0.9239 1.1235"
DISTANCES = "0.3686 0.1215"
LEAST_SLACK = "1.9893"
LAST_PLACE = Fraction(1, 10**4)

ELLIPSOID_ITERATIONS = 4


def _figures(text: str) -> list[Fraction]:
    return [Fraction(Decimal(figure)) for figure in text.split()]


def _agree(printed: str, enclosures: Iterable[tuple[Fraction, Fraction]]) -> bool:
    """Whether each value is within a unit of the fourth decimal place of its figure. False is certain too."""
    errors = [(low - figure, high - figure) for figure, (low, high) in zip(_figures(printed), enclosures, strict=True)]
    if all(low > -LAST_PLACE and high < LAST_PLACE for low, high in errors):
        return True
    if any(high <= -LAST_PLACE or low >= LAST_PLACE for low, high in errors):
        return False
    raise Undecided("an enclosure is too wide to compare with the printed figure")


def _points(values: Iterable[fmpq]) -> list[tuple[Fraction, Fraction]]:
    return [(to_fraction(value),) * 2 for value in values]


def _settled(holds: bool, *evidence: str, sources: tuple[str, ...] = ()) -> Finding:
    return Finding(PROVED if holds else REFUTED, evidence, sources)


@cache
def _certificate(route: str) -> Certificate:
    return prove_nonconvergence(route=route)


@computed("equation-3.10", PROVED)
def printed_optimum() -> Finding:
    """To four decimals, x* = (0.2098, 0, 0.1964, 0) and s* = (0, 1.2187, 0, 2.375) are optimal in the example."""
    x, s = thesis_run.optimum()
    holds = all(_agree(printed, _points(exact)) for printed, exact in zip(OPTIMUM, (x, s), strict=True))
    evidence = f"In exact arithmetic, {values_text({'x*': x, 's*': s})} are feasible and complementary."
    return _settled(holds, evidence, sources=("fact-2.3",))


@computed("section-3.4-limit", REFUTED)
def ellipsoid_limit() -> Finding:
    """With update (3.9) and steps to the edge of the largest inscribed ellipsoid, the iterates tend to x̂ = (0.2299,
    0.0997, 0.1982, 0) and ŝ = (0.8920, 1.0231, 0.9239, 1.1235).

    Slip: The printed values are those of the step 0.999 α_max, which section 3.5 goes on to use.

    Part: four iterations pass the printed limit

    Unchecked: That the run never turns back, by induction from Theorem 3.2.

    Reading: The ellipsoid is that of section-3.3-ellipsoid-corrected.
    """
    problem = thesis_example()
    method = algorithm_3_3(THESIS_STEP_FRACTION)._replace(step_rule=inscribed_ellipsoid(Fraction(1)))

    def dual_cost(arithmetic: Arithmetic) -> Fraction:
        for iterate in islice(iterates(arithmetic, problem, method), ELLIPSOID_ITERATIONS):
            # So no step was cut short at α_max.
            if not arithmetic.less(arithmetic.number(0), arithmetic.minimum([*iterate.x, *iterate.s])):
                raise Undecided("the run has left the interior")
        return arithmetic.bounds(arithmetic.vector(problem.x0) @ iterate.s)[1]

    reached = with_enough_bits(dual_cost, "ball", 128)
    printed = sum((x * (s - LAST_PLACE) for x, s in zip(problem.x0, _figures(LIMIT[1]), strict=True)), Fraction())
    if reached >= printed:
        raise Undecided("the run has not passed the printed limit")
    evidence = (
        f"In ball arithmetic, (x⁰)ᵀs ≤ {text_above(reached)} at iteration {ELLIPSOID_ITERATIONS}. "
        f"The printed limit has (x⁰)ᵀŝ ≥ {text_below(printed)}."
    )
    return Finding(REFUTED, (evidence,), ("theorem-3.2", "section-3.3-ellipsoid-corrected", "induction"))


@computed("section-3.4-limit-corrected", PROVED)
def limit() -> Finding:
    """To four decimals, the printed x̂ and ŝ are the limit of Algorithm 3.3, whose step is 0.999 α_max."""
    certificate = _certificate("contraction")
    enclosures = certificate.x_limit or (), certificate.s_limit or ()
    holds = all(_agree(printed, ends) for printed, ends in zip(LIMIT, enclosures, strict=True))
    evidence = "The printed figures were compared with the limit that the audited certificate of Theorem 3.3 encloses."
    return _settled(holds, evidence, sources=("theorem-3.3",))


@computed("theorem-3.3", PROVED, coq="theorem_3_3")
def nonconvergence() -> Finding:
    """Algorithm 3.3 does not converge to an optimal solution.

    The last step of the printed proof is only sketched: each step multiplies the gap by 1 − α, and the α from iteration
    4 on sum to at most α₄/(1 − 2/1000).

    Reading: An optimal pair has the gap 0, as that of (3.10) does. Either certificate is enough.
    """
    evidence = []
    for route in "contraction", "ray":
        certificate = _certificate(route)
        floor = certificate.gap_lower_bound
        if not (certificate.is_about(thesis_example()) and floor is not None and floor > 0):
            raise Undecided(f"the {route} certificate gives no floor for the thesis's example")
        evidence.append(f"An audited {route} certificate keeps xᵀs above {text_below(floor)} at every iteration.")
        evidence += [f"It trusts: {assumption}" for assumption in certificate.trusted]
    return Finding(PROVED, tuple(evidence), ("certificate-theorems", "equation-3.10"))


@computed("section-3.7-least-slack", PROVED)
def least_slack() -> Finding:
    """To four decimals, min ‖Aᵀy + s⁰‖ = 1.9893 for the example."""
    w = thesis_run.data()["w"]
    square, (figure,) = to_fraction(w @ w), _figures(LEAST_SLACK)
    holds = (figure - LAST_PLACE) ** 2 < square < (figure + LAST_PLACE) ** 2
    return _settled(holds, f"Its square is ‖P_A s⁰‖² = {square} exactly.", sources=("aux-nearest-slack",))


@computed("section-3.8-table", REFUTED)
def table() -> Finding:
    """The table of section 3.8 shows the first four iterations of Algorithm 3.3.

    Slip: The rows Up(d_s) and Up(d_x) are too small throughout. The rest may be the transcription's: the last Up(H) has
    a wrong digit, d_s has a wrong sign, and the first x lacks an entry. `certify table` prints the right values.

    See: section-3.8-conditions
    """
    entries = recomputed_table()
    wrong = disagreements(entries)
    evidence = [f"Of {len(entries)} entries, {sum(map(len, wrong.values()))} are wrong or missing."]
    for row, iterations in wrong.items():
        entry = next(e for e in entries if (e.row, e.iteration) == (row, iterations[-1]))
        evidence.append(
            f"{row} differs at iteration {', '.join(map(str, iterations))}. At {entry.iteration} it is printed as "
            f"{entry.printed or 'nothing'} and lies in [{text_below(entry.low)}, {text_above(entry.high)}]."
        )
    return _settled(not wrong, *evidence)


@computed("section-3.8-conditions", PROVED, coq="thesis_conditions")
def conditions_at_fourth_iteration() -> Finding:
    """Conditions 1 and 2 hold at iteration 4 of Algorithm 3.3, with the index 4."""
    theorem, values = premise(finding, "theorem-3.14"), thesis_run.fourth_iteration()
    require_instance(theorem, values)
    count = len({hypothesis for implication in theorem.implications for hypothesis in implication.hypotheses})
    evidence = (
        f"All {count} hypotheses of Theorem 3.14 hold at the exact iterates, with norms and eigenvalues in balls."
    )
    return Finding(PROVED, (evidence,))


def _distances(printed: str) -> Finding:
    (x_best, s_best), fourth = thesis_run.optimum(), thesis_run.iteration(4)
    distances = {"xᵀs*": fourth["x"] @ s_best, "(x*)ᵀs": x_best @ fourth["s"]}
    return _settled(_agree(printed, _points(distances.values())), f"In exact arithmetic, {values_text(distances)}.")


@computed("section-3.8-distances", REFUTED)
def distances_as_printed() -> Finding:
    """At iteration 4, xᵀs* = 0.3686 and (x*)ᵀs = 0.1215.

    Slip: The two figures are swapped. The argument needs only that both are positive.
    """
    return _distances(DISTANCES)


@computed("section-3.8-distances-corrected", PROVED)
def distances() -> Finding:
    """At iteration 4, to four decimals, xᵀs* = 0.1215 and (x*)ᵀs = 0.3686."""
    return _distances(" ".join(reversed(DISTANCES.split())))
