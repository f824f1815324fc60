"""What Coq does not prove of its intervals: that they are as narrow as the auditor's, and state the right figures."""

import json
import operator
import random
import re
from fractions import Fraction

import pytest

from certify.audit.intervals import Interval, Precision, ends

OPERATIONS = {"iadd": operator.add, "isub": operator.sub, "imul": operator.mul, "idiv": operator.truediv}
HEAD = """From Coq Require Import ZArith QArith.
From Certify Require Import Decimals Intervals.
Definition inside X (low high : Q) :=
  match exact_ends X with Some (a, b) => andb (Qle_bool low a) (Qle_bool b high) | None => false end.
"""


@pytest.fixture
def answers(coqc, root, tmp_path):
    theories = root / "proofs" / "coq"
    if not (theories / "intervals" / "Intervals.vo").exists():
        pytest.skip("run `make -C proofs/coq` first")

    def run(tests):
        (tmp_path / "cases.v").write_text(HEAD + "".join(f"Eval vm_compute in {test}.\n" for test in tests))
        result = coqc(tmp_path / "cases.v", "-w", "none", "-R", theories, "Certify")
        assert result.stderr == ""
        return [word == "true" for word in re.findall(r"= (true|false)", result.stdout)]

    return run


def fraction(value):
    return f"({value.numerator} # {value.denominator})"


def between(interval):
    def decimal(end):
        exponent = end.as_tuple().exponent
        return f"(Dec ({Fraction(end) / Fraction(10) ** exponent}) ({exponent}))"

    return f"(Between {decimal(interval.low)} {decimal(interval.high)})"


def inside(term, interval):
    return f"inside ({term}) {' '.join(map(fraction, ends(interval)))}"


@pytest.mark.coq
def test_no_operation_is_wider_than_the_auditors(answers):
    rng, tests = random.Random(0), []

    def number(digits):
        """Often beside a power of ten, where a count of digits slips and a difference cancels."""
        top = rng.choice([0, 1, 10**digits - 1, 10 ** (digits - 1) + 1, rng.randrange(10**digits)])
        return rng.choice([-1, 1, 1]) * top * Fraction(10) ** rng.choice([0, 1, -digits, rng.randint(-40, 40)])

    while len(tests) < 600:
        digits = rng.choice([1, 2, 3, 7, 20])
        enclose, name = Precision(digits), rng.choice(list(OPERATIONS))
        pairs = [sorted([number(digits), number(digits)]) for _ in range(2)]
        a, b = (Interval(enclose(low).low, enclose(high).high, enclose) for low, high in pairs)
        if name != "idiv" or b.low > 0:
            tests.append(inside(f"{name} {digits} {between(a)} {between(b)}", OPERATIONS[name](a, b)))
        value = number(30) / rng.randrange(1, 10 ** rng.randint(1, 30))
        tests.append(inside(f"ifraction {digits} {fraction(value)}", enclose(value)))
    assert [test for test, passes in zip(tests, answers(tests), strict=True) if not passes] == []


@pytest.mark.coq
def test_what_may_be_undefined_or_too_long_to_write_passes_no_test(answers):
    tests = [
        "surely_gt0 (idiv 9 ione (iwhole 3))",
        "surely_gt0 (idiv 9 ione (Between (Dec 0 0) (Dec 1 0)))",
        "surely_le (imul 9 izero (idiv 9 ione izero)) ione",
        "inside (iadd 9 ione (Between (Dec (-1) (-1000000000000)) (Dec 0 0))) (99 # 100) 1",
        "inside (Between (Dec 0 0) (Dec 1 1000000000000)) 0 1",
    ]
    assert answers(tests) == [True, False, False, True, False]


def test_the_headline_states_the_conclusion_of_the_committed_certificate(root):
    conclusion = json.loads((root / "proofs" / "thesis-contraction.json").read_text())["conclusion"]
    source = (root / "proofs" / "coq" / "definitions" / "ThesisLimits.v").read_text().replace(" # ", "/")
    stated = dict(re.findall(r"(\w+) := ([^{]*?)(?=;\s*\w+ :=|\s*\|})", source))
    best = conclusion["optimum"]
    wanted = conclusion | best | {"optimal_x": best["x"], "optimal_s": best["s"]}

    def numbers(text):
        return [Fraction(word) for word in re.findall(r"-?\d[\d./e-]*", str(text))]

    assert len(stated) == 8
    assert {key: numbers(text) for key, text in stated.items()} == {key: numbers(wanted[key]) for key in stated}
