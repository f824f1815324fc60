"""Seeded values for a statement's variables, and values as text."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction
from math import prod
from random import Random
from typing import Any

import numpy as np
from flint import fmpq

from certify.arithmetic.exact import to_fraction
from certify.claims.logic.evaluation import Array, Instance, Undefined, rationals
from certify.claims.logic.statement import Implication
from certify.claims.logic.terms import ONE, Term, subterms
from certify.errors import TooFewBits
from certify.rationals import text_near, to_ratio
from certify.wording import shown

Values = Mapping[str, Any]
# Values that meet a claim's equations, which random ones would not. The other variables are drawn at random.
Sampler = Callable[[Random], Values]

_SMALL_RATIOS = [fmpq(p, q) for p in range(1, 10) for q in range(1, 10)]
_MAGNITUDES = [fmpq(0), *(fmpq(10) ** power for power in (-6, -3, -1, 0, 0, 1, 3, 6))]


def positive(rng: Random, *shape: int) -> Array:
    entries = [rng.choice(_SMALL_RATIOS) for _ in range(prod(shape))]
    return np.array(entries, dtype=object).reshape(shape) if shape else entries[0]


def signed(rng: Random, *shape: int) -> Array:
    return positive(rng, *shape) - positive(rng, *shape)


def definite(rng: Random, n: int) -> Array:
    root = signed(rng, n, n)
    return root @ root.T + rationals(np.eye(n, dtype=int))


def draw(rng: Random, variables: Mapping[str, Term], given: Values, *, widely: bool = False) -> Values:
    """Half of all draws are positive throughout, as most hypotheses ask for that. Wide ones vary in magnitude."""
    values, sizes = dict(given), {ONE: 1}
    for name in variables.keys() & given.keys():
        sizes.update(zip(variables[name].shape, np.shape(given[name]), strict=False))
    is_positive, is_symmetric = rng.random() < 1 / 2, rng.random() < 2 / 3
    for name, variable in variables.items():
        if name not in values:
            rows, columns = (sizes.setdefault(dimension, rng.randint(1, 5)) for dimension in variable.shape)
            value = positive(rng, rows, columns) if is_positive else signed(rng, rows, columns)
            if variable.is_square and is_symmetric:
                value = definite(rng, rows) if is_positive else value + value.T
            values[name] = value * rng.choice(_MAGNITUDES) if widely else value
    return values


def solved(instance: Instance, implication: Implication) -> Instance:
    """The instance, with a variable that is alone on one side of an equation set to the value of the other side."""
    for equation in implication.hypotheses:
        sides = [(equation.right, equation.left), (equation.left, equation.right)] * (equation.symbol == "=")
        for alone, other in sides:
            if alone.op == "variable" and alone.shape == equation.slack.shape and alone not in set(subterms([other])):
                with suppress(Undefined, TooFewBits):
                    value = instance.value(other) + 0 * instance.values[alone.label]
                    instance = Instance(implication.variables(), instance.values | {alone.label: value})
                break
    return instance


def values_text(values: Values) -> str:
    return ", ".join(f"{name} = {_array_text(rationals(value))}" for name, value in values.items()).replace("= ≈", "≈ ")


def _array_text(array: Array) -> str:
    if array.size == 1:
        return _number_text(array.flat[0])
    if array.ndim == 1 or array.shape[1] == 1:
        return f"({', '.join(map(_number_text, array.flat))})"
    return f"[{'; '.join(' '.join(map(_number_text, row)) for row in array)}]"


def _number_text(number: Any) -> str:
    if isinstance(number, fmpq):
        return shown(to_fraction(number), 50, 6, to_ratio)
    mantissa, exponent = map(int, number.mid().man_exp())
    return f"≈ {text_near(mantissa * Fraction(2) ** exponent)}" if not number.contains(0) else "≈ 0"
