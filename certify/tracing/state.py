"""What a function can remember between calls or draw from outside, and the line at which it does."""

import dis
import gc
import logging
import random
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from numbers import Number
from types import CodeType, FrameType, FunctionType, ModuleType
from typing import Any

import numpy as np

from certify.collection import paused_collection
from certify.tracing.tape import Entry, is_users, origin, place_in

_CLOCKS = {"time", "time_ns", "monotonic", "monotonic_ns", "perf_counter", "perf_counter_ns", "process_time", "now"}


class State:
    """A snapshot of the random generators, and of every object that the user's own code can reach.

    An iterator cannot be looked into without moving it on, so `iterators` has the places that use one.
    """

    def __init__(self, function: object) -> None:
        self.functions: list[FunctionType] = []
        self.contents: list[object] = []
        self.iterators: list[str] = []
        self._home = str(getattr(function, "__module__", "")).partition(".")[0]
        generators = np.random.get_bit_generator(), random.random.__self__  # type: ignore[attr-defined]
        self._waiting: list[tuple[object, str]] = [(thing, "") for thing in (function, *generators)]
        seen = {}  # It keeps the objects alive, so that no id comes twice.
        while self._waiting:
            thing, place = self._waiting.pop()
            if thing is None or isinstance(thing, Number | str | bytes):
                self.contents.append(repr(thing) if isinstance(thing, float) else thing)  # nan differs from itself.
            elif id(thing) not in seen:
                seen[id(thing)] = thing
                if isinstance(thing, Iterator):
                    self.iterators.append(place)
                elif isinstance(thing, FunctionType):
                    self._enter(thing)
                else:
                    parts = list(_parts(thing, self._home))
                    self.contents.append(thing.address if isinstance(thing, Entry) else len(parts))
                    self._waiting += [(part, place) for part in parts]

    def _enter(self, function: FunctionType) -> None:
        """A library's function may be a wrapper round the user's, so its closure counts too."""
        code, variables = function.__code__, {}
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            with suppress(ValueError):
                variables[name] = cell.cell_contents
        self._waiting += [(part, "") for part in (*variables.values(), vars(function))]
        if _is_own(function.__globals__.get("__name__"), self._home):
            self.functions.append(function)
            self._waiting += [(function.__defaults__, ""), (function.__kwdefaults__, "")]
            for name, line in _names(code):
                named = variables.get(name), function.__globals__.get(name), sys.modules.get(name)
                self._waiting += [(part, place_in(code.co_filename, line)) for part in named if part is not None]


def _is_own(module_name: object, home: str) -> bool:
    """An installed package is a library, unless the scaling itself comes from it."""
    package = str(module_name).partition(".")[0]
    return is_users(package) and (
        package == home or "-packages" not in str(getattr(sys.modules.get(package), "__file__", ""))
    )


def _parts(thing: Any, home: str) -> Iterator[object]:
    if isinstance(thing, Entry | logging.Logger):
        return
    if isinstance(thing, ModuleType | type):
        if _is_own(thing.__module__ if isinstance(thing, type) else thing.__name__, home):
            yield from (part for key, part in vars(thing).items() if key == "__call__" or not key.startswith("__"))
            yield thing.__bases__ if isinstance(thing, type) else None
    elif isinstance(thing, np.ndarray):
        yield from thing.flat if thing.dtype == object else [thing.tobytes()]
    elif isinstance(thing, np.random.Generator | np.random.BitGenerator):
        yield (thing if isinstance(thing, np.random.BitGenerator) else thing.bit_generator).state
    elif isinstance(thing, np.random.RandomState):
        yield thing.get_state(legacy=False)
    elif isinstance(thing, random.Random) and not isinstance(thing, random.SystemRandom):
        yield hash(thing.getstate()[:2])
    else:
        with suppress(TypeError, ValueError):
            yield memoryview(thing).tobytes()
        # Asking for the attributes first settles how Python stores them, and so what it lists next.
        yield from (getattr(thing, "__dict__", None), *gc.get_referents(thing))
        if isinstance(thing, dict):
            yield from thing


def _names(code: CodeType) -> Iterator[tuple[str, int]]:
    for instruction in dis.get_instructions(code):
        if instruction.opname in ("LOAD_GLOBAL", "STORE_GLOBAL", "LOAD_DEREF", "IMPORT_NAME"):
            yield instruction.argval, (instruction.positions and instruction.positions.lineno) or code.co_firstlineno
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def line_that_draws(call: Callable[[], object]) -> str | None:
    """Make the call, and watch for a look at a clock, or for a generator that is seeded by the system."""
    found = []

    def look(frame: FrameType, event: str, function: Any) -> None:
        name = getattr(function, "__name__", None) if event == "c_call" else None
        is_unseeded = event == "call" and frame.f_code is random.Random.seed.__code__ and frame.f_locals["a"] is None
        if (
            is_unseeded
            or name in ("urandom", "getrandom")
            or (name in _CLOCKS and is_users(frame.f_globals.get("__name__")))
        ):
            found.append(origin())

    profiler = sys.getprofile()
    if profiler is None or callable(profiler):  # cProfile's could not be put back.
        # A collection would run other code's callbacks and finalisers, and some of those read a clock.
        with paused_collection():
            sys.setprofile(look)
            try:
                call()
            finally:
                sys.setprofile(profiler)
    return found[0] if found else None


def line_that_changes(function: object, call: Callable[[], object]) -> str | None:
    """Make the call, and look at the state after each of the user's lines until it changes."""
    before, running, found = list[object](), [""], list[str]()

    def look(frame: FrameType, event: str, _: object) -> Any:
        if found or not is_users(frame.f_globals.get("__name__")):
            return None
        before[:] = before or State(function).contents
        if State(function).contents != before:
            found.append(running[-1])
        if event == "return":
            running.pop()
        else:
            running[len(running) - (event != "call") :] = [place_in(frame.f_code.co_filename, frame.f_lineno)]
        return look

    debugger = sys.gettrace()
    sys.settrace(look)
    try:
        call()
    finally:
        sys.settrace(debugger)
    return found[0] if found else None
