"""`verify`, on files that the solvers write as the tests run."""

import gzip
import json
import random
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import highspy
import numpy as np
import pytest

from certify import InputError, Problem, load_certificate, read_problem, verify_solution
from certify.formats.solutions import read_answer
from tests.hardening.fuzz_problems import mutate

MODEL = """NAME M
ROWS
 N  cost
 L  hours
 L  a_rather_long_row_name
 G  sets
COLUMNS
    chairs cost -30 hours 2
    chairs a_rather_long_row_name 3 sets 1
    tables_with_a_long_name cost -70 hours 7
    tables_with_a_long_name a_rather_long_row_name 4 sets -2
    overtime cost 12 hours -1
    idle cost 1
RHS
    rhs hours 40 a_rather_long_row_name 45.3
BOUNDS
 LO bound chairs 2
 UP bound overtime 2.5
ENDATA
"""
MODELS = {
    "optimal": MODEL,
    "infeasible": MODEL.replace("chairs 2\n", "chairs 200\n"),
    "unbounded": MODEL.replace("idle cost 1", "idle cost -1"),
}
OPTIMUM, X = Fraction(-6771, 13), [Fraction(1571, 130), Fraction(147, 65), 0, 0]
WRITERS = [
    *(f"highs {style}" for style in range(5)),
    *(f"glpsol {method} {style}" for method in ("--nopresol", "--interior") for style in ("-o", "-w")),
    *(f"cbc {style}" for style in ("normal", "all", "csv")),
]


def solve(writer, model, answer="answer.sol", dialect="--freemps"):
    tool, *options = writer.split()
    if tool == "highs":
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.readModel(str(model))
        highs.run()
        highs.writeSolution(str(answer), int(options[0]))
    elif shutil.which(tool) is None:
        pytest.skip(f"{tool} is not installed")
    else:
        words = (
            [dialect, model, *options] if tool == "glpsol" else [model, "printingOptions", *options, "solve", "solu"]
        )
        subprocess.run([tool, *words, answer], capture_output=True, check=True)
    return answer


def written(name, text):
    Path(name).write_text(text)
    return name


@pytest.mark.parametrize("writer", WRITERS)
def test_an_optimum_is_believed_for_its_own_program_alone(cli, writer):
    answer = solve(writer, written("m.mps", MODEL))
    code, out, _ = cli("verify", "m.mps", answer, "--json", "-o", "c.json")
    result = json.loads(out)
    assert (code, result["verdict"], Fraction(result["optimum"])) == (0, "proved", OPTIMUM)
    assert Fraction(result["objective_error"]) == abs(Fraction(result["objective"]) - OPTIMUM) < Fraction(1, 1000)
    assert load_certificate("c.json").objective == OPTIMUM

    code, out, _ = cli("verify", written("tight.mps", MODEL.replace("hours 40", "hours 39.5")), answer, "--json")
    result = json.loads(out)
    assert (code, result["verdict"], result["violated"]) == (1, "refuted", "row 'hours'")
    assert Fraction(result["largest_violation"]) == pytest.approx(0.5, abs=1e-4)

    code, out, _ = cli("verify", written("loose.mps", MODEL.replace("hours 40", "hours 41")), answer)
    assert (code, "misses the optimal value by 6.92" in out) == (1, True)
    assert cli("verify", written("none.mps", MODELS["infeasible"]), answer)[0] == 1

    other = MODEL.replace("    chairs cost -30 hours 2\n    chairs a_rather_long_row_name 3 sets 1\n", "")
    code, out, err = cli("verify", written("other.mps", other.replace(" LO bound chairs 2\n", "")), answer)
    assert (code, out, "another model" in err) == (2, "", True)


@pytest.mark.parametrize("claim", ["infeasible", "unbounded"])
@pytest.mark.parametrize("writer", [w for w in WRITERS if "csv" not in w and "interior" not in w])
def test_a_claim_that_there_is_no_optimum_is_judged(cli, writer, claim):
    answer = solve(writer, written("m.mps", MODELS[claim]))
    codes = {status: cli("verify", written("p.mps", text), answer)[0] for status, text in MODELS.items()}
    assert codes == {status: int(status != claim) for status in MODELS}


@pytest.mark.parametrize("style", ["-o", "-w"])
def test_glpks_interior_point_method_says_infeasible_of_an_unbounded_program_too(cli, style):
    answer = solve(f"glpsol --interior {style}", written("m.mps", MODELS["unbounded"]))
    codes = {status: cli("verify", written("p.mps", text), answer)[0] for status, text in MODELS.items()}
    assert codes == {"optimal": 1, "infeasible": 0, "unbounded": 0}


@pytest.mark.parametrize("writer", ["highs 0", "highs 1", "glpsol --nopresol -o", "cbc all"])
def test_other_rows_are_another_model(cli, writer):
    answer = solve(writer, written("m.mps", MODEL))
    code, _, err = cli("verify", written("p.mps", MODEL.replace("sets", "pairs")), answer)
    assert (code, "no row 'sets'" in err) == (2, True)


def test_a_solver_that_minimised_a_maximisation_had_another_model(cli):
    answer = solve("glpsol --nopresol -w", written("m.mps", MODEL))
    code, _, err = cli("verify", written("p.mps", MODEL.replace("ROWS", "OBJSENSE\n MAX\nROWS")), answer)
    assert (code, "--minimise" in err) == (2, True)


def test_glpks_presolver_makes_no_claim(cli):
    answer = solve("glpsol --presol -w", written("m.mps", MODELS["infeasible"]))
    code, _, err = cli("verify", "m.mps", answer)
    assert (code, "--nopresol" in err) == (2, True)


POINT = "chairs 12.0846153846154\ntables_with_a_long_name 2.26153846153846e+00\n"
SCIP = "solution status: optimal solution found\nobjective value:   -520.846153846154\n"


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        (f"# Solution for model M\n# Objective value = -5.2084615384615381e+02\n{POINT}overtime 0\nidle 0\n", 0, ""),
        (f"# Objective value = -520.846153846154\n{POINT}", 2, "no value is given for 'overtime' and 'idle'"),
        (SCIP + POINT.replace("\n", " \t(obj:-30)\n"), 0, ""),
        (SCIP.replace("-520.8", "-520.9") + POINT, 1, "The file's objective, -520.946153846154, is off by 0.1."),
        (f"=obj= -520.846153846154\n{POINT}", 0, ""),
        (POINT, 0, "so 0 is taken"),
        ("chairs 1571/130\ntables_with_a_long_name 147/65\n", 0, "Objective error:     0\n"),
        ("chairs 12\ntables_with_a_long_name 2\n", 1, "misses the optimal value"),
        (f"{POINT}idle -0.001\n", 1, "the bounds of 'idle'"),
        ("solution status: infeasible\nno solution available\n", 1, "has an optimum"),
        ("solution status: infeasible or unbounded\nno solution available\n", 1, "has an optimum"),
        ("solution status: time limit reached\nno solution available\n", 2, "nothing can be judged"),
        (f"solution status: time limit reached\n{POINT}", 0, "own status is 'time limit reached'"),
        (POINT + POINT, 2, "two values"),
        (f"{POINT}idle nan\n", 2, "'nan' is not a number"),
        (f"{POINT}idle 1e999999999\n", 2, "exponent"),
        ("# nothing\n", 2, "nothing can be judged"),
        (MODEL, 2, "line 1: expected a name and a value"),
    ],
)
def test_names_and_values(cli, text, code, words):
    found, out, err = cli("verify", written("m.mps", MODEL), written("a.sol", text))
    assert found == code
    assert words in out + err


def cbc_file(**values):
    return "Optimal - objective value 0\n" + "".join(f"{j} {n} {v} 0\n" for j, (n, v) in enumerate(values.items()))


def equations(*rows):
    data = {"A": [row[:-1] for row in rows], "b": [row[-1] for row in rows], "c": [0] * (len(rows[0]) - 1)}
    return written("p.json", json.dumps(data))


@pytest.mark.parametrize(
    ("gap", "code", "words"),
    [
        ("0.000001", 0, "The point is feasible"),
        ("0.0100009", 0, "A point that rounds"),
        ("0.0100011", 1, "whatever digits"),
    ],
)
def test_the_rounding_is_allowed_for_and_no_more(cli, gap, code, words):
    """Eight digits of 200,000 leave ±0.005 in each variable."""
    answer = written("a.sol", cbc_file(x1=200000, x2=200000))
    found, out, _ = cli("verify", equations([1, -1, gap]), answer)
    assert (found, words in out) == (code, True)


def test_one_point_must_meet_all_the_rows_together(cli):
    answer = written("a.sol", cbc_file(x1=200000, x2=200000, x3=200000))
    code, out, _ = cli("verify", equations([1, -1, 0, "0.008"], [0, 1, -1, "0.008"]), answer)
    assert (code, "No point that rounds" in out) == (1, True)
    assert cli("verify", equations([1, -1, 0, "0.004"], [0, 1, -1, "0.004"]), answer)[0] == 0


def test_less_is_rounded_up_to_a_power_of_ten_than_down_to_it(cli):
    answer = written("a.sol", cbc_file(x1=100000))
    values = ("99999.9994", "99999.9996", "100000.004", "100000.006")
    assert [cli("verify", equations([1, b]), answer, "--tolerance", 0)[0] for b in values] == [1, 0, 0, 1]


@pytest.mark.parametrize(("b", "allowed"), [(Fraction(1, 2), Fraction(1, 10**6)), (1000, Fraction(1, 1000))])
@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("objective", [False, True])
def test_the_tolerance_is_absolute_up_to_one_and_relative_beyond(b, allowed, side, objective):
    # Either the row x₁ = b is missed, or the objective x₁ + x₂ alone is, which can only be from above.
    problem = Problem([[1, 0]], b=[b], c=[int(objective)] * 2)
    for miss, verdict in ((allowed, "proved"), (allowed + Fraction(1, 10**30), "refuted")):
        found = verify_solution(problem, [b, miss] if objective else [b + side * miss, 0])
        assert found.verdict == verdict
        assert (found.largest_violation, found.objective_error) == ((0, miss) if objective else (miss, 0))


def test_python_takes_arrays_and_mappings(tmp_path):
    problem = read_problem(written(tmp_path / "m.mps", MODEL))
    named = dict(zip(problem.program.column_names, X, strict=True))
    for x in (X, np.array(X, dtype=float), named, dict(reversed(named.items()))):
        assert verify_solution(problem, x, tolerance=np.float64(1e-12)).verdict == "proved"
    assert verify_solution(problem, X, tolerance=0).verdict == "proved"
    assert verify_solution(problem, np.array(X, dtype=float), tolerance=0).verdict == "refuted"
    for x, words in [(X[:3], "3 values"), ({"desks": 1}, "'desks'"), (None, "flat array"), ([0, 0, 0, np.nan], "idle")]:
        with pytest.raises(InputError, match=words):
            verify_solution(problem, x)
    with pytest.raises(InputError, match="negative"):
        verify_solution(problem, X, tolerance=-1)


def test_the_solution_is_never_overwritten(cli):
    assert cli("verify", written("m.mps", MODEL), written("a.sol", POINT), "-o", "a.sol")[0] == 2
    assert Path("a.sol").read_text() == POINT


@pytest.mark.parametrize("writer", ["highs 0", "highs 1", "highs 2", "highs 3", "highs 4", "cbc all"])
def test_a_damaged_file_is_judged_or_refused(cli, writer):
    program, rng = read_problem(written("m.mps", MODEL)).program, random.Random(0)
    data, outcomes = Path(solve(writer, "m.mps")).read_bytes(), set()
    for _ in range(200):
        Path("a.sol").write_bytes(mutate(data, rng))
        try:
            outcomes.add(len(read_answer("a.sol", program).x or X))
        except InputError:
            outcomes.add("refused")
    assert outcomes == {4, "refused"}


@pytest.mark.slow
@pytest.mark.parametrize("writer", [w for w in WRITERS if "interior" not in w])
def test_each_solver_is_right_on_netlib(netlib, tmp_path, writer):
    for path in sorted(netlib.glob("*.mps.gz")):
        (model := tmp_path / path.stem).write_bytes(gzip.decompress(path.read_bytes()))
        found = verify_solution(read_problem(model), solve(writer, model, tmp_path / "a.sol", "--mps"))
        assert found.verdict == "proved", (path.name, found.reason)
        has_duals = writer not in ("highs 4", "cbc normal", "cbc csv")
        assert found.duals == ("proved" if has_duals else None), (path.name, found.duals_reason)
