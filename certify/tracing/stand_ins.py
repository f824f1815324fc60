"""Functions that NumPy's protocols do not reach, such as np.zeros, swapped for the length of a trace.

A stand-in acts only when the user's code calls it in the thread that is being traced. All others get the original.
"""

import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any

import numpy as np

from certify.tracing.arrays import Traced, has_data, inverse, keeps_digits, objects, solve, traced
from certify.tracing.tape import is_recording, is_users, refuse

Function = Callable[..., Any]

_swapping = threading.RLock()


class SparseMatrix(Traced):
    """SciPy's older kind, for which * is the matrix product."""

    def __mul__(self, other: Any) -> Any:
        return self @ other if np.ndim(other) else super().__mul__(other)

    def __rmul__(self, other: Any) -> Any:
        return other @ self if np.ndim(other) else super().__rmul__(other)


def _made(original: Function, *args: Any, **options: Any) -> Any:
    return traced(original(*args, **options))


def _empty(original: Function, *args: Any, **options: Any) -> Any:
    """An entry that is never filled is then refused as not a number."""
    array = original(*args, **options)
    return traced(np.full(array.shape, np.nan)) if keeps_digits(array.dtype) else array


def _full(original: Function, shape: Any, fill_value: Any, dtype: Any = None) -> Any:
    return traced(original(shape, fill_value, object if has_data(fill_value) and keeps_digits(dtype) else dtype))


def _converted(original: Function, value: Any, dtype: Any = None, **options: Any) -> Any:
    is_kept = (isinstance(value, Traced) or has_data(value)) and keeps_digits(dtype)
    return traced(original(value, object if is_kept else dtype, **options))


def _sqrt(original: Function, value: Any) -> Any:
    return np.sqrt(value) if has_data(value) else original(value)


def _sparse_diagonal(original: Function, diagonals: Any, offsets: Any = 0, shape: Any = None, **_: Any) -> Any:
    pairs = zip(diagonals, offsets, strict=True) if np.ndim(offsets) else [(diagonals, offsets)]
    parts = [(objects(diagonal).ravel(), offset) for diagonal, offset in pairs]
    dense = np.zeros(shape or (len(parts[0][0]) + abs(parts[0][1]),) * 2, dtype=object)
    for diagonal, offset in parts:
        np.fill_diagonal(dense[max(-offset, 0) :, max(offset, 0) :], diagonal)
    return dense.view(Traced if original.__name__.endswith("_array") else SparseMatrix)


def _sparse_identity(original: Function, *args: Any, **options: Any) -> Any:
    return objects(original(*args, **options)).view(Traced if original.__name__.endswith("_array") else SparseMatrix)


def _solve(original: Function, a: Any, b: Any, *, assume_a: Any = None, check_finite: bool = True) -> Any:
    if assume_a in ("sym", "pos", "symmetric", "positive definite"):
        a = np.where(np.tri(len(a), dtype=bool), objects(a).T, objects(a))  # SciPy reads the upper triangle alone.
    elif assume_a not in (None, "gen", "general"):
        refuse(f"a solve with assume_a={assume_a!r} cannot be traced")
    return solve(a, b)


def _inverse(original: Function, a: Any, *, check_finite: bool = True) -> Any:
    return inverse(a)


_STAND_INS: list[tuple[str, str, Function]] = [
    ("numpy", "eye identity zeros ones diag", _made),
    ("numpy", "empty", _empty),
    ("numpy", "full", _full),
    ("numpy", "array asarray asanyarray ascontiguousarray", _converted),
    ("math", "sqrt", _sqrt),
    ("scipy.linalg", "solve", _solve),
    ("scipy.linalg", "inv", _inverse),
    ("scipy.sparse", "diags diags_array", _sparse_diagonal),
    ("scipy.sparse", "eye eye_array identity", _sparse_identity),
]


@contextmanager
def standing_in(namespaces: Iterable[dict[str, Any]]) -> Iterator[None]:
    """In the libraries, and in the user's `namespaces`, where `from numpy import eye` may have put a function."""
    with _swapping:
        libraries = {name: vars(sys.modules[name]) for name, _, _ in _STAND_INS if name in sys.modules}
        stand_ins = {
            id(original): _for_users_only(original, stand_in)
            for name, keys, stand_in in _STAND_INS
            for original in map(libraries.get(name, {}).get, keys.split())
            if original
        }
        swaps = [
            (namespace, key, original)
            for namespace in (*libraries.values(), *namespaces)
            for key, original in list(namespace.items())
            if id(original) in stand_ins
        ]
        try:
            for namespace, key, original in swaps:
                namespace[key] = stand_ins[id(original)]
            yield
        finally:
            for namespace, key, original in swaps:
                namespace[key] = original


def _for_users_only(original: Function, stand_in: Function) -> Function:
    @wraps(original)
    def either(*args: Any, **options: Any) -> Any:
        if is_recording() and is_users(sys._getframe(1).f_globals.get("__name__")):
            return stand_in(original, *args, **options)
        return original(*args, **options)

    return either
