"""From a user's NumPy function to a formula."""

from contextlib import suppress
from itertools import zip_longest
from typing import Any

import numpy as np

from certify.errors import CertifyError
from certify.runs.membership import Array
from certify.tracing.arrays import line_of, objects, of_line
from certify.tracing.calls import REMEMBERS, UserFunction, quietly, raised_at
from certify.tracing.conditionals import hides_a_try
from certify.tracing.formula import Formula
from certify.tracing.stand_ins import standing_in
from certify.tracing.state import State, line_that_changes, line_that_draws
from certify.tracing.tape import NoResult, Tape, Untraceable, tape


def trace(user: UserFunction, x: Array, s: Array, previous: Array | None) -> Formula:
    """What the function computes in a call like this one, which is first made with these floats."""

    def call() -> Array:
        return user.at(x, s, previous)

    def record() -> Formula:
        try:
            return _recorded(user, len(x), previous is not None, before)
        except Untraceable as refusal:
            raise user.untraceable(str(refusal)) from None

    def remembers(place: str | None, fault: str) -> Exception:
        return user.untraceable(f"{place or user.definition}: {fault}. {REMEMBERS}")

    call()  # This also lets the function fill its caches and finish its imports.
    before = State(user.function)
    with quietly():
        if (place := line_that_draws(call)) is not None:
            raise remembers(place, "it reads a clock or a source of chance")
        for place in before.iterators:
            raise remembers(place, "it can reach an iterator or an open file")
        changes = "it changes something that outlives the call"
        if State(user.function).contents != before.contents:
            raise remembers(line_that_changes(user.function, call), changes)
        formula = record()
        if State(user.function).contents != before.contents:
            raise remembers(line_that_changes(user.function, record), changes)
        for line, again in zip_longest(formula, record()):
            if line != again:
                raise remembers((line or again).origin, "two calls with the same arguments differ here")
    return formula


def _recorded(user: UserFunction, n: int, has_previous: bool, state: State) -> Formula:
    """Plain arrays stay plain if they can, as every library takes those."""

    hidden_try = next((function.__qualname__ for function in state.functions if hides_a_try(function)), None)

    def attempt(takes_over_arrays: bool) -> Formula:
        with standing_in(state, takes_over_arrays):
            return _Paths(user, Tape(n, takes_over_arrays), has_previous, hidden_try).formula()

    try:
        return attempt(False)
    except Untraceable:
        with suppress(NoResult):
            return attempt(True)
        raise


class _Paths:
    """The function's result on each path through its branches. Where it raises an error, that is undefined."""

    def __init__(self, user: UserFunction, tape: Tape, has_previous: bool, hidden_try: str | None) -> None:
        self._user, self._has_previous, self._tape, self._hidden_try = user, has_previous, tape, hidden_try
        self._shape = (tape.n, tape.n) if user.A is None else (2 * tape.n, 1)
        self._failures: list[str] = []
        self._has_result = False

    def formula(self) -> Formula:
        with self._tape.recording(), np.errstate(all="ignore"):
            result = self._tape.explored(self._follow)
        if not self._has_result:
            raise NoResult(self._failures[0])
        return self._tape.formula_for(result)

    def _follow(self) -> int:
        failure: Any = None
        try:
            with self._tape.restoring():
                result = line_of(self._returned())
            if self._hidden_try:
                # Any operation may be inside it, and on a branch it may catch an error that only the trace raises.
                self._tape.tried = self._tape.fallible
                if self._tape.has_branched:
                    cause = f"it branches on the data, and `{self._hidden_try}` has a `try` whose source cannot be read"
                    raise Untraceable(f"{self._user.definition}: {cause}: put it in a file")
        except CertifyError:
            raise
        except Untraceable as refusal:
            failure = refusal
        except (Exception, SystemExit) as error:
            place = raised_at(error) or self._user.definition
            failure = f"{place}: on traced numbers it raises {type(error).__name__}: {error}".removesuffix(": ")
        failure, self._tape.refusal = self._tape.refusal or failure, None
        if type(failure) is Untraceable:
            raise failure
        if failure:
            self._failures.append(str(failure))
            return self._tape.undefined(self._shape, str(failure))
        self._has_result = True
        return result

    def _returned(self) -> Array:
        n = self._tape.n
        x, s = (of_line(self._tape.add(name), (n,)) for name in "xs")
        if self._user.A is not None:
            d_x, d_s = self._user.function(x, s, _newton)
            return np.concatenate([_shaped(d_x, (n,)), _shaped(d_s, (n,))])[:, None]
        previous = of_line(self._tape.add("previous"), (n, n)) if self._has_previous else None
        return _shaped(self._user.function(x, s, previous), (n, n))


def _newton(H: Any, r: Any) -> tuple[Any, Any]:
    n = tape().n
    d = of_line(tape().add("newton", line_of(_shaped(H, (n, n))), line_of(_shaped(r, (n,))[:, None])), (2 * n,))
    return d[:n].copy(), d[n:].copy()


def _shaped(value: Any, shape: tuple[int, ...]) -> Array:
    if (array := objects(value)).shape != shape:
        raise ValueError(f"an array has the shape {array.shape} in place of {shape}")
    return array
