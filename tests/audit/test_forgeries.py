"""For each check, a forgery that the auditor rejects, and accepts as soon as that one check is switched off."""

import re
from fractions import Fraction
from pathlib import Path

import pytest

import certify.audit
from certify.audit.log import Log
from tests import oracle
from tests.audit import building
from tests.audit.documents import NAMES, audit, cases, changed, leaves, modest, refusal, sample

C = "witness.conditions."
T = "witness.theorem_4_1."
X_STAR = sample("optimal")["witness"]["x"]
HAIR = Fraction(1, 10**40)


def conditions(**changes):
    return modest(changed("conditions", {C + key.replace("__", "."): value for key, value in changes.items()}))


def with_a_fifth_variable(value):
    """The thesis's ray certificate beside a variable that no row mentions."""
    document = changed("ray", {"conclusion.gap_lower_bound": "0.1"})
    for row in document["problem"]["A"]:
        row.append("0")
    for name in ("x0", "s0"):
        document["problem"][name].append(str(value))
    document["witness"]["p"].append(str(-value))
    return document


def thesis_recurrence(step_fraction, iteration, contraction):
    witness = {"y": sample("ray")["witness"]["y"], "iteration": iteration, "precision": 30, "contraction": contraction}
    document = modest(changed("conditions", {"problem.step_fraction": step_fraction, "witness.recurrence": witness}))
    del document["witness"]["conditions"]
    return document


def optimum(x=None, s=None, y=None):
    changes = {"conclusion.optimum.x": x, "conclusion.optimum.s": s, "witness.optimal_y": y}
    nothing = {"conclusion.optimum.primal_excess": "-9", "conclusion.optimum.dual_shortfall": "-9"}
    return changed("conditions", nothing | {key: value for key, value in changes.items() if value})


def vertex_that_is_not_optimal():
    """Only the sign of one entry of s* is wrong."""
    pair = {"x": ["2", "0", "13/6", "0"], "s": ["0", "-10/3", "0", "2"], "primal_excess": "-9", "dual_shortfall": "0"}
    return changed("recurrence", {"conclusion.optimum": pair, "witness.optimal_y": ["2", "1/3"]})


def off_in_one_row(i):
    """A ray and a recurrence whose p meets every row but this one."""
    A, (H, p, y) = oracle.array(oracle.THESIS[0]), building.first_direction(*oracle.THESIS)
    change = oracle.solve(A @ H @ A.T, oracle.array([HAIR * (k == i) for k in range(2)]))
    ray = {"witness.p": list(p + A.T @ change), "conclusion.gap_lower_bound": "0.1"}
    recurrence = changed(thesis_recurrence("0.999", 2, "0.01"), {"witness.recurrence.y": list(y + change)})
    return [("ray.null", changed("ray", ray)), ("recurrence.direction", recurrence)]


FORGERIES = [
    *(forgery for kind in cases().values() for forgery in kind.FORGERIES),
    *off_in_one_row(0),
    *off_in_one_row(1),
    ("problem.start", with_a_fifth_variable(0)),
    ("problem.start", with_a_fifth_variable(-1)),
    ("problem.step_fraction", thesis_recurrence("1", 1, "0")),
    # The ray route.
    ("ray.null", changed("ray", {"witness.p.0": lambda p: p + HAIR, "conclusion.gap_lower_bound": "0.1"})),
    ("ray.phi", building.ray(oracle.THESIS[0], [1, 2, 1, 3], [2, 1, 1, 1], phi="-1/100")),
    ("conclusion.floor", changed("ray-phi", {"problem.phi": "0"})),
    ("ray.x_blocks", changed("ray-embedded", {"witness.x_index": 2})),
    ("ray.s_blocks", changed("ray", {"witness.s_index": 1, "conclusion.gap_lower_bound": "1"})),
    ("conclusion.floor", changed("ray", {"conclusion.gap_lower_bound": lambda floor: floor + HAIR})),
    ("conclusion.floor", changed("ray", {"witness.y.0": lambda y: y + HAIR})),
    ("conclusion.floor", changed("ray", {"witness.x_index": 1})),
    ("conclusion.positive", changed("ray", {"conclusion.gap_lower_bound": "0"})),
    # The thesis's argument.
    ("constants.x_norm", conditions(constants__x_norm="7.999")),
    ("constants.s_norm", conditions(constants__s_norm="7.999")),
    ("constants.null_vector", conditions(null_vector=["1", "1", "1", "1"])),
    ("constants.s_squared", conditions(constants__s_squared=str(4 - Fraction(4330, 101706) + HAIR))),
    ("constants.s_squared", conditions(null_vector=["0", "0", "0", "0"])),
    ("constants.b_norm", conditions(constants__b_norm="3.162277")),
    ("constants.positive", conditions(constants__b_norm="-4")),
    ("constants.positive", conditions(constants__A_norm="-21")),
    ("constants.A_norm", conditions(constants__A_norm="20.8145")),
    ("constants.AAT_least", conditions(constants__AAT_least="234.753")),
    ("constants.AAT_least", conditions(constants__AAT_least="259")),  # The first pivot is exactly 0.
    ("bounds.positive", conditions(bounds__d_x_norm="-0.3")),
    ("bounds.positive", conditions(bounds__next_d_s_norm="-1")),
    ("bounds.H_least", conditions(bounds__H_least="0.11309302")),
    ("bounds.H_norm", conditions(bounds__H_norm="1.0963")),
    ("bounds.next_H_least", conditions(bounds__next_H_least="0.113093016")),
    ("bounds.d_x_norm", conditions(bounds__d_x_norm="0.226719")),
    ("bounds.d_s_norm", conditions(bounds__d_s_norm="0.189662")),
    ("bounds.next_d_s_norm", conditions(bounds__next_d_s_norm="0.189662")),
    ("condition-1", conditions(blocking_index=1)),
    ("condition-2", conditions(constants__b_norm="33")),
    ("condition-2", conditions(bounds__H_norm="43")),
    ("condition-2", conditions(iteration=3, bounds__H_least="0.11", bounds__d_x_norm="1", bounds__d_s_norm="1")),
    ("induction.step", conditions(factors__step="0.0019999")),
    ("induction.H_change", conditions(factors__H_change="0.0179999")),
    ("induction.H_least", conditions(factors__H_least="0.4910001")),
    ("induction.d_s_change", conditions(factors__d_s_change="18/492")),
    ("induction.d_x_change", conditions(factors__d_x_change="27/492")),
    ("induction.positive", conditions(factors__H_least="-1", factors__d_s_change="-1")),
    ("induction.closes", conditions(factors__d_x_change="0.5000001")),
    # The general argument.
    ("recurrence.direction", modest(changed("recurrence", {"witness.recurrence.y.1": lambda y: y + HAIR}))),
    ("recurrence.contracts", modest(changed("recurrence", {"witness.recurrence.contraction": "0.5"}))),
    # What both conclude.
    ("conclusion.limits", changed("conditions", {"conclusion.gap_limit.0": "0.49015365406"})),
    ("conclusion.limits", changed("conditions", {"conclusion.gap_limit.1": "0.490153654"})),
    ("conclusion.floor", changed("conditions", {"conclusion.gap_lower_bound": "0.49015365406"})),
    ("conclusion.floor", changed("recurrence", {"conclusion.gap_lower_bound": "0.9093643899"})),
    ("conclusion.positive", changed("conditions", {"conclusion.gap_lower_bound": "0"})),
    ("optimum.primal", optimum(x=["1", "0", "11/56", "0"])),
    ("optimum.primal", optimum(x=["0", "0", "11/56", "0"])),
    ("optimum.dual", optimum(s=["0", "2", "0", "19/8"])),
    ("optimum.dual", optimum(s=["0", "1", "0", "19/8"])),
    ("optimum.signs", vertex_that_is_not_optimal()),
    ("optimum.signs", optimum(x=["1/16", "0", "0", "-1/4"], s=["0", "205/176", "133/44", "0"], y=["1/11", "-15/176"])),
    ("optimum.complementary", optimum(x=["1", "1", "1", "1"])),
    ("optimum.excess", changed("conditions", {"conclusion.optimum.primal_excess": "0.12152"})),
    ("optimum.shortfall", changed("conditions", {"conclusion.optimum.dual_shortfall": "0.368635"})),
    # Theorem 4.1.
    ("theorem-4.1.hypotheses", changed("conditions", {T + "counterexample.H.1.1": "-1"})),
    ("theorem-4.1.hypotheses", changed("conditions", {T + "counterexample.H.0.1": "1/9"})),
    ("theorem-4.1.hypotheses", changed("conditions", {T + "counterexample.x.0": "-1"})),
    ("theorem-4.1.hypotheses", changed("conditions", {T + "counterexample.s.1": "-1"})),
    ("theorem-4.1.hypotheses", changed("conditions", {T + "counterexample.H": [["0", "1"], ["1", "0"]]})),
    ("theorem-4.1.corrected", changed("conditions", {T + "numerators.a1.0.coefficient": "1/2"})),
    ("theorem-4.1.printed", changed("conditions", {T + "counterexample.H.1.1": "2"})),
    *(
        ("theorem-4.1.corrected", changed("conditions", {f"{T}numerators.{name}.0.coefficient": lambda c: -c}))
        for name in ("a1", "a1_tilde", "a2", "g1", "g1_tilde", "g2")
    ),
    # Optimum certificates.
    ("lp.feasible", changed("optimal", {"problem.upper.0": "3.9"})),
    ("lp.feasible", changed("optimal", {"problem.row_lower.3": "11.1"})),
    ("lp.feasible", changed("unbounded", {"witness.x": ["0", "-1", "2"]})),
    ("lp.dual_feasible", changed("infeasible", {"witness.y": ["1", "0"]})),
    ("lp.no_gap", changed("optimal", {"problem.row_upper.0": lambda b: b + HAIR})),
    ("lp.objective", changed("optimal", {"conclusion.objective": lambda value: value + HAIR})),
    ("lp.objective", changed("optimal", {"conclusion.objective": lambda value: value - HAIR})),
    ("lp.objective", changed("optimal", {"problem.constant": "-7"})),
    ("lp.contradiction", changed("infeasible", {"witness.y": ["0", "0"]})),
    ("lp.contradiction", changed("infeasible", {"problem.upper.0": "0", "witness.y": ["0", "0"]})),
    ("lp.contradiction", changed("infeasible", {"problem.upper.0": "1", "witness.y": ["0", "0"]})),
    ("lp.ray", changed("unbounded", {"problem.sense": "max", "witness.ray": ["-1", "-1", "0"]})),
    ("lp.ray", changed("unbounded", {"problem.upper.1": "1e9"})),
    ("lp.ray", changed("unbounded", {"witness.ray": ["1", "0", "0"]})),
    ("lp.improves", changed("unbounded", {"witness.ray": ["0", "0", "0"]})),
    ("lp.improves", changed("unbounded", {"problem.sense": "max"})),
]


@pytest.mark.parametrize(("check", "forgery"), FORGERIES, ids=[check for check, _ in FORGERIES])
def test_only_this_check_rejects_the_forgery(check, forgery, monkeypatch):
    assert refusal(forgery) == check
    require = Log.require
    monkeypatch.setattr(Log, "require", lambda log, holds, it: require(log, holds or it.name == check, it))
    assert refusal(forgery) is None


def test_every_check_has_a_forgery():
    source = "".join(path.read_text(encoding="utf-8") for path in Path(certify.audit.__file__).parent.glob("*.py"))
    in_source = set(re.findall(r'"((?:[a-z]+|theorem-4\.1)\.\w+|condition-\d|algebra)"', source))
    assert in_source == {check.name for name in NAMES for check in audit(sample(name)).checks}
    # `algebra` reads nothing from a certificate, so test_algebra.py plants its faults in the identities instead.
    # Without these three the auditor would divide by what may be 0, so test_basin.py forges them with the checks on.
    in_source -= {"basin.vertex", "basin.apart", "basin.coupling"}
    assert in_source - {"algebra", "recurrence.algebra"} == {check for check, _ in FORGERIES}


@pytest.mark.parametrize("name", ["ray", "recurrence", "conditions"])
def test_each_entry_of_the_matrix_and_the_start_counts(name):
    paths = [path for path, _ in leaves(sample(name)) if re.match(r"problem\.(A|x0|s0)\.", path)]
    assert len(paths) >= 16
    assert [path for path in paths if not refusal(changed(name, {path: lambda value: value + 1}))] == []


@pytest.mark.parametrize("i", range(4))
def test_each_row_and_each_bound_counts(i):
    for lower, upper, values in (("row_lower", "row_upper", ["10", "1.5", "2", "11"]), ("lower", "upper", X_STAR)):
        for side, nudge in ((lower, HAIR), (upper, -HAIR)):
            assert (
                refusal(changed("optimal", {f"problem.{side}.{i}": str(Fraction(values[i]) + nudge)})) == "lp.feasible"
            )


@pytest.mark.parametrize("name", ["recurrence", "conditions"])
def test_each_end_of_each_limit_counts(name):
    document = sample(name)
    for path, value in leaves(document):
        if re.match(r"conclusion\.(gap|x|s)_limit", path):
            inward = Fraction(1, 10**7) * (1 if path.endswith("0") else -1)
            assert refusal(changed(document, {path: str(Fraction(value) + inward)})) == "conclusion.limits", path


@pytest.mark.parametrize(
    "other",
    [
        conditions(iteration=5, precision=100, bounds__H_least="0.1", bounds__next_H_least="1/9"),
        conditions(constants__x_norm="9", constants__s_squared="1.3", null_vector=["-3", "-16", "0", "4/11"]),
        conditions(
            factors={"step": "1/300", "H_change": "0.03", "H_least": "0.4", "d_s_change": "0.1", "d_x_change": "0.5"}
        ),
        thesis_recurrence("0.999", 2, "0.01"),
        changed("ray", {"witness.y": ["0.0127", "0.00446"], "conclusion.gap_lower_bound": "0.1"}),
        changed(
            "conditions", {T + "counterexample": {"x": ["3", "1"], "s": ["1", "2"], "H": [["2", "1"], ["1", "2"]]}}
        ),
        changed("optimal", {"problem.A.0": {"columns": [0, 1, 2, 3], "values": ["1.0", "4/2", "0", "15e-1"]}}),
        changed("infeasible", {"problem.upper.0": "-1", "witness.y": ["0", "0"]}),
    ],
)
def test_other_true_certificates_are_accepted(other):
    assert refusal(other) is None
