"""Which options each algorithm takes, their defaults, and their ranges."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from certify.arithmetic import MAX_PRECISION, NAMES
from certify.errors import InputError, whole_number
from certify.problem import THESIS_STEP_FRACTION, Problem
from certify.rationals import exact

UserScaling = Callable[[Any, Any, Any], Any]
UserDirection = Callable[[Any, Any, Any], Any]


class Algorithm(NamedTuple):
    """T lies in 𝒯₀, 𝒯₁ or 𝒯₂(ξ), by the order. The first scaling and the first step rule are the defaults."""

    order: int
    scalings: tuple[str, ...]
    steps: tuple[str, ...]
    takes_a_function: bool


STEPS = {
    "fraction": "a fraction of α_max",
    "ellipsoid": "to the edge of the inscribed ellipsoid",
    "potential": "the minimiser of the potential",
}
SCALINGS = {
    "diagonal": "XS⁻¹",
    "bfgs": "update (3.9)",
    "dfp": "the DFP update",
    "broyden": "a Broyden update",
    "previous": "Theorem 4.1's with H = the previous T²",
    "identity": "Theorem 4.1's with H = I",
    "perturbed": "XS⁻¹ + E⁺ + E⁻",
}
ALGORITHMS = {
    "3.1": Algorithm(0, ("diagonal",), tuple(STEPS), takes_a_function=False),
    "3.2": Algorithm(0, ("bfgs", "dfp", "broyden", "diagonal"), tuple(STEPS), takes_a_function=True),
    "3.3": Algorithm(0, ("bfgs",), ("fraction",), takes_a_function=False),
    "4.1": Algorithm(1, ("diagonal", "previous", "identity"), ("potential",), takes_a_function=True),
    "4.2": Algorithm(2, ("diagonal", "perturbed"), ("potential",), takes_a_function=True),
}
ARITHMETICS = ("float", "rounded", *(name for name in NAMES if name != "float"))
RATIONAL_ARITHMETICS = ("rounded", "exact")

DEFAULT_MAX_ITERATIONS = 5000
MAX_DENSE_VARIABLES = 1000
MAX_RIGOROUS_VARIABLES = 40
# In rationals, the scalings of Theorems 4.1 and 4.7 have entries whose length grows with n.
MAX_LONG_SCALING_VARIABLES = 12
# XS⁻¹ lies in 𝒯₂(ξ) from here on.
LEAST_XI = Fraction(4, 3)


class _Parameter(NamedTuple):
    """The ranges keep each within float64's."""

    default: Fraction
    least: str
    most: str
    ends_excluded: bool = False

    def read(self, label: str, value: object) -> Fraction:
        try:
            number = exact(value)
        except InputError as error:
            raise InputError(f"{label}: {error}") from None
        least, most = exact(self.least), exact(self.most)
        if not least <= number <= most or (self.ends_excluded and number in (least, most)):
            raise InputError(f"{label} must lie {'strictly ' * self.ends_excluded}between {self.least} and {self.most}")
        return number


PARAMETERS = {
    "epsilon": _Parameter(Fraction(1, 10**8), "1e-200", "1e200"),
    "step_fraction": _Parameter(THESIS_STEP_FRACTION, "0", "1", ends_excluded=True),
    "gamma": _Parameter(Fraction(2, 3), "0", "1"),
    "rho": _Parameter(Fraction(2), "1e-9", "1e9"),
    "xi": _Parameter(Fraction(2), "1e-9", "1e9"),
    "phi": _Parameter(Fraction(1, 2), "0", "1e9"),
    "lambda_plus": _Parameter(Fraction(1, 2), "0", "1"),
    "lambda_minus": _Parameter(Fraction(1, 2), "0", "1"),
}


@dataclass(frozen=True)
class Settings:
    """`parameters` holds just those that apply. A `precision` of None may be raised as needed."""

    algorithm: str
    scaling: str | UserScaling
    step: str
    parameters: Mapping[str, Fraction]
    arithmetic: str
    precision: int | None
    max_iterations: int
    verify: bool
    direction: UserDirection | None = None
    separate_steps: bool = False

    @property
    def order(self) -> int:
        return ALGORITHMS[self.algorithm].order

    @property
    def rho(self) -> Fraction | None:
        """The potential's ρ, whether it is minimised or only shown. None stands for √n."""
        return None if self.order == 2 else self.parameters.get("rho", PARAMETERS["rho"].default)

    @property
    def scaling_name(self) -> str:
        return self.scaling if isinstance(self.scaling, str) else function_name(self.scaling)

    @property
    def is_sparse(self) -> bool:
        return self.scaling == "diagonal" and self.step != "ellipsoid"


def function_name(function: object) -> str:
    return f"{getattr(function, '__name__', 'function')}()"


def check_direction(direction: object, separate_steps: object, **others: object) -> None:
    """`others` are the options that a direction replaces, each None unless it was given."""
    if direction is None and separate_steps:
        raise InputError("separate steps go with a direction of your own: give one with --direction")
    if direction is not None and not callable(direction):
        raise InputError(f"the direction must be a function of (x, s, newton), not {repr(direction)[:40]}")
    if direction is not None and (given := [name for name, value in others.items() if value is not None]):
        raise InputError(f"a direction of your own is the whole iteration, so it goes with no {given[0]}")


def choose_settings(
    problem: Problem,
    algorithm: str,
    scaling: str | UserScaling | None,
    step: str | None,
    given: Mapping[str, object],
    *,
    arithmetic: str | None,
    precision: int | None,
    max_iterations: int,
    verify: bool,
    direction: UserDirection | None,
    separate_steps: bool,
) -> Settings:
    """The user's options with the defaults filled in. One that would have no effect is an error."""
    chosen = None if algorithm == "3.1" else algorithm
    check_direction(direction, separate_steps, algorithm=chosen, scaling=scaling, step=step)
    rules = ALGORITHMS[_one_of("the algorithm", algorithm, tuple(ALGORITHMS))]
    if not callable(scaling):
        scaling = _one_of(f"Algorithm {algorithm}'s scaling", scaling, rules.scalings)
    elif not rules.takes_a_function:
        raise InputError(f"Algorithm {algorithm} fixes its scaling: give your own to Algorithm 3.2, 4.1 or 4.2")
    step = _one_of(f"Algorithm {algorithm}'s step", step, rules.steps)
    arithmetic = _one_of("the arithmetic", "rounded" if verify and arithmetic is None else arithmetic, ARITHMETICS)
    max_iterations = whole_number("the iteration limit", max_iterations, 0, 10**6)
    if precision is not None:
        precision = whole_number("the precision", precision, 2, MAX_PRECISION)
    parameters = _parameters(problem, algorithm, scaling, step, given)
    options = arithmetic, precision, max_iterations, bool(verify), direction, bool(separate_steps)
    settings = Settings(algorithm, scaling, step, parameters, *options)
    _check_arithmetic(settings)
    _check_size(settings, len(problem.x0))
    return settings


def _one_of(what: str, choice: object, choices: tuple[str, ...]) -> str:
    if choice is None:
        return choices[0]
    if not isinstance(choice, str) or choice not in choices:
        raise InputError(f"{what} must be {' or '.join(map(repr, choices))}, not {repr(choice)[:40]}")
    return choice


def _parameters(
    problem: Problem, algorithm: str, scaling: str | UserScaling, step: str, given: Mapping[str, object]
) -> dict[str, Fraction]:
    uses = {
        "step_fraction": (step != "potential", "the steps 'fraction' and 'ellipsoid' of Algorithms 3.1 to 3.3"),
        "gamma": (algorithm == "4.1", "Algorithm 4.1"),
        "rho": (step == "potential" and algorithm != "4.2", "the step 'potential', and Algorithm 4.2 fixes it at √n"),
        "xi": (algorithm == "4.2", "Algorithm 4.2"),
        "phi": (scaling == "broyden", "the scaling 'broyden' of Algorithm 3.2"),
        **dict.fromkeys(
            ("lambda_plus", "lambda_minus"), (scaling == "perturbed", "the scaling 'perturbed' of Algorithm 4.2")
        ),
    }
    defaults = {"step_fraction": problem.step_fraction, "xi": LEAST_XI if scaling == "diagonal" else None}
    parameters = {}
    for name, parameter in PARAMETERS.items():
        value, label = given.get(name), name.replace("_", " ")
        applies, where = uses.get(name, (True, ""))
        if applies:
            default = defaults.get(name) or parameter.default
            parameters[name] = default if value is None else parameter.read(label, value)
        elif value is not None:
            raise InputError(f"{label} does not apply to this run: it belongs to {where}")
    if scaling == "perturbed" and parameters["xi"] <= LEAST_XI:
        raise InputError("xi must be above 4/3 for the scaling 'perturbed', so that Ē and −E̲ are positive definite")
    if scaling == "diagonal" and parameters.get("xi", LEAST_XI) < LEAST_XI:
        raise InputError("xi must be at least 4/3, or XS⁻¹ may lie outside 𝒯₂(ξ)")
    return parameters


def _check_arithmetic(settings: Settings) -> None:
    name = settings.arithmetic
    if settings.precision is not None and name in ("float", "exact"):
        raise InputError(f"the precision belongs to rounded, ball and interval arithmetic, not to {name}")
    if settings.verify and name not in RATIONAL_ARITHMETICS:
        raise InputError(f"verifying needs rounded or exact arithmetic: {name} arithmetic cannot establish an equality")
    if callable(settings.scaling) and name not in ("float", *RATIONAL_ARITHMETICS):
        raise InputError(
            f"your scaling needs float, rounded or exact arithmetic: {name} arithmetic cannot test T²s = x"
        )
    if settings.direction and name not in ("float", *RATIONAL_ARITHMETICS):
        raise InputError(f"your direction needs float, rounded or exact arithmetic: {name} cannot test A d_x = 0")
    if name == "exact" and (settings.order == 2 or settings.step == "ellipsoid"):
        raise InputError("this run takes square roots, which exact arithmetic lacks: use rounded or ball arithmetic")


def _check_size(settings: Settings, n: int) -> None:
    is_long = settings.arithmetic in RATIONAL_ARITHMETICS and settings.scaling in ("previous", "identity", "perturbed")
    limit = MAX_LONG_SCALING_VARIABLES if is_long else MAX_RIGOROUS_VARIABLES
    if settings.arithmetic != "float" and n > limit:
        what = "verifying" if settings.verify else f"{settings.arithmetic} arithmetic"
        raise InputError(
            f"{what} is limited to {limit} variables with this scaling, and this run has {n:,}: "
            "run it in float arithmetic, or use `certify optimum` for a certified answer"
        )
    if not settings.is_sparse and n > MAX_DENSE_VARIABLES:
        raise InputError(
            f"this scaling or step needs dense matrices, which are limited to {MAX_DENSE_VARIABLES:,} variables, and "
            f"this run has {n:,}: use the scaling 'diagonal', with the step 'fraction' or 'potential'"
        )
