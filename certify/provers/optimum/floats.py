"""A program as HiGHS can take it. What float64 cannot hold is clipped, and the exact steps make up for that."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from certify.problem.program import LinearProgram
from certify.provers.optimum.highs import FloatProgram

Number = TypeVar("Number")
Converted = TypeVar("Converted")

FLOAT64_BITS = 53
LARGEST = 2.0**44
_SMALLEST_ENTRY = 2.0**-30


def converted(values: Sequence[Number], convert: Callable[[Number], Converted]) -> list[Converted]:
    """Each object is converted once. A program's numbers are mostly the same few, and are slow to hash."""
    keys = list(map(id, values))
    results = {key: convert(value) for key, value in dict(zip(keys, values, strict=True)).items()}
    return list(map(results.__getitem__, keys))


def _clipped(value: Fraction) -> float:
    try:
        near = value.numerator / value.denominator
    except OverflowError:
        return LARGEST if value > 0 else -LARGEST
    return near if abs(near) < LARGEST else math.copysign(LARGEST, near)


def in_floats(program: LinearProgram) -> FloatProgram:
    def floats(values: Sequence[Fraction | None], missing: float = 0) -> NDArray[np.float64]:
        return np.array(converted(values, lambda value: missing if value is None else _clipped(value)), float)

    return FloatProgram(
        -floats(program.c) if program.maximise else floats(program.c),
        floats(program.lower + program.row_lower, -math.inf),
        floats(program.upper + program.row_upper, math.inf),
        np.cumsum([0, *map(len, program.A.rows)], dtype=np.int32),
        np.array([j for row in program.A.rows for j, _ in row], np.int32),
        floats([*program.A.entries()]),
    )


def is_faithful(floats: FloatProgram) -> bool:
    """Whether nothing was clipped, and HiGHS will drop no entry."""
    sizes = abs(np.concatenate([floats.values, floats.cost, floats.lower, floats.upper]))
    return LARGEST not in sizes and bool(abs(floats.values).min(initial=1) >= _SMALLEST_ENTRY)
