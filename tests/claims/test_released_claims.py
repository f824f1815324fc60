"""What a released program could do with a claim's id, it still can.

Each sample is the `record` of every id in one release, and is never changed.
"""

import json
from functools import cache
from hashlib import sha256
from pathlib import Path

import pytest

from certify.claims import Proof, check, ledger, sqrt, verdicts

SAMPLES = sorted((Path(__file__).parents[1] / "samples").glob("claims-*.jsonl"))
RELEASES = {path.stem: [*map(json.loads, path.read_text(encoding="utf-8").splitlines())] for path in SAMPLES}
USABLE = sorted({(old["id"], part) for release in RELEASES.values() for old in release[1:] for part in old["parts"]})


def digest(relations):
    """Of the terms, and not of how they are printed."""

    @cache
    def of(term):
        if term.op == "named":
            return of(term.args[0])
        return sha256(ascii((term.op, term.shape, str(term.label), *map(of, term.args))).encode()).hexdigest()

    return sha256(ascii([(of(r.left), r.symbol, of(r.right)) for r in relations]).encode()).hexdigest()[:12]


def record(claim_id):
    found, parts = check(claim_id), {}
    for implication in found._statement.implications if found.verdict in ("proved", "cited") else ():
        if not getattr(implication, "witness", ""):
            parts.setdefault(implication.part, []).append([*map(digest, implication[1:3])])
    return {"id": claim_id, "verdict": found.verdict, "is_formal": bool(found.statement), "parts": parts}


def test_there_is_a_sample_of_each_release():
    assert [len(release) - 1 for release in RELEASES.values()] == [123, 137]


@pytest.mark.parametrize("release", RELEASES)
def test_each_id_has_the_same_variables_hypotheses_and_conclusions(release):
    for old in RELEASES[release][1:]:
        new = record(old["id"])
        assert new["verdict"] == old["verdict"] or (old["verdict"], new["verdict"]) == ("cited", "proved"), old["id"]
        assert new["is_formal"] >= old["is_formal"], old["id"]
        assert {part: new["parts"].get(part) for part in old["parts"]} == old["parts"], old["id"]


@pytest.mark.parametrize("release", RELEASES)
def test_each_id_is_shown_and_has_its_json_keys(cli, release):
    head, *records = RELEASES[release]
    ids = [old["id"] for old in records]
    code, out, _ = cli("claims", *ids, "--json")
    entries = json.loads(out)["claims"]
    assert code == 0 and [entry["id"] for entry in entries] == ids
    assert all(set(head["keys"]) <= set(entry) for entry in entries)
    code, out, _ = cli("claims", *ids)
    assert code == 0 and all(f"\n{claim_id}: " in f"\n{out}" for claim_id in ids)


def test_use_accepts_each_part_and_returns_a_slack_for_each_conclusion():
    for claim_id, part in USABLE:
        p = Proof(lambda source: verdicts.premise(ledger.finding, source), checking=False)
        implications = [i for i in check(claim_id)._statement.implications if i.part == part]
        p.given(*dict.fromkeys(hypothesis for i in implications for hypothesis in i.hypotheses))
        slacks = p.use(claim_id, part, **{name: term for i in implications for name, term in i.variables().items()})
        assert len(slacks) == sum(len(i.conclusions) for i in implications), claim_id


def test_a_user_s_lemma_rests_on_a_step_of_theorem_3_14():
    def keeps_a_third(p):
        d, d_next, bound = p.scalars("d d_next bound")
        p.given(bound >= 0, d_next >= d - bound, d_next <= d + bound, bound <= sqrt(d**2) / 2)
        (slack,) = p.use("aux-entry-keeps-size")
        p.conclude(sqrt(d_next**2) >= sqrt(d**2) / 3, slack)

    assert check(keeps_a_third).verdict == "proved"
