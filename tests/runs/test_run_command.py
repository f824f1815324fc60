import csv
import io
import json
from pathlib import Path

import pytest

SCALINGS = """
import numpy as np

print("loading")

def affine(x, s, previous):
    print("called")
    return np.diag(x / s)

def identity(x, s, previous):
    return np.eye(len(x))
"""


@pytest.mark.parametrize(
    ("algorithm", "code", "verdict", "iterations"),
    [("3.1", 0, "proved", 7), ("3.3", 3, "undecided", 7), ("4.1", 0, "proved", 25), ("4.2", 0, "proved", 25)],
)
def test_json(cli, algorithm, code, verdict, iterations):
    exit_code, out, _ = cli("run", "--algorithm", algorithm, "--json")
    result = json.loads(out)
    assert (exit_code, result["verdict"], result["iterations"]) == (code, verdict, iterations)
    assert [row["iteration"] for row in result["iterates"]] == list(range(1, iterations + 2))
    assert result["iterates"][-1]["step"] is None


def test_csv_holds_the_figures_of_the_json_and_nothing_else(cli):
    _, out, err = cli("run", "--csv")
    rows = [
        {name: float(cell) if cell else None for name, cell in row.items()} for row in csv.DictReader(io.StringIO(out))
    ]
    assert rows == json.loads(cli("run", "--json")[1])["iterates"]
    assert "after 7 iterations" in err


def test_the_table_claims_no_convergence_and_keeps_its_digits(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "30")
    code, out, _ = cli("run", "--verify")
    assert code == 0
    for words in ("4.939252e-01", "T lies in 𝒯₀, exactly", "no proof that the algorithm converges"):
        assert words in out


def test_a_long_table_shows_its_ends(cli):
    code, out, _ = cli("run", "--step-fraction", "0.001", "--max-iterations", 250)
    numbers = [int(line.split()[0]) for line in out.splitlines() if line[:4].strip().isdigit()]
    assert (code, numbers) == (3, [*range(1, 101), *range(152, 252)])


def test_the_embedding_is_announced_and_a_name_stays_text(cli):
    Path("[bold]lp.toml").write_text("A = [[1, 1]]\nb = [2]\nc = [1, 3]\n")
    code, out, _ = cli("run", "[bold]lp.toml", "--algorithm", "4.1")
    assert (code, "[bold]lp" in out, "self-dual embedding" in out) == (0, True, True)
    assert json.loads(cli("run", "[bold]lp.toml", "--json")[1])["embedded"] is True


@pytest.mark.parametrize(("function", "code", "words"), [("affine", 0, "xᵀs ≤ 1e-8"), ("identity", 3, "T²s = x")])
def test_a_scaling_from_a_file(cli, function, code, words):
    Path("mine.py").write_text(SCALINGS)
    exit_code, out, _ = cli("run", "--algorithm", "3.2", "--scaling", f"mine.py:{function}", "--json")
    result = json.loads(out)
    assert (exit_code, words in " ".join([result["reason"], *result["notes"]])) == (code, True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--csv --json", "choose one"),
        ("--algorithm 3.1 --gamma 1/2", "does not apply"),
        ("--epsilon tiny", "not a number"),
        ("--algorithm 3.2 --scaling mine.py", "FILE.py:function"),
        ("--algorithm 3.2 --scaling absent.py:f", "no file"),
        ("--algorithm 3.2 --scaling mine.py:np", "no function"),
        ("--algorithm 3.2 --scaling broken.py:f", "SyntaxError"),
    ],
)
def test_wrong_usage(cli, arguments, message):
    Path("mine.py").write_text(SCALINGS)
    Path("broken.py").write_text("def f(:")
    code, out, err = cli("run", *arguments.split())
    assert (code, message in err) == (2, True)
    assert json.loads(out)["verdict"] == "error" if "--json" in arguments else out == ""
