import json
import re
from pathlib import Path

import pytest

from certify import Certificate, Problem, load_certificate, prove_nonconvergence
from certify.export.coq.proof import coq_export
from tests.audit.documents import SAMPLES, changed

ROOT = Path(__file__).resolve().parents[3]


@pytest.fixture
def export(cli, tmp_path):
    def run(certificate, output="proof.v", *options):
        certificate.save(tmp_path / "in.json")
        return cli("export", "in.json", "--coq", "-o", output, *options)

    return run


def test_it_writes_one_file_with_the_data_and_the_floor(export, thesis_ray, tmp_path):
    code, out, _ = export(thesis_ray)
    assert code == 0
    assert "coqc proof.v" in out
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.json", "proof.v"]
    text = (tmp_path / "proof.v").read_text(encoding="ascii")
    assert "[:: -4; 1; -11; 11]" in text
    assert "gap_floor : Q := 64659989 # 360273144." in text
    assert "From Certify" not in text


def test_it_opens_with_its_theorem_and_the_definitions_to_read():
    text = coq_export(load_certificate(SAMPLES / "v2-ray-phi.json")).text()
    head, theorem = text[: text.index("*)")], text[text.rindex("Theorem ") : text.rindex("Proof.")]
    assert head.index(theorem) < 100
    assert "Broyden: broyden_update, first_broyden, broyden_run, stalls_from\n" in head
    assert "The first scaling is an update of I" in " ".join(head.split())
    assert "embedding" not in head
    assert re.findall(r"^Module (\w+)", text, re.MULTILINE)[:2] == ["Data", "Statement"]


def test_json(export, thesis_ray):
    code, out, _ = export(thesis_ray, "proof.v", "--json")
    assert code == 0
    assert json.loads(out) == {
        "verdict": "valid",
        "file": "proof.v",
        "theorem": "certificate_stalls",
        "gap_lower_bound": "64659989/360273144",
        "embedded": False,
    }


def test_an_embedding_is_named_as_one(export):
    certificate = prove_nonconvergence(Problem([[1, 2]], b=[3], c=[1, 1]), route="ray")
    code, out, _ = export(certificate)
    assert code == 0
    assert "self-dual embedding" in out


def test_an_invalid_certificate_leaves_the_output_alone(cli, thesis_ray, tmp_path):
    forged = thesis_ray.to_dict()
    forged["conclusion"]["gap_lower_bound"] = "0.18"
    (tmp_path / "in.json").write_text(json.dumps(forged))
    (tmp_path / "proof.v").write_text("earlier")
    code, out, err = cli("export", "in.json", "--coq", "-o", "proof.v", "--json")
    assert (code, json.loads(out)["verdict"]) == (1, "invalid")
    assert "conclusion.floor" in err
    assert (tmp_path / "proof.v").read_text() == "earlier"


@pytest.mark.parametrize(("name", "words"), [("jamming", "formula"), ("box", "radius"), ("ray-phi", "φ")])
def test_a_floor_says_what_it_is_about(cli, name, words):
    code, out, _ = cli("export", SAMPLES / f"v2-{name}.json", "--coq", "-o", "proof.v")
    assert code == 0
    assert words in out


@pytest.mark.parametrize(("name", "given"), [("update", "scaling"), ("centred", "direction")])
def test_a_basin_says_what_it_is_about(cli, name, given):
    code, out, _ = cli("export", SAMPLES / f"v3-basin-{name}.json", "--coq", "-o", "proof.v")
    assert code == 0
    assert f"converges linearly on the problem, with the certificate's formula for the {given}." in out


def test_conditions_take_the_least_precision_that_serves_and_a_long_rerun_is_refused(export, tmp_path, monkeypatch):
    certificate = Certificate(json.dumps(changed("conditions", {"witness.conditions.precision": 1000})).encode())
    assert export(certificate)[0] == 0
    assert "conditions_precision := 20;" in (tmp_path / "proof.v").read_text()
    monkeypatch.setattr("certify.export.coq.contraction.MAX_CONDITIONS", 100_000)
    code, _, err = export(certificate)
    assert code == 2
    assert "at most 100,000 for the work of rerunning `conditions`" in err


def test_the_default_certificate_is_exported_whole(export):
    code, out, _ = export(load_certificate(ROOT / "proofs" / "thesis-contraction.json"))
    assert code == 0
    assert "certificate_stalls says that xᵀs ≥ 0.490153654 at every iteration" in out
    assert "Theorem 4.1 is false as printed, and true as corrected" in out


@pytest.mark.parametrize(
    ("status", "more"), [("optimal", {"objective": "22.75"}), ("infeasible", {}), ("unbounded", {})]
)
def test_an_optimum(cli, status, more):
    code, out, _ = cli("export", SAMPLES / f"v1-{status}.json", "--coq", "-o", "proof.v", "--json")
    assert code == 0
    expected = {"verdict": "valid", "file": "proof.v", "theorem": f"certificate_{status}", "status": status}
    assert json.loads(out) == expected | more


@pytest.mark.parametrize("status", ["optimal", "infeasible"])
def test_vipr(cli, tmp_path, status):
    code, out, _ = cli("export", SAMPLES / f"v1-{status}.json", "--vipr", "-o", "my-proof.vipr", "--json")
    assert (code, json.loads(out)) == (0, {"verdict": "valid", "file": "my-proof.vipr", "status": status})
    assert "VER 1.0" in (tmp_path / "my-proof.vipr").read_text()


@pytest.mark.parametrize("name", ["ray", "unbounded"])
def test_what_vipr_cannot_hold_is_refused(cli, tmp_path, name):
    code, _, err = cli("export", SAMPLES / f"v1-{name}.json", "--vipr", "-o", "proof.vipr")
    assert code == 2
    assert "VIPR" in err
    assert not (tmp_path / "proof.vipr").exists()


@pytest.mark.parametrize(("shape", "cause"), [((2, 5001, 1), "at most 10,000"), ((2, 4, 900), "at most 16,000")])
def test_a_large_problem_is_refused(export, random_ray, tmp_path, shape, cause):
    code, _, err = export(random_ray(*shape))
    assert code == 2
    assert cause in err
    assert not (tmp_path / "proof.v").exists()


@pytest.mark.parametrize(
    ("name", "suggestion"),
    [("my-proof.v", "my_proof.v"), ("1.v", "proof1.v"), ("a.b.v", "a_b.v"), ("out.txt", "out.v"), (".v", "proof.v")],
)
def test_a_name_that_coq_refuses_gets_a_suggestion(export, thesis_ray, tmp_path, name, suggestion):
    code, _, err = export(thesis_ray, name)
    assert code == 2
    assert f"such as {suggestion}" in err
    assert not (tmp_path / name).exists()
    assert export(thesis_ray, suggestion)[0] == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["absent.json", "--coq", "-o", "proof.v"], "cannot read"),
        (["in.v", "--coq", "-o", "absent/proof.v"], "does not exist"),
        (["in.v", "--coq", "-o", "in.v"], "input file"),
        (["in.v", "-o", "proof.v"], "--coq"),
        (["in.v", "--coq", "--vipr", "-o", "proof.v"], "not allowed with"),
    ],
)
def test_wrong_usage(cli, thesis_ray, tmp_path, arguments, cause):
    thesis_ray.save(tmp_path / "in.v")
    code, _, err = cli("export", *arguments)
    assert code == 2
    assert cause in err


def test_a_name_in_the_certificate_never_reaches_coq(thesis_ray):
    named = thesis_ray.to_dict()
    named["problem"]["name"] = '*) Axiom anything : False. (* "'
    assert coq_export(Certificate(json.dumps(named).encode())).text() == coq_export(thesis_ray).text()


def test_the_manual_lists_each_theorem():
    sources = "".join(path.read_text() for path in (ROOT / "proofs" / "coq").glob("*/*.v"))
    page = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "docs" / "mathematics").glob("*.md"))
    tables = re.findall(r"^\| Theorem \| File \|.*?\n(?!\|)", page, re.MULTILINE | re.DOTALL)
    cells = re.findall(r"^\| (`.*?) \|", "".join(tables), re.MULTILINE)
    assert set(re.findall(r"`(\w+)`", " ".join(cells))) == set(re.findall(r"^Theorem (\w+)", sources, re.MULTILINE))
