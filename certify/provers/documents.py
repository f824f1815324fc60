"""The parts that all certificates share (docs/mathematics/certificate-format.md)."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any, SupportsInt

from certify.arithmetic.sparse import SparseMatrix
from certify.audit import FIRST_KINDS
from certify.problem import Problem
from certify.problem.program import LinearProgram
from certify.serialising import Lines, sparse_rows

Section = dict[str, Any]

WIDEST_DENSE_MATRIX = 24


def document(kind: str, problem: Section, witness: Section, conclusion: Section, least: int = 1) -> Section:
    """In the oldest version from `least` on that can hold it, so that older auditors can check it."""
    is_old = kind in FIRST_KINDS and not problem.keys() & {"notes", "phi"} and not _has_compact_vector(witness)
    version = f"certify-certificate/{max(least, 1 if is_old else 2)}"
    return {"format": version, "kind": kind, "problem": problem, "conclusion": conclusion, "witness": witness}


def compact(numerators: Iterable[SupportsInt], denominator: SupportsInt) -> Section:
    """A vector of long numbers. They share most of their denominator, and hexadecimal is read in linear time."""
    return {"denominator": f"{int(denominator):x}", "numerators": [f"{int(top):x}" for top in numerators]}


def _has_compact_vector(part: object) -> bool:
    return isinstance(part, dict) and ("denominator" in part or any(map(_has_compact_vector, part.values())))


def start_section(problem: Problem) -> Section:
    """The problem of a non-convergence certificate. The auditor builds an embedding for itself."""
    if problem.embedded:
        return _named(problem) | {"embedding_of": _program(problem.program)}
    return _named(problem) | {"A": _matrix(problem.A), "x0": problem.x0, "s0": problem.s0}


def program_section(problem: Problem) -> Section:
    """The problem of an optimum certificate."""
    return _named(problem) | _program(problem.program)


def _named(problem: Problem) -> Section:
    labels = {"name": problem.name, "notes": problem.choices}
    return {key: label for key, label in labels.items() if label}


def _program(program: LinearProgram) -> Section:
    return {
        "sense": "max" if program.maximise else "min",
        "c": program.c,
        "constant": program.constant,
        "A": _matrix(program.A),
        "row_lower": program.row_lower,
        "row_upper": program.row_upper,
        "lower": program.lower,
        "upper": program.upper,
        "row_names": program.row_names,
        "column_names": program.column_names,
    }


def _matrix(A: SparseMatrix) -> Lines | list[list[Fraction]]:
    return A.dense() if max(A.shape) <= WIDEST_DENSE_MATRIX else sparse_rows(A)
