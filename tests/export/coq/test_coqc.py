"""Coq accepts true exports and refuses false ones."""

import json
import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest

from certify import Certificate, load_certificate, prove_nonconvergence
from certify.export.coq.proof import coq_export
from certify.rationals import to_text
from tests.audit.documents import sample

pytestmark = pytest.mark.coq

ROOT = Path(__file__).resolve().parents[3]
THEORIES = ROOT / "proofs" / "coq"
CLOSED = "Closed under the global context\n"
DATA = "(* The certificate."


def exported(document):
    return coq_export(Certificate(json.dumps(document).encode())).text()


@pytest.fixture
def check(coqc, tmp_path):
    """Check the end of an export against the general theorems as `make` has compiled them."""

    def run(proof):
        modules = re.search(r"^Import (.*)\.$", proof[proof.index(DATA) :], re.MULTILINE)[1]
        if not all(any(THEORIES.glob(f"*/{name}.vo")) for name in modules.split()):
            pytest.skip("run `make -C proofs/coq` first")
        (tmp_path / "ending.v").write_text(f"From Certify Require {modules}.\n{proof[proof.index(DATA) :]}")
        return coqc(tmp_path / "ending.v", "-w", "none", "-R", THEORIES, "Certify")

    return run


@pytest.mark.slow
def test_coqc_alone_proves_the_floor_of_theorem_3_3(coqc, tmp_path):
    proof = coq_export(load_certificate(ROOT / "proofs" / "thesis-contraction.json")).text()
    plainly = """
From mathcomp Require Import zmodp.
Lemma plainly (R : rcfType) x s dx ds H alpha_max :
  algorithm_3_3 (matrix_of R 2 4 problem_A) (column_of R 4 problem_x0) (column_of R 4 problem_s0)
    (of_Q (999 # 1000)) x s dx ds H alpha_max -> forall k, of_Q (490153654 # 1000000000) <= dot (x k) (s k).
Proof. by case: (certificate_stalls R) => -[_ _ every] _ /every[]. Qed.
"""
    (tmp_path / "thèse.v").write_text(proof + plainly)
    result = coqc(tmp_path / "thèse.v")
    assert (result.returncode, result.stdout, result.stderr) == (0, CLOSED, "")


@pytest.mark.parametrize("name", ["optimal", pytest.param("ray-embedded", marks=pytest.mark.slow)])
def test_the_export_stands_alone(coqc, tmp_path, name):
    (tmp_path / "proof.v").write_text(exported(sample(name)))
    result = coqc(tmp_path / "proof.v")
    assert (result.returncode, result.stdout, result.stderr) == (0, CLOSED, "")


@pytest.mark.parametrize(
    "name",
    [
        "ray",
        "ray-phi",
        "ray-embedded",
        "conditions",
        "recurrence",
        "infeasible",
        "unbounded",
        "box",
        "convergence-uneven",
    ],
)
def test_a_sample_is_proved(check, name):
    assert check(exported(sample(name))).stdout == CLOSED


@pytest.mark.parametrize(
    "argument",
    ["branches", "drift", *(pytest.param(n, marks=pytest.mark.slow) for n in ("memory", "orders", "separate"))],
)
def test_each_way_to_jam_is_proved(check, argument):
    assert check(exported(sample(f"jamming-{argument}"))).stdout == CLOSED


@pytest.mark.parametrize(
    "name", ["centred", *(pytest.param(n, marks=pytest.mark.slow) for n in ("diagonal", "update"))]
)
def test_a_basin_is_proved(check, name):
    assert check(exported(sample(f"basin-{name}"))).stdout == CLOSED


@pytest.mark.parametrize(
    ("name", "true", "false"),
    [
        ("ray", "64659989 # 360273144", "64659990 # 360273144"),
        ("ray", "[:: -16; 3; 12]", "[:: -16; 3; 13]"),
        ("ray-embedded", "887733 # 105901", "887734 # 105901"),
        ("conditions", "gap_lower_bound := 0.490153654", "gap_lower_bound := 0.490153656"),
        ("conditions", "Bounds (0.113093)", "Bounds (0.113094)"),
        ("conditions", "a2_top := [:: (-1, [::])]", "a2_top := [:: (1, [::])]"),
        ("recurrence", "gap_lower_bound := 0.9093643892", "gap_lower_bound := 0.90936439"),
        ("recurrence", "(1.8784728, 1.878472801)", "(1.8784727, 1.8784728)"),
        ("box", "radius : Q := 0.05", "radius : Q := 0.12"),
        ("convergence-saddle", "gap_factor : Q := 0.5", "gap_factor : Q := 0.49"),
        ("jamming", "jam_floor := 0.4908922556", "jam_floor := 0.4908922557"),
        ("basin-diagonal", "basin_factor := 0.08", "basin_factor := 0.001"),
        ("optimal", "objective : Q := 22.75", "objective : Q := 22.7500001"),
        ("infeasible", "row_lower := [:: Some (2); Some (1)]", "row_lower := [:: None; None]"),
        ("unbounded", "maximise := false", "maximise := true"),
    ],
)
def test_a_false_statement_is_refused(check, name, true, false):
    proof = exported(sample(name))
    assert proof.count(true) == 1
    result = check(proof.replace(true, false))
    assert result.returncode != 0
    assert '"true = true"' in result.stderr


@pytest.mark.parametrize("name", ["ray-embedded", "ray-phi", "conditions", "optimal", "jamming", "basin-centred"])
def test_the_list_to_read_has_every_definition_that_coq_finds_behind_the_theorem(check, name):
    proof = exported(sample(name))
    binder, statement = re.search(r"^Theorem \w+ (.*?) :\n(.*?)\.\n", proof, re.MULTILINE | re.DOTALL).groups()
    asked = f"Definition said {binder} := {statement}.\nPrint Transparent Dependencies said.\n"
    needed = set(re.findall(r"^(\w+)\s+:", check(proof[: proof.rindex("Theorem ")] + asked).stdout, re.MULTILINE))
    sources = "".join(path.read_text() for path in THEORIES.glob("definitions/*.v"))
    needed &= set(re.findall(r"^(?:Definition|Fixpoint) (\w+)", sources, re.MULTILINE))
    # The certificate's own data may share a name with a definition that the export does not use.
    needed -= set(re.findall(r"^Definition (\w+)", proof[proof.index(DATA) :], re.MULTILINE))
    assert "of_Q" in needed
    assert needed <= set(re.findall(r"\w+", proof[proof.index("these definitions") : proof.index("Coq checks")]))


def test_both_arguments_together(check):
    proof = coq_export(prove_nonconvergence(digits=20)).text()
    assert "(recurrence := Some recurrence)" in proof
    assert check(proof).stdout == CLOSED


def test_twelve_variables_with_long_numbers(check, random_ray):
    proof = coq_export(random_ray(6, 12, 17)).text()
    assert "-0x" in proof
    assert check(proof).stdout == CLOSED


def test_an_inexact_witness_up_to_the_auditors_own_bound(check, random_ray):
    exact = random_ray(2, 5, 1, decimals=False)
    document = exact.to_dict()
    document["witness"]["y"] = [f"{float(entry):.6e}" for entry in exact.verdict.witness.y]
    document["conclusion"]["gap_lower_bound"] = to_text(exact.gap_lower_bound * Fraction(99, 100))
    checks = Certificate(json.dumps(document).encode()).verdict.checks
    (best,) = (item.right[0] for item in checks if item.name == "conclusion.floor")
    assert best < exact.gap_lower_bound
    document["conclusion"]["gap_lower_bound"] = to_text(best)
    assert check(exported(document)).stdout == CLOSED


@pytest.mark.parametrize(
    ("source", "passes"),
    [
        ("Theorem claim : True. Proof. exact I. Qed.", True),
        ("Theorem claim : False. Admitted.", False),
        ("Require Import Classical.\nTheorem claim (P : Prop) : P \\/ ~ P. Proof. apply classic. Qed.", False),
    ],
)
@pytest.mark.usefixtures("coqc")
def test_the_build_refuses_what_is_assumed(tmp_path, source, passes):
    shutil.copy(ROOT / "proofs" / "coq" / "Makefile", tmp_path)
    (tmp_path / "ray").mkdir()
    (tmp_path / "ray" / "Claim.v").write_text(source + "\n")
    assert (subprocess.run(["make"], cwd=tmp_path, capture_output=True).returncode == 0) == passes
