"""Arithmetic on traced arrays, each operation as lines of the tape."""

import math
from fractions import Fraction
from functools import partial, reduce
from typing import Any

import numpy as np

from certify.runs.membership import Array
from certify.tracing.arrays import has_data, line_of, objects, of_line, traced
from certify.tracing.tape import refuse, tape

MAX_EXPONENT, MAX_ROOTS = 64, 80


def recorded(op: str, shape: tuple[int, ...], *matrices: Array) -> Any:
    if not math.prod(shape) or not all(matrix.size for matrix in matrices):
        return traced(np.zeros(shape)) if shape else 0.0
    return of_line(tape().add(op, *map(line_of, matrices)), shape)


def entrywise(op: str, *operands: Any) -> Any:
    arrays = list(map(objects, operands))
    shape = np.broadcast_shapes(*(array.shape for array in arrays))
    if len(shape) > 2:
        arrays = [np.broadcast_to(array, shape) for array in arrays]
    return recorded(op, shape, *(as_matrix(array, shape) for array in arrays))


def as_matrix(array: Array, shape: tuple[int, ...]) -> Array:
    """An operand of an operation whose result has this shape. A vector is a column."""
    return np.atleast_2d(array) if len(shape) == 2 else array.reshape(-1, 1)


plus, minus, times, over = (partial(entrywise, op) for op in "+-*/")
sqrt, negative = partial(entrywise, "sqrt"), partial(times, -1)


def power(base: Any, exponent: Any) -> Any:
    """A float is a sum of powers of 2, so base^exponent is a product of repeated squares and square roots."""
    exponents = objects(exponent)
    if exponents.ndim:
        return traced(np.frompyfunc(power, 2, 1)(objects(base), exponents))
    if (number := exponents.item().as_constant() if has_data(exponents) else float(exponents.item())) is None:
        refuse("an exponent that depends on the data cannot be traced")
    if not abs(number) <= MAX_EXPONENT or Fraction(number).denominator > 2**MAX_ROOTS:
        refuse(f"the exponent {number} is too large or too near 0")
    if number == 0:
        return traced(np.ones(np.shape(base))) if np.ndim(base) else 1.0
    whole, rest = divmod(abs(Fraction(number)), 1)
    factors, square, root = [], base, base
    while whole:
        factors += [square] * (whole % 2)
        whole, square = whole // 2, times(square, square)
    while rest:
        root, (digit, rest) = sqrt(root), divmod(2 * rest, 1)
        factors += [root] * digit
    return over(1, reduce(times, factors)) if number < 0 else copied(reduce(times, factors))


def copied(a: Any) -> Any:
    return a.copy()


def matmul(left: Any, right: Any) -> Any:
    a, b = objects(left), objects(right)
    if not {a.ndim, b.ndim} <= {1, 2} or a.shape[-1] != len(b):
        return traced(np.matmul(a, b))
    return recorded("@", a.shape[:-1] + b.shape[1:], np.atleast_2d(a), b if b.ndim == 2 else b[:, None])


def dot(left: Any, right: Any) -> Any:
    a, b = objects(left), objects(right)
    return matmul(a, b) if {a.ndim, b.ndim} <= {1, 2} else traced(np.dot(a, b))


def total_of(array: Any, axis: Any, keepdims: bool) -> Any:
    a = objects(array)
    if a.ndim not in (1, 2) or isinstance(axis, tuple):
        return traced(a.sum(axis, keepdims=True) if keepdims else a.sum(axis))
    total = a
    for k in range(a.ndim) if axis is None else [axis]:
        is_first = axis is None or range(a.ndim)[k] == 0
        total = matmul(np.ones(len(total)), total) if is_first else matmul(total, np.ones(a.shape[1]))
    return traced(objects(total).reshape(np.zeros(a.shape).sum(axis, keepdims=True).shape)) if keepdims else total


def solve(a: Any, b: Any) -> Any:
    M, B = objects(a), objects(b)
    if B.ndim not in (1, 2) or M.shape != (len(B), len(B)):
        refuse("a linear solve can be traced only with one square matrix")
    return recorded("solve", B.shape, M, B.reshape(len(B), -1))


def inverse(a: Any) -> Any:
    return solve(a, np.eye(len(a)))


def outer(a: Any, b: Any) -> Any:
    return matmul(objects(a).reshape(-1, 1), objects(b).reshape(1, -1))


def inner(a: Any, b: Any) -> Any:
    return dot(a, objects(b).T) if np.ndim(b) <= 2 else traced(np.inner(objects(a), objects(b)))
