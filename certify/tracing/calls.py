"""Calling the user's function on floats, and naming the place where that goes wrong."""

import io
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any, NamedTuple

import numpy as np

from certify.errors import InputError
from certify.runs.membership import Array
from certify.runs.user_scaling import call, called, real_array
from certify.tracing.formula import FLOATS, newton
from certify.tracing.tape import Untraceable, is_users, place_in

Function = Callable[..., Any]
Solver = Callable[[Array, Array, Array], tuple[Array, Array]]

REMEMBERS = "It may depend on its arguments alone, with no hidden state or randomness"


def _by_normal_equations(A: Array, H: Array, r: Array) -> tuple[Array, Array]:
    d_x, d_s = np.split(newton(A, H, r[:, None], FLOATS)[:, 0], 2)
    return d_x, d_s


class UserFunction(NamedTuple):
    """A scaling, or with the matrix A of its Newton systems a direction."""

    function: Function
    A: Array | None = None

    @property
    def noun(self) -> str:
        return "scaling" if self.A is None else "direction"

    def at(self, x: Array, s: Array, previous: Array | None, solver: Solver = _by_normal_equations) -> Array:
        """H, or the column of d_x and d_s."""
        try:
            with np.errstate(all="ignore"):
                if self.A is not None:
                    return self._direction(self.A, x.copy(), s.copy(), solver)
                H = call(self.function, x.copy(), s.copy(), None if previous is None else previous.copy())
                return H.astype(float)
        except Untraceable as refusal:
            raise self.untraceable(str(refusal)) from None
        except InputError as error:
            raise InputError(f"{raised_at(error.__cause__) or self.definition}: {error}") from error.__cause__

    def _direction(self, A: Array, x: Array, s: Array, solver: Solver) -> Array:
        n = len(x)

        def solve(H: Any, r: Any) -> tuple[Array, Array]:
            H, r = real_array(H, (n, n), "newton's H"), real_array(r, (n,), "newton's right side r")
            return solver(A, H.astype(float), r.astype(float))

        pair = called(self.function, "direction(x, s, newton)", x, s, solve)
        return real_array(pair, (2, n), "the pair (d_x, d_s) that your direction returns").astype(float).reshape(-1, 1)

    @property
    def definition(self) -> str:
        code = getattr(self.function, "__code__", None)
        return place_in(code.co_filename, code.co_firstlineno) if code else repr(self.function)[:100]

    def untraceable(self, reason: str) -> InputError:
        return InputError(f"cannot trace your {self.noun} at {reason}")


@contextmanager
def quietly() -> Iterator[None]:
    """For the many calls that only test the function, some at points that no run would reach."""
    with redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
        yield


def raised_at(error: BaseException | None) -> str | None:
    frames = list(traceback.walk_tb(error.__traceback__ if error else None))
    places = [(frame.f_code.co_filename, line) for frame, line in frames if is_users(frame.f_globals.get("__name__"))]
    return place_in(*places[-1]) if places else None
