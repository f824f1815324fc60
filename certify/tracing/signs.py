"""What can be told of a formula's signs from its operations alone, as x and s are positive."""

from collections.abc import Sequence

import numpy as np

from certify.runs.membership import Array
from certify.tracing.formula import FLOATS, Line, line_value, shape_of


class Signs:
    """For a list of lines, which may grow. An entry is 1 if it is positive, 0 if it is 0, and nan if it may be else."""

    def __init__(self, lines: Sequence[Line], n: int) -> None:
        self._lines, self._n, self._found = lines, n, list[Array]()

    def __getitem__(self, k: int) -> Array:
        for line in self._lines[len(self._found) : k + 1]:
            with np.errstate(all="ignore"):
                M = self._value(line, [self._found[j] for j in line.of])
            self._found.append(np.where(np.isfinite(M) & (M >= 0), np.sign(M), np.nan))
        return self._found[k]

    def is_safe(self, k: int) -> bool:
        """Whether line k is defined wherever its operands are."""
        match (line := self._lines[k]).op:
            case "/":
                return bool((self[line.of[1]] == 1).all())
            case "sqrt":
                return bool((self[line.of[0]] >= 0).all())
            case "solve":
                return np.array_equal(M := self[line.of[0]], np.eye(len(M)))
        return line.op not in ("newton", "update")

    def _value(self, line: Line, operands: list[Array]) -> Array:
        shape = shape_of(line, [M.shape for M in operands], self._n)
        match line.op, operands:
            case "x" | "s" | "gap", _:
                return np.ones(shape)
            case "constant", _:
                return np.array([[(a > 0) - (a < 0) for a in row] for row in line.rows], dtype=float)
            case "+" | "*" | "/" | "@" | "sqrt" | "transpose" | "pick", _:
                return line_value(line, operands, {}, FLOATS)
            case "max", [a, b]:
                return np.where((a == 1) | (b == 1), 1, a + b)
            case "min", [a, b]:
                return a * b
            case "where", [_, a, b]:
                return np.where(a == b, a, np.nan)
            case "solve", [M, B] if np.array_equal(M, np.eye(len(M))):
                return B
        return np.full(shape, np.nan)
