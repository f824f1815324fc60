"""A program in arrays, and as HiGHS takes it. What float64 cannot hold is clipped: exact steps make up for that."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import chain
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certify.problem.program import LinearProgram
from certify.provers.optimum.highs import FloatProgram

FLOAT64_BITS = 53
LARGEST = 2.0**44
_SMALLEST_ENTRY = 2.0**-30


class Numbers:
    """A list in which each object is converted once. A program's numbers are mostly the same few, and slow to hash."""

    def __init__(self, values: Sequence[Any]) -> None:
        identities = np.fromiter(map(id, values), np.uintp, len(values))
        ordered = np.sort(identities)  # This is three times as quick as `np.unique`.
        distinct = ordered[np.diff(ordered, prepend=np.uintp(0)) != 0]
        self._codes, places = np.searchsorted(distinct, identities), np.empty(len(distinct), np.intp)
        places[self._codes] = np.arange(len(values))
        self.distinct = [values[k] for k in places.tolist()]

    def array(self, convert: Callable[[Any], Any], kind: type = object) -> NDArray[Any]:
        return np.fromiter(map(convert, self.distinct), kind, len(self.distinct))[self._codes]


class Arrays:
    """A program with its rows laid end to end. `lower` and `upper` bound [x, Ax]."""

    def __init__(self, program: LinearProgram) -> None:
        entries = [*chain.from_iterable(program.A.rows)]
        self.starts = np.cumsum([0, *map(len, program.A.rows)], dtype=np.int32)
        self.columns = np.fromiter(map(itemgetter(0), entries), np.int32, len(entries))
        self.values = Numbers([*map(itemgetter(1), entries)])
        self.sign, self.cost = -1 if program.maximise else 1, Numbers(program.c)
        self.lower, self.upper = Numbers(program.lower + program.row_lower), Numbers(program.upper + program.row_upper)


def _clipped(value: Fraction) -> float:
    try:
        near = value.numerator / value.denominator
    except OverflowError:
        return LARGEST if value > 0 else -LARGEST
    return near if abs(near) < LARGEST else math.copysign(LARGEST, near)


def in_floats(program: Arrays) -> FloatProgram:
    return FloatProgram(
        program.sign * program.cost.array(_clipped, float),
        program.lower.array(lambda bound: -math.inf if bound is None else _clipped(bound), float),
        program.upper.array(lambda bound: math.inf if bound is None else _clipped(bound), float),
        program.starts,
        program.columns,
        program.values.array(_clipped, float),
    )


def is_faithful(floats: FloatProgram) -> bool:
    """Whether nothing was clipped, and HiGHS will drop no entry."""
    sizes = abs(np.concatenate([floats.values, floats.cost, floats.lower, floats.upper]))
    return LARGEST not in sizes and bool(abs(floats.values).min(initial=1) >= _SMALLEST_ENTRY)


def without_far_bounds(floats: FloatProgram) -> FloatProgram:
    """A modeller often writes a bound such as 1e20 for none."""
    lower, upper = floats.lower.copy(), floats.upper.copy()
    lower[lower == -LARGEST], upper[upper == LARGEST] = -math.inf, math.inf
    return floats._replace(lower=lower, upper=upper)
