"""One floor under the gap for every matrix near A, and every step rule (docs/mathematics/box.md)."""

from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from certify.arithmetic.integers import common_bits
from certify.audit.box import LEAST_BITS, MAX_COLUMNS, MAX_WORK
from certify.certificate import Certificate, Step
from certify.deadline import check_time
from certify.errors import InputError, Undecided
from certify.problem import Problem
from certify.progress import progress
from certify.provers.auditing import audited
from certify.provers.box.cells import Array, Geometry
from certify.provers.box.search import Cover, Node, cover
from certify.provers.documents import document, start_section
from certify.rationals import magnitude, round_down, text_below, to_text
from certify.wording import counted, shown

# The shares of MAX_WORK that a subdivision may take: to find a floor, and to raise one or find a radius with one.
MOST, AMPLE = 0.4, 0.04
# A floor that is a smaller share of the starting gap is lost in the rounding.
LEAST_SHARE = 1e-9


def prove(problem: Problem, radius: Fraction) -> Certificate:
    """The box has every A′ with |A′ − A| ≤ radius·|A|, entry by entry."""
    if radius < 0:
        raise InputError("the radius must not be negative")
    if radius > 0:
        return _prove(problem, radius)
    with suppress(InputError, Undecided):
        return _prove(problem, radius)
    check_time()
    # This box is the one problem, and the ray route proves the same of it, whatever its size or its start.
    from certify.provers.ray import prover as ray

    return ray.prove(problem)


def _prove(problem: Problem, radius: Fraction) -> Certificate:
    _check_meaning(problem)
    with progress("Halving the box"), np.errstate(all="ignore"):
        box = Box(problem, radius)
        reach = converging_radius(problem)
        if radius < reach and (found := box.cover(radius, MOST)):
            return box.certificate(radius, found)
        if radius >= reach:
            reason = (
                "the box has a matrix with Ax⁰ = 0, on which Algorithm 3.3 converges, so it has no floor. "
                f"Such a matrix lies at the radius {shown(reach, 20, 6)}"
            )
        else:
            reason = f"no floor was found for the radius {shown(radius, 20, 6)} within the limit on work"
        smaller = box.workable_radius(min(radius, reach))
    if smaller is None:
        raise Undecided(f"{reason}. Far smaller radii fail too: the data may be too ill-conditioned for float64")
    raise Undecided(f"{reason}. The search succeeds at the radius {to_text(smaller)}")


def _check_meaning(problem: Problem) -> None:
    """Refuse where a box around `problem.A` would not be the box around the user's matrix."""
    if problem.embedded:
        raise InputError(
            "a radius needs a problem with a start (x0 and s0). Without one the algorithm runs on a self-dual "
            "embedding, and a box around that matrix is not the box around yours"
        )
    if sum(map(bool, problem.program.A.rows)) > len(problem.A.rows):
        raise InputError(
            "a radius needs independent rows. Some rows of A depend on the others, and in nearby matrices they "
            "may not, which makes another problem: remove them to cover the box around the rest"
        )


def converging_radius(problem: Problem) -> Fraction:
    """The least radius at which the box has a matrix with Ax⁰ = 0. Each row reaches that on its own."""
    terms = ([value * problem.x0[j] for j, value in row] for row in problem.A.rows)
    return max(abs(sum(row, Fraction())) / sum(map(abs, row)) for row in terms)


class Box:
    """The problem in float64, with each row divided by a power of ten, which changes no direction."""

    def __init__(self, problem: Problem, radius: Fraction) -> None:
        self.problem, self.nodes = problem, _affordable_nodes(problem, radius)
        self.units = [Fraction(10) ** magnitude(max(abs(value) for _, value in row)) for row in problem.A.rows]
        rows = zip(problem.A.dense(), self.units, strict=True)
        self.A = np.array([[value / unit for value in row] for row, unit in rows], dtype=float)
        try:
            x, s = np.array(problem.x0, dtype=float), np.array(problem.s0, dtype=float)
            self.geometry = Geometry(x, s, self.A)
        except (OverflowError, np.linalg.LinAlgError):
            raise Undecided("the search for a box runs in float64, which cannot hold these data") from None
        if not self.geometry.floors(self.A[None])[0] > LEAST_SHARE * (x @ s):
            raise Undecided("the floor for A itself is 0 as far as float64 can tell, which decides nothing")

    def cover(self, radius: Fraction, share: float) -> Cover | None:
        most, ample = (max(1, int(self.nodes * part)) for part in (share, AMPLE))
        return cover(self.geometry, self.A, float(radius), most, ample)

    def workable_radius(self, failed: Fraction) -> Fraction | None:
        """A smaller radius for which a short search finds a floor."""
        works = round_down(failed * Fraction(99, 100), 2)
        for _ in range(12):
            if self.cover(works, AMPLE):
                break
            failed, works = works, round_down(works / 10, 2)
        else:
            return None
        for _ in range(5):
            middle = round_down((works + failed) / 2, 2)
            if middle <= works:
                break
            works, failed = (middle, failed) if self.cover(middle, AMPLE) else (works, middle)
        return works

    def certificate(self, radius: Fraction, found: Cover) -> Certificate:
        # Rounding down leaves room between the search's arithmetic and the auditor's.
        floor = round_down(Fraction(found.floor * (1 - 1e-5)), 4)
        cells = [self._written(node) for node in found.root.preorder()]
        leaves = sum(isinstance(cell, dict) for cell in cells)
        steps = [
            Step(
                "Halve the box",
                "done",
                f"{counted(leaves, 'cell')}, radius {shown(radius, 20, 6)}",
                "float64",
            ),
            Step("The first direction, in each cell", "proved", "enclosed for every matrix", "exact"),
            Step("The direction never turns", "proved", "for any steps and Broyden-class update", "the ray theorem"),
            Step("The gap, at every iteration", "proved", f"xᵀs ≥ {text_below(floor, 10)} on the whole box", "exact"),
        ]
        conclusion = {"radius": radius, "gap_lower_bound": floor}
        return audited(document("box", start_section(self.problem), {"cells": cells}, conclusion), steps)

    def _written(self, node: Node) -> Any:
        if node.leaf is None:
            return "empty"
        if node.halves:
            return list(divmod(int(node.leaf.cut), node.low.shape[1]))
        digits, units = self.geometry.digits, self.units
        return {
            "inverse": [
                [entry / (unit * other) for entry, other in zip(_decimals(row, digits), units, strict=True)]
                for row, unit in zip(node.leaf.inverse, units, strict=True)
            ],
            "shift": Fraction(f"{node.leaf.shift:.2f}"),
            "p_bound": _decimals(node.leaf.p_bound, 6),
            "y_bound": [entry / unit for entry, unit in zip(_decimals(node.leaf.y_bound, 6), units, strict=True)],
        }


def _affordable_nodes(problem: Problem, radius: Fraction) -> int:
    """How many the auditor will take, by an estimate of its numbers' lengths that is on the safe side."""
    m, n = problem.A.shape
    nodes = MAX_WORK // ((m + 8) * (n + 8) * (n + 2 * m + 8))
    if nodes < 2 or n > MAX_COLUMNS:
        limit = f"n ≤ {MAX_COLUMNS} and (m + 8)(n + 8)(n + 2m + 8) ≤ {MAX_WORK // 2:,}"
        raise Undecided(f"A is {m:,} × {n:,}, and a box of m × n matrices needs {limit}")
    of_x, of_s, of_A, of_radius = map(common_bits, (problem.x0, problem.s0, problem.A.entries(), [radius]))
    bits = 6 * of_x + 4 * of_s + 6 * of_A + 4 * of_radius + 300
    nodes = nodes * LEAST_BITS**2 // max(bits, LEAST_BITS) ** 2
    if nodes < 2:
        raise Undecided(f"the numbers have too many digits for a box of {m:,} × {n:,} matrices: round them")
    return nodes - 1


def _decimals(values: Array, digits: int) -> list[Fraction]:
    return [Fraction(f"{value:.{digits - 1}e}") for value in values.tolist()]
