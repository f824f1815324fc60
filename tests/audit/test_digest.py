"""The digests that name a verdict's data."""

import hashlib
import json
from fractions import Fraction

import pytest

from certify.audit import command
from certify.audit.digest import digests
from tests.audit.documents import SAMPLES, audit, sample

THESIS = """\
A = [[0: -4/1, 1: 1/1, 2: -b/1, 3: b/1], [0: -10/1, 1: 3/1, 2: c/1]]
x0 = [1/1, 1/1, 1/1, 1/1]
s0 = [1/1, 1/1, 1/1, 1/1]
"""


def test_the_verdict_has_the_digest_of_the_documented_text(capsys):
    outcome, expected = command.judge(str(SAMPLES / "v1-ray.json")), hashlib.sha256(THESIS.encode()).hexdigest()
    command.show([outcome], as_json=False)
    assert f"SHA-256 of the problem: {expected}\n" in capsys.readouterr().out
    command.show([outcome], as_json=True)
    assert json.loads(capsys.readouterr().out)["files"][0]["sha256"] == {"problem": expected}


def test_a_program_has_one_digest_in_every_kind():
    assert digests(audit(sample("optimal"))) == digests(audit(sample("ray-embedded")))


@pytest.mark.parametrize("name", ["optimal", "recurrence"])
def test_each_part_of_the_data_changes_the_digest(name):
    verdict, other = audit(sample(name)), audit(sample("ray")).problem.A
    data = verdict.problem
    parts = {key: [*value[:-1], Fraction(1, 7)] for key, value in data._asdict().items() if isinstance(value, list)}
    parts |= {"A": other} | ({"sign": 1, "constant": Fraction()} if name == "optimal" else {})
    variants = [data, *(data._replace(**{key: value}) for key, value in parts.items())]
    assert len({digests(verdict._replace(problem=each))["problem"] for each in variants}) == len(variants) >= 4
