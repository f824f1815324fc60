"""Forged, frozen and fresh jamming certificates, and a judge of what they claim."""

from fractions import Fraction
from itertools import islice

import mpmath
import numpy as np

from certify.errors import Undecided
from certify.provers.following import decide
from tests import oracle, scalings
from tests.audit import truth
from tests.audit.documents import changed, sample
from tests.audit.formulas import PREVIOUS, bfgs, constant, lines, run_of

HAIR = Fraction(1, 10**60)
PROVEN = {
    "v2-jamming": ("gap_lower_bound", Fraction("0.4908922556")),
    "v2-jamming-memory": ("gap_lower_bound", Fraction("0.4901536645")),
    "v2-jamming-roots": ("gap_lower_bound", Fraction("0.4900916935")),
    "v3-jamming-orders": ("gap_lower_bound", Fraction("0.4771424267")),
    "v3-jamming-drift": ("gap_lower_bound", Fraction("0.490153654")),
    "v3-jamming-branches": ("gap_lower_bound", Fraction("0.4748637776")),
    "v3-jamming-separate": ("gap_lower_bound", Fraction("23.79999999")),
    "v2-jamming-embedded": ("gap_lower_bound", Fraction("2.792588255")),
}


def falsehood(document):
    claimed, k = document["conclusion"], document["witness"]["iteration"]
    with mpmath.workdps(scalings.DIGITS):
        floor, ceiling = (
            scalings.real(truth.number(claimed[f"{key}_bound"])) for key in ("gap_lower", "late_gap_upper")
        )
        for iteration, x, s, _, alpha in islice(run_of(document), 500):
            if not 0 < floor <= x @ s * (1 + mpmath.mpf("1e-100")):
                return "the floor"
            if iteration >= k and x @ s > ceiling:
                return "the upper bound"
            if alpha < 1e-45:
                return None
    raise truth.Unjudged


def at_the_edge(document):
    """It claims all that its box allows."""
    low, high = (np.split(truth.vector(document["witness"][key]), 2) for key in ("low", "high"))
    start = truth.start(document["problem"])
    least = (
        min(low[0] @ low[1], start[1] @ start[2] - HAIR * 10**30)
        if "direction" in document["conclusion"]
        else low[0] @ low[1]
    )
    bounds = {"gap_lower_bound": least, "late_gap_upper_bound": high[0] @ high[1]}
    return changed(document, {f"conclusion.{key}": str(bound) for key, bound in bounds.items()})


def point_of(document, iteration):
    with mpmath.workdps(scalings.DIGITS):
        _, x, s, H, _ = next(islice(run_of(document), iteration - 1, None))
    return [Fraction(float(entry)) for entry in (*x, *s)], None if H is None else H.astype(float)


def boxed(formula, iteration, blocking, radius, data=oracle.THESIS, step_fraction="0.999"):
    """A certificate whose box lies round an iterate, whether or not the run stays there."""
    A, x0, s0 = (np.array(part).astype(str).tolist() for part in data)
    problem = {"A": A, "x0": x0, "s0": s0, "step_fraction": step_fraction}
    document = changed("jamming", {"problem": problem, "conclusion.scaling": {"first": formula, "later": formula}})
    z, _ = point_of(document, iteration)
    box = {"low": [str(max(a - radius, 0)) for a in z], "high": [str(a + radius) for a in z]}
    return at_the_edge(
        changed(document, {"witness": {"iteration": iteration, "precision": 60, "blocking": blocking} | box})
    )


def with_a_memory(radius):
    """A set round the H of the certificate's own iteration. The one before is not quite that."""
    identity = constant(np.eye(4, dtype=int))["rows"]
    memory = {"centre": constant(point_of(sample("jamming"), 5)[1])["rows"], "radii": [[radius] * 4] * 4}
    return changed("jamming", {"witness.memory": memory | {"basis": identity, "inverse": identity, "negligible": "0"}})


def with_no_room_to_drift(j):
    """Entry j of H may be what it was at the iteration before, and no more."""
    document = sample("jamming-drift")
    before = Fraction(point_of(document, document["witness"]["iteration"] - 1)[1].flat[j])
    ends = {"low": before - Fraction(1, 10**15), "high": before + Fraction(1, 10**15)}
    return changed(document, {f"witness.drift.{end}.{j}": str(value) for end, value in ends.items()})


DIAGONAL = [
    {"op": "x"},
    {"op": "s"},
    {"op": "/", "of": [0, 1]},
    constant(np.eye(4, dtype=int)),
    {"op": "*", "of": [3, 2]},
]
# With H = −I the gap dips below its limit on the way.
RISING = boxed([constant(-np.eye(3, dtype=int))], 4, 1, Fraction(1, 10**6), ([[-7, 2, -4]], [5, 5, 4], [1, 3, 7]))
TINY = Fraction(1, 10**9)
MEMORY = "witness.memory."

FORGERIES = [
    ("jamming.basis", changed("jamming-memory", {MEMORY + "inverse.3.0": lambda a: a + HAIR})),
    ("jamming.basis", changed("jamming-memory", {MEMORY + "inverse": [["0"] * 4] * 4})),
    ("jamming.returns", changed("jamming-memory", {MEMORY + "radii.0.0": "0.001"})),
    ("jamming.returns", changed("jamming-memory", {MEMORY + "radii.3.2": "1e-6"})),
    ("jamming.returns", changed("jamming-memory", {MEMORY + "negligible": "0.00007"})),
    ("jamming.enters", with_a_memory("3e-10")),
    # A tiny entry that rises holds nothing back.
    (
        "jamming.blocks",
        boxed([constant(np.eye(3, dtype=int))], 2, 0, TINY, ([[1, 1, 1]], ["1e-12", 1, 1], [1, 1, 1]), "1e-15"),
    ),
    # XS⁻¹ converges, so this claims what is false.
    ("jamming.room", boxed(DIAGONAL, 2, 3, TINY)),
    ("jamming.room", changed("jamming", {"witness.iteration": 4})),
    ("jamming.room", changed("jamming", {"witness.blocking": 0})),
    ("jamming.room", changed("jamming", {"problem.step_fraction": "0.9991"})),
    ("jamming.room", changed("jamming", {"witness.low.3": "1e-20"})),
    # This H grows without bound, however slowly.
    ("jamming.idempotent", changed("jamming-drift", {"conclusion.scaling.later": lines(bfgs(PREVIOUS * (1 + HAIR)))})),
    ("jamming.drift", with_no_room_to_drift(0)),
    ("jamming.room", changed("jamming-orders", {"witness.roots": 2})),
    ("conclusion.early", RISING),
    ("conclusion.floor", changed(at_the_edge(sample("jamming")), {"conclusion.gap_lower_bound": lambda a: a + HAIR})),
    (
        "conclusion.late",
        changed(at_the_edge(sample("jamming")), {"conclusion.late_gap_upper_bound": lambda a: a - HAIR}),
    ),
    ("conclusion.positive", changed("jamming", {"conclusion.gap_lower_bound": "0"})),
]


METHODS = [
    *((scalings.damped(weight), None) for weight in (0, 0.5, 1)),
    *((scalings.regularised(*parameters), None) for parameters in ((0.125, 1), (0.125, 0.5), (0, 0.5))),
    (lambda x, s, previous: np.diag(np.clip(x / s, 0.25, 4)), None),
    *((lambda x, s, newton: newton(np.diag(np.sqrt(x / s)), -x), steps) for steps in ("common", "separate")),
]


def fresh(rng):
    if rng.random() < 0.3:
        return boxed(DIAGONAL, rng.randint(2, 6), rng.randrange(8), Fraction(1, 10 ** rng.randint(0, 12)))
    method, steps = rng.choice(METHODS)
    try:
        certificate = decide(
            oracle.random_problem(rng.random(), 5), method, Fraction(rng.choice(["0.999", "0.9"])), steps
        )
    except Undecided:
        return sample("jamming")
    document = certificate.to_dict()
    # The prover leaves room on both sides of each entry. Take some of it away, or too much.
    box, share = document["witness"], Fraction(rng.randint(0, 30), 100)
    for j, (low, high) in enumerate(zip(truth.vector(box["low"]), truth.vector(box["high"]), strict=True)):
        box["low"][j], box["high"][j] = str(low and low + share * (high - low)), str(high - share * (high - low) / 2)
    return at_the_edge(document)
