"""Arrays that record what is computed from them.

They are NumPy arrays of objects, so indexing, views, stacking and assignment are NumPy's own. Only arithmetic is
taken over. What does not depend on x, s or `previous` is computed in float64, as it is in a run.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial, reduce
from typing import Any, NoReturn

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from certify.runs.membership import Array
from certify.tracing.tape import Address, Entry, refuse, tape

MAX_EXPONENT, MAX_ROOTS = 64, 80
BRANCH = "which branches on the data. One formula must serve for all iterations: only `previous is None` may be tested"
_BRANCHING = {"less", "less_equal", "greater", "greater_equal", "equal", "not_equal", "maximum", "minimum", "fmax"}
_BRANCHING |= {"fmin", "absolute", "fabs", "sign", "clip", "isfinite", "isnan", "isinf", "logical_and", "logical_or"}


def _record_ufunc(_: object, ufunc: np.ufunc, method: str, *inputs: Any, out: Any = None, **options: Any) -> Any:
    name = ufunc.__name__
    if method == "at":
        refuse(f"np.{name}.at cannot be traced")
    if not has_data(inputs) and options.get("where", True) is True:
        is_exact = any(isinstance(entry, Fraction) for part in inputs for entry in objects(part).flat)
        operands = [objects(part) if is_exact and isinstance(part, Traced) else _floats(part) for part in inputs]
        result = traced(getattr(ufunc, method)(*operands, **options))
    elif name in _BRANCHING:
        refuse(f"it uses `{name}`, {BRANCH}")
    elif options.get("where", True) is not True or not keeps_digits(options.get("dtype")):
        refuse(f"np.{name} cannot be traced with `where`, or with a dtype other than float64")
    elif method == "__call__" and name in _UFUNCS:
        result = _UFUNCS[name](*inputs)
    elif method == "outer" and name in _UFUNCS:
        a, b = map(objects, inputs)
        result = _UFUNCS[name](a.reshape(a.shape + (1,) * b.ndim), b)
    elif (name, method) == ("add", "reduce") and "initial" not in options:
        result = _sum(inputs[0], options.get("axis", 0), options.get("keepdims", False))
    elif name in _UFUNCS:
        result = traced(getattr(ufunc, method)(*map(objects, inputs), **options))
    else:
        refuse(f"np.{name} cannot be traced: a formula has only + − × ÷, powers, square roots and linear solves")
    # An array of floats cannot hold the result, but `H += …` still binds H to what is returned.
    if out and isinstance(out[0], np.ndarray) and (out[0].dtype == object or not has_data(result)):
        out[0][...] = result
        return out[0]
    return result


class Number(Entry, NDArrayOperatorsMixin):
    __array_ufunc__ = _record_ufunc

    def __bool__(self) -> NoReturn:
        refuse(f"it asks whether a number is zero, {BRANCH}")

    def __float__(self, *_: object) -> NoReturn:
        refuse(
            "it turns a number into a plain float or integer, which cuts it off from x and s. float(), the math module "
            "and storing into an array that was made outside the function all do that"
        )

    __int__ = __index__ = __complex__ = __round__ = __float__

    def __format__(self, _: str) -> str:
        return repr(self)

    def __repr__(self) -> str:
        return "<traced>"

    def sqrt(self) -> Any:
        return _sqrt(self)

    def item(self) -> "Number":
        return self

    conjugate = copy = sum = item
    T = real = property(item)


class Traced(np.ndarray[Any, Any]):
    __array_ufunc__ = _record_ufunc
    __array_priority__ = 100  # Above SciPy's sparse arrays.

    def __array_function__(self, function: Callable[..., Any], types: Any, args: Any, options: Any) -> Any:
        depends = has_data([args, list(options.values())])
        if depends and function in _FUNCTIONS and "out" not in options:
            return _FUNCTIONS[function](*args, **options)
        try:
            return traced(super().__array_function__(function, types, args, options))
        except TypeError:
            if depends:
                refuse(f"{function.__module__}.{function.__name__} cannot be traced")
            return traced(function(*map(_floats, args), **{key: _floats(part) for key, part in options.items()}))

    def astype(self, dtype: Any, *args: Any, **options: Any) -> Any:
        if keeps_digits(dtype):
            return self.copy() if options.get("copy", True) else self
        return objects(self).astype(dtype, *args, **options)

    def dot(self, other: Any) -> Any:  # type: ignore[override]
        return np.dot(self, other)

    def toarray(self) -> Any:
        """A SciPy sparse array is traced as a dense one."""
        return self.view(Traced).copy()

    todense = tocsr = tocsc = tocoo = tolil = toarray


def keeps_digits(dtype: Any) -> bool:
    return dtype is None or np.dtype(dtype) in (np.float64, object)


def has_data(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.dtype == object and any(isinstance(entry, Entry) for entry in value.flat)
    return any(map(has_data, value)) if isinstance(value, list | tuple) else isinstance(value, Entry)


def objects(value: Any) -> Array:
    """As a plain array of objects. It is a view, if `value` is traced."""
    is_sparse = hasattr(value, "toarray") and not isinstance(value, Traced)
    return np.asarray(value.toarray() if is_sparse else value, dtype=object)


def traced(value: Any) -> Any:
    """An array of floats or objects as one that can take traced numbers. Indices and masks stay as they are."""
    if isinstance(value, np.ndarray) and value.ndim and keeps_digits(value.dtype):
        return objects(value).view(Traced)
    return value


def _floats(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return type(value)(map(_floats, value))
    if not isinstance(value, Traced):
        return value
    plain = value.view(np.ndarray)
    is_exact = plain.dtype != object or any(isinstance(entry, Fraction) for entry in plain.flat)
    return plain if is_exact else plain.astype(float)


def of_line(line: int, shape: tuple[int, ...]) -> Any:
    current = tape()
    entries = np.empty(math.prod(shape), dtype=object)
    entries[:] = [Number(Address(current, line, place)) for place in range(len(entries))]
    return entries.reshape(shape).view(Traced) if shape else entries[0]


def _recorded(op: str, shape: tuple[int, ...], *matrices: Array) -> Any:
    if not math.prod(shape) or not all(matrix.size for matrix in matrices):
        return traced(np.zeros(shape)) if shape else 0.0
    return of_line(tape().add(op, *map(tape().line_for, matrices)), shape)


def _entrywise(op: str, *operands: Any) -> Any:
    arrays = list(map(objects, operands))
    shape = np.broadcast_shapes(*(array.shape for array in arrays))
    if len(shape) > 2:
        arrays = [np.broadcast_to(array, shape) for array in arrays]
    return _recorded(op, shape, *(np.atleast_2d(a) if len(shape) == 2 else a.reshape(-1, 1) for a in arrays))


_times, _over, _sqrt = partial(_entrywise, "*"), partial(_entrywise, "/"), partial(_entrywise, "sqrt")


def _power(base: Any, exponent: Any) -> Any:
    """A float is a sum of powers of 2, so base^exponent is a product of repeated squares and square roots."""
    exponents = objects(exponent)
    if has_data(exponents):
        refuse("an exponent that depends on the data cannot be traced")
    if exponents.ndim:
        return traced(np.frompyfunc(_power, 2, 1)(objects(base), exponents))
    number = float(exponents[()])
    if not abs(number) <= MAX_EXPONENT or Fraction(number).denominator > 2**MAX_ROOTS:
        refuse(f"the exponent {number} is too large or too near 0")
    if number == 0:
        return traced(np.ones(np.shape(base))) if np.ndim(base) else 1.0
    whole, rest = divmod(abs(Fraction(number)), 1)
    factors, square, root = [], base, base
    while whole:
        factors += [square] * (whole % 2)
        whole, square = whole // 2, _times(square, square)
    while rest:
        root, (digit, rest) = _sqrt(root), divmod(2 * rest, 1)
        factors += [root] * digit
    return _over(1, reduce(_times, factors)) if number < 0 else _positive(reduce(_times, factors))


def _positive(a: Any) -> Any:
    return a.copy()


def _matmul(left: Any, right: Any) -> Any:
    a, b = objects(left), objects(right)
    if not {a.ndim, b.ndim} <= {1, 2} or a.shape[-1] != len(b):
        return traced(np.matmul(a, b))
    return _recorded("@", a.shape[:-1] + b.shape[1:], np.atleast_2d(a), b if b.ndim == 2 else b[:, None])


def _dot(left: Any, right: Any) -> Any:
    a, b = objects(left), objects(right)
    return _matmul(a, b) if {a.ndim, b.ndim} <= {1, 2} else traced(np.dot(a, b))


def _sum(array: Any, axis: Any, keepdims: bool) -> Any:
    a = objects(array)
    if a.ndim not in (1, 2) or isinstance(axis, tuple):
        return traced(a.sum(axis, keepdims=True) if keepdims else a.sum(axis))
    total = a
    for k in range(a.ndim) if axis is None else [axis]:
        is_first = axis is None or range(a.ndim)[k] == 0
        total = _matmul(np.ones(len(total)), total) if is_first else _matmul(total, np.ones(a.shape[1]))
    return traced(objects(total).reshape(np.zeros(a.shape).sum(axis, keepdims=True).shape)) if keepdims else total


def solve(a: Any, b: Any) -> Any:
    M, B = objects(a), objects(b)
    if B.ndim not in (1, 2) or M.shape != (len(B), len(B)):
        refuse("a linear solve can be traced only with one square matrix")
    return _recorded("solve", B.shape, M, B.reshape(len(B), -1))


def inverse(a: Any) -> Any:
    return solve(a, np.eye(len(a)))


def _norm(x: Any, ord: Any = None, axis: Any = None, keepdims: bool = False) -> Any:
    is_vector = np.ndim(x) == 1 or isinstance(axis, int)
    if ord is not None and ord != (2 if is_vector else "fro"):
        refuse(f"the norm of order {ord} cannot be traced: only the Euclidean and Frobenius norms can")
    return _sqrt(_sum(_times(x, x), axis, keepdims))


_UFUNCS: dict[str, Callable[..., Any]] = {
    "add": partial(_entrywise, "+"),
    "subtract": partial(_entrywise, "-"),
    "multiply": _times,
    "divide": _over,
    "sqrt": _sqrt,
    "negative": partial(_times, -1),
    "reciprocal": partial(_over, 1),
    "square": lambda a: _times(a, a),
    "positive": _positive,
    "conjugate": _positive,
    "real": _positive,
    "power": _power,
    "float_power": _power,
    "matmul": _matmul,
}
_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    np.dot: _dot,
    np.inner: lambda a, b: _dot(a, objects(b).T) if np.ndim(b) <= 2 else traced(np.inner(objects(a), objects(b))),
    np.outer: lambda a, b: _matmul(objects(a).reshape(-1, 1), objects(b).reshape(1, -1)),
    np.linalg.solve: solve,
    np.linalg.inv: inverse,
    np.linalg.norm: _norm,
}
