"""HiGHS, which works in float64 and only ever guesses."""

import threading
from enum import Enum
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from certify.deadline import check_time, seconds_left

# A basis gives one of these states to each variable: the columns, then the rows' values. The numbers are HiGHS's.
AT_LOWER, BASIC, AT_UPPER, AT_ZERO = range(4)
Basis = list[int]

_OPTIONS: dict[str, bool | int | float] = {
    "output_flag": False,
    "threads": 1,
    "small_matrix_value": 1e-12,
    "allow_unbounded_or_infeasible": True,
}
# A first guess should be right. A magnified program has large numbers, and so keeps HiGHS's looser defaults.
_COLD_OPTIONS = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}
# Devex, as steepest edge would first spend a solve on every row.
_WARM_OPTIONS = {"simplex_dual_edge_weight_strategy": 1}
# From this size on, the interior-point method with crossover is at worst a few times slower, and often far quicker.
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


def _loaded(program: FloatProgram, start: Basis | None = None) -> highspy.Highs:
    """A HiGHS object of its own, that holds the program."""
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    cost, lower, upper, starts, columns, values = program
    n, m = len(cost), len(starts) - 1
    for option, value in (_OPTIONS | (_COLD_OPTIONS if start is None else _WARM_OPTIONS)).items():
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


class Solve:
    """A solve in a thread of its own. The caller may work meanwhile, and Ctrl-C still reaches it.

    HiGHS keeps a scheduler for each thread, so this also leaves alone whatever else the process does with HiGHS.
    """

    def __init__(self, program: FloatProgram, start: Basis | None = None) -> None:
        self._highs, self._size = _loaded(program, start), len(program.lower)
        is_large = len(program.starts) > _MANY_ROWS and len(program.values) >= _MANY_NONZEROS
        for option, value in {
            "solver": "ipm" if is_large and start is None else "simplex",
            "time_limit": max(seconds_left(), 0.0),
            # HiGHS can cycle or stall, and the search must end without it.
            "simplex_iteration_limit": 1000 + 50 * self._size,
            "ipm_iteration_limit": 300,
        }.items():
            self._highs.setOptionValue(option, value)
        self._failure: Exception | None = None
        self._done = threading.Event()

    def __enter__(self) -> "Solve":
        threading.Thread(target=self._solve, name="certify-highs").start()
        return self

    def __exit__(self, *_: object) -> None:
        if not self._done.is_set():
            # The callback is off until now, as each call would wait for Python's lock. Presolve heeds only the clock.
            self._highs.setOptionValue("time_limit", 0.0)
            for callback in (self._highs.cbSimplexInterrupt, self._highs.cbIpmInterrupt):
                callback.subscribe(lambda event: event.interrupt())

    def _solve(self) -> None:
        try:
            self._highs.run()
            self._highs.resetGlobalScheduler(False)
        except Exception as failure:
            self._failure = failure
        finally:
            self._done.set()

    def guess(self) -> Guess:
        while not self._done.wait(0.1):
            check_time()
        check_time()
        if isinstance(self._failure, MemoryError):
            raise self._failure
        status, found = self._highs.getModelStatus().name, self._highs.getBasis()
        basis = [*map(int, found.col_status), *map(int, found.row_status)] if found.valid else []
        if status in ("kInfeasible", "kUnbounded", "kUnboundedOrInfeasible"):
            belief = Belief.NO_OPTIMUM
        else:
            belief = Belief.OPTIMAL if status == "kOptimal" else Belief.NOTHING
        return Guess(belief, basis if len(basis) == self._size else None)


def solve(program: FloatProgram, start: Basis | None = None) -> Guess:
    with Solve(program, start) as run:
        return run.guess()
