"""Each kind of check, given a statement that it should fail on."""

from contextlib import suppress

import pytest

from certify.claims import check, ledger, log, norm, size, sqrt, total, verdicts
from certify.claims.logic.proof import Proof
from certify.claims.thesis import example, first_order, induction, step_bounds
from certify.errors import InputError, Undecided


def false_for_large_n(p):
    (x,) = p.vectors("x")
    p.given(x > 0)
    p.conclude(total(x) ** 2 <= 2 * total(x**2))


def true_without_a_proof(p):
    (x,) = p.vectors("x")
    p.conclude(total(x) ** 2 <= size(x) * total(x**2))


def test_a_false_statement_is_refuted_by_a_seeded_instance():
    assert check(false_for_large_n).verdict == "refuted"


def test_a_true_statement_without_a_proof_is_only_tested():
    found = check(true_without_a_proof)
    assert found.verdict == "tested"
    assert "cannot show" in found.evidence[0] and "100 seeded instances" in found.evidence[1]


def test_hypotheses_that_no_instance_meets_leave_a_claim_undecided():
    def lemma(p):
        (a,) = p.scalars("a")
        p.given(a > 10**30)
        p.conclude(a**3 < 0)

    assert check(lemma).verdict == "undecided"


@pytest.mark.parametrize(
    ("hypotheses", "vacuous"),
    [
        (lambda a, b: [a > 0, a < 0], True),
        (lambda a, b: [a > 2, a < 1], True),
        (lambda a, b: [a == 1, a == 2], True),
        (lambda a, b: [a**2 < 0], True),
        (lambda a, b: [a > 0, sqrt(a + 1) ** 2 < a + 1], True),
        (lambda a, b: [a * b > 1, a**2 + b**2 < 1], None),
        (lambda a, b: [a > 10**30], None),
        (lambda a, b: [a > 1000, b == 0], False),
        (lambda a, b: [a == b**3 + 100], False),
    ],
)
def test_a_proof_says_whether_its_hypotheses_can_hold(hypotheses, vacuous):
    def lemma(p):
        a, b = p.scalars("a b")
        p.given(*hypotheses(a, b))
        p.conclude(b**2 >= 0)

    found = check(lemma)
    assert (found.verdict, found.vacuous) == ("proved", vacuous)
    assert found.statement[-1].startswith(
        {True: "but the hypotheses contradict", None: "but no", False: "then"}[vacuous]
    )
    assert ("check that they can hold" in found.evidence[-1]) == (vacuous is not False)


def test_one_vacuous_conclusion_is_enough_for_the_warning():
    def lemma(p):
        (a,) = p.scalars("a")
        p.conclude(a**2 >= 0)
        p.conclude(a < 0, *p.given(a > 0, a < 0)[1:])

    assert check(lemma).vacuous is True


@pytest.mark.parametrize(("value", "vacuous"), [(10**31, False), (1, None)])
def test_an_example_must_meet_the_hypotheses(value, vacuous):
    def lemma(p):
        (a,) = p.scalars("a")
        p.conclude(a > 1, *p.given(a > 10**30))

    assert check(lemma, example={"a": value}).vacuous is vacuous


def test_a_lemma_lists_the_cited_results_under_it():
    def lemma(p):
        p.symmetric("M N"), p.scalars("k")
        p.conclude(p.use("corollary-3.6")[0] >= 0)

    found = check(lemma)
    assert (found.verdict, found.checked, found.sources) == ("proved", "whole", ("corollary-3.6",))
    assert found.trusted == ("corollary-3.5", "min-max", "rayleigh", "theorem-3.4")


def deny(p, relation):
    with p.contrary(relation):
        pass


@pytest.mark.parametrize(
    "step",
    [
        lambda p, a: p.conclude(a < 1000),
        lambda p, a: p.have(a < 1000),
        lambda p, a: p.given(1 / (a - 1000) < 0),
        lambda p, a: p.contradiction(a),
        lambda p, a: p.grant("theorem-4.1"),
        lambda p, a: p.use("logarithm-bounds", t=a),
        lambda p, a: deny(p, a < 1000),
    ],
)
def test_a_failed_step_that_the_script_catches_still_ends_the_proof(step):
    def lemma(p):
        (a,) = p.scalars("a")
        p.conclude(a**2 >= 0)
        with suppress(Undecided):
            step(p, a)

    assert check(lemma).verdict == "tested"


def test_an_error_that_the_script_catches_is_still_an_error():
    def misplaced_conclusion(p):
        (a,) = p.scalars("a")
        p.conclude(a**2 >= 0)
        with suppress(InputError), p.contrary(a > 0):
            p.conclude(a > 0)

    with pytest.raises(InputError, match="went on past an error"):
        check(misplaced_conclusion)


@pytest.mark.parametrize("caught", [(), InputError])
def test_a_contradiction_cannot_be_carried_out_of_its_block(caught):
    def denying(p, relation):
        with p.contrary(relation) as denial:
            yield denial

    def crossed_blocks(p):
        (a,) = p.scalars("a")
        outer, inner = denying(p, a < 1000), denying(p, a**2 >= 0)
        next(outer)
        p.contradiction(next(inner), a**2)
        for block in outer, inner:
            with suppress(caught):
                next(block, None)
        with suppress(Undecided):
            p.conclude(a < 1000)

    with pytest.raises(InputError, match="block"):
        check(crossed_blocks)


def test_a_statement_is_printed_so_that_it_reads_true():
    def lemma(p):
        (v,) = p.vectors("v")
        p.given(v != 0)
        p.conclude((v**2) ** 3 > 0)

    assert check(lemma).statement == ("given v ≠ 0 in every entry", "then (v²)³ > 0")


@pytest.mark.parametrize("counterexample", [None, {"a": 1}])
def test_terms_that_nest_too_deeply_are_undecided(counterexample):
    found = check(lambda p: p.conclude(sum(p.scalars("a") * 5000) >= 0), counterexample=counterexample)
    assert found.verdict == "undecided"


@pytest.mark.parametrize("function", [norm, size, total])
def test_a_number_in_place_of_a_vector_is_an_input_error(function):
    with pytest.raises(InputError):
        function(2)


def test_the_guard_overrules_a_faulty_rule(monkeypatch):
    monkeypatch.setattr(Proof, "_require", lambda *_, **__: None)
    assert check(lambda p: p.conclude(total(p.vectors("x")[0] ** 2) < 0)).verdict == "refuted"


@pytest.mark.parametrize(("x", "verdict"), [([1, 1, 1], "refuted"), ([1, 1], "undecided"), ([-1] * 3, "undecided")])
def test_a_counterexample_must_meet_the_hypotheses_and_fail_the_conclusion(x, verdict):
    assert check(false_for_large_n, counterexample={"x": x}).verdict == verdict


def test_what_balls_cannot_settle_refutes_nothing():
    def unsettled_conclusion(p):
        p.conclude(sqrt(p.scalars("a")[0]) ** 2 < 2)

    def unsettled_hypothesis(p):
        (a,) = p.scalars("a")
        p.given(log(a * a) > 2 * log(a))
        p.conclude(a < 0)

    for lemma in unsettled_conclusion, unsettled_hypothesis:
        assert check(lemma, counterexample={"a": 2}).verdict == "undecided"


@pytest.mark.parametrize(
    ("M", "verdict"),
    [([[1, 1], [1, 1]], "undecided"), ([[1, 2], [2, 1]], "refuted"), ([[1, 1], [0, 1]], "refuted")],
)
def test_the_semidefinite_order_is_decided_exactly(M, verdict):
    assert check(lambda p: p.conclude(p.matrices("M")[0] >= 0), counterexample={"M": M}).verdict == verdict


@pytest.mark.parametrize(
    "values", [{}, ["x"], {"x": [[1, 2], [3, 4]]}, {"x": []}, {"x": ["one"]}, {"x": [[1], [2, 3]]}]
)
def test_a_malformed_counterexample_is_an_input_error(values):
    with pytest.raises(InputError):
        check(false_for_large_n, counterexample=values)


def test_data_must_meet_the_hypotheses_on_them():
    data = step_bounds.thesis_run.data() | {"w": [1, 1, 1, 1]}
    with pytest.raises(Undecided, match="do not meet A w = 0"):
        verdicts.try_proof(step_bounds.thesis_sizes, ledger.finding, data=data)


def is_proof(script):
    try:
        script(Proof(lambda source: verdicts.premise(ledger.finding, source), checking=True))
    except Undecided:
        return False
    return True


@pytest.mark.parametrize(
    ("module", "script", "name", "wrong"),
    [
        (first_order, first_order.scaling, "corrected", first_order.printed),
        (step_bounds, step_bounds.thesis_sizes, "RADIUS", 7),
        (induction, induction.bounds_shrink, "DUAL_FACTOR", induction.SCALING_FACTOR),
        (induction, induction.same_index_blocks, "STEP_FACTOR", induction.STEP_FACTOR / 2),
    ],
)
def test_a_proof_fails_with_a_wrong_formula_or_constant(monkeypatch, module, script, name, wrong):
    assert is_proof(script)
    monkeypatch.setattr(module, name, wrong)
    assert not is_proof(script)


@pytest.mark.parametrize(
    ("function", "name", "wrong"),
    [
        (example.printed_optimum, "OPTIMUM", ("0.2100 0 0.1964 0", example.OPTIMUM[1])),
        (example.limit, "LIMIT", (example.LIMIT[0], "0.8920 1.0231 0.9239 1.1237")),
        (example.least_slack, "LEAST_SLACK", "1.9895"),
    ],
)
def test_a_computation_refutes_a_wrong_figure(monkeypatch, function, name, wrong):
    monkeypatch.setattr(example, name, wrong)
    assert function().verdict == "refuted"


def test_a_limit_that_the_run_has_not_passed_is_not_refuted(monkeypatch):
    monkeypatch.setattr(example, "LIMIT", (example.LIMIT[0], "0.794 1.044 0.855 1.235"))
    assert verdicts.settle(example.ellipsoid_limit, ledger.finding).verdict == "undecided"


def test_only_a_proved_claim_contradicts_another():
    with pytest.raises(Undecided, match="cannot rest on"):
        ledger.contradicted_by("theorem-2.4")


def test_a_claim_cannot_prove_itself(monkeypatch):
    monkeypatch.setattr(ledger, "_claims", dict(ledger.all_claims()))
    monkeypatch.setattr(ledger, "_findings", {})

    @ledger.proved("circle")
    def circle(p):
        p.grant("circle")
        p.conclude(p.scalars("a")[0] ** 2 >= 0)

    assert check("circle").verdict == "tested"


@pytest.mark.parametrize(
    ("granted", "checked"),
    [("induction", "part"), ("algorithm-3.2-steps", "part"), ("matrix-root", "whole"), ("lemma-2.10", "whole")],
)
def test_a_claim_that_leans_on_words_is_never_checked_whole(monkeypatch, granted, checked):
    monkeypatch.setattr(ledger, "_claims", dict(ledger.all_claims()))
    monkeypatch.setattr(ledger, "_findings", dict(ledger._findings))

    @ledger.proved("forgetful")
    def forgetful(p):
        p.grant(granted)
        p.conclude(p.scalars("a")[0] ** 2 >= 0)

    assert check("forgetful").checked == checked
