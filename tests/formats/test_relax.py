"""`--relax` drops integrality and nothing else."""

import json

import pytest

from certify import InputError, Problem, load_certificate, prove_optimum
from tests.formats.test_lp import lp

MPS = """ROWS
 N cost
 L r
COLUMNS
 m 'MARKER' 'INTORG'
 bare cost -1 r 1
 low r 1
 m 'MARKER' 'INTEND'
 real r 1
 flag r 1
 ranged r 1
RHS
 rhs r 9
BOUNDS
 LO b low 2
 BV b flag
 LI b ranged -3
 UI b ranged 7.5
ENDATA
"""


def test_mps(read, refusal):
    problem = read("p.mps", MPS, relax=True)
    assert (problem.program.lower, problem.program.upper) == ((0, 2, 0, 0, -3), (1, None, None, 1, 7.5))
    assert "for 'bare', 'low', 'flag' and 'ranged', so this is the relaxation" in problem.choices[0]
    assert "lies in [0, 1], though lp_solve disagrees, for 'bare'" in problem.choices[1]
    assert read("p.mps", MPS, relax=True, written_by="lp_solve").program.upper[0] is None
    assert "--relax" in refusal("p.mps", MPS)
    assert "semi-continuous" in refusal("p.mps", MPS.replace("UI", "SC"), relax=True)
    assert "special ordered" in refusal("p.mps", MPS.replace("INTORG", "SOSORG"), relax=True)


def test_lp(read, refusal):
    text = lp("x + y + gen + z", bounds="y free\n z = 1", tail="Generals\n x gen\nBinaries\n y\n z\n")
    program = read("p.lp", text, relax=True).program
    assert (program.lower, program.upper) == ((0, 0, 0, 1), (None, 1, None, 1))
    assert "--relax" in refusal("p.lp", text)
    assert "semi-continuous" in refusal("p.lp", text.replace("Binaries", "Semis"), relax=True)
    assert "a heading or the variable" in refusal("p.lp", text.replace("Binaries", "gen"), relax=True)
    assert read("p.lp", lp(), relax=True).notes == ()


def test_the_note_is_beside_the_verdict_and_in_the_certificate(cli, tmp_path):
    (tmp_path / "p.lp").write_text("Maximize\n x\nSubject To\n 2 x <= 7\nGenerals\n x\nEnd\n")
    code, out, _ = cli("optimum", "p.lp", "--relax", "-o", "c.json")
    certificate = load_certificate("c.json")
    assert (code, "relaxation" in out, certificate.objective, "relaxation" in certificate.notes[0]) == (
        0,
        True,
        3.5,
        True,
    )
    assert cli("audit", "c.json", "--problem", "p.lp", "--relax")[0] == 0
    assert "relaxation" in json.loads(cli("run", "p.lp", "--relax", "--json")[1])["notes"][0]
    assert cli("optimum", "--relax")[0] == 2


def test_linprog():
    data = {"c": [-1, 0], "A_ub": [[2, 1]], "b_ub": [7]}
    certificate = prove_optimum(Problem.from_linprog(**data, integrality=[1, 0], relax=True))
    assert (certificate.objective, "for x1, so this is the relaxation" in certificate.notes[0]) == (-3.5, True)
    assert Problem.from_linprog(**data, integrality=0).notes == ()
    for options, words in [({"integrality": 1}, "relax=True"), ({"integrality": [2, 0], "relax": True}, "semi-")]:
        with pytest.raises(InputError, match=words):
            Problem.from_linprog(**data, **options)
