"""Where the extracted checker has its own intervals, it still accepts all that the auditor does."""

import json
import random
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest

from certify import thesis_example
from certify.audit import Invalid, audit_bytes, conditions, recurrence
from certify.audit.log import Log
from certify.provers.following import decide
from tests import oracle
from tests.audit import building, convergence_cases, jamming_cases
from tests.audit.documents import changed, refusal, sample
from tests.audit.formulas import GAP, PREVIOUS, S, Term, X, bfgs, constant, identity, lines, term, update
from tests.audit.jamming_cases import boxed
from tests.hardening.cross_check import CHECKER, verdicts

pytestmark = [pytest.mark.coq, pytest.mark.skipif(not CHECKER.exists(), reason="run `make checker` first")]


def words(documents):
    return verdicts([json.dumps(document, default=str).encode() for document in documents])


def claiming(document, found, edits):
    pairs, n = [[str(max(low, 0)), str(high)] for low, high in found], len(found) // 2
    limits = {"gap_limit": pairs[0], "x_limit": pairs[1 : n + 1], "s_limit": pairs[n + 1 :]}
    return changed(document, edits | {"conclusion": {"gap_lower_bound": pairs[0][0], **limits}})


def claiming_the_auditors_ends(document, precision):
    verdict = audit_bytes(json.dumps(document).encode())
    witness = verdict.witness.recurrence
    witness.precision, witness.contraction = precision, (1 + 9 * witness.contraction) / 10
    found = recurrence.audit(verdict.problem, Fraction(document["problem"]["step_fraction"]), witness, Log())
    edits = {"witness.recurrence.precision": precision, "witness.recurrence.contraction": str(witness.contraction)}
    return claiming(document, found, edits)


def test_a_recurrence_that_claims_the_auditors_own_ends():
    rng, edges = random.Random(0), []
    for seed in range(150):
        data, tau = oracle.random_data(seed, 6, seed % 2), rng.choice(["0.999", "0.9", "2/3"])
        document = building.contraction(*data, tau, recurrence=rng.choice([1, 2, 4, 9]))
        with suppress(Invalid):
            edges += [claiming_the_auditors_ends(document, digits) for digits in (30, 12, 5, 3)]
    accepted = [document for document in edges if refusal(document) is None]
    assert len(accepted) > 100
    assert set(words(accepted)) == {"PROVED"}


def test_conditions_that_claim_the_auditors_own_ends():
    """At precisions down to the auditor's least, with each bound a hair inside its check."""
    edges = []
    for seed in range(12):
        document = building.contraction(*oracle.random_data(seed, 6, seed % 2), "0.999", conditions=6)
        with suppress(Invalid):
            verdict = audit_bytes(json.dumps(document).encode())
            for digits in range(40, 10, -3):
                verdict.witness.conditions.precision = digits
                found = conditions.audit(verdict.problem, Fraction("0.999"), verdict.witness.conditions, Log())
                edges.append(claiming(document, found, {"witness.conditions.precision": digits}))
    assert len(edges) > 10
    assert not any(map(refusal, edges))
    assert set(words(edges)) == {"PROVED"}


@pytest.mark.parametrize("cases", [convergence_cases, jamming_cases])
def test_fresh_certificates_at_the_edge(cases):
    rng = random.Random(0)
    documents = [cases.fresh(rng) for _ in range(25)]
    expected = ["INVALID" if refusal(document) else "PROVED" for document in documents]
    assert set(expected) == {"INVALID", "PROVED"}
    assert words(documents) == expected


def line(op, *operands, **more):
    return {"op": op, "of": list(operands), **more}


SKEW = np.array([[0, 2, 0, 1], [3, 0, 1, 0], [0, 1, 0, -4], [-1, 0, 5, 0]])
BASE = [{"op": "x"}, {"op": "s"}, constant(SKEW), constant(np.eye(4, dtype=int)), constant([["1/50"]])]


@pytest.mark.parametrize(
    "lines",
    [
        [line("transpose", 1), line("-", 0, 5)],
        [line("transpose", 0), line("+", 5, 2), line("/", 6, 1)],
        [line("sqrt", 1), line("*", 2, 5), line("@", 6, 2)],
        [line("*", 3, 1), line("solve", 2, 5)],
        [line("-", 4, 1), line("/", 2, 5)],
        [line("pick", 1, 2, 0, at=[[0, 5, 20, 7], [8, 1, 10, 23], [19, 13, 2, 2], [4, 21, 18, 3]])],
    ],
)
def test_each_operation_means_the_same_in_coq(lines):
    """H is I plus a little of the last line. The box is so small that any other H would miss it."""
    last = len(BASE) + len(lines) - 1
    formula = [*BASE, *lines, line("*", 4, last), line("+", 3, last + 1)]
    document = boxed(formula, 8, 3, Fraction(1, 10**12))
    other = changed(document, {"conclusion.scaling.later.4": constant([["1/51"]])})
    assert refusal(document) is None
    assert words([document, other]) == ["PROVED", "INVALID"]


NEWTON = Term("newton", identity(4) + X @ S.T / 9, S)
VERSION_3 = {
    "gap": GAP * SKEW,
    "max": Term("max", X, term(SKEW)),
    "min": Term("min", S.T, term(SKEW)),
    "where": Term("where", term(SKEW), X @ S.T, S @ X.T),
    "where, with a branch undefined": Term("where", GAP, term(SKEW), term(SKEW) / (X - X)),
    "where, at zero": Term("where", 0, X @ S.T, term(SKEW)),
    "newton": Term("pick", NEWTON, at=[[0, 1, 2, 3], [4, 5, 6, 7], [7, 0, 5, 2], [1, 6, 3, 4]]),
    "update": update(identity(4) + term(SKEW) / 9, "3/2", "1/3"),
}


@pytest.mark.parametrize("name", VERSION_3)
def test_each_operation_of_version_3_means_the_same_in_coq(name):
    formula, other = (lines(identity(4) + VERSION_3[name] / share) for share in (50, 51))
    document = changed(boxed(formula, 9, 3, Fraction(1, 10**12)), {"format": "certify-certificate/3"})
    forged = [{"conclusion.scaling.later": other}, {"format": "certify-certificate/2"}]
    assert refusal(document) is None
    assert words([document, *(changed(document, edits) for edits in forged)]) == ["PROVED", "INVALID", "INVALID"]


TINY, RESIDUAL, CURVATURE = Fraction(1, 10**40), X - PREVIOUS @ S, S.T @ PREVIOUS @ S
UPDATED = bfgs(PREVIOUS)


@pytest.mark.parametrize(
    ("later", "word"),
    [
        (PREVIOUS + X * X.T * (1 / (X.T @ S)) - (PREVIOUS @ S) * (PREVIOUS @ S).T / CURVATURE, "PROVED"),
        (Term("max", UPDATED, UPDATED), "PROVED"),
        (bfgs(PREVIOUS * Term("sqrt", CURVATURE / CURVATURE)), "PROVED"),
        (bfgs(PREVIOUS + identity(4) * TINY), "INVALID"),
        (UPDATED + RESIDUAL @ S.T / (S.T @ S) * TINY, "INVALID"),
        (UPDATED + term(TINY), "INVALID"),
        (UPDATED + (X.T * S - S.T * X) * TINY, "INVALID"),
        (UPDATED + UPDATED * identity(4) * TINY, "INVALID"),
        (Term("where", 0 - X.T @ S, UPDATED, UPDATED * (1 + TINY)), "INVALID"),
        (Term("max", UPDATED, UPDATED * (1 + TINY)), "INVALID"),
    ],
)
def test_the_words_tell_bfgs_from_what_is_within_a_hair_of_it(later, word):
    document = changed("jamming-drift", {"conclusion.scaling.later": lines(later)})
    assert refusal(document) == (None if word == "PROVED" else "jamming.idempotent")
    assert words([document]) == [word]


def projected(H, x, s):
    P = np.eye(len(x)) - np.outer(x, s) / (x @ s)
    return P @ H @ P.T + np.outer(x, x) / (x @ s)


def guarded_rank_one(H, x, s):
    return H + np.outer(x - H @ s, s) / max(s @ s, 1e-12)


def scaled_by_a_root(H, x, s):
    H = np.sqrt(x @ s / (s @ H @ s)) * H
    return H + np.outer(x, x) / (x @ s) - np.outer(H @ s, H @ s) / (s @ H @ s)


@pytest.mark.parametrize("rule", [projected, guarded_rank_one, scaled_by_a_root])
def test_other_undamped_updates_are_proved(rule):
    def scaling(x, s, previous):
        return rule(np.eye(len(x)) if previous is None else previous, x, s)

    document = decide(thesis_example(), scaling, Fraction("0.999"), None).to_dict()
    assert "drift" in document["witness"]
    assert words([document]) == ["PROVED"]


def test_a_line_that_nothing_needs_may_be_undefined_but_not_misshapen():
    rng, formula = random.Random(0), sample("jamming-drift")["conclusion"]["scaling"]["later"]
    last, names = len(formula) - 1, ["+", "max", "where", "transpose", "@", "solve", "newton", "update", "pick"]
    more = {"update": {"rows": [["1", "0"]]}, "pick": {"at": [[3], [15]]}}
    documents = []
    for op in names * 20:
        count = 3 if op == "where" else 1 if op in ("transpose", "update", "pick") else 2
        unneeded = line(op, *rng.choices(range(last + 2), k=count), **more.get(op, {}))
        later = [*formula, unneeded, line("max", last, last)]
        documents.append(changed("jamming-drift", {"conclusion.scaling.later": later}))
    expected = ["INVALID" if refusal(document) else "PROVED" for document in documents]
    assert min(map(expected.count, ["INVALID", "PROVED"])) > 30
    assert words(documents) == expected
