"""`certify.run`."""

from decimal import Decimal
from fractions import Fraction

from certify.problem import Problem, problem_or_example
from certify.progress import progress
from certify.runs.attempt import Attempt
from certify.runs.result import Run
from certify.runs.settings import (
    DEFAULT_MAX_ITERATIONS,
    Settings,
    UserDirection,
    UserScaling,
    choose_settings,
    function_name,
)

Number = int | float | str | Fraction | Decimal

FIRST_PRECISION, LAST_PRECISION = 128, 4096


def run(
    problem: Problem | None = None,
    algorithm: str = "3.1",
    *,
    scaling: str | UserScaling | None = None,
    step: str | None = None,
    epsilon: Number | None = None,
    step_fraction: Number | None = None,
    gamma: Number | None = None,
    rho: Number | None = None,
    xi: Number | None = None,
    phi: Number | None = None,
    lambda_plus: Number | None = None,
    lambda_minus: Number | None = None,
    arithmetic: str | None = None,
    precision: int | None = None,
    max_iterations: int = DEFAULT_MAX_ITERATIONS,
    verify: bool = False,
    direction: UserDirection | None = None,
    separate_steps: bool = False,
) -> Run:
    """Run an interior-point method until the duality gap xᵀs is at most `epsilon`, and return a `Run`.

    problem: a `Problem`, or None for the thesis's example.
    algorithm: "3.1" (scaling XS⁻¹), "3.2" (any scaling), "3.3" (BFGS updates), or "4.1" or "4.2", which centre.
    scaling: a name, or a function of the NumPy arrays (x, s, previous H or None) that returns the matrix H.
    direction: instead of an algorithm, a function of (x, s, newton) that returns (d_x, d_s). The step is then
        min(1, τ α_max), and `separate_steps` gives x and s one each.
    step: "fraction" for τ α_max, with τ = `step_fraction`, or "ellipsoid" or "potential".
    gamma, rho, xi, phi, lambda_plus, lambda_minus: the parameters of some scalings and steps.
    arithmetic: "float", or "rounded", "exact", "ball" or "interval", with `precision` in bits.
    max_iterations: the most steps to take.
    verify: check each step's invariants in rationals.

    None stands for an option's default (docs/using/algorithms.md). An option that does not apply raises InputError.
    A run that stops short raises nothing: its `status` and `reason` say why.

    >>> certify.run(algorithm="3.1").status, certify.run(algorithm="3.3").status
    ('reached', 'stalled')
    >>> import numpy as np
    >>> def centred(x, s, newton):
    ...     return newton(np.diag(x / s), x @ s / len(x) / 10 / s - x)
    >>> certify.run(direction=centred).iterations
    9
    """
    problem = problem_or_example(problem)
    given = {
        "epsilon": epsilon,
        "step_fraction": step_fraction,
        "gamma": gamma,
        "rho": rho,
        "xi": xi,
        "phi": phi,
        "lambda_plus": lambda_plus,
        "lambda_minus": lambda_minus,
    }
    settings = choose_settings(
        problem,
        algorithm,
        scaling,
        step,
        given,
        arithmetic=arithmetic,
        precision=precision,
        max_iterations=max_iterations,
        verify=verify,
        direction=direction,
        separate_steps=separate_steps,
    )
    return _run(problem, settings)


def _run(problem: Problem, settings: Settings) -> Run:
    # Enclosures widen at every step. The only way to keep to the true trajectory is to start again with more bits.
    may_restart = settings.precision is None and settings.arithmetic in ("ball", "interval")
    precision = settings.precision or FIRST_PRECISION
    with progress("Running") as advance:
        while True:
            attempt = Attempt(problem, settings, precision)
            stop = attempt.follow(advance)
            if stop.status != "lost-precision" or not may_restart or precision >= LAST_PRECISION:
                break
            precision *= 2
    return Run(
        problem=problem,
        algorithm="direction" if settings.direction else settings.algorithm,
        settings=_in_force(settings, precision),
        status=stop.status,
        reason=stop.reason,
        iterates=tuple(attempt.points),
        verified=attempt.invariants.statements() if attempt.invariants and len(attempt.points) > 1 else (),
        witness=attempt.witness,
        notes=tuple(
            f"your matrix breaks the condition {condition}, first at iteration {k}. The run follows it as it is, "
            "outside the thesis's algorithms"
            for condition, k in attempt.departures.items()
        ),
    )


def _in_force(settings: Settings, precision: int) -> dict[str, str | int | Fraction]:
    bits = {} if settings.arithmetic in ("float", "exact") else {"precision": precision}
    method = {"scaling": settings.scaling_name, "step": settings.step}
    if settings.direction is not None:
        steps = "separate" if settings.separate_steps else "common"
        method = {"direction": function_name(settings.direction), "step": steps}
    return {
        **method,
        **settings.parameters,
        "arithmetic": settings.arithmetic,
        **bits,
        "max_iterations": settings.max_iterations,
    }
