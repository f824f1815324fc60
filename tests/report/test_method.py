from certify.report import method
from certify.report.document import Commands, Table
from certify.report.figures.plot import Figure
from tests.audit.documents import audit, sample


def blocks(document, kind):
    return [block for section in method.sections(audit(document)) for block in section.blocks if type(block) is kind]


def test_it_shows_one_formula_or_two():
    [only] = blocks(sample("jamming"), Commands)
    assert only.lines[0] == "t1 = diagflat(x / s) + 0.1 * I"
    first, later = blocks(sample("jamming-memory"), Commands)
    assert (first.lines[0], later.lines[0]) == ("t1 = I @ s", "t1 = (previous + I) / 2")


def test_it_shows_the_run_and_the_box():
    run, box = blocks(sample("jamming-memory"), Table)
    assert [cell.words for cell in run.rows[0]] == ["1", "4.000000000", "0.8765186942", "entry 4 of x"]
    assert run.rows[-1][1].words == "0.4901536645"
    assert box.rows[3][1].words == "[0, 7.3e-12]"
    [figure] = blocks(sample("jamming-memory"), Figure)
    own, diagonal, floor = (mark.points[-1][1] for mark in figure.plots[0].marks)
    assert diagonal < -7 < floor <= own < floor + 1e-9


def test_a_long_formula_says_that_it_is_cut_short(monkeypatch):
    monkeypatch.setattr(method, "MAX_STATEMENTS", 1)
    monkeypatch.setattr(method, "MAX_CHARACTERS", 40)
    [only] = blocks(sample("jamming"), Commands)
    assert only.lines == ["# 2 more are in the certificate", "H = t1 + x @ x.T / (x.T @ s) - t2 @ t2.T # cut short"]
