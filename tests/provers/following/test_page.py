"""docs/using/scalings.md is true."""

import re
import shutil
from fractions import Fraction
from pathlib import Path

import pytest

from certify import Converges, prove_nonconvergence
from certify.runs.user_scaling import load_function

ROOT = Path(__file__).parents[3]
PAGE = (ROOT / "docs" / "using" / "scalings.md").read_text(encoding="utf-8")
ROWS = re.findall(r"^\| `(\w+)` \|.*\| (\w+ [.\d]+) \| (\w+ [.\d]+) \|$", PAGE, re.MULTILINE)


def test_its_commands_succeed(cli):
    scaling, formula, direction = re.findall(r"```\w+\n(.*?)```", PAGE, re.DOTALL)
    shutil.copytree(ROOT / "examples", "examples")
    outcomes = [cli(*line.split()[1:]) for line in (scaling + direction).splitlines()]
    assert [outcome[0] for outcome in outcomes] == [0] * 5
    assert all(line in outcomes[0][1] for line in formula.splitlines())
    assert "xᵀs ≥ 23.79" in outcomes[3][1]
    assert len(ROWS) == 8


@pytest.mark.parametrize(("name", "long", "short"), ROWS)
def test_its_figures(name, long, short):
    scaling = name if name == "diagonal" else load_function(f"{ROOT}/examples/scalings.py:{name}")
    for tau, (word, figure) in (("0.999", long.split()), ("0.5", short.split())):
        try:
            found = "floor", prove_nonconvergence(scaling=scaling, step_fraction=tau).gap_lower_bound
        except Converges as refutation:
            found = "factor", refutation.certificate.verdict.conclusion.gap_factor
        assert found == (word, Fraction(figure))


def test_a_proof_of_convergence_exits_1_and_writes_its_certificate(cli):
    code, out, *_ = cli("nonconvergence", "--scaling", "diagonal", "-o", "basin.json", "--json")
    assert (code, '"verdict": "refuted"' in out, '"gap_factor": "0.08"' in out) == (1, True, True)
    assert cli("audit", "basin.json", "--scaling", "diagonal")[0] == 0
    assert cli("audit", "basin.json", "--direction", f"{ROOT}/examples/directions.py:centred")[0] == 1


@pytest.mark.parametrize("options", [["--scaling", "dfp"], ["--route", "ray"], ["--radius", "0.1"], ["--digits", "9"]])
def test_a_direction_goes_with_no_other_method(cli, options):
    assert cli("nonconvergence", "--direction", f"{ROOT}/examples/directions.py:centred", *options)[0] == 2
    assert cli("nonconvergence", "--separate-steps", *options)[0] == 2
