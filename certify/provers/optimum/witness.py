"""The search's answer as a certificate's witness and conclusion, in the program's own units."""

import math
from fractions import Fraction
from functools import cache

from flint import fmpq, fmpz

from certify.arithmetic.exact import to_fmpq, to_fraction
from certify.arithmetic.linear.rows import ZERO
from certify.audit.reading import MAX_CHARACTERS
from certify.problem.program import LinearProgram
from certify.provers.auditing import TooLong
from certify.provers.documents import Section, compact
from certify.provers.optimum.vertex import Answer

# A vector of short numbers is written plainly, for people and for older auditors.
_SHORT_BITS = 256
# So is one whose entries share so little that their common denominator is this many times as long as any of them.
_UNSHARED = 8


def sections(program: LinearProgram, answer: Answer, units: list[int] | None) -> tuple[Section, Section]:
    """`units` are those of `balance`, if the search used them."""
    (m, n), witness = program.A.shape, Section()
    for name, (entries, denominator) in answer.witness.items():
        values = [entries.get(k, ZERO) for k in range(m if name == "y" else n)]
        if units is not None:
            exponents = [units[-1] - unit for unit in units[n:-1]] if name == "y" else units[:n]
            values = [value * fmpq(2) ** exponent for value, exponent in zip(values, exponents, strict=True)]
        if answer.status == "infeasible":
            # Any multiple would do. With 1 as its largest entry, a small conflict can be added up by eye.
            largest = max(map(abs, values))
            values, denominator = [value * largest.q for value in values], largest.p
        witness[name] = _written(values, denominator)
    if answer.status != "optimal":
        return witness, {"status": answer.status}
    least = answer.cost * fmpq(2) ** (units[-1] if units else 0)
    value = (-least if program.maximise else least) + to_fmpq(program.constant)
    # Merely writing it out, for the auditor to refuse, could take minutes.
    if (digits := round((value.p.bit_length() + value.q.bit_length()) * math.log10(2))) > MAX_CHARACTERS:
        raise TooLong(f"the exact optimum has about {digits:,} digits, and a certificate holds {MAX_CHARACTERS:,}")
    return witness, {"status": "optimal", "objective": to_fraction(value)}


def _written(values: list[fmpq], denominator: fmpz) -> Section | list[Fraction]:
    longest = max((value.height_bits() for value in values), default=0) + denominator.bit_length()
    if longest > _SHORT_BITS:
        common = fmpz(1)
        for value in values:
            if common % value.q:
                common = common.lcm(value.q)
                if common.bit_length() > _UNSHARED * longest:
                    break
        else:
            return compact([value.p * (common // value.q) for value in values], common * denominator)
    # Many entries are equal. As one object they are converted, and then written, once.
    zero, fraction = Fraction(), cache(lambda top, bottom: to_fraction(fmpq(top, bottom * denominator)))
    return [fraction(int(value.p), int(value.q)) if value else zero for value in values]
