import json
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

from certify import run, thesis_example
from certify.certificate import Certificate
from certify.report import html, latex
from certify.report.contents import Source, build
from certify.report.figures import selection
from certify.report.figures.course import rays_of
from certify.report.figures.plane import PLANE, basis, inscribed_ellipse
from certify.report.figures.selection import figures_for


@pytest.mark.parametrize("algorithm", ["3.1", "3.2"])
def test_each_ellipse_touches_the_boundary_from_inside_and_holds_the_next_iterate(algorithm):
    points = run(None, algorithm, step="ellipsoid", max_iterations=6).iterates
    for now, following in pairwise(points):
        x, inverse = np.array(now.x), np.linalg.inv(now.H)
        moves = (np.array(inscribed_ellipse(x, np.array(now.H))) - x[PLANE]) @ basis().T
        assert -1e-9 < ((x + moves) / x).min() < 2e-3
        step = np.array(following.x) - x
        assert [move @ inverse @ move for move in moves] == pytest.approx([step @ inverse @ step] * len(moves))


@pytest.mark.parametrize("name", ["conditions", "ray"])
@pytest.mark.parametrize("step_fraction", ["0.999", "0.5"])
def test_the_course_drawn_is_that_of_algorithm_3_3(source_of, name, step_fraction):
    rays = rays_of(source_of(name).certificate.verdict, thesis_example())
    gaps = [point.gap for point in run(None, "3.3", step_fraction=step_fraction).iterates]
    assert [4 * (1 - a - b) for a, b in rays.course(Fraction(step_fraction), len(gaps))] == pytest.approx(gaps)
    assert 4 * (1 - sum(rays.corner)) == pytest.approx(64659989 / 360273144)


def test_the_gap_figure_has_every_algorithm_and_the_floor_of_the_verdict(source_of):
    certificate = source_of("recurrence").certificate
    gaps, rays = figures_for(certificate.verdict)
    *curves, floor = gaps.plots[-1].marks
    assert [curve.legend[10:13] for curve in curves] == ["3.1", "3.2", "3.3", "4.1", "4.2"]
    assert {height for _, height in floor.points} == {float(certificate.gap_lower_bound)}
    assert Fraction(floor.legend.rpartition(" ")[2]) <= certificate.gap_lower_bound
    assert "this step fraction only" in gaps.caption
    assert "does not certify this floor" in rays.caption


def test_a_large_problem_is_drawn_from_its_witness_alone(source_of, monkeypatch):
    monkeypatch.setattr(selection, "MAX_RUN_SIZE", 10)
    gaps, _ = figures_for(source_of("ray-embedded").certificate.verdict)
    ((curve, floor),) = (plot.marks for plot in gaps.plots)
    assert min(gap for _, gap in curve.points) >= floor.points[0][1]


@pytest.mark.parametrize("power", [-2000, -150, 150, 2000])
def test_data_beyond_floating_point_still_get_a_report(samples, power):
    content, scale = json.loads((samples / "v1-ray.json").read_bytes()), Fraction(10) ** (power // 2)
    for section, key in (("problem", "x0"), ("problem", "s0"), ("witness", "p"), ("witness", "y")):
        content[section][key] = [str(Fraction(entry) * scale) for entry in content[section][key]]
    content["conclusion"]["gap_lower_bound"] = f"1e{power - 1}"
    document = build(Source(Certificate(json.dumps(content).encode())))
    assert f"xᵀs ≥ 1e{power - 1}" in html.render(document)
    assert "The ray theorem." in latex.render(document)
