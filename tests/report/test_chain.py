from itertools import combinations

from certify.audit.log import Check
from certify.report.chain import RULES, UNKNOWN, proof_steps
from certify.report.layout import lay_out


def behind(steps, title):
    """The titles of all that a step needs, at any remove."""
    (step,) = (step for step in steps if step.title == title)
    needed = {steps[number - 1].title for number in step.needs}
    return needed.union(*(behind(steps, title) for title in needed))


def test_each_check_and_each_trusted_line_leads_to_the_statement(verdict):
    steps = proof_steps(verdict)
    assert sorted(check for step in steps for check in step.checks) == sorted(verdict.checks)
    assert {k for step in steps for k in step.trusts} == set(range(1, len(verdict.trusted) + 1))
    assert behind(steps, "The statement") == {step.title for step in steps[:-1]}


def test_the_chain_knows_all_that_the_auditor_says(verdict):
    steps = proof_steps(verdict)
    assert RULES[UNKNOWN].title not in [step.title for step in steps]
    left_over = [verdict.trusted[k - 1] for k in steps[-1].trusts]
    assert not [line for line in left_over if "[Coq: " in line]


def test_an_unknown_check_or_theorem_still_appears(source_of):
    verdict, new = source_of("ray").certificate.verdict, Check("novel.check", "all is well", "exact")
    verdict = verdict._replace(checks=[new, *verdict.checks], trusted=[*verdict.trusted, "A new lemma."])
    *_, further, statement = proof_steps(verdict)
    assert further.checks == [new]
    assert further.number in statement.needs
    assert len(verdict.trusted) in statement.trusts


def test_the_two_arguments_and_theorem_4_1_are_independent(source_of):
    steps = proof_steps(source_of("both").certificate.verdict)
    thesis, general = behind(steps, "The conditions hold for ever"), behind(steps, "The steps contract")
    assert {"Condition 1", "Condition 2", "The lemmas of section 3.7"} <= thesis
    assert "Directions only rescale" in general
    assert thesis & general == {"The problem's data"}
    floor = behind(steps, "The gap has a positive floor")
    assert thesis | general <= floor
    assert not {"Theorem 4.1, corrected", "An optimal pair"} & floor


def test_no_box_overlaps_another_or_an_arrow(verdict):
    steps = proof_steps(verdict)
    graph = lay_out(steps)
    wide, tall = graph.box_size
    centres = [box.centre for box in graph.boxes]
    assert all(wide / 2 <= x <= graph.width - wide / 2 and y + tall / 2 <= graph.height for x, y in centres)
    assert all(abs(a - c) > wide or abs(b - d) > tall for (a, b), (c, d) in combinations(centres, 2))
    assert {(arrow.source, arrow.target) for arrow in graph.arrows} == {(k, s.number) for s in steps for k in s.needs}
    for arrow in graph.arrows:
        for (x, y), number, edge in ((arrow.points[0], arrow.source, 1), (arrow.points[-1], arrow.target, -1)):
            assert abs(x - centres[number - 1][0]) < wide / 2
            assert y == centres[number - 1][1] + edge * tall / 2
        assert all(abs(x - a) > wide / 2 or abs(y - b) > tall / 2 for x, y in arrow.points[1:-1] for a, b in centres)
