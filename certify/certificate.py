"""A certificate that has passed its audit."""

import json
import os
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from certify.audit import Invalid, audit_bytes, read_bytes
from certify.audit import Verdict as Verdict
from certify.audit.exact import Vector
from certify.errors import InputError, InvalidCertificate, Undecided
from certify.files import Path, write_atomically
from certify.problem import Problem
from certify.serialising import serialise

if TYPE_CHECKING:
    from certify.conflict import Conflict, Member

Ends = tuple[Fraction, Fraction]


class Step(NamedTuple):
    """A link of the proof chain. `rests_on` names exact, enclosure, symbolic or a textbook fact."""

    name: str
    verdict: str
    detail: str
    rests_on: str


class Certificate:
    """Get one from `prove_nonconvergence`, `prove_optimum` or `load_certificate`: none exists unaudited.

    Every number is an exact Fraction. An attribute that does not go with the `kind` or the `status` is None.

    >>> from certify import prove_optimum
    >>> certificate = prove_optimum()
    >>> certificate.kind, certificate.status, certificate.objective
    ('optimum', 'optimal', Fraction(13, 32))
    >>> print(certificate.statement)
    The 2 × 4 linear program in the certificate has the minimum 0.40625.
    """

    def __init__(self, content: bytes | dict[str, Any], steps: Sequence[Step] = ()) -> None:
        self._data = content if isinstance(content, bytes) else serialise(content)
        self._steps = tuple(steps)
        try:
            self._verdict = audit_bytes(self._data)
        except Invalid as error:
            raise InvalidCertificate(str(error)) from error
        if not isinstance(content, bytes):
            self._labels = _labels(content)

    @property
    def verdict(self) -> Verdict:
        """The auditor's own record: the data as it read them, and each check that it made."""
        return self._verdict

    @property
    def kind(self) -> str:
        """`contraction`, `ray`, `jamming`, `basin`, `box`, `convergence` or `optimum`."""
        return self._verdict.kind

    @property
    def statement(self) -> str:
        """What is proved, in the auditor's words."""
        return "\n".join(self._verdict.statement)

    @property
    def trusted(self) -> tuple[str, ...]:
        """What the statement rests on beside the checks: the auditor, and general theorems."""
        return tuple(self._verdict.trusted)

    @property
    def steps(self) -> tuple[Step, ...]:
        """The prover's account of its search. A certificate from a file has none."""
        return self._steps

    @property
    def gap_lower_bound(self) -> Fraction | None:
        """For a stall, a positive number that the duality gap xᵀs never falls below."""
        return getattr(self._verdict.conclusion, "gap_lower_bound", None)

    @property
    def gap_limit(self) -> Ends | None:
        """For a `contraction`, a lower and an upper bound on the limit of the duality gap."""
        return self._limits([self._verdict.conclusion.gap_limit])[0] if self.kind == "contraction" else None

    @property
    def x_limit(self) -> tuple[Ends, ...] | None:
        """The same for each entry of x."""
        return self._limits(self._verdict.conclusion.x_limit) if self.kind == "contraction" else None

    @property
    def s_limit(self) -> tuple[Ends, ...] | None:
        """The same for each entry of s."""
        return self._limits(self._verdict.conclusion.s_limit) if self.kind == "contraction" else None

    @property
    def status(self) -> str | None:
        """For an `optimum`: `optimal`, `infeasible` or `unbounded`."""
        return getattr(self._verdict.conclusion, "status", None)

    @property
    def objective(self) -> Fraction | None:
        """If `optimal`, the optimal value, with the program's sense and constant."""
        return getattr(self._verdict.conclusion, "objective", None)

    @cached_property
    def solution(self) -> tuple[Fraction, ...] | None:
        """An optimal x, if the status is `optimal`."""
        return lowest_terms(self._verdict.witness.x) if self.status == "optimal" else None

    @cached_property
    def duals(self) -> tuple[Fraction, ...] | None:
        """If `optimal`, each row's price: the optimal value's rate of change with its bound, in the program's sense."""
        if self.status != "optimal":
            return None
        return lowest_terms(self._verdict.witness.y, self._verdict.problem.sign)

    @cached_property
    def reduced_costs(self) -> tuple[Fraction, ...] | None:
        """c − Aᵀ·duals, which are the prices of the variables' bounds."""
        if self.status != "optimal":
            return None
        from certify.audit.optimum import reduced_costs

        program = self._verdict.problem
        return from_ratios(reduced_costs(program, program.sign, self._verdict.witness.y), program.sign)

    @property
    def conflict(self) -> "list[Member] | None":
        """If `infeasible`, the rows and bounds that add up to a contradiction.

        Each member has a `kind` (`row` or `variable`), a `name`, a `side` (`lower` or `upper`) and a positive
        `multiplier`. Its `inequality` writes out its `terms` and its `bound`.

        >>> from certify import Problem, prove_optimum
        >>> problem = Problem.from_linprog([1, 1], A_eq=[[1, 2]], b_eq=[7], bounds=(0, 2))
        >>> for member in prove_optimum(problem).conflict:
        ...     print(member.kind, member.name, member.side, member.multiplier, member.inequality)
        row eq1 lower 1 x1 + 2 x2 >= 7
        variable x1 upper 1 x1 <= 2
        variable x2 upper 2 x2 <= 2
        """
        return None if self._conflict is None else list(self._conflict.members)

    @property
    def conflict_is_irreducible(self) -> bool | None:
        """Whether no member of `conflict` can be spared, by an exact check. None if there is no conflict or check."""
        return None if self._conflict is None else self._conflict.is_irreducible

    @cached_property
    def _conflict(self) -> "Conflict | None":
        from certify.conflict import Conflict

        return Conflict(self._verdict, self.row_names, self.column_names) if self.status == "infeasible" else None

    @cached_property
    def _labels(self) -> dict[str, tuple[str, ...]]:
        return _labels(self.to_dict())

    @property
    def row_names(self) -> tuple[str, ...] | None:
        """Of the program, if the certificate has them. Like all names, they are labels that no check reads."""
        return self._labels.get("row_names")

    @property
    def column_names(self) -> tuple[str, ...] | None:
        """Those of the variables, in the order of `solution`."""
        return self._labels.get("column_names")

    @property
    def notes(self) -> tuple[str, ...]:
        """The choices that were made in reading the problem."""
        return self._verdict.notes

    @staticmethod
    def _limits(pairs: list[list[Fraction]]) -> tuple[Ends, ...]:
        return tuple((low, high) for low, high in pairs)

    def is_about(self, problem: Problem) -> bool:
        """Whether its data are exactly those of `problem`. Names do not count.

        >>> from certify import Problem, prove_optimum, thesis_example
        >>> certificate = prove_optimum()
        >>> certificate.is_about(thesis_example()), certificate.is_about(Problem([[1, 1]], b=[1], c=[1, 2]))
        (True, False)
        """
        from certify.matching import difference

        if not isinstance(problem, Problem):
            given = repr(os.fspath(problem)) if isinstance(problem, str | os.PathLike) else "path"
            raise InputError(f"is_about takes a Problem: write is_about(certify.read_problem({given}))")
        return difference(self._verdict, problem) is None

    def to_dict(self) -> dict[str, Any]:
        """A fresh copy of the JSON document, with its numbers as text."""
        return dict(json.loads(self._data))

    def save(self, path: Path) -> None:
        """Write the audited bytes to `path`: all of them, or nothing. `load_certificate` has an example."""
        write_atomically(path, self._data)

    def __bytes__(self) -> bytes:
        """Just what was audited, and what `save` writes."""
        return self._data

    def __repr__(self) -> str:
        return "\n  ".join([f"Certificate ({self.kind}, audited):", *self._verdict.statement])


class Converges(Undecided):
    """Non-convergence is refuted: `certificate` proves that the algorithm does converge here.

    >>> from certify import Converges, Problem, prove_nonconvergence
    >>> try:
    ...     prove_nonconvergence(Problem([[1, -1]], [1, 1], [1, 1]))
    ... except Converges as refutation:
    ...     refutation.certificate.kind
    'convergence'
    """

    exit_code = 1

    def __init__(self, certificate: Certificate) -> None:
        super().__init__(certificate)
        self.certificate = certificate

    def __str__(self) -> str:
        return self.certificate.verdict.statement[1]


def conflict_of(certificate: Certificate) -> "Conflict | None":
    """With the words that the screen and the report share."""
    return certificate._conflict


def with_steps(certificate: Certificate, steps: Sequence[Step]) -> Certificate:
    """For a prover that has more to tell after the audit."""
    certificate._steps = tuple(steps)
    return certificate


def lowest_terms(v: Vector, sign: int = 1) -> tuple[Fraction, ...]:
    """An audited vector, times a sign."""
    from certify.audit.ratios import ratios

    return from_ratios(ratios(v), sign)


def from_ratios(v: list[tuple[int, int]], sign: int = 1) -> tuple[Fraction, ...]:
    """FLINT reduces long numbers far sooner than Python does."""
    from flint import fmpq

    from certify.arithmetic.exact import to_fraction

    return tuple(to_fraction(fmpq(sign * top, bottom)) for top, bottom in v)


def _labels(document: dict[str, Any]) -> dict[str, tuple[str, ...]]:
    section = document["problem"] | document["problem"].get("embedding_of", {})
    return {key: tuple(section[key]) for key in ("row_names", "column_names") if key in section}


def load_certificate(path: Path) -> Certificate:
    """Read and audit the certificate at `path`. Raises InvalidCertificate if it is not a proof.

    >>> from tempfile import TemporaryDirectory
    >>> from certify import load_certificate, prove_optimum
    >>> with TemporaryDirectory() as folder:
    ...     prove_optimum().save(f"{folder}/proof.json")
    ...     load_certificate(f"{folder}/proof.json").objective
    Fraction(13, 32)
    """
    try:
        return Certificate(read_bytes(path))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
