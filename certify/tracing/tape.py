"""The record of a user's function: each operation on x, s or `previous` adds a line."""

import linecache
import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from numbers import Rational, Real
from types import FrameType
from typing import Any, NamedTuple, NoReturn

import numpy as np

from certify.deadline import check_time
from certify.runs.membership import Array
from certify.tracing.formula import Formula, Line, needed_by, needed_for, shape_of

MAX_LINES, MAX_PATHS = 50_000, 256
_LIBRARIES = {"numpy", "scipy", "certify", *sys.stdlib_module_names}

# The operations whose value is defined and positive whenever that of each operand is.
_KEEP_POSITIVE = {"x", "s", "+", "*", "/", "@", "sqrt", "max", "min", "transpose", "pick"}
# A signalling nan. Any arithmetic changes its bits, so a later write shows.
_LOST = np.uint64(0x7FF0_0000_0000_0001)

_recording: ContextVar["Tape | None"] = ContextVar("tape", default=None)


class Untraceable(BaseException):
    """Not an Exception, so that an `except` clause in the user's code lets it pass."""


class NoResult(Untraceable):
    """The function fails on the path that is being followed. Another path may still have a result."""


class Address(NamedTuple):
    tape: "Tape"
    line: int
    place: int  # Counted row by row.


class Entry:
    """A number that depends on x, s or `previous`."""

    def __init__(self, address: Address) -> None:
        self.address = address


class Tape:
    def __init__(self, n: int, takes_over_arrays: bool) -> None:
        self.n, self.takes_over_arrays = n, takes_over_arrays
        self.lines: list[Line] = []
        self.shapes: list[tuple[int, int]] = []
        self.is_positive: list[bool] = []
        self.refusal: Untraceable | None = None  # The first, in case a bare `except` swallows it.
        self.lost_write = ""  # The place of the last write of traced numbers into an array of floats.
        self.fallible: list[int] = []  # The lines on this path at which Python might have raised an error.
        self.tried: list[int] = []  # Those of them that are inside a `try`.
        self._numbers: dict[Line, int] = {}
        self._outcomes: dict[int, bool] = {}  # Whether each condition on this path is positive.
        self._paths = 1
        self._overwritten: list[tuple[Array, Array]] = []
        self._dead_ends: dict[str, int] = {}

    @contextmanager
    def recording(self) -> Iterator[None]:
        token = _recording.set(self)
        try:
            yield
        finally:
            _recording.reset(token)

    def add(self, op: str, *of: int, rows: Any = (), at: Any = (), place: str = "") -> int:
        """The number of the line. What is computed twice is recorded once."""
        check_time()
        line = Line(op, of, rows, at, place or origin())
        if line not in self._numbers:
            if len(self.lines) == MAX_LINES:
                refuse(f"it makes more than {MAX_LINES:,} operations: work on whole arrays rather than on entries")
            self._numbers[line] = len(self.lines)
            self.lines.append(line)
            self.shapes.append(shape_of(line, [self.shapes[k] for k in of], self.n))
            is_positive = op in _KEEP_POSITIVE and all(self.is_positive[k] for k in of)
            self.is_positive.append(all(a > 0 for row in rows for a in row) if op == "constant" else is_positive)
        if op in ("/", "sqrt", "solve", "newton") and not self.is_positive[self._numbers[line]]:
            self.fallible.append(self._numbers[line])
        return self._numbers[line]

    @property
    def has_branched(self) -> bool:
        return bool(self._outcomes)

    def explored(self, call: Callable[[], int], settled: dict[int, bool] | None = None) -> int:
        """The line that `call` returns, as a `where` over all its paths that have the `settled` outcomes."""
        self._outcomes, self.fallible, self.tried = dict(settled or {}), [], []
        result = call()
        # No `except` is followed for an error in the data. So the result is undefined there, even if it ignores them.
        for line in sorted(set(self.tried) - needed_by(self.lines, result)):
            nothing = self.add("*", self.add("constant", rows=((Fraction(),),)), self.add("pick", line, at=((0,),)))
            result = self.add("+", result, nothing)
        path = list(self._outcomes.items())
        while len(path) > len(settled or {}):
            condition, _ = path.pop()
            other = self.explored(call, dict(path) | {condition: False})
            if other != result:
                result = self.add("where", condition, result, other, place=self.lines[condition].origin)
        return result

    def is_taken(self, condition: int) -> bool:
        """Whether this 1 × 1 line is positive on the present path. The other outcome gets a path of its own."""
        if condition not in self._outcomes:
            self._paths += 1
            if self._paths > MAX_PATHS:
                refuse(
                    f"its branches on the data make more than {MAX_PATHS} paths: use np.where, np.minimum or a mask "
                    "on whole arrays, and no loop whose length depends on the data"
                )
            self._outcomes[condition] = True
        return self._outcomes[condition]

    def undefined(self, shape: tuple[int, int], cause: str) -> int:
        """A division by 0. Each cause has its own numerator, and so its own line to be blamed."""
        numerator = self._dead_ends.setdefault(cause, len(self._dead_ends) + 1)
        quotient = self.add("/", *(self.add("constant", rows=((Fraction(a),),)) for a in (numerator, 0)), place=cause)
        return quotient if shape == (1, 1) else self.add("pick", quotient, at=((0,) * shape[1],) * shape[0])

    def overwrite(self, floats: Array) -> None:
        """An array of floats cannot take traced numbers. Spoil it, so that nothing reads or writes it unseen."""
        if (floats.view(np.uint64) == _LOST).any():
            self.refuse_lost_write()
        self.lost_write = origin()
        self._overwritten.append((floats, floats.copy()))
        floats.view(np.uint64)[...] = _LOST

    @contextmanager
    def restoring(self) -> Iterator[None]:
        try:
            yield
            if any((floats.view(np.uint64) != _LOST).any() for floats, _ in self._overwritten):
                self.refuse_lost_write()
        finally:
            while self._overwritten:
                floats, entries = self._overwritten.pop()
                floats[...] = entries
            self.lost_write = ""

    def refuse_lost_write(self) -> NoReturn:
        refuse(
            "it writes numbers that depend on the data into an array of plain floats, which is used again: start from "
            "np.zeros or np.eye in the function, or assign the result to a name",
            self.lost_write,
        )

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
        return needed_for(self.lines, result)


def is_recording() -> bool:
    return _recording.get() is not None


def tape() -> Tape:
    return _recording.get() or refuse("it uses a value that was kept from an earlier call, which is hidden state")


def refuse(reason: str, place: str = "", kind: type[Untraceable] = Untraceable) -> NoReturn:
    refusal = kind(f"{place or origin() or 'its result'}: {reason}")
    if current := _recording.get():
        current.refusal = current.refusal or refusal
    raise refusal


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
    if tape().lost_write and number != number:
        tape().refuse_lost_write()
    kind = NoResult if isinstance(number, Real) else Untraceable
    refuse(f"it computes with {repr(number)[:40]}, which is not a finite real number", kind=kind)


def _is_diagonal(matrix: Array) -> bool:
    if not 1 < len(matrix) == matrix.shape[1]:
        return False
    return all(not isinstance(entry, Entry) and entry == 0 for entry in matrix[~np.eye(len(matrix), dtype=bool)])
