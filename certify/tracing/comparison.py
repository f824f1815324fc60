"""The function against its formula, at one point, in float64."""

from collections.abc import Iterator
from contextlib import suppress
from functools import reduce

import numpy as np
from flint import arb, ctx

from certify.deadline import check_time
from certify.errors import InputError
from certify.runs.membership import Array
from certify.tracing.calls import REMEMBERS, UserFunction
from certify.tracing.course import BITS
from certify.tracing.formula import BALLS, FLOATS, Formula, value

# As shares of the size of an entry: a difference that needs no excuse, and the largest that is still an agreement.
_NEGLIGIBLE, _SMALL = 1e-12, 1e-7
# The two may differ by so many times the scatter that a few units of rounding in each line cause.
_ALLOWANCE, _NOISE, _SAMPLES = 1000, 4e-16, 4


def compare(
    user: UserFunction,
    formula: Formula,
    x: Array,
    s: Array,
    previous: Array | None,
    when: str,
    calls: int = 1,
    least: float = 1e-100,  # Products of smaller entries may underflow.
    as_traced: Formula = (),  # If `formula` is a rewriting of it.
) -> bool:
    """Whether the two are seen to agree, in so many calls. A difference that rounding cannot explain is an error."""
    given = {"x": x[:, None], "s": s[:, None], "previous": previous, "A": user.A}
    inputs = {name: part for name, part in given.items() if part is not None}
    expected = value(formula, inputs, FLOATS)
    if min(x.min(), s.min()) < least or not np.isfinite(expected).all():
        return False
    root = np.sqrt(abs(expected.diagonal()))
    size = abs(expected) + (np.outer(root, root) if user.A is None else np.concatenate([x, s])[:, None])
    scatter = None
    for _ in range(calls):
        check_time()
        try:
            found = user.at(x, s, previous)
        except InputError:
            if _is_small(_ALLOWANCE * _scatter(_rounded_otherwise(formula, inputs), expected), size):
                raise
            return False
        error = abs(found - expected)
        if (error <= _NEGLIGIBLE * size).all():
            continue
        if scatter is None:
            # The formula may be a tidier form of the function, which then has rounding errors of its own.
            scatter = _scatter(_rounded_otherwise(formula, inputs), expected)
            scatter += np.nan_to_num(_scatter(_nearby(user, x, s, previous), found))
        if (excess := error - _NEGLIGIBLE * size - _ALLOWANCE * scatter).max() > 0:
            if as_traced not in ((), formula) and _may_be_equal(formula, as_traced, inputs):
                # Then it is for the trace, which rounds as the function does, to account for the difference.
                compare(user, as_traced, x, s, previous, when, calls, least)
                return False
            i, j = np.unravel_index(excess.argmax(), excess.shape)
            entry = f"({i + 1}, {j + 1})" if user.A is None else f"{i % len(x) + 1} of d_{'xs'[i // len(x)]}"
            raise user.untraceable(
                f"{user.definition}: {when} the function gives {found[i, j]:.17g} for entry {entry}, and its trace "
                f"gives {expected[i, j]:.17g}. {REMEMBERS}, and must treat every type of array alike"
            )
        if not _is_small(error, size):
            return False
    return True


def _may_be_equal(formula: Formula, other: Formula, inputs: dict[str, Array]) -> bool:
    """In exact arithmetic."""
    with ctx.workprec(BITS):
        exact = {name: np.vectorize(arb, [object])(M) for name, M in inputs.items()}
        return all(map(arb.overlaps, value(formula, exact, BALLS).flat, value(other, exact, BALLS).flat))


def _is_small(error: Array, size: Array) -> bool:
    return bool((error <= _SMALL * size).all())


def _scatter(samples: Iterator[Array], centre: Array) -> Array:
    return reduce(np.maximum, (abs(sample - centre) for sample in samples), np.zeros(centre.shape))


def _rounded_otherwise(formula: Formula, inputs: dict[str, Array]) -> Iterator[Array]:
    generator = np.random.default_rng(0)
    noisy = FLOATS._replace(rounded=lambda M: M * (1 + _NOISE * generator.normal(size=M.shape)))
    return (value(formula, inputs, noisy) for _ in range(_SAMPLES))


def _nearby(user: UserFunction, x: Array, s: Array, previous: Array | None) -> Iterator[Array]:
    generator = np.random.default_rng(0)
    for _ in range(_SAMPLES):
        near_x, near_s = (v * (1 + _NOISE * generator.normal(size=len(v))) for v in (x, s))
        with suppress(InputError):
            yield user.at(near_x, near_s, previous)
