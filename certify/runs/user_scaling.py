"""A user's own scaling: loading it, calling it, and holding each matrix that it returns to its set."""

import os
import runpy
import sys
from collections.abc import Callable, Iterator
from fractions import Fraction
from numbers import Rational, Real
from typing import Any

import numpy as np
from flint import fmpq

from certify.arithmetic import Arithmetic, Matrix, Vector
from certify.arithmetic.exact import to_fraction
from certify.errors import CertifyError, InputError, TooFewBits
from certify.methods.loop import Scaling
from certify.runs.membership import DEFINITE, SECANT, SYMMETRIC, Array, ScalingSet, as_array, is_definite
from certify.runs.result import Stop
from certify.runs.settings import UserScaling

# A matrix computed in float64 may miss its conditions by this much, relatively, through rounding alone.
FLOAT_SLACK = Fraction(1, 10**6)


def load_function(reference: str, role: str = "scaling") -> UserScaling:
    """The function named by FILE.py:function. This runs the file, which may import those beside it, as a script may."""
    path, _, name = reference.rpartition(":")
    if not path or not name:
        raise InputError(f"name your {role} as FILE.py:function, not as {reference!r}")
    if not os.path.isfile(path):
        raise InputError(f"cannot load the {role} {reference!r}: there is no file {path!r}")
    # The folder stays on the path, as the function may import when it is called. It comes last, so that a neighbour
    # cannot take the place of a module that we have yet to import.
    if (folder := os.path.dirname(os.path.realpath(path))) not in sys.path:
        sys.path.append(folder)
    try:
        function: UserScaling | None = runpy.run_path(path, run_name=f"user_{role}").get(name)
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot load {path}: {type(error).__name__}: {error}") from None
    if function is None or not callable(function):
        raise InputError(f"{path} has no function {name!r}")
    return function


def checked(function: UserScaling, scaling_set: ScalingSet, departures: dict[str, int] | None = None) -> Scaling:
    """With `departures`, a matrix that is not symmetric or misses T²s = x is followed, and noted there."""
    iteration = 0

    def scaling(arithmetic: Arithmetic, x: Vector, s: Vector, previous: Matrix | None) -> Matrix:
        nonlocal iteration
        iteration += 1
        handed = as_fractions if arithmetic.rigorous else np.copy
        H = call(function, handed(x), handed(s), None if previous is None else handed(previous))
        noted = departures or {}
        waived = {*noted, *([DEFINITE] if SYMMETRIC in noted else [])}
        for condition in (_exact_faults if arithmetic.rigorous else _float_faults)(scaling_set, x, s, H, waived):
            if departures is None or condition not in (SYMMETRIC, SECANT):
                reason = f"the matrix that your scaling returned is not in {scaling_set}: it breaks the condition"
                raise Stop("scaling-outside-set", f"{reason} {condition}")
            departures[condition] = iteration
            # Definiteness is asked of symmetric matrices only.
            waived |= {DEFINITE} if condition == SYMMETRIC else set()
        return arithmetic.stack(as_rationals(H)) if arithmetic.rigorous else _floats(H)

    return scaling


def _float_faults(scaling_set: ScalingSet, x: Array, s: Array, H: Array, waived: set[str]) -> Iterator[str]:
    """Each is confirmed in rationals."""
    H, doubt = _floats(H), "your scaling seems to break the condition {}, but by no more than rounding may"
    for name, holds in scaling_set.conditions(x, s, H, FLOAT_SLACK).items():
        if name not in waived and not holds():
            if not scaling_set.conditions(as_array(x), as_array(s), as_array(H), FLOAT_SLACK)[name]():
                yield name
            elif name not in (SYMMETRIC, SECANT):
                raise TooFewBits(doubt.format(name))
    if DEFINITE not in waived and not is_definite(H, strictly=True):
        raise TooFewBits(doubt.format(DEFINITE))


def _exact_faults(scaling_set: ScalingSet, x: Vector, s: Vector, H: Array, waived: set[str]) -> Iterator[str]:
    exact = as_array(x), as_array(s), as_rationals(H)
    broken = (name for name, holds in scaling_set.conditions(*exact).items() if name not in waived and not holds())
    if all(isinstance(entry, Rational) for entry in H.flat):
        yield from broken
        return
    loosely, within_rounding = scaling_set.conditions(*exact, FLOAT_SLACK), False
    for name in broken:
        if loosely[name]():
            within_rounding = True
        else:
            yield name
    if within_rounding:
        raise InputError(
            f"your scaling returned floats, which miss {scaling_set} by what may be rounding. Here it is given "
            "Fractions: keep to them (np.eye(n, dtype=object), Fraction(1, 2)), or run it in float arithmetic"
        )


def call(function: UserScaling, x: Array, s: Array, previous: Array | None) -> Array:
    """What the function returns, as a dense n × n array of finite real numbers."""
    returned = called(function, "scaling(x, s, previous)", x, s, previous)
    return real_array(returned, (len(x), len(x)), "the T² that your scaling returns")


def called(function: Callable[..., Any], signature: str, *arguments: Any) -> Any:
    try:
        return function(*arguments)
    except CertifyError:  # From newton, or from the time limit.
        raise
    except (Exception, SystemExit) as error:
        raise InputError(f"your {signature} raised {type(error).__name__}: {error}") from error


def real_array(value: Any, shape: tuple[int, ...], what: str) -> Array:
    if hasattr(value, "toarray"):  # A SciPy sparse matrix, which is not worth importing SciPy to recognise.
        value = value.toarray()
    try:
        array = np.asarray(value, dtype=None if isinstance(value, np.ndarray) else object)
    except ValueError:
        raise InputError(f"{what} has parts of different shapes") from None
    if array.shape != shape:
        wanted = f"a vector of {shape[0]} entries" if len(shape) == 1 else f"a {shape[0]} × {shape[1]} array"
        raise InputError(f"{what} must be {wanted}, and not one of shape {array.shape}")
    if array.dtype.kind not in "iuf" and not all(isinstance(entry, Real) for entry in array.flat):
        raise InputError(f"{what} must hold real numbers: integers, Fractions or floats")
    inexact = array if array.dtype != object else [entry for entry in array.flat if not isinstance(entry, Rational)]
    if not np.isfinite(inexact).all():
        raise InputError(f"{what} has nan or an infinity")
    return array


def as_fractions(value: Vector | Matrix) -> Array:
    """An exact arithmetic's vector or matrix, as a user's function gets it."""
    return np.asarray(np.frompyfunc(to_fraction, 1, 1)(as_array(value)))


def as_rationals(array: Array) -> Array:
    """A user's real numbers, each exactly as one of FLINT's rationals."""

    def rational(entry: Real) -> fmpq:
        if isinstance(entry, Rational):
            return fmpq(int(entry.numerator), int(entry.denominator))
        return fmpq(*float(entry).as_integer_ratio())

    return np.asarray(np.frompyfunc(rational, 1, 1)(array))


def _floats(H: Array) -> Array:
    try:
        return H.astype(float)
    except OverflowError:
        raise TooFewBits("your scaling returned a number that is too large") from None
