"""The export, read by a checker written from VIPR's specification (version 1.0) with none of the product's code."""

import random
from collections import Counter
from fractions import Fraction

import pytest

from certify import Certificate, InputError, load_certificate, prove_optimum, read_problem
from certify.audit import Invalid
from certify.export.vipr import vipr_text
from tests.audit import building
from tests.audit.documents import SAMPLES, audit, changed
from tests.hardening.fuzz_certificates import random_program

SENSES = {"G": 1, "E": 0, "L": -1}


def check(text):
    """What the file proves: "infeasible", or the optimal value."""
    lines = text.splitlines()
    words = iter(" ".join(lines[lines.index("VER 1.0") + 1 :]).split())
    assert all(line.startswith("% ") for line in lines[: lines.index("VER 1.0")])

    def after(*expected):
        assert tuple(next(words) for _ in expected) == expected
        return next(words)

    def sparse(count, limit):
        pairs = [(int(next(words)), Fraction(next(words))) for _ in range(int(count))]
        assert len(dict(pairs)) == len(pairs)
        assert all(0 <= k < limit for k, _ in pairs)
        return dict(pairs)

    def constraint():
        name, sense, side, count = (next(words) for _ in range(4))
        return name, SENSES[sense], Fraction(side), objective if count == "OBJ" else sparse(count, n)

    n = int(after("VAR"))
    assert len({next(words) for _ in range(n)}) == n
    sign = {"min": 1, "max": -1}[after("INT", "0", "OBJ")]
    objective = sparse(next(words), n)
    m, bounds = int(after("CON")), int(next(words))
    constraints = [constraint() for _ in range(m)]
    assert constraints  # The specification allows none, but VIPR's own checker does not.
    assert len({name for name, *_ in constraints}) == m
    assert all(len(terms) == 1 for *_, terms in constraints[:bounds])
    if (value := after("RTP")) == "range":
        value = Fraction(next(words))
        assert Fraction(next(words)) == value
        after("SOL", "1")
        x = sparse(next(words), n)
        for _, sense, side, terms in [*constraints, ("", 0, value, objective)]:
            slack = sum(a * x.get(j, 0) for j, a in terms.items()) - side
            assert sense * slack >= 0 if sense else slack == 0
    else:
        assert (value, after("SOL")) == ("infeas", "0")
    assert after("DER") == "1"
    _, sense, side, terms = constraint()
    left, right = Counter(), 0
    for k, multiplier in sparse(after("{", "lin"), m).items():
        assert multiplier * constraints[k][1] * sense >= 0
        right += multiplier * constraints[k][2]
        left.update({j: multiplier * a for j, a in constraints[k][3].items()})
    assert list(words) == ["}", "-1"]
    assert {j: a for j, a in left.items() if a} == terms
    assert sense * (right - side) >= 0
    assert (not terms and sense * side > 0) if value == "infeas" else (sense, side, terms) == (sign, value, objective)
    return "infeasible" if value == "infeas" else value


def test_seeded_certificates_keep_their_conclusions():
    rng, seen = random.Random(0), Counter()
    for _ in range(2500):
        document = building.optimum(*random_program(rng), rng.choice(["optimal", "infeasible"]))
        try:
            audit(document)
        except Invalid:
            continue
        certificate = Certificate(changed(document, {}))
        assert check(vipr_text(certificate)) == (
            "infeasible" if certificate.objective is None else certificate.objective
        )
        seen[certificate.status, document["problem"]["sense"]] += 1
    assert len(seen) == 4
    assert min(seen.values()) > 20


def test_the_checker_here_can_refuse(root):
    text = vipr_text(prove_optimum(read_problem(root / "examples" / "workshop.mps")))
    assert check(text) == 479
    for old, new in [("479", "480"), ("479", "478"), (" L 40 ", " L 41 "), ("OBJ max", "OBJ min")]:
        with pytest.raises(AssertionError):
            check(text.replace(old, new))


def test_a_program_with_no_constraint_gets_a_true_one():
    free = {"sense": "max", "c": ["0"], "constant": "0", "lower": [None], "upper": [None]}
    edits = {"problem": free | {"A": [], "row_lower": [], "row_upper": []}, "witness": {"x": ["5"], "y": []}}
    assert check(vipr_text(Certificate(changed("optimal", edits | {"conclusion.objective": "0"})))) == 0


def test_names_and_notes_stay_text():
    labels = {"problem.column_names": ["OBJ", "a b", "a_b", "%\né"], "problem.notes": ["one\nVER 1.0 é"]}
    text = vipr_text(Certificate(changed("optimal", labels | {"format": "certify-certificate/2"})))
    assert (check(text), text.isascii()) == (Fraction(91, 4), True)


@pytest.mark.parametrize("name", ["v1-unbounded", "v1-ray"])
def test_what_the_format_cannot_hold_is_refused(name):
    with pytest.raises(InputError, match="has no form"):
        vipr_text(load_certificate(SAMPLES / f"{name}.json"))


@pytest.mark.parametrize("name", ["afiro", "boeing2", "forplan", "recipe", "vtpbase"])
def test_netlib(netlib, name):
    certificate = prove_optimum(read_problem(netlib / f"{name}.mps.gz"))
    assert check(vipr_text(certificate)) == certificate.objective
