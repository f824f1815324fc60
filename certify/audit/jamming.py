"""Jamming certificates: the iterates of the given method never leave a box (docs/mathematics/jamming.md).

z is x above s, as one column, and d is its direction. A blocker is an entry of z that keeps falling.
"""

from fractions import Fraction
from itertools import permutations
from types import SimpleNamespace

from .errors import Invalid
from .exact import dot, index, written
from .forms import Arithmetic
from .formula import NEW_OPERATIONS
from .intervals import Interval, hull, largest
from .log import Check, Log
from .matrices import Matrix, Newton, flat
from .memory import DRIFT, MEMORY, Box, Damped, Drifting
from .method import CAVEAT, METHOD, PROBLEM, Method
from .orders import Number
from .problem import Start
from .reading import FORMATS, VECTOR, count, number

NEW_WITNESSES = {"dual_blocking?": count, "roots?": count, "basis?": [count], "drift?": DRIFT}  # In version 3.
SCHEMA = {
    "problem": PROBLEM,
    "witness": {"iteration": count, "precision": count, "blocking": count, "low": VECTOR, "high": VECTOR}
    | {"memory?": MEMORY}
    | NEW_WITNESSES,
    "conclusion": {"gap_lower_bound": number, "late_gap_upper_bound": number} | METHOD,
}
MAX_ROOTS = 8


def audit(certificate: SimpleNamespace, log: Log) -> Start:
    witness, claimed = certificate.witness, certificate.conclusion
    negligible = witness.memory.negligible if witness.memory else Fraction()
    arithmetic = Arithmetic(witness.precision, negligible, slopes=witness.drift is not None)
    method = Method(certificate, arithmetic, log)
    _check_version(certificate, method)
    n, k, floor, ceiling = method.n, witness.iteration, claimed.gap_lower_bound, claimed.late_gap_upper_bound
    box, blockers, memory = (
        Box(witness.low, witness.high, 2 * n),
        _blockers(witness, method),
        _memory(witness, method, log),
    )
    if min(box.low) < 0 or (witness.roots or 0) > MAX_ROOTS:
        raise Invalid("shape", f"the box must have low ≥ 0, and there may be up to {MAX_ROOTS} roots")

    rates = _rates(witness, method, box, blockers, memory, log)
    rerun = method.rerun(k)
    if memory and rerun.previous:
        says = f"the H of iteration {k - 1} is in the set for H"
        log.require(memory.holds(rerun.previous), Check("jamming.enters", says, "enclosure"))
    # A blocker i stays positive, so the weights (its fall)·zᵢ^(κ − 1) of the steps to come sum to at most zᵢ^κ/κ.
    z, roots = flat(rerun.z), witness.roots or 0
    reach = {i: _rooted(z[i], roots).range * arithmetic.precision(2**roots) for i in set(blockers)}
    way = [reach[i] * rate for i, rate in zip(blockers, rates, strict=True)]
    later = [z_j.range + hull([arithmetic.zero, way_j]) for z_j, way_j in zip(z, way, strict=True)]
    says = f"from iteration {k}, the box has room for all the steps that remain"
    log.require(box.holds([largest([arithmetic.zero, w]) for w in later]), Check("jamming.room", says, "enclosure"))
    if isinstance(memory, Drifting):
        memory.check_room(box, way, k, rerun, log)

    least, most = (dot(corner[:n], corner[n:]) for corner in (box.low, box.high))
    log.at_most("conclusion.early", f"the stated bound is at most xᵀs before iteration {k}", floor, rerun.least_gap)
    log.at_most("conclusion.floor", "the stated bound is at most xᵀs on the box", floor, least)
    log.less("conclusion.positive", "the stated bound is positive", Fraction(), floor)
    log.at_most("conclusion.late", "xᵀs on the box is at most the stated upper bound", most, ceiling)
    unclaimed = "the directions keep the iterates feasible" if method.steps else "the formula's matrices lie in 𝒯₀"
    log.statement += [
        f"{method} does not converge to an optimal pair: xᵀs ≥ {written(floor)} at every iteration.",
        f"From iteration {k} on, also xᵀs ≤ {written(ceiling)}.",
        CAVEAT,
        f"It is not claimed that {unclaimed}, nor that the gap falls at each step.",
    ]
    if witness.drift:
        log.trust(
            "An idempotent scaling changes H only as far as the iterates move.", "drift_theorem", "words_idempotent"
        )
    log.trust("The run exists: from the box, each next iterate is defined.", "blocked_step", "orbit_is_run")
    log.trust("The jamming theorem: the iterates never leave the box.", "jamming_theorem", "jamming_floor")
    return method.start


def _check_version(certificate: SimpleNamespace, method: Method) -> None:
    has_new_witness = any(getattr(certificate.witness, key.rstrip("?")) is not None for key in NEW_WITNESSES)
    has_new_operation = any(line.op in NEW_OPERATIONS for line in method.first + method.later)
    if certificate.format == FORMATS[1] and (method.steps or has_new_witness or has_new_operation):
        raise Invalid("format", "this certificate uses something that version 2 does not have")


def _blockers(witness: SimpleNamespace, method: Method) -> list[int]:
    """For each entry of z, the blocker that has the same step length."""
    n, primal, dual = method.n, index(witness.blocking, 2 * method.n), witness.dual_blocking
    if method.steps != "separate" and dual is None:
        return [primal] * 2 * n
    if method.steps != "separate" or dual is None or not primal < n <= dual < 2 * n:
        raise Invalid("shape", "separate steps need a blocker in x and one in s, and common steps need one in all")
    return [primal] * n + [dual] * n


def _memory(witness: SimpleNamespace, method: Method, log: Log) -> Damped | Drifting | None:
    """Without one, a formula that reads the previous H is refused."""
    if bool(witness.memory) + bool(witness.drift) + bool(method.steps) > 1:
        raise Invalid("shape", "a scaling may have one set for the previous H, and a direction has none")
    if witness.drift:
        return Drifting(witness.drift, method)
    return Damped(witness.memory, method.n, method.arithmetic, log) if witness.memory else None


def _rates(
    witness: SimpleNamespace, method: Method, box: Box, blockers: list[int], memory: Damped | Drifting | None, log: Log
) -> list[Interval]:
    """One step from anywhere in the box. For each entry j with its blocker i, this encloses dⱼ/(−dᵢ·zᵢ^(κ − 1))."""
    newton, small, found = Newton(method.A, witness.basis), sorted(set(blockers)), []
    for chart in [()] if witness.roots is None else permutations(small):
        z = _charted(box, chart, method.arithmetic)
        H, d = method.step(method.later, z, memory.any_member() if memory else None, newton)
        if isinstance(memory, Damped) and H:
            says = "from anywhere in the box, the formula takes the set for the previous H into itself"
            log.require(memory.holds(H), Check("jamming.returns", says, "enclosure"))
        per_fall = {}
        for i in small:
            [z_i], [d_i], name = z[i], d[i], f"entry {i % method.n + 1} of {'x' if i < method.n else 's'}"
            says = f"throughout the box, the direction of {name} is negative"
            log.less("jamming.blocks", says, d_i.form.range, Fraction())
            per_fall[i] = z_i / (-d_i * _rooted(z_i, witness.roots)) if witness.roots else -d_i.reciprocal()
        found.append([(d_j * per_fall[i]).range for [d_j], i in zip(d, blockers, strict=True)])
    return [hull(rates) for rates in zip(*found, strict=True)]


def _charted(box: Box, chart: tuple[int, ...], arithmetic: Arithmetic) -> Matrix:
    """The points of the box at which the entries in `chart` are the shares t₀, and then t₀t₁, of their upper ends."""
    z = box.any_member(arithmetic)
    for rank, i in enumerate(chart):
        z[i] = Number(arithmetic(box.high[i]), dict.fromkeys(range(rank + 1), Fraction(1)))
    return [[entry] for entry in z]


def _rooted(a: Number, roots: int) -> Number:
    """a^κ, where κ = 2^−roots."""
    return _rooted(a.root(), roots - 1) if roots else a
