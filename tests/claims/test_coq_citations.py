"""The ledger cites Coq theorems and does not rerun them. These tests hold the citations to the proofs."""

import re
import subprocess
from pathlib import Path

import pytest

from certify.claims import ledger, summary

PROOFS = Path(__file__).parents[2] / "proofs" / "coq"
CLAIMS = ledger.all_claims().values()
CITED = sorted({name for claim in CLAIMS for name in claim.coq})


def run(*command):
    done = subprocess.run(command, cwd=PROOFS, capture_output=True, text=True, timeout=1800)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_a_verdict_that_needs_coq_names_a_theorem_and_says_so():
    for claim in CLAIMS:
        found = ledger.finding(claim.id)
        assert summary.cites_coq(found) == bool(claim.left_to_coq) <= bool(claim.coq), claim.id
        if any(ledger.lookup(source).left_to_coq for source in found._granted):
            assert claim.left_to_coq, f"{claim.id} leans on Coq: give it the paragraph Left to Coq"


def test_each_statement_is_in_the_file_that_is_named():
    places = [place for claim in CLAIMS for place in re.findall(r"`(\w+)` in proofs/coq/([\w/]+\.v)", claim.reading)]
    assert places
    for name, file in places:
        assert f"Definition {name} " in (PROOFS / file).read_text(encoding="utf-8")


@pytest.mark.coq
def test_each_cited_theorem_is_checked_for_axioms_and_proves_the_statement_that_is_named(tmp_path):
    run("make", "build/Assumptions.v")
    checked = re.findall(r"@(\w+)\.([\w']+)", (PROOFS / "build/Assumptions.v").read_text())
    modules = {name: [module for module, theorem in checked if theorem == name] for name in CITED}
    assert all(len(found) == 1 for found in modules.values()), modules

    needed = sorted({module for (module,) in modules.values()})
    run("make", *(f"{next(PROOFS.glob(f'*/{module}.v')).relative_to(PROOFS)}o" for module in needed))
    theorems = [f"@{module}.{name}" for name, (module,) in modules.items()]
    lines = [f"From Certify Require {' '.join(needed)}.", *(f"Check {theorem}." for theorem in theorems)]
    lines += [f"Definition cited := ({', '.join(theorems)}).", "Print Assumptions cited."]
    (tmp_path / "Cited.v").write_text("\n".join(lines) + "\n")
    output = run("coqc", "-q", "-w", "none", "-R", ".", "Certify", str(tmp_path / "Cited.v"))
    assert output.endswith("Closed under the global context\n")

    types = dict(re.findall(r"^@?\w+\.(\w+)\n((?: .*\n)+)", output, re.MULTILINE))
    for claim in CLAIMS:
        for statement in re.findall(r"`(\w+_statement)`", claim.reading):
            assert any(f".{statement} " in types[name].replace("\n", " ") for name in claim.coq), claim.id
