"""A model that a real tool wrote has the model's own optimum, but for what the manual says that the tool loses."""

import importlib.util
import math
import shutil
import subprocess
import sys
from fractions import Fraction as F

import pytest

from certify import Problem, prove_optimum, read_problem
from tests.formats.writing import model

# How far rounding may move the optimum of a model in full floats.
TOLERANCES = {"highs": 1e-11, "pyomo": 1e-11, "pulp": 1e-8, "glpsol": 1e-6, "ortools": 1e-3}


def own_optimum(built):
    """The status, and the objective without its constant. No file and no reader is involved."""
    A, b = [], []
    for _, entries, lower, upper in built.rows:
        for sign, side in ((-1, lower), (1, upper)):
            A.append([sign * entries.get(j, 0) for j in range(len(built.columns))])
            b.append(sign * side)
    costs, bounds = [column[1] for column in built.columns], [column[2:] for column in built.columns]
    certificate = prove_optimum(Problem.from_linprog(costs, A, b, bounds=bounds, maximise=built.maximise))
    return certificate.status, certificate.objective


def skip_without(*tools):
    for tool in tools:
        is_command = tool in ("glpsol", "cbc", "lp_solve", "esolver")
        if not (shutil.which(tool) if is_command else importlib.util.find_spec(tool.replace("highs", "highspy"))):
            pytest.skip(f"{tool} is not installed")


def what_restores(tool, path, built):
    """The options that put back what the file does not say. The reader must have asked for each."""
    if tool != "glpsol":
        return {}
    notes = " ".join(read_problem(path).choices)
    if path.suffix == ".mps":
        assert "--maximise" in notes
        return {"maximise": built.maximise}
    assert ("--constant as-written" in notes) == bool(built.constant)
    return {"constant": "as-written"}


@pytest.mark.filterwarnings("ignore::certify.errors.ReadingWarning")
@pytest.mark.parametrize(
    ("tool", "count"),
    [("highs", 6), ("glpsol", 6), *(pytest.param(tool, 60, marks=pytest.mark.slow) for tool in TOLERANCES)],
)
def test_the_file_has_the_models_own_optimum(root, tmp_path, tool, count):
    skip_without(tool)
    subprocess.run([sys.executable, "-m", "tests.formats.writing", tool, tmp_path, str(count)], cwd=root, check=True)
    statuses = []
    for seed in range(count):
        built, paths = model(seed), sorted(tmp_path.glob(f"{seed}.*"))
        assert {path.suffix for path in paths} == {".lp", ".mps"}
        status, objective = own_optimum(built)
        statuses.append(status)
        for path in paths:
            certificate = prove_optimum(read_problem(path, **what_restores(tool, path, built)))
            assert certificate.status == status, path.name
            if status == "optimal":
                loses_constant = tool == "pulp" or (".mathprog" in path.name and path.suffix == ".mps")
                expected = objective + (0 if loses_constant else F(str(built.constant)))
                if seed % 2:
                    tolerance = TOLERANCES[tool]
                    assert math.isclose(certificate.objective, expected, rel_tol=tolerance, abs_tol=tolerance), (
                        path.name
                    )
                else:
                    assert certificate.objective == expected, path.name
    assert statuses.count("optimal") > count / 2
    assert "infeasible" in statuses
