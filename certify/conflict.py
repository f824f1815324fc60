"""Why a program is infeasible: the inequalities that an audited Farkas vector uses (docs/using/optimum.md)."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from flint import fmpq

from certify.arithmetic.exact import to_fmpq, to_fraction
from certify.arithmetic.linear.rank import dependent_rows
from certify.audit import Verdict
from certify.audit.optimum import multipliers_of
from certify.errors import InputError
from certify.rationals import text_below, to_text
from certify.wording import counted, is_short


class Member(NamedTuple):
    """The `lower` or `upper` side of a `row`, or of a `variable`'s bounds, with its positive multiplier.

    It says that the sum of its `terms`, each a variable's name and a coefficient, is at least or at most `bound`.
    """

    kind: str
    name: str
    side: str
    multiplier: Fraction
    bound: Fraction
    terms: tuple[tuple[str, Fraction], ...]

    @property
    def inequality(self) -> str:
        """Written out exactly, such as `b - 2 c <= 1`."""
        words = []
        for name, a in self.terms:
            words += ["+" if a > 0 else "-", *([to_text(abs(a))] if abs(a) != 1 else []), name]
        left = " ".join(words).removeprefix("+ ") or "0"
        return f"{left} {'>=' if self.side == 'lower' else '<='} {to_text(self.bound)}"


class Conflict:
    """Of a verdict of infeasibility. The rows and then the variables are numbered together, as in [Ax, x]."""

    def __init__(self, verdict: Verdict, row_names: Sequence[str] | None, column_names: Sequence[str] | None) -> None:
        program = verdict.problem
        self._A, self._lower = program.A, program.row_lower + program.lower
        self._upper = program.row_upper + program.upper
        self._names = [
            *(row_names or (f"r{i + 1}" for i in range(program.A.height))),
            *(column_names or (f"x{j + 1}" for j in range(program.A.width))),
        ]
        # A positive multiplier takes the lower side, and a negative one the upper.
        self._multipliers = self._crossed() or [
            (k, to_fraction(fmpq(top, bottom)))
            for k, (top, bottom) in enumerate(multipliers_of(program, 0, verdict.witness.y))
            if top
        ]
        self.members = [self._member(k, multiplier) for k, multiplier in self._multipliers]

    def _normal(self, k: int) -> list[tuple[int, Fraction]]:
        A = self._A
        if k >= A.height:
            return [(k - A.height, Fraction(1))]
        return [(j, Fraction(a, A.denominator)) for j, a in A.numerators[k]]

    def _crossed(self) -> list[tuple[int, Fraction]]:
        for k, (lower, upper) in enumerate(zip(self._lower, self._upper, strict=True)):
            if lower is not None and upper is not None and lower > upper:
                # An empty row has the value 0, which one of its sides is enough to rule out.
                signs = (1, -1) if self._normal(k) else (1,) if lower > 0 else (-1,)
                return [(k, Fraction(sign)) for sign in signs]
        return []

    def _member(self, k: int, multiplier: Fraction) -> Member:
        side, bound = ("lower", self._lower[k]) if multiplier > 0 else ("upper", self._upper[k])
        terms = tuple((self._names[self._A.height + j], a) for j, a in self._normal(k))
        return Member("row" if k < self._A.height else "variable", self._names[k], side, abs(multiplier), bound, terms)

    @cached_property
    def is_irreducible(self) -> bool | None:
        """Whether the k normals have rank k − 1, so that any k − 1 are independent. None if that is too much work."""
        try:
            return len(dependent_rows([tuple(self._normal(k)) for k, _ in self._multipliers], at_least=1)) == 1
        except InputError:
            return None

    @property
    def heading(self) -> str:
        rows = sum(member.kind == "row" for member in self.members)
        parts = [counted(count, what) for count, what in ((rows, "row"), (len(self.members) - rows, "bound")) if count]
        return f"{'An irreducible' if self.is_irreducible else 'A'} conflict of {' and '.join(parts)}"

    @property
    def explanation(self) -> list[str]:
        pairs = zip(self._multipliers, self.members, strict=True)
        total = to_fraction(sum((to_fmpq(value) * to_fmpq(member.bound) for (_, value), member in pairs), fmpq()))
        if self.is_irreducible:
            sparing = "Without any one of them, the others can be met: their rank was checked exactly, after the audit."
        elif self.is_irreducible is None:
            sparing = "Whether one of them can be spared was not checked: their rank is past the limit on work."
        else:
            sparing = "Some of them can be spared. `certify optimum` finds a conflict in which none can."
        adding = "Multiply each by its multiplier, add those with >= and subtract those with <="
        least = to_text(total) if is_short(total, 20) else f"{text_below(total)} at least"
        return [f"{adding}: that gives 0 >= {least}.", sparing, "The program may have other conflicts too."]
