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
    assert [line.split(maxsplit=2)[2] for line in lines[1:-3]] == [claim.text for claim in ledger.listed()]
    assert [line for line in lines if line != line.rstrip()] == []


def test_a_terminal_gets_one_line_a_claim(cli, monkeypatch):
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "70")
    rows = re.sub(r"\x1b\[[\d;]*m", "", cli("claims")[1]).splitlines()[1:-3]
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


def test_errata_prints_the_page_and_takes_nothing_else(cli):
    assert cli("claims", "--errata") == (0, errata.page(), "")
    assert cli("claims", "--errata", "theorem-4.1")[0] == 2
