"""Deciding a user's method: follow its run until it enters a region that it cannot leave.

In a trap the run stalls, and in a basin it converges.
"""

from collections.abc import Callable
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np
from flint import ctx

from certify.audit.forms import MAX_WORK
from certify.audit.method import MAX_SIZE
from certify.certificate import Certificate, Converges, Step, Verdict, with_steps
from certify.errors import InputError, Undecided
from certify.problem import Problem
from certify.progress import progress
from certify.provers.account import Account
from certify.provers.auditing import TooLong
from certify.provers.basin.prover import BasinSearch
from certify.provers.jamming.prover import JammingSearch
from certify.provers.proposal import Proof
from certify.rationals import text_near, to_text
from certify.tracing import guards
from certify.tracing.course import BITS, Course, Undefined
from certify.tracing.formula import Method

Function = Callable[..., Any]

BUILT_IN: dict[str, Function] = {"diagonal": lambda x, s, previous: np.diag(x / s)}
MAX_SIZE_WITH_MEMORY = 50
MAX_ITERATIONS = 5000
# The search ends when the gap has fallen to this share of the first. Beyond, float64 cannot call the function.
LEAST_GAP = 1e-80


def decide(problem: Problem, given: str | Function, step_fraction: Fraction, steps: str | None = None) -> Certificate:
    """An audited proof that the gap keeps above a floor. Or else this raises Converges, or Undecided.

    `given` is a scaling, or with `steps` a direction.
    """
    function, n = _function(given), len(problem.x0)
    if n > MAX_SIZE:
        raise Undecided(f"a method of your own is limited to {MAX_SIZE} variables, and {_size(problem)}")
    with ctx.workprec(BITS), progress("Following the run") as advance:
        course = guards.traced(problem, function, step_fraction, steps)
        if course.method.has_memory and n > MAX_SIZE_WITH_MEMORY:
            limit = f"a scaling that reads `previous` is limited to {MAX_SIZE_WITH_MEMORY} variables"
            raise Undecided(f"{limit}, and {_size(problem)}")
        account = Account(course)
        certificate = _guarded(_search(problem, course, account, advance), function, course.method, account)
    if certificate.kind == "basin":
        raise Converges(certificate)
    return certificate


def difference(verdict: Verdict, given: str | Function, is_direction: bool = False) -> str | None:
    """Why a certificate is not about this function. None if the function has its formula, and agrees on its run."""
    return guards.difference(verdict, _function(given), is_direction)


def _function(given: str | Function) -> Function:
    if callable(given):
        return given
    if not isinstance(given, str) or given not in BUILT_IN:
        raise InputError(f"the scaling must be a function or {' or '.join(map(repr, BUILT_IN))}, not {given!r:.40}")
    return BUILT_IN[given]


def _size(problem: Problem) -> str:
    return f"{'the embedding of this problem' if problem.embedded else 'this problem'} has {len(problem.x0):,}"


def _search(problem: Problem, course: Course, account: Account, advance: Callable[[], None]) -> Proof:
    jamming, basin = JammingSearch(problem, course), BasinSearch(problem, course)
    # A step costs the auditor about n³/8 or more.
    last = min(MAX_ITERATIONS, 8 * MAX_WORK // len(problem.x0) ** 3)
    try:
        for point in islice(course.points(), last):
            advance()
            account.add(point)
            if proof := jamming.visit(point) or (None if basin.is_spent else basin.visit(point)):
                return proof
            if jamming.is_spent or account.fall < LEAST_GAP:
                break
    except Undefined as fault:
        raise Undecided(f"the run breaks down at iteration {account.iterations + 1}: {fault}") from None
    except TooLong as limit:
        raise Undecided(f"{account.course_so_far()}, but {limit}") from None
    raise Undecided(account.without_proof(jamming.obstacle, basin.obstacle))


def _guarded(proof: Proof, function: Function, as_traced: Method, account: Account) -> Certificate:
    """The proof is about a formula. It is given out only if the function bears it out."""
    course, verdict = proof.course, proof.certificate.verdict
    k, claimed, method = verdict.witness.iteration, verdict.conclusion, course.method
    agreement = guards.require_agreement(course, function, k, as_traced)
    claim = {"factor": claimed.gap_factor} if verdict.kind == "basin" else {"floor": claimed.gap_lower_bound}
    own_run = guards.require_borne_out(course, function, k, claimed.late_gap_upper_bound, **claim)
    sizes = f"{len(method.later)} operations"
    if method.first != method.later:
        sizes = f"{len(method.first)} operations in the first call, and {len(method.later)} in later ones"
    least = min(filter(None, map(abs, method.constants)), default=Fraction(1))
    doubt = Step("Is a tiny constant meant?", "seen", f"{text_near(least, 3)} may be a rounding error", "float64")
    rerun = f"iterations 1–{k}, τ = {to_text(course.step_fraction)}"
    steps = [
        Step(f"Trace the {method.noun}", "done", sizes, "exact"),
        *([doubt] if least < 1e-14 else []),
        Step("Compare the function with its trace", "seen", agreement, "float64"),
        Step("Run the function itself", "seen", own_run, "float64"),
        *([Step("The matrix is not in 𝒯₀", "seen", account.breach, "float64")] if account.breach else []),
        Step("Rerun the method" if method.steps else "Rerun Algorithm 3.2", "done", rerun, "enclosure"),
        *proof.steps,
    ]
    return with_steps(proof.certificate, steps)
