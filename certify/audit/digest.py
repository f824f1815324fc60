"""SHA-256 digests of the data that a verdict is about. The extracted checker prints the same ones.

They name the data, and no verdict rests on them. See docs/mathematics/coq.md.
"""

import hashlib
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache
from types import SimpleNamespace

from .exact import Matrix
from .log import Verdict
from .problem import Program, Start


def digests(verdict: Verdict) -> dict[str, str]:
    found = {"problem": _digest(_problem(verdict.problem))}
    if scaling := getattr(verdict.conclusion, "scaling", None):
        found["formula"] = _digest((key, _listed(map(_operation, vars(scaling)[key]))) for key in ("first", "later"))
    if direction := getattr(verdict.conclusion, "direction", None):
        lines = _listed(map(_operation, direction.formula))
        found["formula"] = _digest([("direction", lines), ("steps", direction.steps)])
    return found


def _digest(parts: Iterable[tuple[str, str]]) -> str:
    return hashlib.sha256("".join(f"{key} = {value}\n" for key, value in parts).encode()).hexdigest()


def _problem(problem: Program | Start) -> Iterator[tuple[str, str]]:
    if isinstance(problem, Program):
        yield from (("sense", "min" if problem.sign > 0 else "max"), ("c", _vector(problem.c)))
        yield from (("constant", _number(problem.constant)), ("A", _matrix(problem.A)))
        yield from ((key, _vector(getattr(problem, key))) for key in ("row_lower", "row_upper", "lower", "upper"))
    elif problem.embedding_of is not None:
        yield from _problem(problem.embedding_of)
    else:
        yield from (("A", _matrix(problem.A)), ("x0", _vector(problem.x0)), ("s0", _vector(problem.s0)))


def _operation(line: SimpleNamespace) -> str:
    if line.op == "constant":
        return f"constant {_listed(map(_vector, line.rows))}"
    if line.op == "pick":
        return f"pick {line.of or []} {line.at}"
    if line.rows:
        return f"{line.op} {line.of} {_listed(map(_vector, line.rows))}"
    return f"{line.op} {line.of}" if line.of else str(line.op)


def _matrix(A: Matrix) -> str:
    entry = cache(lambda top: _number(Fraction(top, A.denominator)))
    return _listed(_listed([f"{j}: {entry(top)}" for j, top in row]) for row in A.numerators)


def _vector(entries: Iterable[Fraction | None]) -> str:
    return _listed(map(_number, entries))


def _number(value: Fraction | None) -> str:
    """In hexadecimal, which Python writes at any length."""
    return "none" if value is None else f"{value.numerator:x}/{value.denominator:x}"


def _listed(items: Iterable[str]) -> str:
    return f"[{', '.join(items)}]"
