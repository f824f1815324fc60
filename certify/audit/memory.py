"""The two ways to hold the previous H in a set while a run jams (docs/mathematics/jamming.md)."""

from fractions import Fraction
from operator import add, mul, sub
from types import SimpleNamespace

from .errors import Invalid
from .exact import Scaled, Vector, afford, afford_products, scaled, sized
from .forms import Arithmetic, Form
from .formula import defined, inputs_at, values
from .intervals import Interval, hull
from .log import Check, Log
from .matrices import Matrix, Newton, entrywise, flat, product, transposed
from .method import Method, Rerun
from .orders import Number, numbers
from .reading import VECTOR, number
from .words import is_idempotent

MEMORY = {"centre": [VECTOR], "radii": [VECTOR], "basis": [VECTOR], "inverse": [VECTOR], "negligible": number}
DRIFT = {"low": VECTOR, "high": VECTOR}


class Box:
    """The vectors between two corners."""

    def __init__(self, low: Vector, high: Vector, length: int) -> None:
        self.low, self.high = _rows([low, high], length)
        if not all(a <= b for a, b in zip(self.low, self.high, strict=True)):
            raise Invalid("shape", "a box must have low ≤ high")

    def any_member(self, arithmetic: Arithmetic) -> list[Number]:
        return [Number(arithmetic.between(a, b)) for a, b in zip(self.low, self.high, strict=True)]

    def holds(self, v: list[Interval]) -> bool:
        return all(a <= w.low and w.high <= b for a, w, b in zip(self.low, v, self.high, strict=True))


class Damped:
    """The matrices centre + basis·Δ·basisᵀ with |Δ| ≤ radii, entry by entry. The formula takes them into themselves."""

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
        self._centre, self._basis, self._inverse = (numbers(M, arithmetic) for M in (centre, basis, inverse))
        self._arithmetic = arithmetic

    def any_member(self) -> Matrix:
        n, enclose = len(self._radii), self._arithmetic
        delta = [
            [Number(Form(enclose.zero, {i * n + j: enclose(radius).range}, enclose)) for j, radius in enumerate(row)]
            for i, row in enumerate(self._radii)
        ]
        return entrywise(add, self._centre, product(product(self._basis, delta), transposed(self._basis)))

    def holds(self, H: Matrix) -> bool:
        delta = product(product(self._inverse, entrywise(sub, H, self._centre)), transposed(self._inverse))
        pairs = (pair for rows in zip(delta, self._radii, strict=True) for pair in zip(*rows, strict=True))
        return all(-radius <= entry.range.low and entry.range.high <= radius for entry, radius in pairs)


class Drifting:
    """A box of matrices. H changes only as far as z does, and z has little way left to go."""

    def __init__(self, data: SimpleNamespace, method: Method) -> None:
        self._box, self._method = Box(data.low, data.high, method.n**2), method

    def any_member(self) -> Matrix:
        entries, n = self._box.any_member(self._method.arithmetic), self._method.n
        return [entries[i * n : i * n + n] for i in range(n)]

    def holds(self, H: Matrix) -> bool:
        return self._box.holds([entry.range for entry in flat(H)])

    def check_room(self, box: Box, way: list[Interval], k: int, rerun: Rerun, log: Log) -> None:
        """Each step from iteration k moves z by ε·way, and the shares ε sum to at most 1."""
        method, arithmetic = self._method, self._method.arithmetic
        pairs = zip(box.any_member(arithmetic), way, strict=True)
        z = [[Number(Form(z_j.range, {0: way_j}, arithmetic))] for z_j, way_j in pairs]
        found = values(method.later, inputs_at(z, self.any_member()), Newton(method.A))
        slopes = [entry.form.terms.get(0, arithmetic.zero) for entry in flat(defined(found[-1]))]
        says = "a second update at the same point changes nothing"
        log.exactly("jamming.idempotent", says, is_idempotent(method.later, found, k >= 3, arithmetic))
        H = defined(values(method.later, inputs_at(rerun.z, rerun.previous), Newton(method.A))[-1])
        later = [h.range + hull([arithmetic.zero, slope]) for h, slope in zip(flat(H), slopes, strict=True)]
        says = f"from iteration {k}, the set for H has room for all that it can still change"
        log.require(self._box.holds(later), Check("jamming.drift", says, "enclosure"))


def _rows(vectors: list[Vector], length: int) -> list[list[Fraction]]:
    bits = max((v.bits for v in vectors if isinstance(v, Scaled)), default=0)
    afford(len(vectors) * length, bits, bits)
    return [list(sized(v, length)) for v in vectors]
