"""A user's method, given by formulas, and the rerun of its first iterations (docs/mathematics/jamming.md).

z is x above s, as one column, and d is its direction.
"""

from fractions import Fraction
from types import SimpleNamespace
from typing import NamedTuple

from .errors import Invalid
from .exact import written
from .forms import Arithmetic
from .formula import FORMULA, Formula, check_lines, defined, inputs_at, values
from .intervals import Interval, largest, smallest
from .log import Log
from .matrices import Matrix, Newton, entrywise, flat
from .orders import Number, numbers, within
from .problem import START, Start, read_start
from .reading import number, text

PROBLEM = START | {"step_fraction": number}
METHOD = {"scaling?": {"first": FORMULA, "later": FORMULA}, "direction?": {"formula": FORMULA, "steps": text}}
MAX_SIZE = 150
CAVEAT = "This is about that formula in exact arithmetic, not about any code that it was traced from."


class Rerun(NamedTuple):
    """Enclosures of z at some iteration, of the H that led there, and of the least gap before then."""

    z: Matrix
    previous: Matrix | None
    least_gap: Interval


class Method:
    """A scaling's formulas give H, and `steps` is None. A direction's formula gives d."""

    def __init__(self, certificate: SimpleNamespace, arithmetic: Arithmetic, log: Log) -> None:
        scaling, direction = certificate.conclusion.scaling, certificate.conclusion.direction
        if (scaling is None) == (direction is None) or (direction and direction.steps not in ("common", "separate")):
            raise Invalid("format", 'there must be one scaling, or one direction with "common" or "separate" steps')
        self.first: Formula = scaling.first if scaling else direction.formula
        self.later: Formula = scaling.later if scaling else direction.formula
        self.steps: str | None = None if scaling else direction.steps
        self.tau: Fraction = certificate.problem.step_fraction
        self.start: Start = read_start(certificate.problem, self.tau, log)
        self.n, self.arithmetic = self.start.A.width, arithmetic
        if max(self.n, self.start.A.height) > MAX_SIZE:
            raise Invalid("limit", f"a certificate with a formula may have up to {MAX_SIZE} variables and rows")
        if certificate.witness.iteration < 2:
            raise Invalid("shape", "the iteration must be at least 2")
        for formula in (self.first, self.later):
            check_lines(formula, self.n, (2 * self.n, 1) if self.steps else (self.n, self.n))
        log.exactly("problem.step_fraction", "the step fraction τ lies strictly between 0 and 1", 0 < self.tau < 1)
        self.A = numbers(self.start.A.dense(), arithmetic)

    def __str__(self) -> str:
        tau = written(self.tau)
        if self.steps is None:
            return f"With the scaling formula in the certificate and the step fraction {tau}, Algorithm 3.2"
        lengths = "one step length" if self.steps == "common" else "separate step lengths"
        return f"With the direction formula in the certificate and {lengths} min(1, {tau}·α_max), the method"

    def step(
        self, formula: Formula, z: Matrix, previous: Matrix | None, newton: Newton
    ) -> tuple[Matrix | None, Matrix]:
        """H, if the method is a scaling, and d."""
        last = defined(values(formula, inputs_at(z, previous), newton)[-1])
        if self.steps:
            return None, last
        return last, newton(entrywise(Number.plain, last), [[-entry] for [entry] in z[: self.n]])

    def rerun(self, k: int) -> Rerun:
        """Up to iteration k. The start is iteration 1."""
        arithmetic, newton, n = self.arithmetic, Newton(self.A), self.n
        z, H, gaps = numbers(([entry] for entry in (*self.start.x0, *self.start.s0)), arithmetic), None, []
        for iteration in range(1, k):
            work = arithmetic.work
            gaps.append(inputs_at(z)["gap"][0][0].range)
            H, d = self.step(self.first if iteration == 1 else self.later, z, H, newton)
            parts = [(z[:n], d[:n]), (z[n:], d[n:])] if self.steps == "separate" else [(z, d)]
            z = [row for part in parts for row in self._moved(*part, iteration)]
            if iteration > 1:
                arithmetic.afford((k - 1 - iteration) * (arithmetic.work - work))
        return Rerun(z, H, smallest(gaps))

    def _moved(self, z: Matrix, d: Matrix, iteration: int) -> Matrix:
        """α_max = 1/max(−dⱼ/zⱼ), whichever entries attain it. A direction's step is at most 1."""
        tau, pairs = self.arithmetic.precision(self.tau), list(zip(flat(z), flat(d), strict=True))
        rate = largest([(-d_j / z_j).range for z_j, d_j in pairs] + ([tau] if self.steps else []))
        if rate.low <= 0:
            raise Invalid("undefined", f"at iteration {iteration}, no entry is sure to fall")
        alpha = within(tau / rate, self.arithmetic)
        return [[z_j + d_j * alpha] for z_j, d_j in pairs]
