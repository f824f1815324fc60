"""Forged, frozen and fresh basin certificates, and a judge of what they claim."""

from fractions import Fraction
from itertools import islice, pairwise

import mpmath
import numpy as np

from certify.audit import Invalid
from tests import scalings
from tests.audit import truth
from tests.audit.documents import audit, changed, sample
from tests.audit.formulas import GAP, S, Term, X, identity, lines, run_of, term, update

HAIR = Fraction(1, 10**30)
PROVEN = {f"v3-basin-{name}": ("kind", "basin") for name in ("diagonal", "update", "centred")}
STEPS_JUDGED = 25


def falsehood(document):
    claimed, k = document["conclusion"], document["witness"]["iteration"]
    with mpmath.workdps(600):
        factor, ceiling = (scalings.real(truth.number(claimed[key])) for key in ("gap_factor", "late_gap_upper_bound"))
        points = list(islice(run_of(document), k - 1, k + STEPS_JUDGED))
        gaps = [x @ s for _, x, s, _, _ in points]
        if gaps[0] > ceiling:
            return "the upper bound"
        return None if factor < 1 and all(0 < b <= factor * a for a, b in pairwise(gaps)) else "the rate"


def scaling(H):
    return {"scaling": {"first": lines(H), "later": lines(H)}}


def centred(N, e, steps="common"):
    return {"direction": {"formula": lines(Term("newton", N, e - X)), "steps": steps}}


def with_method(method, **changes):
    document = changed("basin-diagonal", {key.replace("__", "."): value for key, value in changes.items()})
    del document["conclusion"]["scaling"]
    document["conclusion"] |= method
    return document


def at_the_edge(document):
    """With the least factor that the auditor confirms."""
    try:
        audit(changed(document, {"conclusion.gap_factor": "-1"}))
    except Invalid as refusal:
        if refusal.check == "basin.falls":
            return changed(document, {"conclusion.gap_factor": str(refusal.left[1])})
    return document


DIAGONAL = identity(4) * (X / S)
LATE = {"witness__iteration": 7, "witness__precision": 100, "conclusion__gap_factor": "0.99"}

FORGERIES = [
    ("conclusion.rate", changed("basin-diagonal", {"conclusion.gap_factor": "1"})),
    ("basin.falls", changed(at_the_edge(sample("basin-diagonal")), {"conclusion.gap_factor": lambda a: a - HAIR})),
    ("basin.falls", changed("basin-diagonal", {"conclusion.gap_factor": "0.0001"})),
    ("basin.enters", changed("basin-diagonal", {"witness.iteration": 4})),
    ("basin.diagonal", with_method(scaling(DIAGONAL + (1 - identity(4)) * HAIR), **LATE)),
    ("basin.centring", with_method(centred(DIAGONAL, GAP * -HAIR / S), **LATE)),
]


def near_a_vertex(rng):
    """A start with a small gap, which may be very badly centred, and its optimal basis."""
    n = rng.randint(2, 5)
    m = rng.randint(1, n - 1)
    A = [[int(i == j) if j < m else rng.randint(-4, 4) for j in range(n)] for i in range(m)]
    large = [Fraction(rng.randint(1, 9), rng.choice([1, 4])) for _ in range(n)]
    scale = Fraction(1, 10 ** rng.choice([2, 3, 4, 8]))
    small = [scale * Fraction(rng.randint(1, 9), 10 ** rng.choice([0, 0, 1, 6])) for _ in range(n)]
    parts = {"A": A, "x0": large[:m] + small[m:], "s0": small[:m] + large[m:]}
    return {key: np.array(part).astype(str).tolist() for key, part in parts.items()}, list(range(m))


def random_method(rng, n):
    """Some of these stall, at gaps that a short run does not reach."""
    D, share = X / S, X * S / GAP
    weights = term([[rng.choice(["1", "1", "1/2", "3", "9/10"])] for _ in range(n)])
    diagonal = rng.choice(
        [
            *(D, D, D * weights, D * weights),
            D * Term("max", Term("min", share * n, 2), "1/2"),
            D * Term("min", Term("max", 1 / share / n, "1/2"), 2),
            Term("where", X - S, D, D / 2),
            *(D + "1e-20", Term("min", D, "1e20"), D * Term("sqrt", share), D + GAP * GAP),
        ]
    )
    N = identity(n) * diagonal
    return rng.choice(
        [
            scaling(N),
            scaling(update(N, rng.choice(["1", "1", "1/2", "3"]), rng.choice(["0", "1", "5"]))),
            centred(N, GAP * rng.choice(["0", "1/10", "1/2", "1"]) / n / S, rng.choice(["common", "separate"])),
        ]
    )


def fresh(rng):
    start, basis = near_a_vertex(rng)
    problem = start | {"step_fraction": rng.choice(["0.999", "0.9", "0.5", "0.1"])}
    witness = {"iteration": 2, "precision": 80, "basis": basis}
    document = with_method(random_method(rng, len(start["x0"])), problem=problem, witness=witness)
    with mpmath.workdps(100):
        _, x, s, _, _ = next(islice(run_of(document), 1, None))
        ceiling = Fraction(float(x @ s)) * (1 + Fraction(1, 10**9))
    return at_the_edge(changed(document, {"conclusion.late_gap_upper_bound": str(ceiling)}))
