"""What a basin certificate must be, and that its rate holds from anywhere in the basin."""

import random
from collections import Counter

import pytest

from tests.audit import basin_cases as cases
from tests.audit.basin_cases import DIAGONAL, LATE, centred, scaling, with_method
from tests.audit.documents import GONE, audit, changed, refusal, sample
from tests.audit.formulas import GAP, PREVIOUS, S, Term, X, identity, lines, update

CENTRING = GAP / 40 / S


def judged(seed):
    document = cases.fresh(random.Random(seed))
    return refusal(document) or f"accepted, and false is: {cases.falsehood(document)}"


@pytest.mark.parametrize("seeds", [range(60), pytest.param(range(60, 3000), marks=pytest.mark.slow)], ids=len)
def test_the_least_rate_that_is_accepted_holds_from_badly_centred_starts(seeds):
    outcomes = Counter(map(judged, seeds))
    print(outcomes)
    assert {outcome for outcome in outcomes if "accepted" in outcome} == {"accepted, and false is: None"}
    assert outcomes["accepted, and false is: None"] > len(seeds) / 4
    assert outcomes["basin.diagonal"] > len(seeds) / 10


NOT_WITNESSES = [
    ("basin.vertex", {"witness.basis": [0, 1]}),
    ("basin.apart", {"conclusion.late_gap_upper_bound": "1"}),
    ("basin.coupling", {"conclusion.late_gap_upper_bound": "0.3"}),
    ("conclusion.rate", {"conclusion.late_gap_upper_bound": "0"}),
    ("undefined", {"witness.basis": [0, 0]}),
    ("shape", {"witness.basis": [0]}),
    ("shape", {"witness.basis": [0, 4]}),
    ("shape", {"witness.iteration": 1}),
    ("shape", {"conclusion.scaling.later": []}),
    ("format", {"format": "certify-certificate/2"}),
    ("format", {"conclusion.scaling": GONE}),
    ("format", {"conclusion.direction": centred(DIAGONAL, CENTRING)["direction"]}),
    ("problem.step_fraction", {"problem.step_fraction": "1"}),
    ("limit", {"witness.iteration": 10**7}),
]


@pytest.mark.parametrize(("check", "changes"), NOT_WITNESSES)
def test_a_witness_that_is_not_one(check, changes):
    assert refusal(changed("basin-diagonal", changes)) == check


def test_a_degenerate_optimum_has_no_basin():
    problem = {"A": [["1", "1"]], "x0": ["1", "1"], "s0": ["1", "1"], "step_fraction": "0.5"}
    assert refusal(with_method(scaling(identity(2) * (X / S)), problem=problem, witness__basis=[0])) == "basin.vertex"


METHODS = [
    (None, scaling(update(DIAGONAL / 2))),
    (None, centred(DIAGONAL, CENTRING)),
    (None, centred(DIAGONAL, CENTRING, "separate")),
    ("format", centred(DIAGONAL, CENTRING, "other")),
    ("form", scaling(update(DIAGONAL, b=0))),
    ("form", scaling(update(DIAGONAL, phi=-1))),
    ("form", {"direction": {"formula": lines(Term("newton", DIAGONAL, CENTRING - S)), "steps": "common"}}),
    ("form", {"direction": {"formula": lines(Term("newton", DIAGONAL, CENTRING + X)), "steps": "common"}}),
    ("form", {"direction": {"formula": lines(Term("newton", DIAGONAL, CENTRING - X) * 1), "steps": "common"}}),
    ("format", scaling(DIAGONAL + 0 * PREVIOUS)),
    # Each of these is XS⁻¹ until the gap is far smaller than any that the rerun sees.
    ("basin.diagonal", scaling(identity(4) * (X / S + "1e-300"))),
    ("basin.diagonal", scaling(identity(4) * Term("min", X / S, "1e300"))),
    ("basin.diagonal", scaling(identity(4) * Term("where", GAP - "1e-300", X / S, X / X))),
    ("basin.diagonal", scaling(DIAGONAL * -1)),
    ("undefined", centred(DIAGONAL, CENTRING + "1e-300")),
    ("basin.falls", centred(DIAGONAL, GAP / 4 / S)),
]


@pytest.mark.parametrize(("check", "method"), METHODS)
def test_which_methods_have_a_basin(check, method):
    assert refusal(with_method(method, **LATE)) == check


def test_the_verdict_says_what_it_is_about():
    assert audit(sample("basin-diagonal")).statement[1:] == [
        "With the scaling formula in the certificate and the step fraction 0.999, Algorithm 3.2 converges to the "
        "optimal pair: from iteration 5 on, each step multiplies xᵀs by at most 0.08.",
        f"At iteration 5, xᵀs ≤ {sample('basin-diagonal')['conclusion']['late_gap_upper_bound']}.",
        "This is about that formula in exact arithmetic, not about any code that it was traced from.",
        "Nothing is claimed for another step fraction, start or problem.",
    ]
    separate = audit(with_method(centred(DIAGONAL, CENTRING, "separate"), **LATE)).statement[1]
    assert "direction formula in the certificate and separate step lengths min(1, 0.999·α_max)" in separate
