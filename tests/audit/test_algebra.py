"""The symbolic checks can fail."""

import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certify.audit import identities
from certify.audit.algebra import ONE, Polynomial
from tests.audit import truth
from tests.audit.documents import audit, changed, complaint, refusal, sample

polynomials = st.lists(st.tuples(st.text("abc", max_size=3), st.integers(-5, 5)), max_size=4)


def value(terms):
    point = {"a": Fraction(7, 3), "b": Fraction(-101, 13), "c": Fraction(1009)}
    return sum(c * math.prod(point[name] for name in names) for names, c in terms)


@given(polynomials, polynomials)
def test_polynomials_add_and_multiply_as_their_values_do(u, v):
    p, q = Polynomial(u), Polynomial(v)
    assert value((p * q - q + p).terms.items()) == value(u) * value(v) - value(v) + value(u)
    assert not (p * q - q * p).terms


@pytest.mark.parametrize("name", ["conditions", "recurrence"])
@pytest.mark.parametrize(
    ("target", "fault"),
    [
        ("s_dx", identities.s_dx + ONE),
        ("H", lambda v: (v[0] - v[1], v[1])),
        ("x_next", (ONE, -identities.alpha)),
        ("c", ONE + identities.alpha),
    ],
)
def test_a_false_relation_fails_the_audit(name, target, fault, monkeypatch):
    monkeypatch.setattr(identities, target, fault)
    assert refusal(sample(name)).removeprefix("recurrence.") == "algebra"


def test_a_numerator_cannot_name_the_auditors_own_variables():
    """These three additions vanish against the test vector z, so they would pass every identity. They are false."""
    document = sample("conditions")
    numerators = document["witness"]["theorem_4_1"]["numerators"]
    numerators["a1"].append({"coefficient": "-1", "variables": ["x_tilde_z", "x_tilde_z"]})
    numerators["a1_tilde"].append({"coefficient": "-1", "variables": ["xz", "xz"]})
    numerators["a2"].append({"coefficient": "1", "variables": ["xz", "x_tilde_z"]})
    assert truth.falsehood(document) == "Theorem 4.1"
    assert refusal(document) == "format"


@pytest.mark.parametrize(
    "terms",
    [
        # Each set of additions keeps one of T²s = x and T²s̃ = x̃.
        {"a1": [("1", "")], "a2": [("-1", "mu")], "a1_tilde": [("1", "mu mu")]},
        {"a1": [("1", "mu_tilde mu_tilde")], "a2": [("-1", "mu_tilde")], "a1_tilde": [("1", "")]},
    ],
)
def test_one_secant_equation_is_not_enough(terms):
    document = sample("conditions")
    for name, added in terms.items():
        added = [{"coefficient": c, "variables": names.split()} for c, names in added]
        document["witness"]["theorem_4_1"]["numerators"][name] += added
    assert refusal(document) == "theorem-4.1.corrected"


GENERIC = {"x": ["2", "3", "17"], "s": ["5", "1", "11"], "H": [["4", "1", "2"], ["1", "3", "1"], ["2", "1", "7"]]}


def test_the_printed_image_is_that_of_the_thesiss_matrix():
    x, s, H = truth.vector(GENERIC["x"]), truth.vector(GENERIC["s"]), truth.matrix(GENERIC["H"], 3)
    image = identities._printed_image(list(x), list(s), H.tolist())
    assert image == list(x + truth.secant_errors(x, s, H, truth.printed)[0])


@pytest.mark.parametrize(
    ("changes", "check"),
    [
        ({}, None),
        ({"x": ["1/9", "3", "17"], "s": ["5", "1/9", "11"]}, None),
        *(({f"H.{i}.{j}": "1/2"}, "theorem-4.1.hypotheses") for i in range(3) for j in range(3) if i != j),
        ({"H.2.2": "12/11"}, "theorem-4.1.hypotheses"),
        ({"H.2.2": "1.09091"}, None),
        ({"x.2": "0"}, "theorem-4.1.hypotheses"),
        ({"s.0": "0"}, "theorem-4.1.hypotheses"),
        ({"x": ["1/5", "1", "1/11"]}, "theorem-4.1.hypotheses"),
        ({"x": ["1"], "s": ["2"], "H": [["1"]]}, "theorem-4.1.hypotheses"),
    ],
)
def test_the_counterexample_must_meet_the_theorems_hypotheses(changes, check):
    example = changed(GENERIC, changes)
    assert refusal(changed("conditions", {"witness.theorem_4_1.counterexample": example})) == check


@pytest.mark.parametrize(("name", "count"), [("conditions", 7 + 4), ("recurrence", 2)])
def test_no_identity_is_left_out(name, count):
    assert sum(check.rests_on == "symbolic" for check in audit(sample(name)).checks) == count


def test_a_false_inequality_fails_the_audit(monkeypatch):
    """With 1 = 2(α − δ), which lets α exceed 1/2, Lemma 3.8's bounds fail."""
    usual = identities.variables
    monkeypatch.setattr(identities, "variables", lambda names: [-v if names == "delta" else v for v in usual(names)])
    assert "on [0, 1/2]" in complaint(sample("conditions"))
