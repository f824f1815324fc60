"""Numbers and arrays that record what is computed from them.

The arrays are NumPy's arrays of objects, so indexing, views, stacking and assignment are NumPy's own. Only arithmetic
and masks are taken over. What does not depend on x, s or `previous` is computed in float64, as it is in a run.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from types import SimpleNamespace
from typing import Any, NoReturn

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from certify.runs.membership import Array
from certify.tracing.tape import Address, Entry, refuse, tape

# What NumPy hands over. The operations are built on the classes here, so dispatch.py fills this in.
rules = SimpleNamespace()


class Operand(NDArrayOperatorsMixin):
    """Not an array, but it takes NumPy's operators and reductions."""

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        return rules.ufunc(ufunc, method, *inputs, **options)

    def clip(self, *limits: Any, **options: Any) -> Any:
        return rules.clip(self, *limits, **options)

    def __format__(self, _: str) -> str:
        return repr(self)

    def __repr__(self) -> str:
        return "<traced>"


class Number(Entry, Operand):
    shape, ndim, size = (), 0, 1

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __float__(self) -> float:
        return self._cut_off() if (constant := self.as_constant()) is None else constant

    def _cut_off(self, *_: object) -> NoReturn:
        refuse(
            "it turns a number into a plain float or integer, which cuts it off from x and s. int(), the math module "
            "and storing into an array that was made outside the function all do that"
        )

    __int__ = __index__ = __complex__ = __round__ = _cut_off

    def as_constant(self) -> float | None:
        """If it is a choice among constants, the one that is taken on this path."""
        current = tape()
        line = current.lines[line_of(objects([[self]]))]
        while line.op == "where":
            line = current.lines[line.of[1 if current.is_taken(line.of[0]) else 2]]
        return float(line.rows[0][0]) if line.op == "constant" else None

    def sqrt(self) -> Any:
        return np.sqrt(self)

    def item(self) -> "Number":
        return self

    def any(self) -> Any:
        return self != 0

    all = any
    conj = conjugate = copy = sum = min = max = item
    T = real = property(item)


class Truth(Number):
    """Whether the number at the address is positive, or if `is_negated` whether it is not. It counts as 1 or 0."""

    def __init__(self, address: Address, is_negated: bool) -> None:
        super().__init__(address)
        self.is_negated = is_negated

    def __bool__(self) -> bool:
        return tape().is_taken(tape().line_for(objects([[self]]))) != self.is_negated


class Unbounded(Number):
    """The number at the address if `is_finite` holds, and else `infinity`. Ratio tests are written with such."""

    def __init__(self, address: Address, is_finite: Truth, infinity: float) -> None:
        super().__init__(address)
        self.is_finite, self.infinity = is_finite, infinity


class Traced(np.ndarray[Any, Any]):
    __array_priority__ = 100  # Above SciPy's sparse arrays.

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        return rules.ufunc(ufunc, method, *inputs, **options)

    def __array_function__(self, function: Callable[..., Any], types: Any, args: Any, options: Any) -> Any:
        return rules.function(function, args, options, lambda: self._natively(function, types, args, options))

    def _natively(self, *call: Any) -> Any:
        return super().__array_function__(*call)

    def __getitem__(self, key: Any) -> Any:
        return rules.selected(self, key) if has_data(key) else super().__getitem__(floats(key))

    def __setitem__(self, key: Any, value: Any) -> None:
        if has_data(key):
            rules.assign(self, key, value)
        else:
            super().__setitem__(floats(key), value)

    def __mul__(self, other: Any) -> Any:
        is_product = isinstance(other, np.matrix) and not isinstance(self, np.matrix)
        return other.__rmul__(self) if is_product else super().__mul__(other)

    def astype(self, dtype: Any, *args: Any, **options: Any) -> Any:
        if has_data(self) and np.dtype(dtype) == bool:
            return self != 0
        if has_data(self) and is_mask(self) and np.dtype(dtype).kind in "iuf":
            return traced(numbers(self))
        if keeps_digits(dtype) and not is_mask(self):
            return self.copy() if options.get("copy", True) else self
        return self.view(np.ndarray).astype(dtype, *args, **options)

    def dot(self, other: Any) -> Any:  # type: ignore[override]
        return np.dot(self, other)

    def conjugate(self) -> Any:
        """An array of floats gives itself, and one of objects would give a copy."""
        return self

    conj = conjugate


class Matrix(Traced, np.matrix[Any, Any]):  # type: ignore[misc]
    """NumPy's older kind, for which * and ** are the matrix product and power. SciPy's sparse matrices give them."""


def keeps_digits(dtype: Any) -> bool:
    return dtype is None or np.dtype(dtype) in (np.float64, object)


def has_data(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.dtype == object and any(isinstance(entry, Entry) for entry in value.flat)
    return any(map(has_data, value)) if isinstance(value, list | tuple) else isinstance(value, Operand)


def is_mask(value: Any) -> bool:
    entries = objects(value)
    return bool(entries.size) and all(isinstance(entry, Truth | bool | np.bool_) for entry in entries.flat)


def objects(value: Any) -> Array:
    """As a plain array of objects. It is a view, if `value` is traced."""
    return np.asarray(value.toarray() if hasattr(value, "toarray") else value, dtype=object)


def traced(value: Any) -> Any:
    """An array of floats or objects as one that can take traced numbers. Indices and masks stay as they are."""
    if isinstance(value, np.ndarray) and keeps_digits(value.dtype):
        return objects(value).view(Matrix if isinstance(value, np.matrix) else Traced) if value.ndim else value[()]
    return value


def floats(value: Any) -> Any:
    """Traced arrays of constants as the plain arrays that they stand for."""
    if type(value) in (list, tuple):
        return type(value)(map(floats, value))
    if not isinstance(value, Traced):
        return value
    plain = value.view(np.matrix if isinstance(value, Matrix) else np.ndarray)
    if plain.dtype != object or any(isinstance(entry, Fraction) for entry in plain.flat):
        return plain
    return plain.astype(bool if is_mask(plain) else float)


def each(function: Callable[..., Any], *arrays: Any) -> Array:
    """Entry by entry, as a plain array of objects."""
    broadcast = np.broadcast_arrays(*map(objects, arrays))
    results = np.empty(broadcast[0].size, dtype=object)
    results[:] = list(map(function, *(array.flat for array in broadcast)))
    return results.reshape(broadcast[0].shape)


def of_line(line: int, shape: tuple[int, ...]) -> Any:
    current = tape()
    entries = np.empty(math.prod(shape), dtype=object)
    entries[:] = [Number(Address(current, line, place)) for place in range(len(entries))]
    return traced(entries.reshape(shape))


def line_of(matrix: Array) -> int:
    return tape().line_for(numbers(matrix))


def settled(entry: Any) -> Any:
    """A number that may be infinite as one or the other, each on a path of its own."""
    if not isinstance(entry, Unbounded):
        return entry
    return Number(entry.address) if entry.is_finite else np.float64(entry.infinity)


def numbers(array: Any) -> Array:
    """The same values, with no truth and no doubt about infinity among them."""
    entries = objects(array)
    if not any(isinstance(entry, Truth | Unbounded) for entry in entries.flat):
        return entries
    flat = each(settled, entries).ravel()
    if places := [k for k, entry in enumerate(flat) if isinstance(entry, Truth)]:
        outcomes = np.array([[not truth.is_negated, truth.is_negated] for truth in flat[places]], dtype=float)
        columns = flat[places, None], outcomes[:, :1], outcomes[:, 1:]
        flat[places] = of_line(tape().add("where", *map(tape().line_for, columns)), (len(places),))
    flat[:] = [float(entry) if isinstance(entry, bool | np.bool_) else entry for entry in flat]
    return flat.reshape(entries.shape)
