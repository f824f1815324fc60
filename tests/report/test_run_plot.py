import json
import math
import os
from pathlib import Path

import pytest

from certify import Problem, run
from certify.report.figures.run_plot import picture_of, plots_of


@pytest.mark.parametrize(("name", "signature"), [("a.svg", b"<?xml"), ("a.png", b"\x89PNG"), ("a.pdf", b"%PDF")])
def test_a_stalled_run_is_drawn_and_stays_undecided(cli, name, signature):
    code, out, _ = cli("run", "--algorithm", "3.3", "--plot", name, "--json")
    assert (code, json.loads(out)["verdict"]) == (3, "undecided")
    assert Path(name).read_bytes().startswith(signature)


@pytest.mark.parametrize("name", ["run.txt", "", "absent/run.svg", "problem.svg"])
def test_an_unusable_path_is_refused_before_the_run(cli, name):
    Path("problem.toml").write_text("A = [[1, 2]]\nx0 = [1, 1]\ns0 = [1, 1]\n")
    os.symlink("problem.toml", "problem.svg")
    code, out, err = cli("run", "problem.toml", "--plot", name)
    assert (code, out) == (2, "")
    assert "write" in err


def test_the_plots_hold_the_run_and_only_the_example_has_a_plane():
    result = run(Problem([[1, 2, 3]], [1, 1, 1], [1, 2, 1]))
    gaps, steps = (plot.marks[0].points for plot in plots_of(result))
    assert gaps == [(point.iteration, math.log10(point.gap)) for point in result.iterates]
    assert len(steps) == result.iterations
    assert len(plots_of(run())) == 3


def test_a_run_of_no_steps_can_be_drawn():
    assert picture_of(run(max_iterations=0), "svg").endswith(b"</svg>\n")
