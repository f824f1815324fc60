import json
from pathlib import Path

import pytest

from certify.cli.optimum import cell

PLAN = """NAME plan
OBJSENSE
    MAX
ROWS
 N profit
 L wood
COLUMNS
    chairs profit 2 wood 3
    tables profit 1 wood 2
RHS
    rhs wood 1 profit -10
ENDATA
"""


def write(**data):
    Path("problem.json").write_text(json.dumps(data))
    return "problem.json"


def words(out):
    return [line.split() for line in out.splitlines()]


def test_the_thesis_example_prints_3_10(cli):
    code, out, _ = cli("optimum")
    assert code == 0
    assert "Status: optimal\nObjective: 13/32 = 0.40625\n" in out
    for row in (["x1", "47/224", "0"], ["x2", "0", "39/32"], ["x3", "11/56", "0"], ["x4", "0", "19/8"]):
        assert row in words(out)
    assert "Weak duality" in out
    assert out.endswith("thesis.optimum.certificate.json\n")
    assert cli("audit", "thesis.optimum.certificate.json")[0] == 0


def test_a_maximum_is_shown_by_name_in_its_own_sense(cli):
    Path("plan.mps").write_text(PLAN)
    _, out, _ = cli("optimum", "plan.mps", "-o", "out.json")
    assert "Objective: 32/3 ≈ 10.6666666666667\n" in out
    assert ["chairs", "1/3", "0"] in words(out)
    assert ["tables", "0", "-1/3"] in words(out)
    assert ["wood", "2/3"] in words(out)
    assert "A dual is the rate at which the maximum changes" in out
    assert cli("audit", "out.json", "--problem", "plan.mps")[0] == 0
    result = json.loads(cli("optimum", "plan.mps", "--json")[1])
    assert result["solution"] == {"chairs": "1/3", "tables": "0"}
    assert result["reduced_costs"] == {"chairs": "0", "tables": "-1/3"}
    assert result["duals"] == {"wood": "2/3"}


def test_a_long_table_is_printed_by_its_nonzeros(cli):
    path = write(A=[[3] * 41], b=[1], c=list(range(41, 0, -1)))
    out = cli("optimum", path)[1]
    assert "x*: nonzero for 1 of 41 variables.\nVariable  x*\nx41       1/3\n\n" in out
    assert ["r1", "1/3"] in words(out)
    result = json.loads(cli("optimum", path, "--json")[1])
    assert (len(result["solution"]), result["solution"]["x41"], result["notes"]) == (41, "1/3", [])


def test_the_json_has_the_witness_that_there_is_no_optimum(cli):
    result = json.loads(cli("optimum", write(A=[[1, 1]], b=[-1], c=[0, 0]), "--json")[1])
    assert (result["farkas_multipliers"], result["solution"], result["duals"]) == ({"r1": "-1"}, None, None)
    result = json.loads(cli("optimum", write(A=[[1, -1]], b=[1], c=[-1, 0]), "--json")[1])
    assert (result["feasible_point"], result["ray"]) == ({"x1": "1", "x2": "0"}, {"x1": "1", "x2": "1"})


def test_a_ray_is_printed_by_its_nonzeros(cli):
    out = cli("optimum", write(A=[[1, -1] + [1] * 60], b=[1], c=[-1, 0] + [1] * 60))[1]
    assert "Ray: nonzero for 2 of 62 variables.\nVariable  Ray\nx1        1\nx2        1\n" in out


def test_a_list_that_is_cut_short_says_so(cli, monkeypatch):
    monkeypatch.setattr("certify.cli.optimum.LONGEST_LIST", 1)
    assert "… and 2 more: --json gives them all, as conflict." in cli("optimum", write(A=[[1, 1]], b=[-1], c=[0, 0]))[1]


def test_crossed_bounds_are_named(cli):
    Path("plan.mps").write_text(PLAN.replace("ENDATA", "BOUNDS\n LO b tables 2\n UP b tables 1\nENDATA"))
    assert "the lower bound of 'tables' exceeds its upper bound" in cli("optimum", "plan.mps")[1]


@pytest.mark.parametrize(
    ("A", "b", "status", "objective", "heading"),
    [
        ([[3, 3]], [1], "optimal", "-1/3", "x*"),
        ([[1, 1]], [-1], "infeasible", None, "Farkas multiplier"),
        ([[1, -1]], [1], "unbounded", None, "Ray"),
    ],
)
def test_each_status(cli, A, b, status, objective, heading):
    path = write(A=A, b=b, c=[-1, 0])
    code, out, _ = cli("optimum", path, "--json", "-o", "out.json")
    expected = {"verdict": "proved", "status": status, "objective": objective, "certificate": "out.json"}
    assert code == 0
    assert expected.items() <= json.loads(out).items()
    assert cli("audit", "out.json", "--problem", path)[0] == 0
    assert heading in cli("optimum", path)[1]


def test_an_objective_of_over_4300_digits_is_printed(cli):
    n = 7
    A = [["1e900" if j == i else -(j == i + 1) for j in range(n)] for i in range(n - 1)] + [[1] + [0] * (n - 1)]
    code, out, _ = cli("optimum", write(A=A, b=[0] * (n - 1) + [1], c=[0] * (n - 1) + [1]))
    assert code == 0
    assert f"Objective: 1{'0' * 5400} = 1e5400\n" in out


def test_the_time_limit_ends_undecided_with_no_value_and_no_file(cli):
    path = write(A=[[1, 1]], b=[1], c=["1.000000000000000000000000000001", 1])
    code, out, err = cli("optimum", path, "--json", "-o", "out.json", "--time-limit", 1e-12)
    assert code == 3
    assert json.loads(out).keys() == {"verdict", "reason"}
    assert "limit" in err
    assert not Path("out.json").exists()


@pytest.mark.parametrize(
    "arguments", [["absent.mps"], ["-o", "absent/out.json"], ["--max-precision", 8], ["--time-limit", "nan"]]
)
def test_bad_usage(cli, arguments):
    code, out, err = cli("optimum", *arguments)
    assert (code, out) == (2, "")
    assert err.startswith("certify: error:")


def test_a_long_entry_is_rounded_and_never_shown_as_exact(cli):
    out = cli("optimum", write(A=[[f"{3 * 10**90 + 1}"]], b=[f"{10**90}"], c=[0]))[1]
    assert ["x1", "≈", "0.333333333333333", "0"] in words(out)


@pytest.mark.parametrize("factor", [1, 3**100, 7**5000], ids=["reduced", "short", "long"])
@pytest.mark.parametrize(
    ("top", "bottom", "text"),
    [
        (0, 1, "0"),
        (-2, 3, "-2/3"),
        (10**39, 1, f"1{'0' * 39}"),
        (1, 10**38 - 1, f"1/{'9' * 38}"),
        (1, 10**60, "≈ 1e-60"),
        (3**400 + 1, 3**401, "≈ 0.333333333333333"),
        (-(10**500) - 1, 10**500, "≈ -1"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_entry_is_shown_as_exact_only_if_it_is(top, bottom, text, factor):
    assert cell((top * factor, bottom * factor)) == text
