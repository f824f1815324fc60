"""HiGHS, which works in float64 and only ever guesses."""

import threading
from collections.abc import Callable
from contextlib import suppress
from enum import Enum
from queue import Empty, SimpleQueue
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from certify.deadline import check_time, seconds_left

# A basis gives one of these states to each variable: the columns, then the rows' values. The numbers are HiGHS's.
AT_LOWER, BASIC, AT_UPPER, AT_ZERO = range(4)
Basis = list[int]

Options = dict[str, bool | int | float | str]
Task = Callable[[], object]
_Ended = SimpleQueue[tuple[highspy.Highs, Exception | None]]

_OPTIONS: Options = {
    "output_flag": False,
    "threads": 1,
    "small_matrix_value": 1e-12,
    "allow_unbounded_or_infeasible": True,
    "ipm_iteration_limit": 300,
}
# A first guess should be right. A magnified program has large numbers, and so keeps HiGHS's looser defaults.
_TIGHT: Options = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}
_SIMPLEX, _INTERIOR = _TIGHT | {"solver": "simplex"}, _TIGHT | {"solver": "ipm"}
# Devex, as steepest edge would first spend a solve on every row.
_WARM: Options = {"solver": "simplex", "simplex_dual_edge_weight_strategy": 1}
# Presolve's search for parallel rows and columns, whose time can be quadratic in the columns.
_PARALLEL_RULE = 1 << 13
_MANY_ROWS, _MANY_NONZEROS = 1000, 30_000


class FloatProgram(NamedTuple):
    """Minimise costᵀx, with lower ≤ [x, Ax] ≤ upper. Row i of A has the entries from starts[i] to starts[i + 1]."""

    cost: NDArray[np.float64]
    lower: NDArray[np.float64]
    upper: NDArray[np.float64]
    starts: NDArray[np.int32]
    columns: NDArray[np.int32]
    values: NDArray[np.float64]


class Belief(Enum):
    OPTIMAL = "guessed an optimal basis"
    NO_OPTIMUM = "guessed that there is no optimum"
    NOTHING = "gave up"


class Guess(NamedTuple):
    belief: Belief
    basis: Basis | None


def _methods(program: FloatProgram) -> tuple[list[Options], bool]:
    """In the order to try them, and whether it is worth racing them."""
    if len(program.values) < _MANY_NONZEROS:
        return [_SIMPLEX, _INTERIOR], False
    if len(program.starts) <= _MANY_ROWS:
        # Few pivots are needed, and presolve would take longer than they do.
        return [_SIMPLEX | {"presolve": "off"}, _SIMPLEX, _INTERIOR], False
    # Either may be a hundred times quicker than the other, and nothing simple tells which.
    return [_INTERIOR, _SIMPLEX | {"presolve_rule_off": _PARALLEL_RULE}], True


def _loaded(program: FloatProgram, method: Options, start: Basis | None) -> highspy.Highs:
    """A HiGHS object of its own, that holds the program."""
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    cost, lower, upper, starts, columns, values = program
    n, m = len(cost), len(starts) - 1
    # HiGHS can cycle or stall, and the search must end without it.
    limits: Options = {"time_limit": max(seconds_left(), 0.0), "simplex_iteration_limit": 1000 + 50 * (n + m)}
    for option, value in (_OPTIONS | method | limits).items():
        highs.setOptionValue(option, value)
    layout = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0
    bounds, continuous = (lower[:n], upper[:n], lower[n:], upper[n:]), np.zeros(n, np.int32)
    highs.passModel(n, m, len(values), *layout, cost, *bounds, starts, columns, values, continuous)
    if start is not None:
        basis, states = highspy.HighsBasis(), [highspy.HighsBasisStatus(state) for state in range(4)]
        basis.col_status, basis.row_status = [states[s] for s in start[:n]], [states[s] for s in start[n:]]
        basis.valid, basis.alien = True, False
        highs.setBasis(basis)
    return highs


def solve(
    program: FloatProgram, start: Basis | None = None, *, race: bool = False, meanwhile: Task = lambda: None
) -> Guess:
    """If a method gives up, the next is tried. If they may `race`, the first to answer wins, so the basis can vary.

    Each runs in a thread of its own, so that Ctrl-C still reaches the caller, whose `meanwhile` is called before each
    wait. HiGHS keeps a scheduler for each thread, so this also leaves alone whatever else the process does with HiGHS.
    """
    untried, is_worth_racing = _methods(program) if start is None else ([_WARM], False)
    running, ended, best = list[highspy.Highs](), _Ended(), Guess(Belief.NOTHING, None)
    try:
        while (untried or running) and best.belief is Belief.NOTHING:
            while untried and (not running or (race and is_worth_racing)):
                running.append(highs := _loaded(program, untried.pop(0), start))
                threading.Thread(target=_run, args=[highs, ended], name="certify-highs").start()
            meanwhile()
            running.remove(highs := _next_to_end(ended))
            belief, basis = _guess_of(highs, len(program.lower))
            best = Guess(belief, basis or best.basis)
    finally:
        for highs in running:
            _stop(highs)
    return best


def _run(highs: highspy.Highs, ended: _Ended) -> None:
    failure = None
    try:
        highs.run()
        highs.resetGlobalScheduler(False)
    except Exception as error:
        failure = error
    ended.put((highs, failure))


def _next_to_end(ended: _Ended) -> highspy.Highs:
    while True:
        check_time()
        with suppress(Empty):
            highs, failure = ended.get(timeout=0.1)
            check_time()
            if isinstance(failure, MemoryError):
                raise failure
            return highs


def _stop(highs: highspy.Highs) -> None:
    """The callbacks are off until now, as each call would wait for Python's lock. Presolve heeds only the clock."""
    highs.setOptionValue("time_limit", 0.0)
    for callback in (highs.cbSimplexInterrupt, highs.cbIpmInterrupt):
        callback.subscribe(lambda event: event.interrupt())


def _guess_of(highs: highspy.Highs, size: int) -> Guess:
    status, found = highs.getModelStatus().name, highs.getBasis()
    basis = [*map(int, found.col_status), *map(int, found.row_status)] if found.valid else []
    # The object is in a cycle with its callbacks, and would keep its memory until Python next collects.
    highs.clear()
    if status in ("kInfeasible", "kUnbounded", "kUnboundedOrInfeasible"):
        belief = Belief.NO_OPTIMUM
    else:
        belief = Belief.OPTIMAL if status == "kOptimal" else Belief.NOTHING
    return Guess(belief, basis if len(basis) == size else None)
