"""Formulas written as expressions, and their runs in mpmath. Both follow docs/mathematics/certificate-format.md."""

import operator
from contextlib import suppress

import mpmath
import numpy as np

from tests import scalings
from tests.audit import truth


def constant(matrix):
    return {"op": "constant", "rows": np.array(matrix).astype(str).tolist()}


class Term:
    """A line with the terms that it uses. Numbers and nested lists stand for constants."""

    def __init__(self, op, *operands, **fields):
        self.line, self.operands = {"op": op, **fields}, list(map(term, operands))

    @property
    def T(self):
        return Term("transpose", self)


for name, symbol in {"add": "+", "sub": "-", "mul": "*", "truediv": "/", "matmul": "@"}.items():
    setattr(Term, f"__{name}__", lambda a, b, symbol=symbol: Term(symbol, a, b))
    setattr(Term, f"__r{name}__", lambda a, b, symbol=symbol: Term(symbol, b, a))


def term(value):
    return value if isinstance(value, Term) else Term(**constant(np.atleast_2d(value)))


X, S, GAP, PREVIOUS = map(Term, ("x", "s", "gap", "previous"))


def identity(n):
    return term(np.eye(n, dtype=int))


def bfgs(H):
    Hs = H @ S
    return H + X @ X.T / (X.T @ S) - Hs @ Hs.T / (S.T @ Hs)


def update(M, b=1, phi=0):
    return Term("update", M, rows=[[str(b), str(phi)]])


def lines(result):
    numbers, found = {}, []

    def visit(node):
        if id(node) not in numbers:
            of = [visit(operand) for operand in node.operands]
            numbers[id(node)] = len(found)
            found.append(node.line | ({"of": of} if of else {}))
        return numbers[id(node)]

    visit(result)
    return found


OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "@": operator.matmul}
OPERATIONS |= {"transpose": np.transpose, "solve": scalings.solve, "max": np.maximum, "min": np.minimum}


def _root(a):
    if a < 0:
        raise ZeroDivisionError
    return mpmath.sqrt(a)


def _value(line, operands, x, s, previous, newton):
    if line["op"] == "where":
        chosen = operands[0] > 0
        return operands[1] if chosen.all() else operands[2] if not chosen.any() else np.where(chosen, *operands[1:])
    if any(M is None for M in operands):
        return None
    match line["op"], operands:
        case "constant", []:
            return scalings.reals([truth.vector(row) for row in line["rows"]])
        case "pick", _:
            return np.concatenate([M.ravel() for M in operands])[np.array(line["at"])]
        case "sqrt", [M]:
            return np.frompyfunc(_root, 1, 1)(M)
        case "newton", [H, r]:
            return np.concatenate(newton(H, r[:, 0]))[:, None]
        case "update", [M]:
            (b, phi), m = scalings.reals(truth.vector(line["rows"][0])), M @ s
            y = x / (x @ s) - m / (s @ m)
            return M - np.outer(m, m) / (s @ m) + np.outer(x, x) * b / (x @ s) + np.outer(y, y) * phi * (s @ m)
        case name, []:
            return {"x": x[:, None], "s": s[:, None], "gap": np.array([[x @ s]]), "previous": previous}[name]
    return OPERATIONS[line["op"]](*operands)


def evaluate(formula, x, s, previous=None, newton=None):
    """None stands for undefined."""
    values = []
    for line in formula:
        operands = [values[k] for k in line.get("of", [])]
        values.append(None)
        with suppress(ZeroDivisionError, TypeError):
            values[-1] = _value(line, operands, x, s, previous, newton)
    return values[-1]


def run_of(document):
    problem, claimed = document["problem"], document["conclusion"]
    start = *truth.start(problem), truth.number(problem["step_fraction"])
    if method := claimed.get("direction"):

        def direction(x, s, newton):
            return np.split(evaluate(method["formula"], x, s, None, newton)[:, 0], 2)

        return scalings.run_direction(*start, direction, method["steps"] == "separate")

    def scaling(x, s, previous):
        formula = claimed["scaling"]["first" if previous is None else "later"]
        return evaluate(formula, x, s, previous, lambda H, r: scalings.newton(scalings.reals(start[0]), H, r))

    return scalings.run(*start, scaling)
