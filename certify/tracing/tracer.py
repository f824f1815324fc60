"""From a user's NumPy function to a formula, and the checks that the two are the same."""

import traceback
from itertools import zip_longest

import numpy as np
from flint import arb, ctx

from certify.deadline import check_time
from certify.errors import CertifyError, InputError
from certify.runs.membership import Array
from certify.runs.settings import UserScaling
from certify.runs.user_scaling import call
from certify.tracing.arrays import objects, of_line
from certify.tracing.formula import BALLS, Formula, value
from certify.tracing.stand_ins import standing_in
from certify.tracing.state import State, line_that_changes, line_that_draws
from certify.tracing.tape import Tape, Untraceable, is_users, place_in

# The function may differ from the formula by so many times a bound on float64's errors in the formula.
_ROUNDING_ALLOWANCE = 1000
_REMEMBERS = "It may depend on x, s and `previous` alone, with no hidden state or randomness"


def trace(function: UserScaling, x: Array, s: Array, previous: Array | None) -> Formula:
    """What the function computes in a call like this one, which is first made with these floats."""
    n, has_previous = len(x), previous is not None
    # This also lets the function fill its caches and finish its imports.
    returned = _call(function, x, s, previous)
    if (place := line_that_draws(lambda: _call(function, x, s, previous))) is not None:
        raise _cannot(f"{place or _definition(function)}: it reads a clock or a source of chance. {_REMEMBERS}")
    before = State(function)
    for place in before.iterators:
        raise _cannot(f"{place or _definition(function)}: it can reach an iterator or an open file. {_REMEMBERS}")
    formula = _record(function, n, has_previous, before)
    if State(function).contents != before.contents:
        place = line_that_changes(function, lambda: _record(function, n, has_previous, before))
        raise _cannot(f"{place or _definition(function)}: it changes something that outlives the call. {_REMEMBERS}")
    for line, again in zip_longest(formula, _record(function, n, has_previous, before)):
        if line != again:
            place = (line or again).origin or _definition(function)
            raise _cannot(f"{place}: two calls with the same arguments differ here. {_REMEMBERS}")
    _compare(function, returned, _in_float64(formula, x, s, previous), "in its first such call")
    return formula


def compare(
    function: UserScaling, formula: Formula, x: Array, s: Array, previous: Array | None, when: str, calls: int = 1
) -> bool:
    """Require that the two agree at these floats, in so many calls. False means that float64 cannot tell."""
    expected = _in_float64(formula, x, s, previous)
    for _ in range(0 if expected is None else calls):
        check_time()
        _compare(function, _call(function, x, s, previous), expected, when)
    return expected is not None


def _record(function: UserScaling, n: int, has_previous: bool, state: State) -> Formula:
    tape = Tape(n)
    try:
        with tape.recording(), standing_in(state.namespaces):
            x, s = (of_line(tape.add(name), (n,)) for name in "xs")
            H = objects(function(x, s, of_line(tape.add("previous"), (n, n)) if has_previous else None))
            if H.shape != (n, n):
                raise Untraceable(f"{_definition(function)}: when traced it returns the shape {H.shape}")
            formula = tape.formula_for(tape.line_for(H))
    except CertifyError:
        raise
    except Untraceable as refusal:
        raise _cannot(tape.refusal or str(refusal)) from None
    except (Exception, SystemExit) as error:
        reason = f"{_raised_at(error) or _definition(function)}: this cannot be done on traced numbers"
        raise _cannot(tape.refusal or f"{reason} ({type(error).__name__}: {error})") from None
    if tape.refusal:
        raise _cannot(tape.refusal)
    return formula


def _call(function: UserScaling, x: Array, s: Array, previous: Array | None) -> Array:
    try:
        with np.errstate(all="ignore"):
            return call(function, x.copy(), s.copy(), None if previous is None else previous.copy()).astype(float)
    except Untraceable as refusal:
        raise _cannot(str(refusal)) from None
    except InputError as error:
        raise InputError(f"{_raised_at(error.__cause__) or _definition(function)}: {error}") from error.__cause__


def _in_float64(formula: Formula, x: Array, s: Array, previous: Array | None) -> tuple[Array, Array] | None:
    """The formula's value and a bound on its rounding errors, from balls of 53 bits."""
    given = {"x": x[:, None], "s": s[:, None]} | ({} if previous is None else {"previous": previous})
    with ctx.workprec(53):
        H = value(formula, {name: np.vectorize(arb, [object])(part) for name, part in given.items()}, BALLS)
    middle, radius = H.astype(float), np.vectorize(lambda ball: float(ball.rad()))(H)
    return (middle, radius) if np.isfinite(middle + radius).all() else None


def _compare(function: UserScaling, H: Array, expected: tuple[Array, Array] | None, when: str) -> None:
    if expected is None:
        return
    middle, radius = expected
    size = np.sqrt(abs(middle.diagonal()))
    excess = abs(H - middle) - _ROUNDING_ALLOWANCE * (radius + np.finfo(float).eps * np.outer(size, size))
    if excess.max() > 0:
        i, j = np.unravel_index(excess.argmax(), excess.shape)
        raise _cannot(
            f"{_definition(function)}: {when} the function gives {H[i, j]:.17g} for entry ({i + 1}, {j + 1}), and its "
            f"trace gives {middle[i, j]:.17g}. {_REMEMBERS}, and must treat every type of array alike"
        )


def _raised_at(error: BaseException | None) -> str | None:
    frames = list(traceback.walk_tb(error.__traceback__ if error else None))
    places = [(frame.f_code.co_filename, line) for frame, line in frames if is_users(frame.f_globals.get("__name__"))]
    return place_in(*places[-1]) if places else None


def _definition(function: object) -> str:
    code = getattr(function, "__code__", None)
    return place_in(code.co_filename, code.co_firstlineno) if code else repr(function)[:100]


def _cannot(reason: str) -> InputError:
    return InputError(f"cannot trace your scaling at {reason}")
