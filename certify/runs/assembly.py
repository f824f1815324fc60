"""From settings to the arithmetic, and to the scaling, direction and step rule that the loop takes."""

from fractions import Fraction
from functools import partial

from certify.arithmetic import Arithmetic, Matrix, Scalar, Vector, by_name
from certify.arithmetic.rounded import Rounded, exponent, round_to
from certify.methods.centring import first_order_target, second_order_target
from certify.methods.directions import affine_target
from certify.methods.ellipsoid import inscribed_ellipsoid
from certify.methods.families import (
    broyden_update,
    first_order_from_identity,
    first_order_update,
    second_order_scaling,
)
from certify.methods.line_search import least_potential
from certify.methods.loop import Method, Scaling, Target, WholeIteration
from certify.methods.scalings import affine_scaling, bfgs_update
from certify.methods.steps import Move, StepRule, fraction_of_longest
from certify.runs.feasible import FeasibleSet
from certify.runs.membership import ScalingSet, as_array, is_definite
from certify.runs.result import Stop
from certify.runs.settings import Settings, UserDirection
from certify.runs.user_scaling import checked

_WITHOUT_MEMORY = ("diagonal", "identity", "perturbed")


def assemble(
    settings: Settings, precision: int, feasible: FeasibleSet | None, departures: dict[str, int]
) -> tuple[Arithmetic, Method | WholeIteration]:
    """Rounded arithmetic needs `feasible`. `departures` will get the conditions of 𝒯₀ that a user's matrix misses."""
    if settings.direction is not None:
        return _own_iteration(settings, settings.direction, precision, feasible)
    method = Method(_scaling(settings, departures), _target(settings), _step_rule(settings))
    if settings.arithmetic == "rounded" and feasible is not None:
        if settings.scaling not in _WITHOUT_MEMORY:
            method = method._replace(scaling=partial(_from_rounded_previous, method.scaling))
        return Rounded(precision), method._replace(rounding=partial(feasible.rounded, bits=precision))
    if settings.arithmetic == "exact":
        # These runs take no root, so without a rounding rule they are exact, and FLINT solves their systems.
        return Rounded(precision), method
    if settings.arithmetic == "float":
        from certify.arithmetic.sparse_floating import SparseFloat
        from certify.methods.float_directions import dense_split, sparse_split

        if settings.is_sparse:
            return SparseFloat(), method._replace(solver=sparse_split)
        method = method._replace(solver=dense_split)
    return by_name(settings.arithmetic, precision), method


def _own_iteration(
    settings: Settings, function: UserDirection, precision: int, feasible: FeasibleSet | None
) -> tuple[Arithmetic, WholeIteration]:
    from certify.arithmetic.sparse_floating import SparseFloat
    from certify.runs.user_direction import checked_direction

    method = WholeIteration(checked_direction(function), settings.parameters["step_fraction"], settings.separate_steps)
    if settings.arithmetic == "rounded" and feasible is not None:
        method = method._replace(rounding=partial(feasible.rounded, bits=precision))
    return SparseFloat() if settings.arithmetic == "float" else Rounded(precision), method


def _scaling(settings: Settings, departures: dict[str, int]) -> Scaling:
    parameters = settings.parameters
    if not isinstance(settings.scaling, str):
        # To verify is to ask for membership, and only a member has an ellipsoid.
        noted = None if settings.verify or settings.step == "ellipsoid" else departures
        return checked(settings.scaling, ScalingSet(settings.order, parameters.get("xi")), noted)
    if settings.scaling == "perturbed":
        return second_order_scaling(parameters["xi"], parameters["lambda_plus"], parameters["lambda_minus"])
    if settings.scaling == "broyden":
        return broyden_update(parameters["phi"])
    # With H = XS⁻¹, Theorem 4.1's formula gives XS⁻¹ back, so "diagonal" needs no formula in any algorithm.
    return {
        "diagonal": affine_scaling,
        "bfgs": bfgs_update,
        "dfp": broyden_update(Fraction(1)),
        "previous": first_order_update,
        "identity": first_order_from_identity,
    }[settings.scaling]


def _target(settings: Settings) -> Target:
    if settings.order == 1:
        return first_order_target(settings.parameters["gamma"])
    return affine_target if settings.order == 0 else second_order_target


def _step_rule(settings: Settings) -> StepRule:
    if settings.step == "potential":
        return least_potential(settings.rho)
    rule = inscribed_ellipsoid if settings.step == "ellipsoid" else fraction_of_longest
    chosen = rule(settings.parameters["step_fraction"])
    return chosen if isinstance(settings.scaling, str) else partial(_if_bounded, chosen)


def _if_bounded(rule: StepRule, arithmetic: Arithmetic, move: Move) -> Scalar:
    """With T in 𝒯₀ some entry always falls."""
    steepest = arithmetic.larger(arithmetic.maximum(-move.d_x), arithmetic.maximum(-move.d_s))
    if arithmetic.at_most(steepest, arithmetic.number(0)):
        raise Stop("stalled", "no entry of x or s falls along the direction, so there is no α_max to take a share of")
    return rule(arithmetic, move)


def _from_rounded_previous(
    scaling: Scaling, arithmetic: Arithmetic, x: Vector, s: Vector, previous: Matrix | None
) -> Matrix:
    """The updates take any positive definite matrix into their sets, so the previous one may be shortened."""
    if previous is None:
        return scaling(arithmetic, x, s, None)
    least_place = exponent(min(previous[i, i] for i in range(len(x))))
    for bits in (arithmetic.precision << doublings for doublings in range(8)):
        short = arithmetic.stack([round_to(entry, least_place - bits) for entry in row] for row in previous)
        if is_definite(as_array(short), strictly=True) or not is_definite(as_array(previous), strictly=True):
            return scaling(arithmetic, x, s, short)
    return scaling(arithmetic, x, s, previous)
