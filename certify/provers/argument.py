"""What each of the contraction route's two arguments hands over."""

from fractions import Fraction
from typing import Any, NamedTuple

from certify.arithmetic import Arithmetic, Scalar
from certify.certificate import Ends, Step
from certify.errors import TooFewBits, Undecided
from certify.provers.lemma_algebra import Statements


class Argument(NamedTuple):
    witness: dict[str, Any]
    limits: list[Ends]  # Of xᵀs, then of each entry of x and of s, as the certificate will state them.
    steps: list[Step]


def rests_on(arithmetic: Arithmetic) -> str:
    return "float64" if not arithmetic.rigorous else "exact" if arithmetic.name == "exact" else "enclosure"


def rerun_step(arithmetic: Arithmetic, iterations: int) -> Step:
    bits = f", {arithmetic.precision} bits" if rests_on(arithmetic) == "enclosure" else ""
    detail = f"iterations 1–{iterations}, {arithmetic.name} arithmetic{bits}"
    return Step("Rerun Algorithm 3.3", "done", detail, rests_on(arithmetic))


def narrow_ends(arithmetic: Arithmetic, value: Scalar, width: Fraction) -> Ends:
    """The ends of an enclosure that is so narrow that the certificate will not depend on the precision."""
    low, high = arithmetic.bounds(value)
    if high - low > width:
        raise TooFewBits("an enclosure is too wide")
    return low, high


def outward(low: Fraction, high: Fraction, unit: Fraction) -> Ends:
    """Ends in multiples of `unit`, with room for the auditor's own rounding. No limit is negative."""
    room = unit / 100
    return max((low - room) // unit, 0) * unit, -(-(high + room) // unit) * unit


def require_all(statements: Statements) -> None:
    for statement, holds in statements.items():
        if not holds:
            raise Undecided(f"this could not be proved: {statement}")
