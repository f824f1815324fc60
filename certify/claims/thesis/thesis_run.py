"""Exact values on the data (3.6)–(3.8), from the project's own Algorithm 3.3."""

from fractions import Fraction
from functools import cache
from itertools import combinations, islice
from typing import Any

from certify.arithmetic.exact import Exact, to_fmpq
from certify.claims.logic.evaluation import Array, rationals
from certify.claims.sampling import Values
from certify.claims.thesis import instances
from certify.errors import Undecided
from certify.methods.loop import algorithm_3_3, iterates
from certify.problem import THESIS_STEP_FRACTION, thesis_example

# The variables of consecutive iterations.
SUFFIXES = "", "_next", "_last"


def data() -> dict[str, Any]:
    """A, b, and the part w of s⁰ that lies in the null space of A."""
    problem = thesis_example()
    A = rationals(problem.A.dense())
    return {"A": A, "b": A @ rationals(problem.x0), "w": instances.complement(*A) @ rationals(problem.s0)}


@cache
def iteration(k: int) -> dict[str, Any]:
    """Iteration 1 is the start."""
    problem, A = thesis_example(), data()["A"]
    found = next(islice(iterates(Exact(128), problem, algorithm_3_3(THESIS_STEP_FRACTION)), k - 1, None))
    values = {name: rationals([*getattr(found, name)]) for name in ("x", "s", "d_x", "d_s")}
    H, lift = rationals([[*row] for row in found.H]), instances.inverse(A @ A.T) @ A
    multipliers = {"y": lift @ (values["s"] - rationals(problem.s0)), "d_y": lift @ values["d_s"]}
    return values | multipliers | {"H": H, "G": instances.inverse(A @ H @ A.T), "alpha": found.alpha}


def iterations(first: int, count: int) -> Values:
    run = enumerate(SUFFIXES[:count], first)
    return data() | {name + suffix: value for k, suffix in run for name, value in iteration(k).items()}


def fourth_iteration() -> Values:
    """Iterations 4 to 6, with the α_max of the first two and the index that the thesis names."""
    values, tau = iterations(4, 3), to_fmpq(THESIS_STEP_FRACTION)
    longest = {f"longest{suffix}": values[f"alpha{suffix}"] / tau for suffix in SUFFIXES[:2]}
    return {**values, **longest, "star": [0, 0, 0, 1]}


def optimum() -> tuple[Array, Array]:
    """The complementary feasible pair, by trying each basis."""
    problem, A, b = thesis_example(), data()["A"], data()["b"]
    c = rationals(problem.s0)
    for basis in map(list, combinations(range(len(c)), len(b))):
        B_inverse, x = instances.inverse(A[:, basis]), rationals([Fraction()] * len(c))
        x[basis], s = B_inverse @ b, c - A.T @ B_inverse.T @ c[basis]
        if min(*x, *s) >= 0:
            return x, s
    raise Undecided("no basis is optimal")
