"""The auditor's checks, gathered into steps, and which step needs which."""

from typing import NamedTuple

from certify.audit import Verdict
from certify.audit.log import Check


class Rule(NamedTuple):
    """A step takes the checks whose names begin with one of `checks`, and the citations with a key in `cites`."""

    title: str
    checks: tuple[str, ...]
    needs: tuple[str, ...] = ()
    cites: tuple[str, ...] = ()


DATA, UNKNOWN = "data", "unknown"

# Each rule comes after all that it needs.
RULES = {
    DATA: Rule("The problem's data", ("problem.", "ray.phi")),
    "constants": Rule("Bounds for all iterations", ("constants.",), (DATA,), ("pivots_definite", "iterates_bounded")),
    "bounds": Rule("Bounds at one iteration", ("bounds.",), (DATA,), ("pivots_definite", "iterates_exist")),
    "condition-1": Rule("Condition 1", ("condition-1",), (DATA,), ("iterates_exist",)),
    "condition-2": Rule("Condition 2", ("condition-2",), ("constants", "bounds"), ("condition_2_from_bounds",)),
    "lemmas": Rule("The lemmas of section 3.7", ("algebra",), (), ("lemma_3_8",)),
    "induction": Rule(
        "The conditions hold for ever", ("induction.",), ("condition-1", "condition-2", "lemmas"), ("theorem_3_14",)
    ),
    "direction": Rule("The first direction", ("recurrence.direction",), (DATA,)),
    "rescaling": Rule("Directions only rescale", ("recurrence.algebra",), (), ("direction_recurrence",)),
    "contracts": Rule(
        "The steps contract",
        ("recurrence.contracts",),
        ("direction", "rescaling"),
        ("general_contraction", "room_recurrence", "iterates_exist"),
    ),
    "limits": Rule(
        "The limits are enclosed",
        ("conclusion.limits",),
        ("induction", "contracts"),
        ("monotone", "gap_identity"),
    ),
    "witness": Rule("A direction in the null space", ("ray.null",), (DATA,)),
    "x-blocks": Rule("The ray of x ends", ("ray.x_blocks",), ("witness",), ("ray_witness_bound",)),
    "s-blocks": Rule("The ray of s ends", ("ray.s_blocks",), ("witness",), ("ray_witness_bound",)),
    "cover": Rule("The cells cover the box", ("box.radius", "box.covers", "box.empty"), (DATA,)),
    "cells": Rule("The first direction in each cell", ("box.bounds",), ("cover",), ("cell_encloses",)),
    "vertex": Rule("A nondegenerate optimum", ("basin.vertex", "basin.apart"), (DATA,), ("vertex_error_bound",)),
    "near": Rule("The method near it", ("basin.diagonal", "basin.centring", "basin.coupling"), ("vertex",)),
    "basin": Rule(
        "Each step there cuts the gap",
        ("basin.falls", "conclusion.rate"),
        ("near",),
        ("diagonal_step", "update_step", "basin_theorem"),
    ),
    "enters": Rule("The run gets there", ("basin.enters",), (DATA,)),
    "full-step": Rule(
        "A full step ends at an optimal pair",
        ("convergence.primal", "convergence.dual", "convergence.direction", "convergence.signs"),
        (DATA,),
        ("weak_duality",),
    ),
    "rate": Rule(
        "Every step is alike",
        ("convergence.balance", "conclusion.factor"),
        ("full-step",),
        ("known_cases_converge", "iterates_exist"),
    ),
    "memory": Rule("The previous H stays in a set", ("jamming.basis", "jamming.returns", "jamming.enters"), (DATA,)),
    "drift": Rule(
        "H changes only as the iterates do", ("jamming.idempotent", "jamming.drift"), ("memory",), ("drift_theorem",)
    ),
    "falls": Rule("One entry keeps falling", ("jamming.blocks",), (DATA, "memory")),
    "trapped": Rule(
        "The iterates stay in the box", ("jamming.room",), ("falls", "drift"), ("jamming_theorem", "blocked_step")
    ),
    "late": Rule("The gap has a ceiling", ("conclusion.late",), ("trapped",)),
    "floor": Rule(
        "The gap has a positive floor",
        ("conclusion.early", "conclusion.floor", "conclusion.positive"),
        ("limits", "x-blocks", "s-blocks", "cells", "trapped"),
        (
            "jamming_floor",
            "enclosure_floor",
            "ray_theorem",
            "algorithm_in_class",
            "ray_witness_bound",
            "iterates_exist",
            "broyden_iterates_exist",
            "broyden_run_in_class",
        ),
    ),
    "pair": Rule(
        "An optimal pair",
        ("optimum.primal", "optimum.dual", "optimum.signs", "optimum.complementary"),
        (DATA,),
        ("weak_duality",),
    ),
    "objectives": Rule(
        "Both objectives fall short",
        ("optimum.excess", "optimum.shortfall"),
        ("limits", "pair"),
        ("objectives_monotone",),
    ),
    "printed": Rule(
        "Theorem 4.1 fails as printed", ("theorem-4.1.hypotheses", "theorem-4.1.printed"), (), ("pivots_definite",)
    ),
    "corrected": Rule("Theorem 4.1, corrected", ("theorem-4.1.corrected",), (), ("theorem_4_1_corrected",)),
    "feasible": Rule("A feasible point", ("lp.feasible",), (DATA,)),
    "multipliers": Rule("Multipliers give a bound", ("lp.dual_feasible",), (DATA,), ("bounded_duality",)),
    "attained": Rule("The bound is attained", ("lp.no_gap",), ("feasible", "multipliers")),
    "value": Rule("The optimal value", ("lp.objective",), ("attained",)),
    "contradiction": Rule("A contradiction", ("lp.contradiction",), ("multipliers",)),
    "ray": Rule("An improving ray", ("lp.ray", "lp.improves"), (DATA,), ("improving_ray",)),
    UNKNOWN: Rule("Further checks", ("",), (DATA,)),
}


class Stage(NamedTuple):
    """`needs` are the numbers of earlier steps, and `trusts` those of the verdict's trusted lines. Both start at 1."""

    number: int
    title: str
    checks: list[Check]
    needs: list[int]
    trusts: list[int]


def proof_steps(verdict: Verdict) -> list[Stage]:
    """Every check is in one step. The last step is the statement, which takes whatever no other step has used."""
    checks = _checks_by_rule(verdict.checks)
    numbers = {key: number for number, key in enumerate((key for key in RULES if key in checks), 1)}
    keys = {citation.line: set(citation.keys) for citation in verdict.citations}
    lines = [(k, keys.get(line, set())) for k, line in enumerate(verdict.trusted, 1)]
    steps = [
        Stage(
            number,
            RULES[key].title,
            checks[key],
            [numbers[needed] for needed in RULES[key].needs if needed in numbers],
            [k for k, cited in lines if cited.intersection(RULES[key].cites)],
        )
        for key, number in numbers.items()
    ]
    ends = [step.number for step in steps if not any(step.number in later.needs for later in steps)]
    uncited = [k for k, _ in lines if not any(k in step.trusts for step in steps)]
    return [*steps, Stage(len(steps) + 1, "The statement", [], ends, uncited)]


def _checks_by_rule(checks: list[Check]) -> dict[str, list[Check]]:
    found: dict[str, list[Check]] = {DATA: []}
    for check in checks:
        key = next(key for key, rule in RULES.items() if check.name.startswith(rule.checks))
        found.setdefault(key, []).append(check)
    return found
