"""Comparisons, and choices between numbers, as lines of the tape. None of them splits the trace into paths."""

import math
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np

from certify.runs.membership import Array
from certify.tracing.arrays import (
    Number,
    Truth,
    Unbounded,
    each,
    has_data,
    is_mask,
    line_of,
    numbers,
    objects,
    of_line,
    traced,
)
from certify.tracing.formula import ENTRYWISE
from certify.tracing.operations import as_matrix, entrywise, minus, negative, plus, times
from certify.tracing.tape import Entry, refuse, tape

_MAX_DEPTH = 100


def exceeds(a: Any, b: Any) -> Any:
    """a > b."""
    if infinity := _infinity(a, b):
        (a_is_finite, a), (b_is_finite, b) = _parted(a), _parted(b)
        if infinity > 0:
            return both(b_is_finite, either(negated(a_is_finite), exceeds(a, b)))
        return both(a_is_finite, either(negated(b_is_finite), exceeds(a, b)))
    a, b = numbers(a), numbers(b)
    known = each(_known_to_exceed, a, b)
    if None not in known.ravel().tolist():
        return known.astype(bool)[()]
    is_zero = b.ndim == 0 and not has_data(b) and b == 0
    return _truths(a if is_zero else minus(a, b), False)


def _known_to_exceed(a: Any, b: Any) -> bool | None:
    """x and s are positive, so an `assert` that they are leaves no mark."""
    if not isinstance(a, Entry):
        return bool(a > b) if not isinstance(b, Entry) else False if a <= 0 and _is_positive(b) else None
    return True if not isinstance(b, Entry) and b <= 0 and _is_positive(a) else None


def _is_positive(entry: Entry) -> bool:
    return entry.address.tape.is_positive[entry.address.line]


def differs(a: Any, b: Any) -> Any:
    return either(exceeds(a, b), exceeds(b, a))


def is_finite(a: Any) -> Any:
    """The answer is undefined where the number is, as after a division by 0, for then float64 says otherwise."""
    flags, values = _parted(a) if _infinity(a) else (True, a)
    return both(flags, exceeds(plus(times(0, values), 1), 0))


def finite(a: Any, highest: Any, lowest: Any) -> Any:
    """With these in place of inf and −inf."""
    infinity, (flags, values) = _infinity(a), _parted(a)
    return chosen(flags, values, highest if infinity > 0 else lowest)


def is_close(a: Any, b: Any, rtol: Any = 1e-5, atol: Any = 1e-8) -> Any:
    # Intervals do not see that max(b, −b) is never negative.
    allowance = plus(atol, times(rtol, larger(absolute(b), 0))) if has_data(b) else atol + rtol * np.abs(b)
    return negated(exceeds(absolute(minus(a, b)), allowance))


def truth(a: Any) -> Any:
    return a if is_mask(a) else differs(a, 0)


def negated(a: Any) -> Any:
    return _mask(each(lambda p: Truth(p.address, not p.is_negated) if isinstance(p, Truth) else not p, truth(a)))


def either(a: Any, b: Any) -> Any:
    a, b = np.broadcast_arrays(objects(truth(a)), objects(truth(b)))
    if not (has_data(a) and has_data(b)):
        known, other = (b, a) if has_data(a) else (a, b)
        return _mask(each(lambda p, q: True if p else q, known, other))
    is_negated = _is_negated(a) and _is_negated(b)
    conditions = _condition(a, is_negated), _condition(b, is_negated)
    return _truths(entrywise("min" if is_negated else "max", *conditions), is_negated)


def both(a: Any, b: Any) -> Any:
    return negated(either(negated(a), negated(b)))


def _mask(truths: Array) -> Any:
    return traced(truths) if has_data(truths) else truths.astype(bool)[()]


def _truths(conditions: Any, is_negated: bool) -> Any:
    return _mask(each(lambda c: Truth(c.address, is_negated) if has_data(c) else (c > 0) != is_negated, conditions))


def _is_negated(mask: Array) -> bool:
    return all(entry.is_negated for entry in mask.flat if isinstance(entry, Truth))


def _condition(mask: Array, is_negated: bool) -> Array:
    """Numbers that are positive just where the mask holds, or just where it does not."""
    conditions = each(lambda p: Number(p.address) if has_data(p) else 1 if p != is_negated else -1, mask)
    opposed = each(lambda p: isinstance(p, Truth) and p.is_negated != is_negated, mask).astype(bool)
    if opposed.any():
        conditions[opposed] = _where(conditions[opposed], -1, 1)
    return conditions


def chosen(mask: Any, a: Any, b: Any) -> Any:
    """np.where."""
    mask = objects(truth(mask))
    if not has_data(mask):
        return traced(each(lambda p, first, second: first if p else second, mask, a, b))
    if is_mask(a) and is_mask(b):
        if not has_data([a, b]):
            return _mask(each(lambda p, q, r: q if q == r else p if q else negated(p), mask, a, b))
        return _truths(chosen(mask, _condition(objects(a), False), _condition(objects(b), False)), False)
    if infinity := _infinity(a, b):
        (a_is_finite, a), (b_is_finite, b) = _parted(a), _parted(b)
        return _joined(chosen(mask, a_is_finite, b_is_finite), chosen(mask, a, b), infinity)
    is_negated = _is_negated(mask)
    return _where(_condition(mask, is_negated), *((b, a) if is_negated else (a, b)))


def _where(conditions: Array, a: Any, b: Any) -> Any:
    shape = np.broadcast_shapes(conditions.shape, np.shape(a), np.shape(b))
    if not math.prod(shape):
        return traced(np.zeros(shape))
    c = line_of(as_matrix(np.broadcast_to(conditions, shape), shape) if conditions.ndim else conditions.reshape(1, 1))
    lines = [line_of(as_matrix(np.broadcast_to(objects(part), shape), shape)) for part in (a, b)]
    for side, line in enumerate(lines):
        if (inner := tape().lines[line]).op == "where" and inner.of[0] == c:
            line = inner.of[1 + side]
        lines[side] = line if tape().shapes[c] == (1, 1) else _shielded(line, c, side)
    return of_line(tape().add("where", c, *lines), shape)


def _shielded(line: int, condition: int, side: int) -> int:
    """One undefined entry spoils a whole line. So divisors and radicands become 1 in the entries that are not taken."""
    current, shape = tape(), tape().shapes[line]

    @cache
    def shielded(k: int, depth: int) -> int:
        old = current.lines[k]
        is_entrywise = old.op in (*ENTRYWISE, "sqrt", "max", "min", "where") and current.shapes[k] == shape
        if not is_entrywise or current.is_positive[k] or depth == _MAX_DEPTH:
            return k
        *others, last = (shielded(j, depth + 1) for j in old.of)
        if old.op in ("/", "sqrt") and not current.is_positive[last] and current.shapes[last] == shape:
            pair = last, line_of(np.ones(shape))
            last = current.add("where", condition, pair[side], pair[1 - side])
        return current.add(old.op, *others, last, place=old.origin)

    return shielded(line, 0)


def _extreme(op: str, a: Any, b: Any) -> Any:
    if not has_data([a, b]):
        return traced(each(max if op == "max" else min, a, b))
    if is_mask(a) and is_mask(b):
        return (either if op == "max" else both)(a, b)
    if not (infinity := _infinity(a, b)):
        return entrywise(op, a, b)
    (a_is_finite, a), (b_is_finite, b) = _parted(a), _parted(b)
    if (op == "max") == (infinity > 0):
        return _joined(both(a_is_finite, b_is_finite), _extreme(op, a, b), infinity)
    values = chosen(a_is_finite, chosen(b_is_finite, _extreme(op, a, b), a), b)
    return _joined(either(a_is_finite, b_is_finite), values, infinity)


larger, smaller = partial(_extreme, "max"), partial(_extreme, "min")


def absolute(a: Any) -> Any:
    return larger(a, negative(a))


def sign(a: Any) -> Any:
    return chosen(exceeds(a, 0), 1, chosen(exceeds(0, a), -1, 0))


def clipped(a: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    for limit, operation in ((a_min, larger), (min, larger), (a_max, smaller), (max, smaller)):
        a = a if limit is None else operation(a, limit)
    return a


def folded(operation: Callable[[Any, Any], Any], array: Any, axis: Any = None, keepdims: bool = False) -> Any:
    """A reduction by halves, for an operation to which it makes no odds if an entry comes twice."""
    a = objects(array)
    axes = np.lib.array_utils.normalize_axis_tuple(range(a.ndim) if axis is None else axis, a.ndim)
    a = np.moveaxis(a, axes, range(len(axes)))
    a = a.reshape(-1, *a.shape[len(axes) :])
    if not len(a):
        raise ValueError("zero-size array to a reduction which has no identity")
    while len(a) > 1:
        half = (len(a) + 1) // 2
        a = objects(operation(a[:half], a[-half:]))
    return traced(np.expand_dims(a[0, ...], axes) if keepdims else a[0, ...].copy())


def _infinity(*arrays: Any) -> float:
    """The one that some entry may be, or else 0."""
    entries = (entry for array in arrays for entry in objects(array).flat)
    found = {a.infinity if isinstance(a, Unbounded) else a for a in entries if isinstance(a, Unbounded | float)}
    if len(found := found & {math.inf, -math.inf}) > 1:
        refuse("an operation on both inf and −inf cannot be traced")
    return float(sum(found))


def _parted(array: Any) -> tuple[Any, Any]:
    """Where the entries are finite, and their values there."""
    flags = each(lambda a: a.is_finite if isinstance(a, Unbounded) else has_data(a) or abs(a) != math.inf, array)
    values = each(lambda a, flag: Number(a.address) if has_data(flag) else a if flag else 0.0, array, flags)
    return _mask(flags), traced(values)


def _joined(flags: Any, values: Any, infinity: float) -> Any:
    def entry(flag: Any, a: Any) -> Any:
        if not has_data(flag):
            return a if flag else infinity
        return Unbounded((a if type(a) is Number else of_line(line_of(objects([[a]])), ())).address, flag, infinity)

    return traced(each(entry, flags, values))
