"""nonconvergence, audit, table and identities, as users and their scripts meet them."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from certify.cli import COMMANDS
from certify.provers.conditions import table

ROOT = Path(__file__).parents[2]
CONTRACTION, RAY, THESIS = (
    ROOT / "proofs" / name for name in ("thesis-contraction.json", "thesis-ray.json", "thesis.toml")
)


def test_the_main_job_prints_its_chain_on_one_screen(cli):
    code, out, err = cli("nonconvergence")
    assert (code, err) == (0, "")
    assert len(out.splitlines()) <= 40
    for words in ("Route: contraction", "i* = 4", "18/491", "47/224", "refuted", "symbolic", "Weyl", "margin"):
        assert words in out
    assert Path(out.split()[-1]).read_bytes() == CONTRACTION.read_bytes()


@pytest.mark.parametrize(
    ("step_fraction", "row"), [("0.999", "Eigenvalues at iteration 4"), ("0.99", "Contraction at iteration")]
)
def test_a_row_claims_only_what_was_checked(cli, step_fraction, row):
    """These hold at one iteration, and are checked in balls even when the rerun is exact."""
    _, out, _ = cli("nonconvergence", "--arithmetic", "exact", "--step-fraction", step_fraction, "--json")
    (step,) = [step for step in json.loads(out)["steps"] if step["name"].startswith(row)]
    assert step["rests_on"].startswith("enclosure")


def test_the_main_job_imports_nothing_heavy_and_survives_an_ascii_terminal(tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "certify", "nonconvergence", "-o", tmp_path / "c.json"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    imported = {line.rpartition(b"|")[2].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0
    assert (tmp_path / "c.json").read_bytes() == CONTRACTION.read_bytes()
    assert b"flint.types.fmpz" in imported
    assert not imported & {b"numpy", b"scipy", b"sympy", b"mpmath", b"rich.console", b"matplotlib", b"highspy"}
    ours = {part for name in imported if name.startswith(b"certify.") for part in name.decode().split(".")}
    assert not ours & {"jamming", "box", "convergence", "optimum", "ray", "claims", "report", "runs"}


def test_json_is_one_object_with_a_verdict(cli):
    for arguments, code, verdict in [
        (["nonconvergence", "--digits", 30], 0, "proved"),
        (["nonconvergence", "--route", "ray"], 0, "proved"),
        (["nonconvergence", "--arithmetic", "float"], 3, "undecided"),
        (["audit", CONTRACTION], 0, "valid"),
        (["audit", THESIS], 1, "invalid"),
        (["identities"], 0, "proved"),
        (["table"], 0, "refuted"),
        (["table", "--arithmetic", "float"], 3, "undecided"),
    ]:
        found, out, _ = cli(*arguments, "--json")
        assert (found, json.loads(out)["verdict"]) == (code, verdict), arguments


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (["--arithmetic", "float"], 3, "only illustrates"),
        (["--arithmetic", "float", "--route", "ray"], 3, "only illustrates"),
        (["--max-precision", 16], 3, "limit of 16 bits"),
        (["--arithmetic", "exact", "--digits", 50], 3, "exact numbers grew"),
        (["--step-fraction", 1], 2, "between 0 and 1"),
        (["--step-fraction", 0], 2, "between 0 and 1"),
        (["--step-fraction", "1e999999999"], 2, "exponent"),
        (["--digits", 0], 2, "digits"),
        (["--digits", 5, "--route", "ray"], 2, "only the contraction route"),
        (["--precision", 0], 2, "precision"),
        (["--precision", 64, "--max-precision", 32], 2, "precision"),
        (["missing.toml"], 2, "missing.toml"),
        (["-o", "no/such/folder.json"], 2, "does not exist"),
        (["-o", "."], 2, "folder"),
    ],
    ids=str,
)
def test_without_a_proof_there_is_a_reason_and_no_file(cli, arguments, code, words):
    found, out, err = cli("nonconvergence", *arguments)
    assert found == code
    assert words in err
    assert "PROVED" not in out
    assert os.listdir() == []


def test_the_problem_file_is_never_overwritten(cli):
    Path("p.toml").write_bytes(THESIS.read_bytes())
    assert cli("nonconvergence", "p.toml", "-o", "./p.toml")[0] == 2
    assert Path("p.toml").read_bytes() == THESIS.read_bytes()


def test_ctrl_c_leaves_the_old_file_and_no_other(cli, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    Path("c.json").write_text("old")
    monkeypatch.setattr(os, "fsync", interrupt)
    assert cli("nonconvergence", "-o", "c.json")[0] == 130
    assert (os.listdir(), Path("c.json").read_text()) == (["c.json"], "old")


def test_a_problem_without_a_start_is_said_to_be_embedded(cli):
    Path("p.json").write_text('{"A": [[1, 2, 3]], "b": [4], "c": [1, 1, 5]}')
    code, out, _ = cli("nonconvergence", "p.json")
    assert code == 0
    assert "self-dual embedding" in out
    assert cli("audit", "p.nonconvergence.certificate.json", "--problem", "p.json")[0] == 0
    Path("p.json").write_text('{"A": [[1, 2, 3]], "b": [4], "c": [1, 1, 6]}')
    assert cli("audit", "p.nonconvergence.certificate.json", "--problem", "p.json")[0] == 1


@pytest.mark.parametrize(
    ("old", "new", "part"),
    [
        ("", "", None),
        ("12", "13", "A"),
        ("x0 = [1", "x0 = [2", "x0"),
        ("s0 = [1", "s0 = [2", "s0"),
        ("0.999", "0.5", "the step"),
    ],
)
def test_audit_can_require_a_problem(cli, old, new, part):
    Path("p.toml").write_text(THESIS.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    code, out, _ = cli("audit", CONTRACTION, "--problem", "p.toml")
    assert (code, f"differ in {part}" in out) == ((1, True) if part else (0, False))


def test_audit_reports_on_each_file_and_succeeds_only_if_all_are_valid(cli):
    Path("cut.json").write_bytes(RAY.read_bytes()[:99])
    assert cli("audit", CONTRACTION, RAY, "--problem", THESIS)[0] == 0
    code, out, _ = cli("audit", CONTRACTION, "cut.json", RAY, "--json")
    assert (code, [file["verdict"] for file in json.loads(out)["files"]]) == (1, ["valid", "invalid", "valid"])
    code, out, err = cli("audit", RAY, "missing.json", ".")
    assert code == 2
    assert "Trusted:" in out
    assert err.count("cannot read") == 2


def test_the_table_marks_what_disagrees(cli, monkeypatch):
    code, out, _ = cli("table")
    marks = {line.split()[0]: line.count("*") for line in out.splitlines()[2:-2] if "*" in line}
    assert (code, marks) == (0, {"Up(H)": 1, "Up(d_s)": 4, "Up(d_x)": 4, "d_s[2]": 3, "x[4]": 1})
    monkeypatch.setitem(table.PRINTED, "α", "0.8766 0.0076 7.6909e-6 7.6909e-9")
    assert cli("table")[0] == 1


def test_identities_shows_the_counterexample_and_the_residuals(cli):
    code, out, _ = cli("identities")
    assert code == 0
    assert out.count("NOT as printed") == 2
    assert "[[-7, 6], [6, 22]]" in out
    assert "T²s − x = 0" in out


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help(cli, command):
    code, out, _ = cli(command, "--help")
    assert code == 0
    assert "--json" in out


def test_no_command_lists_them_all(cli):
    code, _, err = cli()
    assert code == 2
    assert all(command in err for command in COMMANDS)
