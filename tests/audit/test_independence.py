"""The auditor stands alone, and what it says that it trusts exists."""

import ast
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.audit.documents import NAMES, SAMPLES, audit, sample

ROOT = Path(__file__).parents[2]
AUDITOR = sorted((ROOT / "certify" / "audit").glob("*.py"))


def nodes(path):
    return ast.walk(ast.parse(path.read_text(encoding="utf-8")))


@pytest.mark.parametrize("path", AUDITOR, ids=lambda path: path.name)
def test_it_imports_only_itself_and_the_standard_library(path):
    imported = set()
    for node in nodes(path):
        if isinstance(node, ast.Import):
            imported |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level <= 1
            imported |= set() if node.level else {node.module}
    assert {name.split(".")[0] for name in imported} <= sys.stdlib_module_names - {"importlib"}


@pytest.mark.parametrize("path", AUDITOR, ids=lambda path: path.name)
def test_it_has_no_assert_and_no_float(path):
    for node in nodes(path):
        assert not isinstance(node, ast.Assert)
        assert not (isinstance(node, ast.Constant) and isinstance(node.value, float))
        assert not (isinstance(node, ast.Name) and node.id in ("float", "eval", "exec", "__import__"))


def test_the_prover_borrows_nothing_from_it():
    """The rest of certify may ask for a verdict, read the limits and catch the error, and may use no code."""
    for path in (ROOT / "certify").rglob("*.py"):
        if path.relative_to(ROOT).parts[1] in ("provers", "methods", "arithmetic", "problem", "formats", "runs"):
            imports = [node for node in nodes(path) if isinstance(node, ast.ImportFrom)]
            names = {a.name for node in imports if (node.module or "").startswith("certify.audit") for a in node.names}
            assert all(name.isupper() or name == "Invalid" for name in names), path


@pytest.mark.parametrize("flags", [["-S"], ["-S", "-O"]])
def test_its_folder_runs_alone_with_no_package_installed(tmp_path, flags):
    shutil.copytree(ROOT / "certify" / "audit", tmp_path / "audit")
    (tmp_path / "forged.json").write_bytes((SAMPLES / "v1-ray.json").read_bytes().replace(b"64659989", b"64659990"))

    def exit_code(folder, module, *files):
        return subprocess.run(
            [sys.executable, *flags, "-m", module, *files], cwd=folder, capture_output=True
        ).returncode

    assert exit_code(tmp_path, "audit", *SAMPLES.glob("*.json")) == 0
    assert exit_code(tmp_path, "audit", "forged.json") == 1
    assert exit_code(ROOT, "certify.audit", "proofs/thesis-contraction.json") == 0


def test_each_coq_theorem_that_a_verdict_or_a_page_names_exists():
    coq = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "proofs" / "coq").glob("*/*.v"))
    lines = [line for name in NAMES for line in audit(sample(name)).trusted[1:]]
    assert all(re.search(r"\[(Coq: .+|no Coq theorem)\]$", line) for line in lines)
    named = {name for line in lines for names in re.findall(r"\[Coq: (.+)\]", line) for name in names.split(", ")}
    pages = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "docs" / "mathematics").glob("*.md"))
    assert named
    assert named <= set(re.findall(r"`(\w+)`", pages))
    assert named <= set(re.findall(r"^Theorem (\w+)", coq, re.MULTILINE))


@pytest.mark.parametrize(
    ("name", "theorems"),
    [
        (
            "conditions",
            "iterates_exist gap_identity lemma_3_8 corollary_3_9 lemma_3_12 lemma_3_13 theorem_3_14 contraction_limit "
            "iterates_bounded norm_from_gram condition_2_from_bounds objectives_monotone weak_duality "
            "theorem_4_1_corrected pivots_definite",
        ),
        (
            "recurrence",
            "iterates_exist gap_identity direction_recurrence four_numbers room_recurrence general_contraction "
            "objectives_monotone weak_duality",
        ),
        (
            "ray",
            "iterates_exist algorithm_in_class broyden_in_class ray_theorem ray_floor ray_witness_bound "
            "first_scaling_inverse",
        ),
        (
            "ray-phi",
            "broyden_iterates_exist broyden_run_in_class broyden_in_class ray_theorem ray_floor ray_witness_bound "
            "first_scaling_inverse first_broyden_inverse",
        ),
    ],
    ids=lambda value: value.split()[0],
)
def test_a_verdict_cites_each_theorem_that_it_rests_on(name, theorems):
    cited = re.findall(r"\[Coq: (.+)\]", "\n".join(audit(sample(name)).trusted))
    assert set(", ".join(cited).split(", ")) == set(theorems.split())
