"""Exact linear programs, their readers and the self-dual embedding."""

from certify.files import Path
from certify.problem.model import THESIS_STEP_FRACTION, Problem, thesis_example

__all__ = ["THESIS_STEP_FRACTION", "Problem", "read_problem", "thesis_example"]


def read_problem(path: Path) -> Problem:
    """The problem in a TOML, JSON or MPS file, gzipped or not. Every number is read exactly."""
    from certify.problem.reading import read

    return read(path)
