"""Which operation each of NumPy's functions is, and where its result is written."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from certify.tracing import operations, selections
from certify.tracing.arrays import (
    Matrix,
    Traced,
    Unbounded,
    each,
    floats,
    has_data,
    is_mask,
    keeps_digits,
    numbers,
    objects,
    rules,
    settled,
    traced,
)
from certify.tracing.branches import (
    absolute,
    both,
    chosen,
    clipped,
    differs,
    either,
    exceeds,
    finite,
    folded,
    is_close,
    is_finite,
    larger,
    negated,
    sign,
    smaller,
    truth,
)
from certify.tracing.operations import copied, over, power, sqrt, times, total_of
from certify.tracing.selections import Selection
from certify.tracing.sparse import as_sparse, is_sparse
from certify.tracing.tape import refuse, tape

Function = Callable[..., Any]


def _ufunc(ufunc: np.ufunc, method: str, *inputs: Any, out: Any = (None,), **options: Any) -> Any:
    name, target = ufunc.__name__, out[0]
    if method == "at" or len(out) > 1:
        refuse(f"np.{name}{'.at' * (method == 'at')} cannot be traced")
    if name in _OPERATORS and method == "__call__" and any(map(is_sparse, inputs)):
        a, b = inputs
        if is_sparse(a):
            return getattr(as_sparse(a), f"__{_OPERATORS[name]}__")(b)
        return getattr(as_sparse(b), f"__r{_OPERATORS[name]}__")(a)
    if any(isinstance(part, Selection) for part in inputs):
        return _on_selections(ufunc, method, inputs, target, options)
    if (mask := options.pop("where", True)) is not True and method == "reduce":
        if name not in _FILLERS:
            refuse(f"np.{name}.reduce cannot be traced with `where`")
        inputs = (chosen(mask, inputs[0], _FILLERS[name]),)
    result = _result(ufunc, method, inputs, options)
    if mask is not True and method != "reduce":
        if target is None:
            refuse(f"np.{name} with `where` and no `out` leaves entries unset")
        result = chosen(mask, result, target)
    if isinstance(target, np.ndarray):
        return _written(result, target)
    return _as_matrix(result) if any(isinstance(part, np.matrix) for part in inputs) else result


def _result(ufunc: np.ufunc, method: str, inputs: tuple[Any, ...], options: dict[str, Any]) -> Any:
    name = ufunc.__name__
    if name not in _BRANCHES:
        inputs = tuple(map(_settled, inputs))
    if not has_data([inputs, options.get("initial")]):
        is_exact = any(isinstance(entry, Fraction) for part in inputs for entry in objects(part).flat)
        operands = [objects(part) if is_exact and isinstance(part, Traced) else floats(part) for part in inputs]
        return traced(getattr(ufunc, method)(*operands, **options))
    if name in _ON_MASKS and method != "reduce" and all(map(is_mask, inputs)):
        operation = _ON_MASKS[name]
    elif name in _UFUNCS | _BRANCHES:
        operation = (_UFUNCS | _BRANCHES)[name]
    else:
        refuse(f"np.{name} cannot be traced: a formula has only + − × ÷, powers, linear solves and branches")
    if not keeps_digits(options.get("dtype")) and not name.startswith("logical"):
        refuse(f"np.{name} cannot be traced with a dtype other than float64")
    if method == "__call__":
        return operation(*inputs)
    if method == "outer":
        a, b = map(objects, inputs)
        return operation(a.reshape(a.shape + (1,) * b.ndim), b)
    is_entry_by_entry = name == "multiply" or (name == "add" and "initial" in options)
    if method == "reduce" and name in _FILLERS and not is_entry_by_entry:
        array = truth(inputs[0]) if name.startswith("logical") else inputs[0]
        reduction = total_of if name == "add" else partial(folded, operation)
        result = reduction(array, options.get("axis", 0), options.get("keepdims", False))
        return result if options.get("initial") is None else ufunc(result, options["initial"])
    return traced(getattr(ufunc, method)(*map(numbers, inputs), **options))


def _settled(value: Any) -> Any:
    is_unsettled = any(isinstance(entry, Unbounded) for entry in objects(value).flat)
    return traced(each(settled, value)) if is_unsettled else value


def _on_selections(ufunc: np.ufunc, method: str, inputs: tuple[Any, ...], target: Any, options: Any) -> Any:
    if method == "__call__" and ufunc is np.matmul and all(isinstance(part, Selection) for part in inputs):
        return (inputs[0] * inputs[1]).sum()
    if method != "__call__" or options or ufunc is np.matmul:
        result = getattr(ufunc, method)(*selections.resolved(inputs), **options)
    else:
        result = selections.entrywise(ufunc, inputs)
    if isinstance(target, Selection):
        if not isinstance(result, Selection):
            refuse("this write to entries that a mask picks cannot be traced: use np.where")
        target.entries, target.is_index = result.entries, False
        return target
    return _written(selections.resolved(result), target) if isinstance(target, np.ndarray) else result


def _written(result: Any, target: Any) -> Any:
    if target.dtype == np.float64 and has_data(result):
        tape().overwrite(target)
        # `H += …` binds H to what is returned.
        copy = np.broadcast_to(numbers(result), target.shape).copy()
        return traced(np.asmatrix(copy) if isinstance(target, np.matrix) else copy)
    is_counted = target.dtype == object and is_mask(result) and not is_mask(target)
    target[...] = traced(each(lambda entry: entry * 1.0, result)) if is_counted else result
    return target


def _as_matrix(result: Any) -> Any:
    if not isinstance(result, np.ndarray):
        return result
    return np.atleast_2d(objects(result)).view(Matrix) if result.dtype == object else np.asmatrix(result)


def function_call(function: Function, args: Any, options: dict[str, Any], natively: Callable[[], Any]) -> Any:
    if any(isinstance(part, Selection) for part in args) and function is not np.append:
        return function(*selections.resolved(args), **options)
    depends = has_data([args, list(options.values())])
    if depends and function in FUNCTIONS:
        target = options.get("out")
        result = FUNCTIONS[function](*args, **{key: part for key, part in options.items() if key != "out"})
        if target is not None:
            return _written(result, target)
        is_matrix = function in _KEEP_MATRICES and any(isinstance(part, np.matrix) for part in args)
        return _as_matrix(result) if is_matrix else result
    try:
        result = natively()
    except TypeError:
        if depends:
            refuse(f"{function.__module__}.{function.__name__} cannot be traced")
        return _on_floats(function, args, options)
    return result if result is options.get("out") else traced(result)


def _on_floats(function: Function, args: Any, options: dict[str, Any]) -> Any:
    """The function gets copies, so whatever it writes to them is copied back."""
    given = [*args, *options.values()]
    copies = floats(given)
    result = function(*copies[: len(args)], **dict(zip(options, copies[len(args) :], strict=True)))
    for array, copy in zip(given, copies, strict=True):
        if isinstance(array, Traced) and not np.array_equal(floats(array), copy, equal_nan=copy.dtype == float):
            array[...] = copy
        if result is copy:
            result = array
    return traced(result)


def _norm(x: Any, ord: Any = None, axis: Any = None, keepdims: bool = False) -> Any:
    is_vector = np.ndim(x) == 1 or isinstance(axis, int)
    if is_vector and ord in (1, math.inf):
        return (total_of if ord == 1 else partial(folded, larger))(absolute(x), axis, keepdims)
    if ord is not None and ord != (2 if is_vector else "fro"):
        refuse(f"the norm of order {ord} cannot be traced: only a vector's of order 1, 2 or inf, and Frobenius's, can")
    return sqrt(total_of(times(x, x), axis, keepdims))


def _where(mask: Any, *choices: Any) -> Any:
    if choices:
        return chosen(mask, *choices)
    return (selections.places(mask),) if np.ndim(mask) == 1 else np.nonzero(objects(truth(mask)).astype(bool))


def _select(masks: Any, choices: Any, default: Any = 0) -> Any:
    for mask, choice in reversed(list(zip(masks, choices, strict=True))):
        default = chosen(mask, choice, default)
    return default


def _without_infinity(x: Any, copy: bool = True, nan: Any = 0, posinf: Any = None, neginf: Any = None) -> Any:
    """np.nan_to_num. Where it would meet a nan, the formula is undefined."""
    most = np.finfo(float).max
    fillers = most if posinf is None else posinf, -most if neginf is None else neginf
    result = finite(x, *fillers)
    return result if copy else _written(result, x)


def _unequal(a: Any, b: Any) -> Any:
    return either(both(a, negated(b)), both(b, negated(a)))


def _no_product(*_: Any) -> None:
    refuse("the matrix product of two masks cannot be traced")


_OPERATORS = {"add": "add", "subtract": "sub", "multiply": "mul", "divide": "truediv", "matmul": "matmul"}
_UFUNCS: dict[str, Function] = {
    "add": operations.plus,
    "subtract": operations.minus,
    "multiply": times,
    "divide": over,
    "sqrt": sqrt,
    "negative": operations.negative,
    "reciprocal": partial(over, 1),
    "square": lambda a: times(a, a),
    "positive": copied,
    "conjugate": copied,
    "power": power,
    "float_power": power,
    "matmul": operations.matmul,
    "absolute": absolute,
    "fabs": absolute,
    "hypot": lambda a, b: sqrt(operations.plus(np.square(a), np.square(b))),
}
# These take infinities.
_BRANCHES: dict[str, Function] = {
    "greater": exceeds,
    "less": lambda a, b: exceeds(b, a),
    "greater_equal": lambda a, b: negated(exceeds(b, a)),
    "less_equal": lambda a, b: negated(exceeds(a, b)),
    "not_equal": differs,
    "equal": lambda a, b: negated(differs(a, b)),
    "maximum": larger,
    "fmax": larger,
    "minimum": smaller,
    "fmin": smaller,
    "clip": clipped,
    "sign": sign,
    "isfinite": is_finite,
    "isinf": lambda a: negated(is_finite(a)),
    "isnan": lambda a: both(is_finite(a), negated(is_finite(a))),
    "logical_not": negated,
    "logical_or": either,
    "logical_and": both,
    "logical_xor": _unequal,
}
_ON_MASKS: dict[str, Function] = {
    "invert": negated,
    "bitwise_or": either,
    "add": either,
    "bitwise_and": both,
    "multiply": both,
    "bitwise_xor": _unequal,
    "matmul": _no_product,
}
# For each reduction, a value that changes nothing.
_FILLERS = {"add": 0, "multiply": 1, "maximum": -math.inf, "minimum": math.inf, "logical_or": False}
_FILLERS |= {"logical_and": True}
FUNCTIONS: dict[Any, Function] = {
    np.dot: operations.dot,
    np.inner: operations.inner,
    np.outer: operations.outer,
    np.linalg.solve: operations.solve,
    np.linalg.inv: operations.inverse,
    np.linalg.norm: _norm,
    np.where: _where,
    np.select: _select,
    np.nan_to_num: _without_infinity,
    np.nonzero: _where,
    np.flatnonzero: selections.places,
    np.count_nonzero: lambda a, axis=None: total_of(truth(a), axis, False),
    np.clip: clipped,
    np.isclose: is_close,
    np.allclose: lambda *args, **options: folded(both, is_close(*args, **options)),
    np.array_equal: lambda a, b: np.shape(a) == np.shape(b) and negated(folded(either, differs(a, b))),
}
_KEEP_MATRICES = np.dot, np.inner, np.linalg.solve, np.linalg.inv, np.clip, np.isclose

rules.ufunc, rules.function, rules.clip = _ufunc, function_call, clipped
rules.selected, rules.assign = selections.selected, selections.assign
