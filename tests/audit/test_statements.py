"""A verdict says what was checked, and no more."""

from fractions import Fraction
from itertools import permutations
from types import SimpleNamespace

import pytest

from certify.audit import exact, problem, reading
from certify.audit.log import Log
from tests import oracle
from tests.audit import building
from tests.audit.documents import audit, changed, refusal, sample

A, E, _ = oracle.THESIS


def said(document):
    return "\n".join(audit(document).statement)


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        (
            "conditions",
            [
                "the thesis's, (3.6)–(3.8): A = [[-4, 1, -11, 11], [-16, 3, 12, 0]], x⁰ = [1, 1, 1, 1],",
                "0.999 does not converge to an optimal pair (Theorem 3.3): xᵀs ≥ 0.490153654 at",
                "lies in [0.490153654, 0.4901536579]",
                "is at least 0.121519 above the optimal value, and the dual objective at least 0.368634",
                "Theorem 4.1 is false as printed",
                "off the central path",
            ],
        ),
        ("recurrence", ["is A = [[1, 2, 0, -1], [0, 1, 3, 1]], x⁰ = [1, 2, 0.5, 3], s⁰ = [2, 1, 1, 1/3]."]),
        ("ray", ["xᵀs ≥ 64659989/360273144 at", "Theorem 3.3"]),
        ("ray-embedded", ["embedding (14 × 28, x⁰ = s⁰ = e) of the 4 × 4 program", "not about that program"]),
        ("optimal", ["The 4 × 4 linear program in the certificate has the maximum 22.75."]),
        ("infeasible", ["The 2 × 3 linear program in the certificate is infeasible."]),
        ("unbounded", ["is feasible, and its objective is unbounded."]),
    ],
)
def test_the_statement_has_the_certificates_claims(name, phrases):
    statement = said(sample(name))
    assert [phrase for phrase in phrases if phrase not in statement] == []
    assert ("Theorem 4.1" in statement) == (name == "conditions")


@pytest.mark.parametrize(
    "data",
    [
        ([*A, [0, 0, 0, 0]], E, E),
        ([A[0], [-16, 3, 12, 1]], E, E),
        ([A[0], [-16, 3, 12, -1]], E, E),
        *((A, x, s) for other in ([1, 1, 1, 2], [1, 1, 1, "1/2"]) for x, s in ((E, other), (other, E), (other, other))),
    ],
)
def test_another_problem_is_not_called_the_thesiss(data):
    for document in (building.ray(*data), building.contraction(*data, "0.999", recurrence=3)):
        assert "is the thesis" not in said(document)
        assert "Theorem 3.3" not in said(document)


@pytest.mark.parametrize(("x0", "is_said"), [(E, False), ([3, 3, 3, 3], True), ([1, 2, 1, 1], True)])
def test_a_first_scaling_that_is_not_the_thesiss_is_named(x0, is_said):
    for document in (building.ray(A, x0, E), building.contraction(A, x0, E, "0.999", recurrence=3)):
        assert ("The first scaling is update (3.9) of I" in audit(document).statement[0]) == is_said


@pytest.mark.parametrize("tau", ["0.998", "0.9991", "999/1001"])
def test_another_step_fraction_is_not_theorem_3_3(tau):
    statement = said(building.contraction(A, E, E, tau, recurrence=3))
    assert f"step fraction {tau} does not converge to an optimal pair:" in statement


@pytest.mark.parametrize(
    ("height", "width", "a", "x", "s", "printed"),
    [
        (2, 16, 1, 1, 1, True),
        (16, 2, 1, 1, 1, True),
        (3, 11, 1, 1, 1, False),
        (9, 4, 1, 1, 1, False),
        *((2, 4, *entries, False) for entries in permutations([1, 1, 10**30])),
    ],
)
def test_data_are_printed_only_if_they_are_few_and_short(height, width, a, x, s, printed):
    A, x0, s0 = ([Fraction(entry)] * width for entry in (a, x, s))
    log = Log()
    problem.read_start(SimpleNamespace(A=[A] * height, x0=x0, s0=s0, embedding_of=None), None, log)
    assert log.statement[0].startswith("The problem is A = [[" if printed else f"The problem is the {height} × {width}")


def test_an_embedded_program_is_described_by_its_own_size():
    data = reading.read(problem.START, {"embedding_of": sample("infeasible")["problem"]})
    log = Log()
    problem.read_start(data, None, log)
    assert "(9 × 18, x⁰ = s⁰ = e) of the 2 × 3 program" in log.statement[0]


def test_a_check_names_its_entry_counting_from_1():
    says = " ".join(check.says for name in ("ray", "conditions") for check in audit(sample(name)).checks)
    assert [
        words for words in ("entry 4 of the first d_x", "entry 1 of the first d_s", "i* = 4,") if words not in says
    ] == []


@pytest.mark.parametrize("text", ["0", "-1/3", "1e-9", "0.0009765625", "-123456789012345678901234567890123.5", "7/30"])
def test_a_number_is_written_exactly(text):
    assert exact.written(Fraction(text)) == text


@pytest.mark.parametrize(
    ("name", "cited"),
    [
        ("conditions", ["iterates_exist", "lemma_3_8", "theorem_3_14", "pivots", "monotone seq", "theorem_4_1"]),
        (
            "recurrence",
            ["direction_recurrence", "four_numbers", "general_contraction", "objectives_monotone", "Weak duality"],
        ),
        ("ray", ["iterates_exist", "broyden_in_class", "ray_theorem", "ray_witness_bound", "first_scaling_inverse"]),
        ("ray-phi", ["broyden_in_class", "broyden_iterates_exist", "first_broyden_inverse"]),
        ("optimal", ["Weak duality"]),
    ],
)
def test_the_verdict_names_each_theorem_that_it_uses_once(name, cited):
    trusted = audit(sample(name)).trusted
    assert [sum(words in line for line in trusted) for words in cited] == [1] * len(cited)


def test_the_test_of_pivots_is_named_wherever_it_is_used():
    claim = {"conclusion.theorem_4_1": "false as printed, true as corrected"}
    part = {"witness.theorem_4_1": sample("conditions")["witness"]["theorem_4_1"]}
    for document in (changed("recurrence", claim | part), building.contraction(A, E, E, "0.999", conditions=4)):
        assert any("pivots" in line for line in audit(document).trusted)
    assert refusal(changed("recurrence", claim)) == refusal(changed("recurrence", part)) == "shape"


NOTHING = {"sense": "min", "c": [], "constant": "-3", "lower": [], "upper": []}


@pytest.mark.parametrize(
    ("rows", "y", "status", "check"),
    [
        ([], [], "optimal", None),
        ([], [], "infeasible", "lp.contradiction"),
        ([], [], "unbounded", "lp.improves"),
        ([("0", "0")], ["5"], "optimal", None),
        ([("0", "0")], ["5"], "infeasible", "lp.contradiction"),
        ([("1e-99", None)], ["1"], "infeasible", None),
        ([("1e-99", None)], ["0"], "optimal", "lp.feasible"),
        ([("-1", None)], ["1"], "infeasible", "lp.contradiction"),
        ([("-1", None)], ["-1"], "infeasible", "lp.dual_feasible"),
        ([(None, "1")], ["1/2"], "infeasible", "lp.dual_feasible"),
    ],
)
def test_a_program_with_no_variables(rows, y, status, check):
    limits = {"A": [[] for _ in rows], "row_lower": [a for a, _ in rows], "row_upper": [b for _, b in rows]}
    document = building.optimum(NOTHING | limits, {"x": [], "y": y, "ray": []}, status)
    assert refusal(document) == check
    if status == "optimal" and not check:
        assert said(document).endswith("has the minimum -3.")
