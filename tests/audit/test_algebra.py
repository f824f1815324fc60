"""The symbolic checks can fail."""

import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certify.audit import identities
from certify.audit.algebra import ONE, Polynomial
from tests.audit.documents import refusal, sample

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
    assert refusal(sample(name)) == "algebra"
