"""Jamming certificates: with the given scaling, the iterates never leave a box (docs/mathematics/jamming.md).

z is x followed by s, as one column, and d is its direction.
"""

from decimal import Decimal
from fractions import Fraction
from operator import add, mul, sub
from types import SimpleNamespace

from .errors import Invalid
from .exact import Scaled, Vector, afford, afford_products, dot, index, scaled, sized, written
from .intervals import Interval, largest, smallest
from .jamming_formula import FORMULA, Arithmetic, Form, Matrix, entrywise, evaluate, product, solve, transposed
from .log import Check, Log
from .problem import START, Start, read_start
from .reading import VECTOR, count, number

MEMORY = {"centre": [VECTOR], "radii": [VECTOR], "basis": [VECTOR], "inverse": [VECTOR], "negligible": number}
SCHEMA = {
    "problem": START | {"step_fraction": number},
    "witness": {
        "iteration": count,
        "precision": count,
        "blocking": count,
        "low": VECTOR,
        "high": VECTOR,
        "memory?": MEMORY,
    },
    "conclusion": {
        "gap_lower_bound": number,
        "late_gap_upper_bound": number,
        "scaling": {"first": FORMULA, "later": FORMULA},
    },
}
MAX_SIZE = 150


class Memory:
    """The matrices centre + basis·Δ·basisᵀ with |Δ| ≤ radii, entry by entry."""

    def __init__(self, data: SimpleNamespace, n: int, arithmetic: Arithmetic, log: Log) -> None:
        parts = data.centre, data.radii, data.basis, data.inverse
        centre, self._radii, basis, inverse = (_rows(sized(part, n), n) for part in parts)
        V, W = (scaled([a for row in M for a in row]) for M in (basis, inverse))
        afford_products(n**3, V.bits, W.bits, 0)
        is_inverse = all(
            sum(map(mul, V.numerators[i * n : i * n + n], W.numerators[j::n]))
            == V.denominator * W.denominator * (i == j)
            for i in range(n)
            for j in range(n)
        )
        log.exactly("jamming.basis", "basis × inverse = I", is_inverse)
        self._centre, self._basis, self._inverse = map(arithmetic.matrix, (centre, basis, inverse))
        self._arithmetic = arithmetic

    def any_member(self) -> Matrix:
        n, enclose = len(self._radii), self._arithmetic
        delta = [
            [Form(enclose.zero, {i * n + j: enclose(radius).range}, enclose) for j, radius in enumerate(row)]
            for i, row in enumerate(self._radii)
        ]
        return entrywise(add, self._centre, product(product(self._basis, delta), transposed(self._basis)))

    def holds(self, H: Matrix) -> bool:
        delta = product(product(self._inverse, entrywise(sub, H, self._centre)), transposed(self._inverse))
        pairs = (pair for rows in zip(delta, self._radii, strict=True) for pair in zip(*rows, strict=True))
        return all(-radius <= entry.range.low and entry.range.high <= radius for entry, radius in pairs)


def audit(certificate: SimpleNamespace, log: Log) -> Start:
    tau, witness, claimed = certificate.problem.step_fraction, certificate.witness, certificate.conclusion
    start = read_start(certificate.problem, tau, log)
    n, k, floor, ceiling = start.A.width, witness.iteration, claimed.gap_lower_bound, claimed.late_gap_upper_bound
    if max(n, start.A.height) > MAX_SIZE:
        raise Invalid("limit", f"a jamming certificate may have up to {MAX_SIZE} variables and rows")
    (low, high), i = _rows([witness.low, witness.high], 2 * n), index(witness.blocking, 2 * n)
    if k < 2 or not all(0 <= a <= b for a, b in zip(low, high, strict=True)):
        raise Invalid("shape", "the iteration must be at least 2, and the box must have 0 ≤ low ≤ high")
    log.exactly("problem.step_fraction", "the step fraction τ lies strictly between 0 and 1", 0 < tau < 1)
    arithmetic = Arithmetic(witness.precision, witness.memory.negligible if witness.memory else Fraction())
    A = arithmetic.matrix(start.A.dense())

    # One step from anywhere in the box. Without a memory, a formula that reads the previous H is refused.
    memory = Memory(witness.memory, n, arithmetic, log) if witness.memory else None
    box = [[arithmetic.between(a, b)] for a, b in zip(low, high, strict=True)]
    H = _scaling(claimed.scaling.later, box, memory.any_member() if memory else None)
    if memory:
        says = "from anywhere in the box, the formula takes the set for the previous H into itself"
        log.require(memory.holds(H), Check("jamming.returns", says, "enclosure"))
    d = [entry for [entry] in _direction(A, [[entry.plain() for entry in row] for row in H], box)]
    name = f"entry {i % n + 1} of {'x' if i < n else 's'}"
    log.less("jamming.blocks", f"throughout the box, the direction of {name} is negative", d[i].range, Fraction())

    z, previous, least_gap = _rerun(start, tau, claimed.scaling, k, A)
    if memory:
        says = f"the H of iteration {k - 1} is in that set"
        log.require(memory.holds(previous), Check("jamming.enters", says, "enclosure"))
    # Entry i stays positive, so the steps still to come sum to at most `reach`. No entry falls below 0.
    reach = (z[i] * -d[i].reciprocal()).range
    total = Interval(Decimal(), max(Decimal(), reach.high), arithmetic.precision)
    later = [z_j.range + total * d_j.range for z_j, d_j in zip(z, d, strict=True)]
    is_inside = all(a <= max(Decimal(), w.low) and w.high <= b for a, w, b in zip(low, later, high, strict=True))
    says = f"from iteration {k}, the box has room for all the steps that {name} allows"
    log.require(is_inside, Check("jamming.room", says, "enclosure"))

    log.at_most("conclusion.early", f"the stated bound is at most xᵀs before iteration {k}", floor, least_gap)
    log.at_most("conclusion.floor", "the stated bound is at most xᵀs on the box", floor, dot(low[:n], low[n:]))
    log.less("conclusion.positive", "the stated bound is positive", Fraction(), floor)
    log.at_most("conclusion.late", "xᵀs on the box is at most the stated upper bound", dot(high[:n], high[n:]), ceiling)
    log.statement += [
        f"With the scaling formula in the certificate and the step fraction {written(tau)}, Algorithm 3.2 does not "
        f"converge to an optimal pair: xᵀs ≥ {written(floor)} at every iteration.",
        f"From iteration {k} on, also xᵀs ≤ {written(ceiling)}.",
        "This is about that formula in exact arithmetic, not about any code that it was traced from.",
        "It is not claimed that the formula's matrices lie in 𝒯₀, nor that the gap falls at each step.",
    ]
    log.trust("The run exists: from the box, each next iterate is defined.", "stays_trapped", "orbit_is_run")
    log.trust("The jamming theorem: the iterates never leave the box.", "jamming_theorem", "jamming_floor")
    return start


def _rows(vectors: list[Vector], length: int) -> list[list[Fraction]]:
    bits = max((v.bits for v in vectors if isinstance(v, Scaled)), default=0)
    afford(len(vectors) * length, bits, bits)
    return [list(sized(v, length)) for v in vectors]


def _scaling(formula: list[SimpleNamespace], z: Matrix, previous: Matrix | None) -> Matrix:
    n = len(z) // 2
    inputs = {"x": z[:n], "s": z[n:]} | ({"previous": previous} if previous else {})
    return evaluate(formula, inputs, z[0][0].arithmetic)


def _direction(A: Matrix, H: Matrix, z: Matrix) -> Matrix:
    """System (3.1): d_s = Aᵀy and d_x = −x − H d_s, with A d_x = 0."""
    minus_x, H_At = [[-entry] for [entry] in z[: len(H)]], product(H, transposed(A))
    y = solve(product(A, H_At), product(A, minus_x))
    return entrywise(sub, minus_x, product(H_At, y)) + product(transposed(A), y)


def _rerun(
    start: Start, tau: Fraction, scaling: SimpleNamespace, k: int, A: Matrix
) -> tuple[list[Form], Matrix, Interval]:
    """Enclosures of z at iteration k, the H that led there, and the least gap before then."""
    arithmetic, n = A[0][0].arithmetic, start.A.width
    z, gaps = arithmetic.matrix([entry] for entry in (*start.x0, *start.s0)), []
    H: Matrix = []
    for iteration in range(1, k):
        work = arithmetic.work
        gaps.append(product(transposed(z[:n]), z[n:])[0][0].range)
        H = _scaling(scaling.later if H else scaling.first, z, H)
        d = _direction(A, H, z)
        # α_max = 1/max(−dⱼ/zⱼ), whichever entries attain it. It is finite only if one of them falls.
        rate = largest([(-d_j * z_j.reciprocal()).range for [z_j], [d_j] in zip(z, d, strict=True)])
        if rate.low <= 0:
            raise Invalid("undefined", f"at iteration {iteration}, no entry is sure to fall")
        z = entrywise(add, z, entrywise(mul, d, [[Form(arithmetic.precision(tau) / rate, {}, arithmetic)]]))
        if iteration > 1:
            arithmetic.afford((k - 1 - iteration) * (arithmetic.work - work))
    return [entry for [entry] in z], H, smallest(gaps)
