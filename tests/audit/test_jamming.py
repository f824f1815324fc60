"""The checks of a jamming certificate, and that a malformed or oversized formula is refused."""

import itertools
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest

from certify.audit import Invalid, forms
from certify.audit.forms import Arithmetic
from certify.audit.log import Log
from certify.audit.memory import Damped
from certify.audit.orders import Number
from tests.audit import jamming_cases as cases
from tests.audit.documents import GONE, audit, changed, complaint, refusal, sample
from tests.audit.formulas import PREVIOUS, Term, bfgs, constant, identity, lines, term

LATER = "conclusion.scaling.later"
X, S = {"op": "x"}, {"op": "s"}
LONG = term([[1]] * 5000)


def unit_memory(arithmetic, n=3, **parts):
    identity = np.eye(n, dtype=int).tolist()
    data = {"centre": [[0] * n] * n, "radii": [[1] * n] * n, "basis": identity, "inverse": identity} | parts
    return Damped(SimpleNamespace(**data), n, arithmetic, Log())


def test_each_entry_of_the_previous_matrix_varies_on_its_own():
    members = unit_memory(Arithmetic(9, Fraction())).any_member()
    assert len({j for row in members for entry in row for j in entry.form.terms}) == 9


@pytest.mark.parametrize(("low", "high", "is_held"), [(-1, 1, True), (-2, 0, False), (0, 2, False)])
def test_a_set_holds_all_of_an_enclosure_or_it_does_not_hold_it(low, high, is_held):
    arithmetic = Arithmetic(9, Fraction())
    assert unit_memory(arithmetic, 1).holds([[Number(arithmetic.between(Fraction(low), Fraction(high)))]]) == is_held


def test_a_basis_of_long_numbers_is_refused_before_it_is_multiplied():
    long = [[2**60_000] * 20] * 20
    with pytest.raises(Invalid, match="limit"):
        unit_memory(Arithmetic(9, Fraction()), 20, basis=long, inverse=long)


def test_the_whole_box_bounds_the_direction_and_its_slowest_fall_bounds_the_steps():
    """With H = −I the direction is linear in x, and does not depend on s."""
    A, radius = np.array([-7, 2, -4]), Fraction(1, 100)
    wide = cases.boxed([constant(-np.eye(3, dtype=int))], 4, 1, radius, ([A], [5, 5, 4], [1, 3, 7]))
    wide["conclusion"]["gap_lower_bound"] = "1"
    [blocks] = (check for check in audit(wide).checks if check.name == "jamming.blocks")
    corners = itertools.product(
        *zip(*(map(Fraction, wide["witness"][key][:3]) for key in ("low", "high")), strict=True)
    )
    falls = [A[1] * (A @ x) / (A @ A) - x[1] for x in map(np.array, corners)]
    assert blocks.left[0] <= min(falls) < max(falls) <= blocks.left[1]

    z, _ = cases.point_of(wide, 4)
    rise = z[1] / -blocks.left[1] * A[0] * (A @ z[:3]) / (A @ A)
    assert rise > 0
    assert refusal(changed(wide, {"witness.high.3": str(z[3] + rise)})) == "jamming.room"


def test_the_checks_name_the_entry_and_the_iterations():
    def said(name):
        return " ".join(check.says for check in audit(sample(name)).checks)

    assert "direction of entry 4 of x is" in said("jamming-memory")
    assert "the H of iteration 4 is" in said("jamming-memory")
    assert "direction of entry 1 of s is" in complaint(changed(cases.RISING, {"witness.blocking": 3}))
    assert "direction of entry 3 of s is" in complaint(changed(cases.RISING, {"witness.blocking": 5}))


def times_ones(*parts):
    """The last of these lines times a 4 × 4 matrix, so that only they can be at fault."""
    return [*parts, constant([[1] * 4] * 4), {"op": "*", "of": [len(parts) - 1, len(parts)]}]


@pytest.mark.parametrize(
    ("check", "formula"),
    [
        ("shape", []),
        ("shape", [X]),
        ("shape", [constant([[1] * 4] * 3)]),
        ("shape", times_ones({"op": "sqrt", "of": [0]})),
        ("shape", times_ones({"op": "constant", "rows": []})),
        ("shape", times_ones({"op": "constant", "rows": [[]]})),
        ("shape", times_ones({"op": "constant", "rows": [["1"], ["1"] * 4, ["1"], ["1"]]})),
        ("shape", times_ones({"op": "constant", "rows": [["1"] * 4, ["1"], ["1"] * 4, ["1"] * 4]})),
        ("shape", times_ones(constant([[1, 1]]))),
        ("shape", times_ones(constant([[1], [1]]))),
        ("shape", times_ones(X, S, {"op": "@", "of": [0, 1]})),
        ("shape", times_ones(X, S, {"op": "solve", "of": [0, 1]})),
        ("shape", times_ones(constant([[1]]), S, {"op": "solve", "of": [0, 1]})),
        ("shape", times_ones(X, {"op": "pick", "of": [0], "at": [[4]]})),
        ("format", times_ones({"op": "previous"})),
        ("format", times_ones(X, {"op": "exp", "of": [0]})),
        ("format", times_ones(X, {"op": "x", "of": [0]})),
        ("format", times_ones(X, {"op": "+", "of": [0]})),
        ("format", times_ones(X, {"op": "+", "of": [0, 0, 0]})),
        ("format", times_ones(X, {"op": "sqrt", "of": [0], "rows": [["1"]]})),
        ("format", times_ones({"op": "constant"})),
        ("undefined", times_ones(X, S, {"op": "/", "of": [1, 0]})),
        ("undefined", times_ones(constant([["-1e-99"]]), {"op": "sqrt", "of": [0]})),
        ("undefined", [constant([[1] * 4] * 4), {"op": "solve", "of": [0, 0]}]),
        ("undefined", [constant([[1] * 4] * 4)]),
        ("limit", times_ones(constant([["1e9999"]]), *({"op": "*", "of": [k, k]} for k in range(9)))),
        *(("limit", lines(Term("pick", Term(op, LONG, LONG.T), at=[[0] * 4] * 4))) for op in "@+"),
    ],
)
def test_a_formula_that_is_not_one(check, formula):
    assert refusal(changed("jamming", {LATER: formula})) == check


@pytest.mark.parametrize(
    ("check", "changes"),
    [
        ("format", {"witness.memory": GONE}),
        ("format", {"conclusion.scaling.first": sample("jamming-memory")["conclusion"]["scaling"]["later"]}),
        ("format", {"format": "certify-certificate/1"}),
        ("shape", {"witness.iteration": 1}),
        ("shape", {"witness.blocking": 8}),
        ("shape", {"witness.low.3": "-1e-30"}),
        ("shape", {"witness.low.0": "0.3"}),
        ("shape", {"witness.high.7": GONE}),
        *(
            ("shape", {f"witness.memory.{key}{end}": GONE})
            for key in ("centre", "radii", "basis", "inverse")
            for end in (".3", ".3.3")
        ),
        *(("problem.step_fraction", {"problem.step_fraction": tau}) for tau in ("-1", "0", "1", "2")),
        ("undefined", {"witness.precision": 9}),
        ("limit", {"witness.precision": 6001}),
        ("limit", {"witness.iteration": 10**6}),
        ("limit", {"witness.iteration": 300, "witness.precision": 4000}),
        ("limit", {"problem.A": [["1"] * 151], "problem.x0": ["1"] * 151, "problem.s0": ["1"] * 151}),
        ("limit", {"problem.A": [["1"] * 4] * 151}),
    ],
)
def test_a_witness_that_is_not_one(check, changes):
    assert refusal(changed("jamming-memory", changes)) == check


def test_long_compact_vectors_are_refused_before_their_entries_are_read():
    long = {"denominator": "f" * 49_999 + "1", "numerators": ["e" * 49_999 + "3"] * 80}
    problem = {"problem.A": [["1"] * 40], "problem.x0": ["1"] * 40, "problem.s0": ["1"] * 40}
    problem["conclusion.scaling"] = dict.fromkeys(("first", "later"), lines(identity(40)))
    assert "too long for so many" in complaint(
        changed("jamming", problem | {"witness.low": long, "witness.high": long})
    )


def test_a_long_constant_counts_each_time_that_it_is_read():
    arithmetic = Arithmetic(9, Fraction())
    arithmetic(Fraction(1, 10**19_000))
    assert arithmetic.work > 900


def test_a_direction_in_which_nothing_falls_has_no_step():
    """With x = (1, 1) in the row space and H = −I, d_x = 0 and d_s = x."""
    rising = cases.boxed([constant([[1, 0], [0, 1]])], 1, 2, Fraction(1, 10), ([[1, 1]], [1, 1], [1, 1]))
    forged = changed(rising, {"witness.iteration": 2, "conclusion.scaling.first": [constant([[-1, 0], [0, -1]])]})
    assert "at iteration 1, no entry is sure to fall" in complaint(forged)


def test_a_long_formula_is_refused_when_its_work_is_used_up(monkeypatch):
    monkeypatch.setattr(forms, "MAX_WORK", 10**4)
    assert refusal(sample("jamming")) is None
    assert refusal(changed("jamming", {LATER: times_ones(X, *[{"op": "sqrt", "of": [0]}] * 200)})) == "limit"


@pytest.mark.parametrize(
    ("name", "check", "changes"),
    [
        *(
            (f"jamming-{name}", "format", {"format": "certify-certificate/2"})
            for name in ("orders", "drift", "branches")
        ),
        ("jamming-separate", "format", {"format": "certify-certificate/2"}),
        ("jamming-separate", "shape", {"witness.dual_blocking": GONE}),
        ("jamming-separate", "shape", {"conclusion.direction.steps": "common"}),
        *(("jamming-separate", "shape", {"witness.dual_blocking": i}) for i in (2, 6)),
        ("jamming-separate", "shape", {"witness.blocking": 3}),
        ("jamming-separate", "shape", {"witness.drift": sample("jamming-drift")["witness"]["drift"]}),
        ("jamming-separate", "undefined", {"witness.dual_blocking": 3}),
        ("jamming-separate", "undefined", {"witness.roots": GONE}),
        ("jamming-orders", "shape", {"witness.roots": 9}),
        ("jamming-orders", "undefined", {"witness.roots": 0}),
        ("jamming-orders", "jamming.blocks", {"witness.roots": GONE}),
        ("jamming-drift", "shape", {"witness.memory": sample("jamming-memory")["witness"]["memory"]}),
        ("jamming-drift", "shape", {"witness.drift.low.15": GONE}),
        ("jamming-drift", "format", {"witness.drift": GONE}),
    ],
)
def test_a_witness_of_version_3_that_is_not_one(name, check, changes):
    assert refusal(changed(name, changes)) == check


@pytest.mark.parametrize(
    ("check", "H"),
    [
        (None, Term("where", 1, bfgs(PREVIOUS), PREVIOUS / 0)),
        (None, Term("where", 0, PREVIOUS / 0, bfgs(PREVIOUS))),
        ("undefined", Term("where", 0, bfgs(PREVIOUS), PREVIOUS / 0)),
        ("undefined", Term("where", term(1) / 0, bfgs(PREVIOUS), bfgs(PREVIOUS))),
        ("undefined", Term("where", identity(4), bfgs(PREVIOUS), PREVIOUS / 0)),
        ("shape", Term("where", identity(4), bfgs(PREVIOUS), 1)),
        ("shape", Term("where", [[1], [0]], bfgs(PREVIOUS), PREVIOUS)),
    ],
)
def test_only_a_branch_that_is_not_taken_may_be_undefined(check, H):
    assert refusal(changed("jamming-drift", {LATER: lines(H)})) == check


def beside(*dead):
    """The drift sample, with lines that nothing uses. The first of them is undefined."""
    *formula, last = sample("jamming-drift")["conclusion"]["scaling"]["later"]
    k = len(formula)
    extra = [constant([[0]]), {"op": "/", "of": [k, k]}, *(line(k + 1) for line in dead)]
    return changed("jamming-drift", {LATER: [*formula, *extra, last]})


@pytest.mark.parametrize(
    ("check", "line"),
    [
        (None, lambda k: {"op": "sqrt", "of": [k]}),
        ("format", lambda k: {"op": "exp", "of": [k]}),
        ("format", lambda k: {"op": "pick", "of": [k]}),
        ("format", lambda k: {"op": "@", "of": [k]}),
        ("format", lambda k: {"op": "update", "of": [k], "rows": [["1"]]}),
        ("shape", lambda k: {"op": "update", "of": [k], "rows": [["1", "0"]]}),
        ("shape", lambda k: {"op": "newton", "of": [k, k]}),
        ("shape", lambda k: {"op": "pick", "of": [k], "at": [[1]]}),
    ],
)
def test_a_line_that_is_never_defined_must_still_be_well_formed(check, line):
    assert refusal(beside(line)) == check


def test_a_test_counts_as_work_even_if_its_branch_is_undefined(monkeypatch):
    monkeypatch.setattr(forms, "MAX_WORK", 10**5)
    wide, undefined = term([[1] * 1000]), term([[1] * 1000]) / 0
    dead = [Term("where", wide, undefined, undefined) for _ in range(200)]
    for count, check in ((2, None), (200, "limit")):
        H = Term("where", 1, bfgs(PREVIOUS), Term("pick", *dead[:count], at=[[0] * 4] * 4))
        assert refusal(changed("jamming-drift", {LATER: lines(H)})) == check


@pytest.mark.parametrize("j", range(15))
def test_each_entry_of_a_drifting_matrix_counts(j):
    """The last entry moves with the square of the blocker, which is too little to forge."""
    assert refusal(cases.with_no_room_to_drift(j)) == "jamming.drift"


@pytest.mark.parametrize("j", range(8))
def test_each_end_of_the_box_counts(j):
    """It must hold the iterate, and the point that the run goes on to."""
    (now, _), (limit, _) = (cases.point_of(sample("jamming"), iteration) for iteration in (5, 9))
    middle = str((now[j] + limit[j]) / 2)
    for end in ("low", "high"):
        assert refusal(changed("jamming", {f"witness.{end}.{j}": middle})) == "jamming.room"


def test_each_radius_counts():
    for place in (f"{i}.{j}" for i in range(4) for j in range(4)):
        assert refusal(changed("jamming-memory", {f"witness.memory.radii.{place}": "1e-12"})) == "jamming.returns"


@pytest.mark.parametrize("shift", [1, -1])
def test_the_previous_matrix_may_not_leave_on_either_side(shift):
    forged = changed(
        cases.with_a_memory("1e-6"), {"witness.memory.centre.2.1": lambda a: a + Fraction(2 * shift, 10**6)}
    )
    assert refusal(forged) == "jamming.returns"


@pytest.mark.parametrize("name", cases.PROVEN)
def test_claims_at_the_edge_are_accepted_and_true(name):
    document = cases.at_the_edge(sample(name[3:]))
    assert (refusal(document), cases.falsehood(document)) == (None, None)


def test_the_judge_sees_through_the_forgeries_that_are_false():
    assert (
        cases.falsehood(cases.boxed(cases.DIAGONAL, 2, 3, cases.TINY)) == cases.falsehood(cases.RISING) == "the floor"
    )


def test_the_verdict_says_what_it_is_about_and_what_it_does_not_claim():
    assert audit(sample("jamming")).statement[1:] == [
        "With the scaling formula in the certificate and the step fraction 0.999, Algorithm 3.2 does not converge to "
        "an optimal pair: xᵀs ≥ 0.4908922556 at every iteration.",
        "From iteration 5 on, also xᵀs ≤ 0.4908922558.",
        "This is about that formula in exact arithmetic, not about any code that it was traced from.",
        "It is not claimed that the formula's matrices lie in 𝒯₀, nor that the gap falls at each step.",
    ]
    cited = [line.rpartition("[Coq: ")[2] for line in audit(sample("jamming")).trusted[1:]]
    assert cited == ["blocked_step, orbit_is_run]", "jamming_theorem, jamming_floor]"]
