"""Functions that NumPy's protocols do not reach, such as np.zeros and max, swapped for the length of a trace.

A stand-in acts only when the user's code calls it in the thread that is being traced. All others get the original.
"""

import builtins
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import reduce, wraps
from typing import Any

import numpy as np

from certify.tracing.arrays import Number, Traced, Truth, has_data, is_mask, keeps_digits, objects, traced
from certify.tracing.branches import both, either, larger, smaller, truth
from certify.tracing.conditionals import HOOKS, Hooks, rewritten
from certify.tracing.dispatch import FUNCTIONS
from certify.tracing.operations import inverse, solve
from certify.tracing.selections import Filtered, Selection, unlisted
from certify.tracing.sparse import Sparse, as_sparse, is_sparse
from certify.tracing.state import State
from certify.tracing.tape import is_recording, is_users, refuse, tape

Function = Callable[..., Any]

_swapping = threading.RLock()


def _made(original: Function, *args: Any, **options: Any) -> Any:
    """A traced copy of a view would miss the writes to the plain array. So it stays plain, or spoils that array."""
    array = original(*args, **options)
    if array.dtype != np.float64 or not any(
        type(part) is np.ndarray and np.may_share_memory(part, array) for part in args
    ):
        return traced(array)
    if not (tape().takes_over_arrays and array.flags.writeable):
        return array
    copy = traced(array)
    tape().overwrite(array)
    return copy


def _empty(original: Function, *args: Any, **options: Any) -> Any:
    """An entry that is never filled is then refused as not a number."""
    array = original(*args, **options)
    return traced(np.full(array.shape, np.nan)) if keeps_digits(array.dtype) else array


def _full(original: Function, shape: Any, fill_value: Any, dtype: Any = None) -> Any:
    return traced(original(shape, fill_value, object if has_data(fill_value) and keeps_digits(dtype) else dtype))


def _converted(original: Function, value: Any, dtype: Any = None, **options: Any) -> Any:
    if isinstance(value := unlisted(value), Selection) and keeps_digits(dtype):
        return Selection(value.entries, value.mask, value.is_index and dtype is None)
    if has_data(value) and dtype is not None and is_mask(value):
        return traced(objects(value)).astype(dtype)
    is_kept = (isinstance(value, Traced) or has_data(value)) and keeps_digits(dtype)
    return _made(original, value, object if is_kept else dtype, **options)


def _with_numbers(original: Function, *args: Any, **options: Any) -> Any:
    """NumPy hands over a call only if it has a traced array, and not for a list or a single number."""
    args = tuple(map(unlisted, args))
    if not has_data(args) or any(isinstance(part, Traced | Selection) for part in args):
        return original(*args, **options)
    if original in FUNCTIONS:
        return FUNCTIONS[original](*args, **options)
    return original(traced(np.atleast_1d(objects(args[0]))), *args[1:], **options)


def _extreme(original: Function, *args: Any, **options: Any) -> Any:
    """Python's min or max."""
    if len(args) == 1 and isinstance(selection := unlisted(args[0]), Selection) and "key" not in options:
        is_default = "default" in options and not Filtered(selection)
        return options["default"] if is_default else getattr(selection, original.__name__)()
    items = list(args[0]) if len(args) == 1 else args
    if "key" in options or not has_data(items) or any(map(np.ndim, items)):
        return original(items, **options)
    return reduce(larger if original is max else smaller, items)


def _quantified(original: Function, items: Any) -> Any:
    """Python's any or all."""
    if isinstance(selection := unlisted(items), Selection):
        return getattr(selection, original.__name__)()
    is_any, found = original is any, []
    for item in items:
        if isinstance(item, Number):
            found.append(truth(item))
        elif bool(item) == is_any:
            return is_any
    return reduce(either if is_any else both, found, not is_any)


def _sum(original: Function, items: Any, start: Any = 0) -> Any:
    return start + selection.sum() if isinstance(selection := unlisted(items), Selection) else original(items, start)


def _length(original: Function, items: Any) -> Any:
    return selection.size if isinstance(selection := unlisted(items), Selection) else original(items)


def _type_test(original: Function, value: Any, *kinds: Any) -> Any:
    """It is put to what the value stands for."""
    if isinstance(value, Number):
        value = np.True_ if isinstance(value, Truth) else np.float64(1)
    elif isinstance(value, Sparse):
        value = getattr(sys.modules["scipy.sparse"], "csr_matrix" if value.is_matrix else "csr_array")((1, 1))
    elif isinstance(value, Selection | Filtered):
        value = np.ones(1) if isinstance(value, Selection) else []
    return original(value, *kinds)


def _float_limits(original: Function, dtype: Any) -> Any:
    """As in np.finfo(x.dtype).eps."""
    return original(float if isinstance(dtype, Number) or dtype == np.dtype(object) else dtype)


def _by_numpy(original: Function, *values: Any) -> Any:
    return getattr(np, original.__name__)(*values) if has_data(values) else original(*values)


def _sparse_diagonal(original: Function, diagonals: Any, offsets: Any = 0, shape: Any = None, **_: Any) -> Any:
    pairs = zip(diagonals, offsets, strict=True) if np.ndim(offsets) else [(diagonals, offsets)]
    parts = [(objects(diagonal).ravel(), offset) for diagonal, offset in pairs]
    dense = np.zeros(shape or (len(parts[0][0]) + abs(parts[0][1]),) * 2, dtype=object)
    for diagonal, offset in parts:
        np.fill_diagonal(dense[max(-offset, 0) :, max(offset, 0) :], diagonal)
    return Sparse(dense, not original.__name__.endswith("_array"))


def _sparse_identity(original: Function, *args: Any, **options: Any) -> Any:
    return as_sparse(original(*args, **options))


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
    ("numpy", "where clip isclose allclose min max amin amax any all", _with_numbers),
    ("numpy", "isscalar", _type_test),
    ("numpy", "finfo", _float_limits),
    ("math", "sqrt pow fabs isfinite isnan isinf", _by_numpy),
    ("scipy.linalg", "solve", _solve),
    ("scipy.linalg", "inv", _inverse),
    ("scipy.sparse", "diags diags_array", _sparse_diagonal),
    ("scipy.sparse", "eye eye_array identity", _sparse_identity),
    ("scipy.sparse", "issparse isspmatrix", _type_test),
]
_BUILT_IN: dict[str, Function] = {"min": _extreme, "max": _extreme, "any": _quantified, "all": _quantified}
_BUILT_IN |= {"sum": _sum, "len": _length, "isinstance": _type_test}


@contextmanager
def standing_in(state: State, with_arrays: bool = False) -> Iterator[None]:
    """In the libraries, and in the user's namespaces, where `from numpy import eye` may have put a function.

    `with_arrays` swaps the user's global arrays too, for traced ones whose copies can be written to.
    """
    with _swapping, ExitStack() as undoing:

        def swap(namespace: dict[str, Any], key: str, new: Any) -> None:
            if key in namespace:
                undoing.callback(namespace.__setitem__, key, namespace[key])
            else:
                undoing.callback(namespace.pop, key, None)
            namespace[key] = new

        libraries = {name: vars(sys.modules[name]) for name, _, _ in _STAND_INS if name in sys.modules}
        stand_ins = {
            id(original): _for_users_only(original, stand_in)
            for name, keys, stand_in in _STAND_INS
            for original in map(libraries.get(name, {}).get, keys.split())
            if original
        }
        own = {id(function.__globals__): function.__globals__ for function in state.functions}.values()
        if with_arrays:
            stand_ins |= {id(part): _read_only(part) for space in own for part in space.values() if _is_array(part)}
        for namespace in (*libraries.values(), *own):
            for key, original in list(namespace.items()):
                if id(original) in stand_ins:
                    swap(namespace, key, stand_ins[id(original)])
        for namespace in own:
            swap(namespace, HOOKS, Hooks)
            for key in _BUILT_IN.keys() - namespace.keys():
                swap(namespace, key, _for_users_only(getattr(builtins, key), _BUILT_IN[key]))
        for function in state.functions:
            undoing.callback(setattr, function, "__code__", function.__code__)
            function.__code__ = rewritten(function)
        yield


def _is_array(value: Any) -> bool:
    if type(value).__module__.startswith("scipy.sparse."):
        return is_sparse(value) and value.dtype == np.float64 and value.ndim == 2 and max(value.shape) < 1000
    return type(value) is np.ndarray and value.dtype == np.float64 and value.ndim > 0 and value.size < 10**6


def _read_only(array: Any) -> Any:
    """A write to a global array would outlive the call."""
    if is_sparse(array):
        return as_sparse(array)
    copy = objects(array)
    copy.flags.writeable = False
    return traced(copy)


def _for_users_only(original: Function, stand_in: Function) -> Function:
    @wraps(original)
    def either(*args: Any, **options: Any) -> Any:
        if is_recording() and is_users(sys._getframe(1).f_globals.get("__name__")):
            return stand_in(original, *args, **options)
        return original(*args, **options)

    return either
