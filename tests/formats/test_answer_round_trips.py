"""Each solver's own pairs of files: no right answer is refuted, and no wrong one is proved."""

import json
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from certify import InputError, read_problem, verify_solution
from certify.formats import solutions
from certify.problem.answer import ZERO
from tests.formats.solving import model
from tests.formats.test_round_trips import own_optimum, skip_without

TOOLS = ["highs", "glpsol", "cbc", "lp_solve", "esolver", "gurobipy", "pyscipopt", "cplex", "xpress"]
TOOLS += ["pulp", "pyomo", "linopy"]
# What keeps a right answer from being proved. Each is a loss in the problem file, and the message says what to write.
LOSSES = ("does not fit the problem's order", "does not show the order", "give it a plain name", "recorded the sense")


def outcome(problem, answer, **options):
    try:
        return verify_solution(problem, answer, **options).verdict
    except InputError as error:
        return str(error)


def with_a_wrong_objective(file):
    file.objectives[-1] = file.objectives[-1].mapped(1, 1234)


def with_a_wrong_dual(file):
    k = max(range(len(file.rows)), key=lambda k: abs((file.rows[k].dual or ZERO).value))
    file.rows[k] = file.rows[k]._replace(dual=file.rows[k].dual.mapped(1, 7))


def planted(monkeypatch, fault, problem, answer, **options):
    parse = solutions.parse_listing
    with monkeypatch.context() as patch:
        patch.setattr(solutions, "parse_listing", lambda text: (fault(file := parse(text)), file)[1])
        return outcome(problem, answer, **options)


@pytest.mark.parametrize(
    ("tool", "count"), [("highs", 1), *(pytest.param(t, 30, marks=pytest.mark.slow) for t in TOOLS)]
)
def test_a_solvers_own_pairs(root, tmp_path, monkeypatch, tool, count):
    skip_without(tool, *["gurobipy"] * (tool == "linopy"))
    subprocess.run([sys.executable, "-m", "tests.formats.solving", tool, tmp_path, str(count)], cwd=root, check=True)
    tally = Counter()
    for seed in range(count):
        status, _ = own_optimum(model(seed))
        moved = {answer for _, answer in json.loads((tmp_path / f"{seed}m.pairs").read_text())}
        for path, answer in json.loads((tmp_path / f"{seed}.pairs").read_text()):
            problem, file = read_problem(path), solutions.parse_listing(Path(answer).read_text("latin-1"))
            # CBC calls some unbounded programs infeasible, and CPLEX may stop at its own infinity.
            if status not in (file.claim() or "optimal").split():
                assert (status, tool in ("cbc", "cplex")) == ("unbounded", True), answer
                assert outcome(problem, answer) != "proved", answer
                continue
            try:
                found = verify_solution(problem, answer)
            except InputError as error:
                assert any(loss in str(error) for loss in LOSSES), (path, answer)
                tally["not judged"] += 1
                continue
            assert (found.verdict, found.status) == ("proved", status), (path, answer, found.reason)
            assert found.duals != "refuted", (path, answer, found.duals_reason)
            tally.update(["proved", f"duals {found.duals}"])
            if status != "optimal":
                continue
            wrong = []
            if (other := str(tmp_path / Path(answer).name.replace(".", "m.", 1))) in moved:
                wrong.append(outcome(problem, other))
            if file.objectives:
                wrong.append(planted(monkeypatch, with_a_wrong_objective, problem, answer))
            if found.duals and file.rows:
                wrong.append(planted(monkeypatch, with_a_wrong_dual, problem, answer, duals=True))
            assert "proved" not in wrong, (path, answer, wrong)
            tally.update("planted, refuted" if verdict == "refuted" else "planted, not judged" for verdict in wrong)
    print(tool, dict(tally))
    assert tally["proved"] > 20 * tally["not judged"]
    assert tally["planted, refuted"] > 2 * tally["planted, not judged"]
    assert tally["duals proved"] or tool == "pyscipopt"
