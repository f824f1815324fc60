"""What an audit checks, concludes and takes on trust."""

from fractions import Fraction
from types import SimpleNamespace
from typing import Any, NamedTuple

from .errors import Invalid
from .intervals import Interval, ends

Ends = tuple[Fraction, Fraction]


class Check(NamedTuple):
    """A check that passed. For an inequality, `left` and `right` enclose its sides."""

    name: str
    says: str
    rests_on: str
    left: Ends | None = None
    right: Ends | None = None


class Citation(NamedTuple):
    """A trusted line in its parts. `keys` are stable: its Coq theorems, or a short name if it has none."""

    line: str
    fact: str
    proofs: str
    keys: tuple[str, ...]


class Verdict(NamedTuple):
    kind: str
    problem: Any
    witness: SimpleNamespace
    conclusion: SimpleNamespace
    statement: list[str]
    checks: list[Check]
    trusted: list[str]
    notes: tuple[str, ...] = ()  # The certificate's own text: unchecked, and not safe to print as it is.
    citations: tuple[Citation, ...] = ()


class Log:
    def __init__(self) -> None:
        self.checks: list[Check] = []
        self.statement: list[str] = []
        self.trusted = ["This auditor, and the Python that runs it."]
        self.citations: list[Citation] = []

    def require(self, holds: bool, check: Check) -> None:
        if not holds:
            raise Invalid(check.name, f"could not confirm that {check.says}", check.left)
        self.checks.append(check)

    def exactly(self, name: str, says: str, holds: bool) -> None:
        self.require(holds, Check(name, says, "exact"))

    def at_most(self, name: str, says: str, a: Fraction | Interval, b: Fraction | Interval) -> None:
        self.require(ends(a)[1] <= ends(b)[0], _inequality(name, says, a, b))

    def less(self, name: str, says: str, a: Fraction | Interval, b: Fraction | Interval) -> None:
        self.require(ends(a)[1] < ends(b)[0], _inequality(name, says, a, b))

    def trust(self, theorem: str, *coq_names: str, key: str = "") -> None:
        """Name a general theorem that the verdict rests on, and its machine-checked proofs in proofs/coq."""
        proofs = f"Coq: {', '.join(coq_names)}" if coq_names else "no Coq theorem"
        if (line := f"{theorem} [{proofs}]") not in self.trusted:
            self.trusted.append(line)
            self.citations.append(Citation(line, theorem, proofs, coq_names or (key,)))


def _inequality(name: str, says: str, a: Fraction | Interval, b: Fraction | Interval) -> Check:
    enclosed = isinstance(a, Interval) or isinstance(b, Interval)
    return Check(name, says, "enclosure" if enclosed else "exact", ends(a), ends(b))
