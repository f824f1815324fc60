"""Any arithmetic's values as plain numbers, to search or to draw with. Nothing here is an enclosure."""

import numpy as np
from flint import arb, fmpq
from numpy.typing import NDArray

from certify.arithmetic.base import Arithmetic, Scalar, Vector
from certify.arithmetic.exact import to_fmpq

Floats = NDArray[np.float64]


def centre(arithmetic: Arithmetic, value: Scalar) -> arb:
    """The middle of the value's enclosure, at FLINT's current precision."""
    if isinstance(value, arb | fmpq | float):
        return arb(value).mid()
    return arb(to_fmpq(arithmetic.midpoint(value))).mid()


def as_floats(arithmetic: Arithmetic, v: Vector) -> Floats:
    if isinstance(v, np.ndarray):
        return v
    return np.array([float(centre(arithmetic, entry)) for entry in v])


def logarithms(arithmetic: Arithmetic, v: Vector) -> Floats:
    """Natural logarithms of positive entries, which may lie far outside float64's range."""
    if isinstance(v, np.ndarray):
        return np.asarray(np.log(v))
    return np.array([float(centre(arithmetic, entry).log()) for entry in v])
