"""The extracted checker's verdict stands alone: it has the data or their digest, every figure, and the failed check."""

import json
import random
import re
from fractions import Fraction

import pytest

from certify.audit.digest import digests
from tests.audit import building
from tests.audit.documents import SAMPLES, audit, changed, leaves, sample
from tests.hardening.cross_check import CHECKER, reports

pytestmark = [pytest.mark.coq, pytest.mark.skipif(not CHECKER.exists(), reason="run `make checker` first")]

DOCUMENTS = [json.loads(path.read_bytes()) for path in sorted(SAMPLES.glob("*.json"))]
HAIR = Fraction(1, 3**200)


def said(*documents):
    return reports([json.dumps(document, default=str).encode() for document in documents])


def test_both_checkers_print_the_same_digests():
    for document, report in zip(DOCUMENTS, said(*DOCUMENTS), strict=True):
        assert dict(re.findall(r"SHA-256 of the (\w+): (\w+)", report)) == digests(audit(document))


def test_the_digest_is_of_the_data_and_not_of_how_they_are_written():
    row = {"columns": [0, 1, 2, 3], "values": ["2/2", "0.2e1", "-0", "3/2"]}
    respelt = changed("optimal", {"problem.A.0": row, "problem.name": "another", "problem.constant": "7.00"})
    assert said(respelt) == said(sample("optimal"))


def test_every_figure_of_a_conclusion_is_printed():
    for document, report in zip(DOCUMENTS, said(*DOCUMENTS), strict=True):
        printed = set(map(Fraction, re.findall(r"(?<![\w.])-?\d+(?:/\d+|(?:\.\d+)?(?:e-?\d+)?)(?!\w)", report)))
        stated = {
            Fraction(value)
            for path, value in leaves(document["conclusion"])
            if re.fullmatch(r"-?\d[-\d./e]{0,19}", str(value)) and not re.match("scaling|direction", path)
        }
        assert stated <= printed


def test_margins_below_zero_are_seen():
    margins = {f"conclusion.optimum.{key}": "-5" for key in ("primal_excess", "dual_shortfall")}
    [report] = said(changed("recurrence", margins))
    assert "at least -5 above the optimal value, and the dual at least -5 below it" in report


def test_long_bounds_are_rounded_the_safe_way():
    low, high = Fraction("0.9") - HAIR, 1 + HAIR
    edits = {"gap_lower_bound": low, "gap_limit": [low, high], "x_limit.0": [-high, high]}
    [report] = said(changed("recurrence", {f"conclusion.{key}": value for key, value in edits.items()}))
    assert re.search(r"at least 0\.89{18,}, which", report)
    assert re.search(r"gap in \[0\.89{18,}, 1\.0{18,}1\]", report)
    assert re.search(r"x in \[\[-1\.0{18,}1, 1\.0{18,}1\]", report)


def test_a_value_is_exact_or_cut_short_at_a_true_digit():
    rng, nothing = random.Random(0), {key: [] for key in ("c", "A", "row_lower", "row_upper", "lower", "upper")}
    sizes = [(rng.choice([1, 3, 30, 70]), rng.choice([0, 2, 30, 70]), rng.randint(-40, 40)) for _ in range(400)]
    values = [Fraction(rng.randint(-(10**a), 10**a), rng.randint(1, 10**b)) * Fraction(10) ** k for a, b, k in sizes]
    documents = [
        building.document("optimum", {}, {"status": "optimal", "objective": str(value)}, {"x": [], "y": []})
        | {"problem": nothing | {"sense": "min", "constant": str(value)}}
        for value in values
    ]
    for value, report in zip(values, said(*documents), strict=True):
        text = re.search(r"Its minimum is (\S+) ", report)[1]
        shown = Fraction(text.replace("...", ""))
        assert (0 < 1 - shown / value < Fraction(1, 10**19)) if "..." in text else shown == value


@pytest.mark.parametrize(
    ("name", "edits", "check"),
    [
        ("ray", {"conclusion.gap_lower_bound": "0.18"}, "the stated floor is at most the gap at the ends"),
        ("ray", {"conclusion.gap_lower_bound": "0"}, "the stated floor is positive"),
        ("ray", {"witness.p.0": "1"}, "A p = 0"),
        ("ray-phi", {"problem.phi": "-1"}, "phi >= 0"),
        ("conditions", {"witness.conditions.bounds.H_least": "0.2"}, "H_least is positive and below the eigenvalues"),
        ("conditions", {"witness.conditions.blocking_index": 1}, "Condition 1 holds"),
        ("conditions", {"witness.conditions.bounds.H_norm": "1000"}, "Condition 2 holds: (3.17)"),
        ("conditions", {"witness.conditions.factors.step": "0.0019"}, "the factor step is from 2 (1 - tau)"),
        ("conditions", {"witness.theorem_4_1.counterexample.s.0": "2"}, "the counterexample to Theorem 4.1 is off"),
        ("recurrence", {"witness.recurrence.contraction": "0.1"}, "the steps contract by the recurrence's factor"),
        ("optimal", {"conclusion.objective": "23"}, "the stated objective is that of x"),
        ("optimal", {"witness.x.0": "5"}, "x meets every bound"),
        ("optimal", {"problem.row_upper.0": "-10"}, "x meets every row"),
        ("infeasible", {"witness.y": ["0", "0"]}, "y makes 0 exceed itself"),
        ("unbounded", {"witness.ray": ["0", "0", "0"]}, "the objective improves along the ray"),
        ("box", {"conclusion.gap_lower_bound": "1"}, "the stated floor is at most that of each cell"),
        ("box", {"witness.cells": []}, "the cells cover the box"),
        ("convergence-saddle", {"conclusion.gap_factor": "0.4"}, "the stated factor is 1 minus the step fraction"),
        ("jamming", {"conclusion.late_gap_upper_bound": "0.49"}, "the stated upper bound is at least the gap"),
        ("jamming", {"witness.blocking": 0}, "the box has room"),
        ("jamming-orders", {"witness.basis": [0, 0]}, "the columns of A in the basis make an invertible matrix"),
        ("jamming-separate", {"witness.dual_blocking": 0}, "each step length has one blocking entry"),
        ("jamming-separate", {"witness.blocking": 1}, "the formula is defined"),
    ],
)
def test_the_check_that_failed_is_named(name, edits, check):
    [report] = said(changed(name, edits))
    assert report.startswith(f"INVALID\nBecause:\n  could not confirm that {check}")
