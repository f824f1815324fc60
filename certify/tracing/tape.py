"""The record of one call of a user's function: each operation on x, s or `previous` adds a line."""

import linecache
import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from fractions import Fraction
from numbers import Rational, Real
from types import FrameType
from typing import Any, NamedTuple, NoReturn

import numpy as np

from certify.deadline import check_time
from certify.runs.membership import Array
from certify.tracing.formula import Formula, Line, shape_of

MAX_LINES = 50_000
_LIBRARIES = {"numpy", "scipy", "certify", *sys.stdlib_module_names}

_recording: ContextVar["Tape | None"] = ContextVar("tape", default=None)


class Untraceable(BaseException):
    """Not an Exception, so that an `except` clause in the user's code lets it pass."""


class Address(NamedTuple):
    tape: "Tape"
    line: int
    place: int  # Counted row by row.


class Entry:
    """A number that depends on x, s or `previous`."""

    def __init__(self, address: Address) -> None:
        self.address = address


class Tape:
    def __init__(self, n: int) -> None:
        self.n = n
        self.lines: list[Line] = []
        self.shapes: list[tuple[int, int]] = []
        self.refusal: str | None = None  # The first, in case a bare `except` swallows it.
        self._numbers: dict[Line, int] = {}

    @contextmanager
    def recording(self) -> Iterator[None]:
        token = _recording.set(self)
        try:
            yield
        finally:
            _recording.reset(token)

    def add(self, op: str, *of: int, rows: Any = (), at: Any = ()) -> int:
        """The number of the line. What is computed twice is recorded once."""
        check_time()
        line = Line(op, of, rows, at, origin())
        if line not in self._numbers:
            if len(self.lines) == MAX_LINES:
                refuse(f"it makes more than {MAX_LINES:,} operations: work on whole arrays rather than on entries")
            self._numbers[line] = len(self.lines)
            self.lines.append(line)
            self.shapes.append(shape_of(line, [self.shapes[k] for k in of], self.n))
        return self._numbers[line]

    def line_for(self, matrix: Array) -> int:
        """A line whose value is this matrix of entries and plain numbers."""
        addresses = [entry.address for entry in matrix.flat if isinstance(entry, Entry)]
        if not addresses:
            return self.add("constant", rows=tuple(tuple(map(_exact, row)) for row in matrix))
        if any(address.tape is not self for address in addresses):
            refuse("it uses a value that was kept from an earlier call, which is hidden state")
        sources = sorted({address.line for address in addresses})
        if len(sources) == 1 and len(addresses) == matrix.size:
            [source], places = sources, np.reshape([address.place for address in addresses], matrix.shape)
            in_order = np.arange(math.prod(self.shapes[source])).reshape(self.shapes[source])
            if np.array_equal(places, in_order):
                return source
            if np.array_equal(places, in_order.T):
                return self.add("transpose", source)
        if _is_diagonal(matrix):
            return self.add("*", self.line_for(np.eye(len(matrix))), self.line_for(matrix.diagonal()[:, None]))
        return self._picked(matrix, sources)

    def _picked(self, matrix: Array, sources: list[int]) -> int:
        offsets, length = {}, 0
        for source in sources:
            offsets[source], length = length, length + math.prod(self.shapes[source])
        constants: dict[Fraction, int] = {}

        def place(entry: object) -> int:
            if isinstance(entry, Entry):
                return offsets[entry.address.line] + entry.address.place
            return constants.setdefault(_exact(entry), length + len(constants))

        at = tuple(tuple(map(place, row)) for row in matrix)
        return self.add("pick", *sources, *([self.add("constant", rows=(tuple(constants),))] * bool(constants)), at=at)

    def formula_for(self, result: int) -> Formula:
        """The lines that `result` needs."""
        needed = {result}
        for k in range(result, -1, -1):
            if k in needed:
                needed.update(self.lines[k].of)
        numbers = {old: new for new, old in enumerate(sorted(needed))}
        return tuple(replace(self.lines[k], of=tuple(numbers[j] for j in self.lines[k].of)) for k in numbers)


def is_recording() -> bool:
    return _recording.get() is not None


def tape() -> Tape:
    return _recording.get() or refuse("it uses a value that was kept from an earlier call, which is hidden state")


def refuse(reason: str) -> NoReturn:
    message = f"{origin() or 'its result'}: {reason}"
    if current := _recording.get():
        current.refusal = current.refusal or message
    raise Untraceable(message)


def is_users(module_name: object) -> bool:
    return str(module_name).partition(".")[0] not in _LIBRARIES


def origin() -> str:
    """The line of the user's function, or of one that it calls, which is running now."""
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__name__") != "certify.tracing.tracer":
        if is_users(frame.f_globals.get("__name__")):
            return place_in(frame.f_code.co_filename, frame.f_lineno)
        frame = frame.f_back
    return ""


def place_in(file: str, line: int) -> str:
    code = linecache.getline(file, line).strip()
    return f"{file}, line {line}" + (f" (`{code[:100]}`)" if code else "")


def _exact(number: object) -> Fraction:
    """A float counts as the binary number that it is, as it does in a run."""
    if isinstance(number, Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    if isinstance(number, Real | np.bool_) and math.isfinite(number):
        return Fraction(float(number))
    refuse(f"it computes with {repr(number)[:40]}, which is not a finite real number")


def _is_diagonal(matrix: Array) -> bool:
    if not 1 < len(matrix) == matrix.shape[1]:
        return False
    return all(not isinstance(entry, Entry) and entry == 0 for entry in matrix[~np.eye(len(matrix), dtype=bool)])
