import json
import re
from dataclasses import replace

import pytest
from rich.cells import cell_len

from certify.claims import errata, ledger


def test_the_ledger_shows_each_claim_with_its_verdict(cli):
    code, out, err = cli("claims")
    rows = {tuple(line.split()[:2]) for line in out.splitlines()}
    assert (code, err) == (0, "")
    assert {(claim.id, claim.recorded) for claim in ledger.listed()} <= rows


def test_a_piped_ledger_has_whole_statements_and_no_trailing_blanks(cli):
    lines = cli("claims")[1].splitlines()
    for line, claim in zip(lines[1:-5], ledger.listed(), strict=True):
        extent = "none" if claim.recorded == "cited" else "part" if claim.part else "whole"
        notes = f"[Only: {claim.part}.] " * bool(claim.part) + "[By Coq, not rerun here.] " * bool(claim.left_to_coq)
        assert line.split(maxsplit=3)[2:] == [extent, notes + claim.text]
    assert [line for line in lines if line != line.rstrip()] == []


def test_a_terminal_gets_one_line_a_claim(cli, monkeypatch):
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "70")
    rows = re.sub(r"\x1b\[[\d;]*m", "", cli("claims")[1]).splitlines()[1:-5]
    assert [row.split()[0] for row in rows] == [claim.id for claim in ledger.listed()]
    assert max(map(cell_len, rows)) == 70


def test_the_reading_is_shown_with_a_claim_and_left_out_of_the_errata(cli):
    assert "Reading\n  The first conclusion is (1)" in cli("claims", "theorem-3.2")[1]
    assert "The first conclusion is (1)" not in errata.page()


def test_one_claim_comes_with_its_evidence(cli):
    code, out, _ = cli("claims", "theorem-5.6")
    assert code == 0 and out.startswith("theorem-5.6: refuted")
    for expected in "24622414149/24626871875", "theorem-5.6-corrected", "No Coq theorem":
        assert expected in out


def test_json_names_what_a_proof_rests_on(cli):
    code, out, _ = cli("claims", "lemma-3.12", "--json")
    result = json.loads(out)
    (claim,) = result["claims"]
    assert (code, result["verdict"], claim["id"], claim["coq"]) == (0, "proved", "lemma-3.12", ["lemma_3_12"])
    assert "lemma-3.11" in claim["depends_on"] and "symmetric-norm" in claim["textbook_facts"]


@pytest.mark.parametrize(("other", "verdict"), [("theorem-4.1", "refuted"), ("theorem-2.4", "undecided")])
def test_json_says_proved_only_if_every_claim_is(cli, other, verdict):
    code, out, _ = cli("claims", "lemma-2.10", other, "--json")
    assert (code, json.loads(out)["verdict"], json.loads(out)["as_recorded"]) == (0, verdict, True)


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ("theorm-5.6", "theorem-5.6"),
        ("lemma-4.1", "theorem-4.1"),
        ("Lemma 5.3", "lemma-5.3"),
        ("", "lists them"),
        ("Theorem 3.2(1)", "did you mean theorem-3.2?"),
    ],
)
def test_an_unknown_id_suggests_near_ones(cli, typed, advice):
    code, out, err = cli("claims", typed)
    assert (code, out) == (2, "") and advice in err


@pytest.mark.parametrize(("verdict", "expected"), [("refuted", 1), ("tested", 3), ("undecided", 3)])
def test_a_verdict_other_than_the_recorded_one_fails(cli, monkeypatch, verdict, expected):
    monkeypatch.setitem(ledger._findings, "lemma-2.10", replace(ledger.finding("lemma-2.10"), verdict=verdict))
    code, _, err = cli("claims", "lemma-2.10")
    assert code == expected and f"lemma-2.10 is {verdict}" in err


def test_a_verdict_on_a_part_says_so_wherever_it_is_shown(cli):
    verdict = "refuted, but checked only in part: four iterations pass the printed limit"
    assert cli("claims", "section-3.4-limit")[1].startswith(f"section-3.4-limit: {verdict}\n")
    assert f"**Statement** ({verdict})." in errata.page()
    result = json.loads(cli("claims", "lemma-2.10", "algorithm-3.2-steps", "--json")[1])
    assert (result["verdict"], result["checked"]) == ("proved", "part")
    assert [(c["checked"], bool(c["checked_part"]), bool(c["unchecked"])) for c in result["claims"]] == [
        ("whole", False, False),
        ("part", True, True),
    ]


def test_a_verdict_by_coq_says_that_it_was_not_rerun(cli):
    verdict = "refuted, with the refutation checked whole, by Coq, which the ledger does not rerun"
    assert cli("claims", "theorem-4.3")[1].startswith(f"theorem-4.3: {verdict}\n")
    assert f"**Statement** ({verdict})." in errata.page()
    claims = json.loads(cli("claims", "lemma-3.12", "corollary-3.9", "--json")[1])["claims"]
    assert [(c["checked"], c["left_to_coq"], "coq-proofs" in c["textbook_facts"]) for c in claims] == [
        ("whole", None, False),
        ("whole", "The whole proof.", True),
    ]


def test_no_remark_stands_under_a_verdict(cli):
    judged = [line for line in errata.page().splitlines() if re.search(r"\((proved|refuted)", line)]
    for claim in ledger.listed():
        if claim.remark:
            assert not any(claim.remark[:30] in line for line in judged)
            assert re.search(r"\n(Remark|Diagnosis) \(not checked\)", cli("claims", claim.id)[1])


@pytest.mark.parametrize(
    ("claim_id", "cited"),
    [
        ("theorem-2.6-corrected", ["theorem-2.5"]),
        ("corollary-3.6", ["corollary-3.5", "theorem-3.4"]),
        ("corollary-3.7", ["corollary-3.5", "equation-3.12", "theorem-3.4"]),
        ("theorem-3.14", ["corollary-3.5", "equation-3.12", "theorem-3.4"]),
        ("corollary-3.9", []),
        ("lemma-2.10", []),
    ],
)
def test_each_cited_result_under_a_claim_is_listed(cli, claim_id, cited):
    assert json.loads(cli("claims", claim_id, "--json")[1])["claims"][0]["cited_results"] == cited
    assert all(f"  {source}: " in cli("claims", claim_id)[1] for source in cited)


def test_the_numbered_results_are_counted(cli):
    counts = json.loads(cli("claims", "--json")[1])["numbered_results"]
    assert counts == {
        "total": 38,
        "proved": 25,
        "refuted": 8,
        "cited": 5,
        "proved_in_part": 0,
        "refuted_in_part": 0,
        "proved_in_coq": 5,
        "refuted_in_coq": 1,
        "proved_from_cited": 7,
        "substance": 1,
        "slip": 4,
        "transcription": 3,
    }
    assert "38 numbered results, as printed: 25 proved (5 by Coq, not rerun here), 8 refuted" in cli("claims")[1]


def test_a_released_id_keeps_working_but_no_other_theorem_is_called_a_correction(cli, root):
    entries = {entry["id"]: entry for entry in json.loads(cli("claims", "--json")[1])["claims"]}
    assert set((root / "tests/samples/claim-ids.txt").read_text().split()) <= set(entries)
    former, theorem = entries["theorem-4.3-corrected"], entries["theorem-4.3"]
    assert (former["verdict"], former["renamed_to"]) == ("cited", "section-4.2-polynomial-bound")
    assert (theorem["correction"], theorem["see_also"]) == ("theorem-4.3-bounded", "section-4.2-polynomial-bound")
    assert "theorem-4.3-corrected" not in cli("claims")[1] + errata.page()
    assert "Now called\n  section-4.2-polynomial-bound" in cli("claims", "theorem-4.3-corrected")[1]


def test_an_unknown_id_puts_no_control_character_on_the_terminal(cli):
    code, _, err = cli("claims", "lemma\x1b[2J\x9b\u202e\u05d0")
    assert code == 2 and err.isascii() and err.strip().isprintable()


def test_errata_prints_the_page_and_takes_nothing_else(cli):
    assert cli("claims", "--errata") == (0, errata.page(), "")
    assert cli("claims", "--errata", "theorem-4.1")[0] == 2
