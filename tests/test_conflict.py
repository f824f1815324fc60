"""A conflict adds up to a contradiction, and is called irreducible just when no member can be spared."""

import json
import random
from collections import Counter
from fractions import Fraction
from pathlib import Path

import pytest

from certify import Certificate, Problem, prove_optimum, read_problem
from certify.arithmetic.linear import rank


def status(members):
    """Of these inequalities alone, by the prover and its auditor."""
    names = sorted({name for member in members for name, _ in member.terms}) or ["x"]
    signs = [-1 if member.side == "lower" else 1 for member in members]
    A = [
        [sign * dict(member.terms).get(name, 0) for name in names] for sign, member in zip(signs, members, strict=True)
    ]
    b = [sign * member.bound for sign, member in zip(signs, members, strict=True)]
    return prove_optimum(Problem.from_linprog([0] * len(names), A or None, b or None, bounds=(None, None))).status


def assert_adds_up(certificate, program):
    """From the kinds, names, sides and multipliers alone."""
    left, right = Counter(), 0
    for kind, name, side, multiplier, *_ in certificate.conflict:
        k = (program.row_names if kind == "row" else program.column_names).index(name)
        signed = multiplier if side == "lower" else -multiplier
        assert multiplier > 0
        for j, a in program.A.rows[k] if kind == "row" else [(k, 1)]:
            left[j] += signed * a
        right += signed * getattr(program, f"row_{side}" if kind == "row" else side)[k]
    assert not any(left.values())
    assert right > 0


def edited(problem, change):
    document = prove_optimum(problem).to_dict()
    change(document)
    return Certificate(json.dumps(document).encode())


def test_no_member_of_a_random_conflict_can_be_spared():
    generator, sizes = random.Random(0), Counter()
    for _ in range(60):
        A = [[generator.choice([-2, -1, 0, 0, 1, 3]) for _ in range(4)] for _ in range(6)]
        b = [generator.randint(-4, 3) for _ in A]
        bounds = [generator.choice([(0, None), (-1, 2), (None, None), (1, 1)]) for _ in range(4)]
        problem = Problem.from_linprog([1] * 4, A[:4], b[:4], A[4:], b[4:], bounds)
        if members := (certificate := prove_optimum(problem)).conflict:
            assert_adds_up(certificate, problem.program)
            assert certificate.conflict_is_irreducible
            assert all(status(members[:k] + members[k + 1 :]) == "optimal" for k in range(len(members)))
            sizes[len(members)] += 1
    assert sizes.total() > 30
    assert len(sizes) > 2


def test_the_example_on_screen_in_json_and_in_the_reports(cli, root):
    path = root / "examples/conflict.lp"
    out = cli("optimum", path, "-o", "proof.json")[1]
    assert "An irreducible conflict of 2 rows and 2 bounds:" in out
    assert "row       blend  upper  1                  iron - 2 scrap <= 0\n" in out
    assert "that gives 0 >= 1." in out
    assert "furnace" not in out
    result = json.loads(cli("optimum", path, "--json")[1])
    assert result["conflict_is_irreducible"] is True
    assert [[member[key] for key in ("kind", "name", "side", "multiplier")] for member in result["conflict"]] == [
        ["row", "order", "lower", "1"],
        ["row", "blend", "upper", "1"],
        ["variable", "steel", "upper", "1"],
        ["variable", "scrap", "upper", "2"],
    ]
    assert (
        cli("report", "proof.json", "-o", "report.html")[0] == cli("report", "proof.json", "-o", "report.tex")[0] == 0
    )
    assert "row blend: iron - 2 scrap &lt;= 0" in Path("report.html").read_text()
    assert "An irreducible conflict" in Path("report.tex").read_text()


def test_a_sum_of_two_conflicts_is_not_called_irreducible(cli):
    problem = Problem.from_linprog([0, 0], [[1, 0], [0, 1]], [-1, -1])
    certificate = edited(problem, lambda document: document["witness"].update(y=["-1", "-1"]))
    assert (len(certificate.conflict), certificate.conflict_is_irreducible) == (4, False)
    certificate.save("proof.json")
    cli("report", "proof.json", "-o", "report.html")
    assert "Some of them can be spared" in (page := Path("report.html").read_text())
    assert "irreducible" not in page


def test_a_rank_that_was_not_checked_is_not_claimed(cli, root, monkeypatch):
    monkeypatch.setattr(rank, "MAX_DENSE_CELLS", 0)
    out = cli("optimum", root / "examples/conflict.lp")[1]
    assert "was not checked" in out
    assert "irreducible" not in out


@pytest.mark.parametrize(
    ("row", "sides", "expected"),
    [
        (["2"], ["3", "1"], ["2 x1 >= 3", "2 x1 <= 1"]),
        (["0"], ["3", "1"], ["0 >= 3"]),
        (["0"], ["0", "-1"], ["0 <= -1"]),
    ],
)
def test_crossed_sides_in_a_certificate_without_names(row, sides, expected):
    def cross(document):
        document["problem"] |= {"A": [row], "row_lower": sides[:1], "row_upper": sides[1:]}
        document["witness"]["y"] = ["0"]
        del document["problem"]["row_names"], document["problem"]["column_names"]

    certificate = edited(Problem([[1]], b=[-1], c=[0]), cross)
    assert [member.inequality for member in certificate.conflict] == expected
    assert (certificate.conflict[0].name, certificate.conflict_is_irreducible) == ("r1", True)


def test_a_conflict_that_float64_cannot_see():
    problem = Problem.from_linprog([0, 0], [[1, 1], [1, 0]], [1, 5], [[1, 1]], [1 + Fraction(1, 10**400)])
    certificate = prove_optimum(problem)
    assert [member.name for member in certificate.conflict] == ["ub1", "eq1"]
    assert certificate.conflict_is_irreducible


def test_a_feasible_program_has_none():
    assert (prove_optimum().conflict, prove_optimum().conflict_is_irreducible) == (None, None)


@pytest.mark.slow
def test_netlibs_infeasible_programs(netlib):
    if not (files := sorted(netlib.with_name("netlib-infeasible").glob("*.mps.gz"))):
        pytest.skip("there is no folder netlib-infeasible beside CERTIFY_NETLIB")
    for problem in map(read_problem, files):
        assert_adds_up(certificate := prove_optimum(problem), problem.program)
        assert certificate.conflict_is_irreducible, problem.name
