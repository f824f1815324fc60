"""Proving that Algorithm 3.3 does not converge, by one route or the other, and the same for other scalings."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from typing import Any, cast

from certify.arithmetic import MAX_PRECISION, NAMES
from certify.audit.exact import MAX_WORK
from certify.certificate import Certificate, Converges, Step
from certify.deadline import check_time, within
from certify.errors import InputError, Undecided, whole_number
from certify.problem import THESIS_STEP_FRACTION, Problem, problem_or_example
from certify.progress import progress
from certify.provers.contraction import Options
from certify.rationals import exact

ROUTES = ("contraction", "ray")
MAX_DIGITS = 5000
MAX_EMBEDDED_ENTRIES = MAX_WORK // 1000**2  # The auditor counts each number as at least 1,000 bits.
# Up to this many variables the contraction route goes first, because it also finds the limit.
CONTRACTION_FIRST = 60


class OnlyIllustrated(Undecided):
    """A float64 run went through, and proves nothing."""

    def __init__(self, steps: list[Step]) -> None:
        super().__init__("float64 only illustrates: use exact, ball or interval arithmetic for a proof")
        self.steps = [Step(step.name, "seen", step.detail, "float64") for step in steps if "float64" in step.rests_on]


def prove_nonconvergence(
    problem: Problem | None = None,
    *,
    route: str | None = None,
    step_fraction: Fraction | float | str | None = None,
    digits: int | None = None,
    arithmetic: str = "ball",
    precision: int = 128,
    max_precision: int | None = None,
    scaling: str | Callable[[Any, Any, Any], Any] | None = None,
    phi: Fraction | float | str | None = None,
    radius: Fraction | float | str | None = None,
    time_limit: float | None = None,
    direction: Callable[[Any, Any, Any], Any] | None = None,
    separate_steps: bool = False,
) -> Certificate:
    """An audited proof that a method keeps its duality gap xᵀs above a positive floor for ever.

    The method is the thesis's Algorithm 3.3, which puts a BFGS update in place of XS⁻¹, unless you give another.

    Args:
        problem: The program and its start. The default is the thesis's example.
        route: For Algorithm 3.3. "contraction" is about one step fraction, and encloses the limit. "ray" covers
            every step rule and reaches large problems. The default is the first that works.
        step_fraction: The share τ of the longest feasible step. The default is the problem's, or 0.999.
        digits: To how many digits the contraction route narrows the limits.
        arithmetic, precision, max_precision: The numbers of the contraction route's rerun, and their bits.
        scaling: "dfp", "broyden", "diagonal" for XS⁻¹, or your function of (x, s, previous) that returns H.
        phi: The member of the Broyden class, for "broyden".
        radius: Cover every A whose entries are each within this share of the given ones.
        time_limit: In seconds.
        direction: A whole iteration: your function of (x, s, newton) that returns (d_x, d_s).
        separate_steps: With `direction`, whether x and s each have a step length of their own.

    Raises:
        Converges: The method is proved to converge. The error's `certificate` is that proof.
        Undecided: Neither was proved. Converges is a kind of Undecided, so catch it first.

    >>> float(prove_nonconvergence().gap_lower_bound)
    0.490153654
    >>> try:
    ...     prove_nonconvergence(scaling="diagonal")
    ... except Converges as refutation:
    ...     refutation.certificate.kind
    'basin'
    """
    problem = problem_or_example(problem)
    tau = exact(step_fraction) if step_fraction is not None else problem.step_fraction or THESIS_STEP_FRACTION
    options = _checked(route, Options(tau, digits, arithmetic, precision, max_precision))
    # Options that only the contraction route has choose it.
    if route is None and (digits or max_precision):
        route = "contraction"
    if problem.embedded:
        _check_embedding(problem)
    with within(time_limit):
        if direction is not None or separate_steps:
            from certify.provers.following import decide
            from certify.runs.settings import check_direction

            others = {
                "scaling": scaling,
                "phi": phi,
                "radius": radius,
                "digits": digits,
                "max_precision": max_precision,
            }
            others |= {"route": route, "arithmetic": None if arithmetic == "ball" else arithmetic}
            check_direction(direction, separate_steps, **others)
            return decide(problem, cast(Callable[..., Any], direction), tau, "separate" if separate_steps else "common")
        if scaling is None and phi is None and radius is None:
            return _algorithm_3_3(problem, route, options)
        return _variant(problem, route, options, scaling, _broyden_parameter(scaling, phi), radius)


def is_about_scaling(certificate: Certificate, scaling: Callable[[Any, Any, Any], Any]) -> bool:
    """Whether a function traces to the formula in a certificate, and agrees with it in float64.

    Args:
        certificate: One that `prove_nonconvergence(scaling=...)` gave.
        scaling: A function of (x, s, previous). It is run.

    >>> import numpy as np
    >>> def shifted(x, s, previous):
    ...     return np.diag(x / s + 0.125)
    >>> certificate = prove_nonconvergence(scaling=shifted)
    >>> is_about_scaling(certificate, shifted), is_about_scaling(certificate, lambda x, s, previous: np.diag(x / s))
    (True, False)
    """
    from certify.provers.following import difference

    return difference(certificate.verdict, scaling) is None


def is_about_direction(certificate: Certificate, direction: Callable[[Any, Any, Any], Any]) -> bool:
    """The same as `is_about_scaling`, for a whole iteration.

    Args:
        certificate: One that `prove_nonconvergence(direction=...)` gave.
        direction: A function of (x, s, newton). It is run.

    >>> import numpy as np
    >>> def unscaled(x, s, newton):
    ...     return newton(np.eye(len(x)), -x)
    >>> is_about_direction(prove_nonconvergence(direction=unscaled), unscaled)
    True
    """
    from certify.provers.following import difference

    return difference(certificate.verdict, direction, is_direction=True) is None


def _algorithm_3_3(problem: Problem, route: str | None, options: Options) -> Certificate:
    if options.arithmetic == "float":
        from certify.provers.contraction.prover import illustrate

        raise OnlyIllustrated([] if route == "ray" else illustrate(problem, options))
    # A large program's embedding is not built just to be measured.
    is_small = problem.program.A.width <= CONTRACTION_FIRST and problem.A.width <= CONTRACTION_FIRST
    reasons: list[str] = []
    for name in [route] if route else ROUTES if is_small else ROUTES[::-1]:
        # The contraction route would follow a convergent run for a long time before it gave up.
        if name == "contraction" and not reasons and not (is_small and _has_floor(problem)):
            _refute_if_convergent(problem, options.step_fraction)
        try:
            return _by_contraction(problem, options) if name == "contraction" else _by_ray(problem)
        except Undecided as reason:
            check_time()
            reasons.append(f"{name} route: {reason}")
        if name == "ray" and len(reasons) == 1:
            _refute_if_convergent(problem, options.step_fraction)
    raise Undecided("; ".join(reasons))


def _variant(
    problem: Problem, route: str | None, options: Options, scaling: Any, phi: Fraction | None, radius: Any
) -> Certificate:
    """Another scaling, or a box of problems. `phi` is None for a scaling outside the Broyden class."""
    if phi == 0 and radius is None:
        return _algorithm_3_3(problem, route, options)
    what = "this scaling" if radius is None else "a radius"
    if route == "contraction" or (route and phi is None) or options.arithmetic != "ball":
        raise InputError(f"{what} has an argument of its own: give no route, digits, arithmetic or greatest precision")
    if radius is not None:
        if phi != 0:
            raise InputError("a radius goes with update (3.9) as the first scaling: give no other")
        from certify.provers.box import prover as box

        try:
            return box.prove(problem, exact(radius))
        except Undecided:
            _refute_if_convergent(problem, options.step_fraction)
            raise
    if phi is not None:
        return _by_ray(problem, phi)
    from certify.provers.following import decide

    return decide(problem, scaling, options.step_fraction)


def _by_contraction(problem: Problem, options: Options) -> Certificate:
    from certify.provers.contraction import prover as contraction

    return contraction.prove(problem, options)


def _by_ray(problem: Problem, phi: Fraction = Fraction()) -> Certificate:
    from certify.provers.ray import prover as ray

    with progress("Proving and auditing by the ray route"):
        return ray.prove(problem, phi)


def _has_floor(problem: Problem) -> bool:
    from certify.provers.first_direction import first_direction

    with suppress(Undecided):
        return first_direction(problem).floor > 0
    return False


def _refute_if_convergent(problem: Problem, step_fraction: Fraction) -> None:
    from certify.provers.convergence import prover as convergence

    try:
        certificate = convergence.prove(problem, step_fraction)
    except Undecided:
        return check_time()
    raise Converges(certificate)


def _broyden_parameter(scaling: object, phi: object) -> Fraction | None:
    """The φ of a scaling in the Broyden class, with `run`'s names and default."""
    from certify.runs.settings import ALGORITHMS, PARAMETERS

    names = ALGORITHMS["3.2"].scalings
    if not (scaling is None or callable(scaling) or (isinstance(scaling, str) and scaling in names)):
        raise InputError(f"the scaling must be {', '.join(names)} or a function of your own, not {repr(scaling)[:40]}")
    if scaling == "broyden":
        return PARAMETERS["phi"].default if phi is None else PARAMETERS["phi"].read("phi", phi)
    if phi is not None:
        raise InputError("phi belongs to the scaling 'broyden'")
    return Fraction() if scaling in (None, "bfgs") else Fraction(1) if scaling == "dfp" else None


def _checked(route: str | None, options: Options) -> Options:
    step_fraction, digits, arithmetic, precision, max_precision = options
    if route not in (None, *ROUTES):
        raise InputError(f"unknown route {route!r}: choose from {', '.join(ROUTES)}")
    if not 0 < step_fraction < 1:
        raise InputError("the step fraction must lie strictly between 0 and 1")
    if digits is not None:
        digits = whole_number("digits", digits, 1, MAX_DIGITS)
    if digits and route == "ray":
        raise InputError("digits narrows the limit, which only the contraction route encloses")
    precision = whole_number("the precision", precision, 2, MAX_PRECISION)
    if arithmetic not in NAMES:
        raise InputError(f"unknown arithmetic {arithmetic!r}: choose from {', '.join(NAMES)}")
    if max_precision is not None:
        max_precision = whole_number("the greatest precision", max_precision, 2, MAX_PRECISION)
        if max_precision < precision:
            raise InputError(f"the greatest precision is below the starting precision of {precision} bits")
    return Options(step_fraction, digits, arithmetic, precision, max_precision)


def _check_embedding(problem: Problem) -> None:
    from certify.problem.embedding import embedded_entries

    if (entries := embedded_entries(problem.program)) > MAX_EMBEDDED_ENTRIES:
        raise Undecided(f"the embedding would have {entries:,} entries, and the limit is {MAX_EMBEDDED_ENTRIES:,}")
