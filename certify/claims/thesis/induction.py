"""Section 3.8: Conditions 1 and 2 hold at iteration 4, and pass from one iteration to the next."""

from certify.claims.ledger import computed, finding, proved_in_coq
from certify.claims.logic.proof import Proof
from certify.claims.logic.terms import norm
from certify.claims.thesis import thesis_run
from certify.claims.thesis.notation import absolute, constraints, least_eigenvalue
from certify.claims.thesis.step_bounds import HALF, dual_bound, thesis_scaling_bound
from certify.claims.verdicts import PROVED, Finding, require_instance, written
from certify.problem import THESIS_STEP_FRACTION


@proved_in_coq("theorem-3.14", "theorem_3_14_printed")
def conditions_persist() -> None:
    """In Algorithm 3.3, if Conditions 1 and 2 hold at an iteration then they hold at the next, with the same index, and
    α_max shrinks to at most 2/1000 of its value.

    Reading: It is `theorem_3_14_statement` in proofs/coq/definitions/PrintedBounds.v.
    """


def _conditions(p: Proof) -> None:
    """The unit vector `star` marks the one entry of x that blocks at α_max. No other blocks by 2α_max."""
    A, (b,), (H, H_next) = constraints(p), p.vectors("b", "m"), p.symmetric("H H_next")
    (x, s, d_x, d_s, d_s_next, star), (alpha,) = p.vectors("x s d_x d_s d_s_next star"), p.scalars("alpha")
    longest, least = alpha / THESIS_STEP_FRACTION, least_eigenvalue(H)
    up_H = thesis_scaling_bound(alpha, x @ s, least, norm(d_x), norm(d_s))
    up_d_s = dual_bound(A, b, up_H, least, least_eigenvalue(H_next))
    up_d_x = alpha * norm(d_x) + up_H * norm(d_s_next) + norm(H) * up_d_s
    blocking = longest > 0, longest <= HALF, star * (x + longest * d_x) == 0
    others = x + 2 * longest * ((1 - star) * d_x) > 0, s + 2 * longest * d_s > 0
    for relation in *blocking, *others, up_H <= least / 2, up_d_s <= absolute(d_s) / 2, up_d_x <= absolute(d_x) / 2:
        p.conclude(relation)


@computed("section-3.8-conditions", PROVED, coq="thesis_conditions")
def conditions_at_fourth_iteration() -> Finding:
    """Conditions 1 and 2 hold at iteration 4 of Algorithm 3.3, with the index 4."""
    require_instance(written(_conditions, finding), {**thesis_run.iterations(4, 2), "star": [0, 0, 0, 1]})
    return Finding(PROVED, ("Both conditions hold at the exact iterates, with norms and eigenvalues in balls.",))
