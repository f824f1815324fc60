"""Scalings, boxes and refutations, as a user asks for them."""

import json
import pickle
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import certify

ROOT = Path(__file__).parents[2]
SCALINGS, UNEVEN = ROOT / "examples" / "scalings.py", ROOT / "examples" / "uneven_start.toml"
SADDLE = '{"A": [[1, 0, 0], [0, 1, 0]], "x0": [1, 1, 1], "s0": [1, 1, 1]}'


def test_a_scaling_is_proved_to_stall_and_is_told_from_another(cli):
    code, out, _ = cli("nonconvergence", "--scaling", f"{SCALINGS}:memoryless", "-o", "c.json")
    assert code == 0
    assert "The traced formula" in out
    assert "not about any code that it was traced from" in out
    assert 0.99 < certify.load_certificate("c.json").gap_lower_bound / Fraction("0.49015365369580") < 1
    assert cli("audit", "c.json", "--scaling", f"{SCALINGS}:memoryless")[0] == 0
    code, out, _ = cli("audit", "c.json", ROOT / "proofs/thesis-ray.json", "--scaling", f"{SCALINGS}:regularised")
    assert (code, out.count("not about this scaling")) == (1, 2)


def test_a_scaling_is_refuted_by_its_own_run_and_never_by_another_algorithms(cli):
    Path("p.json").write_text(SADDLE)
    for problem in ([], ["p.json", "--step-fraction", "1/2"]):
        code, out, _ = cli("nonconvergence", *problem, "--scaling", f"{SCALINGS}:averaged", "--json")
        assert (code, json.loads(out)["route"]) == (1, "basin")


def test_the_scaling_file_is_never_overwritten_and_cannot_print_into_the_json(cli):
    source = SCALINGS.read_text(encoding="utf-8") + "\nprint('loaded')\n"
    Path("mine.py").write_text(source, encoding="utf-8")
    assert cli("nonconvergence", "--scaling", "mine.py:memoryless", "-o", "mine.py")[0] == 2
    assert json.loads(cli("nonconvergence", "--scaling", "mine.py:memoryless", "--json")[1])["route"] == "jamming"


@pytest.mark.parametrize(
    ("scaling", "phi", "stated"), [("dfp", None, "1"), ("broyden", None, "0.5"), ("broyden", 3, "3")]
)
def test_the_broyden_class_is_proved_from_its_own_first_scaling(scaling, phi, stated):
    problem = certify.read_problem(UNEVEN)
    proof = certify.prove_nonconvergence(problem, scaling=scaling, phi=phi)
    assert (proof.kind, proof.to_dict()["problem"]["phi"]) == ("ray", stated)
    run = certify.run(problem, "3.2", scaling=scaling, phi=phi)
    assert 0 < proof.gap_lower_bound <= min(point.gap for point in run.iterates)


def test_bfgs_is_the_default():
    assert bytes(certify.prove_nonconvergence(scaling="bfgs")) == bytes(certify.prove_nonconvergence())


def test_a_box(cli):
    code, out, _ = cli("nonconvergence", "--radius", "0.05", "--json", "-o", "c.json")
    assert (code, json.loads(out)["route"]) == (0, "box")
    assert 0 < Fraction(json.loads(out)["gap_lower_bound"]) < Fraction("0.0843")
    assert cli("audit", "c.json", "--problem", ROOT / "proofs/thesis.toml")[0] == 0
    # With a dependent row the centre is the same problem, and the box is another.
    A = [[-4, 1, -11, 11], [-16, 3, 12, 0], [-32, 6, 24, 0]]
    assert not certify.load_certificate("c.json").is_about(certify.Problem(A, [1] * 4, [1] * 4))


@pytest.mark.parametrize("options", [[], ["--route", "ray"], ["--route", "contraction"], ["--radius", "0.01"]], ids=str)
def test_convergence_refutes(cli, options):
    Path("p.json").write_text(SADDLE)
    code, out, _ = cli("nonconvergence", "p.json", "--step-fraction", "1/2", "--json", *options)
    result = json.loads(out)
    assert (code, result["verdict"], result["gap_lower_bound"]) == (1, "refuted", None)
    assert cli("audit", result["certificate"], "--problem", "p.json")[0] == 0
    assert "REFUTED and audited." in cli("nonconvergence", "p.json", "--step-fraction", "1/2", *options)[1]
    assert cli("nonconvergence", "p.json", "--step-fraction", "0.49")[0] == 0


@pytest.mark.parametrize("n", [3, 130])
def test_in_python_the_refutation_is_still_an_undecided(n):
    problem = certify.Problem([[1] * n], [1] * n, [1] * n)
    with pytest.raises(certify.Undecided, match="converges") as caught:
        certify.prove_nonconvergence(problem)
    assert isinstance(caught.value, certify.Converges)
    assert pickle.loads(pickle.dumps(caught.value)).certificate.is_about(problem)


@pytest.mark.parametrize(
    "options",
    [
        "--scaling nonsense",
        "--scaling dfp --digits 5",
        "--scaling diagonal --route ray",
        "--scaling dfp --arithmetic float",
        "--scaling dfp --radius 0.01",
        "--phi 1",
        "--scaling broyden --phi -1",
        "--radius -0.1",
        "--radius 0.01 --route contraction",
        "--time-limit 0",
        "--time-limit nan",
    ],
)
def test_options_that_do_not_fit_are_refused(cli, options):
    assert cli("nonconvergence", *options.split())[:2] == (2, "")


def test_the_time_limit():
    with pytest.raises(certify.Undecided, match="time limit"):
        certify.prove_nonconvergence(digits=1000, step_fraction=0.5, time_limit=1e-9)


def test_numpy_integers_are_options():
    options = {"digits": 12, "precision": 64, "max_precision": 512, "time_limit": 600}
    given = certify.prove_nonconvergence(**{name: np.int64(value) for name, value in options.items()})
    assert bytes(given) == bytes(certify.prove_nonconvergence(**options))
    assert certify.run(arithmetic="ball", precision=np.int32(200), max_iterations=np.uint8(3)).iterations == 3


def test_is_about_says_what_to_write():
    with pytest.raises(certify.InputError, match=r"is_about\(certify.read_problem\('file.mps'\)\)"):
        certify.prove_nonconvergence().is_about("file.mps")


def test_a_readers_choice_travels_with_every_result(cli):
    Path("p.mps").write_text("NAME\nROWS\n N c\n G r\nCOLUMNS\n x c 1 r 1\nRHS\n b r 2 c 10\nENDATA\n")
    with pytest.warns(certify.ReadingWarning) as caught:
        (note,) = certify.read_problem("p.mps").notes
    assert note in str(caught[0].message)
    Path("a.sol").write_text("x 2\n")
    for words in (
        ["nonconvergence", "p.mps", "-o", "n.json"],
        ["optimum", "p.mps", "-o", "o.json"],
        ["run", "p.mps"],
        ["verify", "p.mps", "a.sol"],
        ["audit", "n.json", "--problem", "p.mps"],
    ):
        assert note in cli(*words)[1], words
        assert json.loads(cli(*words, "--json")[1])["notes"] == [note], words
    for name in ("n.json", "o.json"):
        assert certify.load_certificate(name).notes == (note,)
        assert note in cli("audit", name)[1]
        assert cli("report", name, "-o", "r.html")[0] == 0
        assert "--constant" in Path("r.html").read_text(encoding="utf-8")
