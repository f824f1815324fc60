"""Random steps, from hypotheses that hold at a point. Whatever the rules accept must hold there too."""

from contextlib import suppress
from random import Random

import pytest

from certify.arithmetic.ball import Ball
from certify.claims import diag, form, log, norm, sqrt, total
from certify.claims.logic.evaluation import Instance, Undefined
from certify.claims.logic.proof import Proof
from certify.claims.logic.terms import lift, relate
from certify.errors import InputError, Undecided

SYMBOLS = "=≠≤<≥>"
OPERATIONS = [
    *[lambda a, b: a + b, lambda a, b: a - b, lambda a, b: a * b, lambda a, b: a @ b] * 3,
    *[lambda a, b: a / b, lambda a, b: form(a, b), lambda a, b: a**2, lambda a, b: a.T, lambda a, b: total(a)] * 2,
    *[lambda a, b: sqrt(a), lambda a, b: log(a), lambda a, b: diag(a), lambda a, b: norm(a), lambda a, b: a @ b.T],
]


def point(rng, proof):
    """Small values, so that zeros and coincidences are common."""

    def entries(count):
        low = rng.choice([-2, 0, 1])
        return [rng.randint(low, 2) for _ in range(count)]

    terms = [*proof.scalars("a b"), *proof.vectors("x v"), *proof.matrices("H M"), *proof.vectors("u")]
    p, q, r = entries(3)
    values = {"a": entries(1)[0], "b": entries(1)[0], "x": entries(2), "v": entries(2)}
    values |= {"H": [[p + 1, q], [q, r + 1]], "M": [entries(2), entries(2)]}
    values["u"] = [sum(m * x for m, x in zip(row, values["x"], strict=True)) for row in values["M"]]
    _, _, x, _, H, M, u = terms
    proof.given(H.T == H, M @ x == u)
    return terms, Instance({term.label: term for term in terms}, values)


def grow(rng, terms):
    while True:
        with suppress(InputError):
            return rng.choice(OPERATIONS)(rng.choice(terms), rng.choice(terms))


def truth(instance, relation):
    try:
        return instance.holds(relation)
    except Undefined:
        return False


def accepted_steps(seed):
    rng, proof = Random(seed), Proof(None, checking=True)
    terms, instance = point(rng, proof)
    terms += [lift(1), lift(2)]
    for turn in range(30):
        term = rng.choice(terms) if turn < 8 else grow(rng, terms)
        other = rng.choice([0, 0, rng.choice(terms)])
        for symbol in rng.sample(SYMBOLS, len(SYMBOLS)):
            with suppress(InputError, Undecided):
                relation = relate(term, symbol, other)
                if turn < 16 and truth(instance, relation):
                    terms += proof.given(relation)
                    break
                proof.have(relation, *rng.sample(terms, rng.choice([0, 0, 1])))
                terms.append(term)
                yield relation, truth(instance, relation)


@pytest.mark.parametrize("first", range(0, 40, 10))
def test_an_accepted_step_holds_where_the_hypotheses_do(first):
    with Ball(128):
        steps = [(seed, *step) for seed in range(first, first + 10) for step in accepted_steps(seed)]
    assert [(seed, relation) for seed, relation, holds in steps if holds is False] == []
    assert sum(holds is True for _, _, holds in steps) > 50
