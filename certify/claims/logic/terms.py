"""Scalars, vectors and matrices of no particular dimension, and relations between them."""

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Union

from certify.claims.logic.text import Notation, dimension_text
from certify.errors import InputError

# Rows and columns, each the name of a dimension. Every named dimension stands for any positive integer.
Shape = tuple[str, str]
ONE = "1"
SCALAR = ONE, ONE

Operand = Union["Term", int, Fraction]


@dataclass(frozen=True, eq=False, repr=False)
class Term:
    """`*`, `/` and comparisons act on vectors entry by entry. Between matrices, `<=` is the semidefinite order."""

    op: str
    args: tuple["Term", ...]
    shape: Shape
    label: Any = None

    @property
    def is_scalar(self) -> bool:
        return self.shape == SCALAR

    @property
    def is_vector(self) -> bool:
        return self.shape[0] != ONE and self.shape[1] == ONE

    @property
    def is_square(self) -> bool:
        return self.shape[0] == self.shape[1] != ONE

    @cached_property
    def has_matrix(self) -> bool:
        """Whether a matrix variable occurs in it."""
        return self.shape[1] != ONE if self.op == "variable" else any(argument.has_matrix for argument in self.args)

    @cached_property
    def is_total(self) -> bool:
        """Whether it plainly has a value everywhere. Only the shape of its argument matters to e."""
        return self.op == "ones" or (
            self.op not in ("reciprocal", "sqrt", "log") and all(a.is_total for a in self.args)
        )

    @property
    def T(self) -> "Term":
        return self if self.is_scalar else Term("transpose", (self,), (self.shape[1], self.shape[0]))

    def __add__(self, other: Operand) -> "Term":
        a, b = _alike(self, lift(other))
        return Term("add", (a, b), a.shape)

    def __mul__(self, other: Operand) -> "Term":
        a, b = self, lift(other)
        if b.is_scalar and not a.is_scalar:
            a, b = b, a
        _require(a.is_scalar or (a.is_vector and a.shape == b.shape), "multiply entry by entry", a, b)
        return Term("multiply", (a, b), b.shape)

    def __matmul__(self, other: "Term") -> "Term":
        """The matrix product. A vector on the left is transposed, unless a row follows it."""
        b = lift(other)
        a = self.T if self.is_vector and b.shape[0] != ONE else self
        _require(a.shape[1] == b.shape[0] and not a.is_scalar and not b.is_scalar, "multiply", self, b)
        return Term("product", (a, b), (a.shape[0], b.shape[1]))

    def __pow__(self, power: int) -> "Term":
        if type(power) is not int or power < 1:
            raise InputError(f"a power must be a positive whole number, not {power!a}")
        return _entrywise("power", self, power)

    def __truediv__(self, other: Operand) -> "Term":
        return self * _entrywise("reciprocal", lift(other))

    def __neg__(self) -> "Term":
        return lift(-1) * self

    def __sub__(self, other: Operand) -> "Term":
        return self + -lift(other)

    def __radd__(self, other: Operand) -> "Term":
        return lift(other) + self

    def __rsub__(self, other: Operand) -> "Term":
        return lift(other) - self

    def __rmul__(self, other: Operand) -> "Term":
        return lift(other) * self

    def __rtruediv__(self, other: Operand) -> "Term":
        return lift(other) / self

    def __eq__(self, other: Operand) -> "Relation":  # type: ignore[override]
        return relate(self, "=", other)

    def __ne__(self, other: Operand) -> "Relation":  # type: ignore[override]
        return relate(self, "≠", other)

    def __le__(self, other: Operand) -> "Relation":
        return relate(self, "≤", other)

    def __lt__(self, other: Operand) -> "Relation":
        return relate(self, "<", other)

    def __ge__(self, other: Operand) -> "Relation":
        return relate(self, "≥", other)

    def __gt__(self, other: Operand) -> "Relation":
        return relate(self, ">", other)

    __hash__ = object.__hash__

    def __repr__(self) -> str:
        return Notation(subterms([self])).term(self)


@dataclass(frozen=True, eq=False, repr=False)
class Relation:
    """`slack` is the greater side less the smaller, or the left less the right."""

    left: Term
    symbol: str
    right: Term
    slack: Term

    def __bool__(self) -> bool:
        raise InputError(f"{self} has no truth value in Python: write a chain such as 0 < a < 1 as two relations")

    def __repr__(self) -> str:
        return Notation(subterms([self.left, self.right])).relation(self)


def relate(left: Term, symbol: str, other: Operand) -> Relation:
    right = lift(other)
    if right.op == "constant" and right.label == 0:
        slack = -left if symbol in "≤<" else left
    else:
        slack = right - left if symbol in "≤<" else left - right
    is_ordered = slack.shape[1] == ONE or (slack.is_square and symbol != "≠")
    _require(symbol == "=" or is_ordered, "compare", left, right)
    return Relation(left, symbol, right, slack)


def lift(value: Operand) -> Term:
    if isinstance(value, Term):
        return value
    if isinstance(value, bool) or not isinstance(value, int | Fraction):
        raise InputError(f"{value!a} is not exact: use an int or a Fraction")
    return Term("constant", (), SCALAR, Fraction(value))


def variable(name: str, shape: Shape) -> Term:
    return Term("variable", (), shape, name)


def named(name: str, term: Term) -> Term:
    """The same term, printed as `name`."""
    return Term("named", (term,), term.shape, name)


def whole(term: Term) -> Term:
    """The same term, as one piece that `bound_norm` does not take apart."""
    return named("", term)


def shape_text(shape: Shape) -> str:
    return "×".join(map(dimension_text, shape))


def ones(like: Term) -> Term:
    """The vector e with as many rows as `like`."""
    _require(lift(like).shape[0] != ONE, "count the rows of", like)
    return Term("ones", (like,), (like.shape[0], ONE))


def total(v: Term) -> Term:
    """The sum of the entries of the vector v.

    >>> from certify.claims import check, total
    >>> def lemma(p):
    ...     (x,) = p.vectors("x")
    ...     p.conclude(total(2 * x) == 2 * total(x))
    >>> check(lemma).verdict
    'proved'
    """
    _require(lift(v).is_vector, "sum", v)
    return ones(v) @ v


def size(like: Term) -> Term:
    """The number of rows of `like`, a vector or a matrix.

    >>> from certify.claims import check, size, total
    >>> def lemma(p):
    ...     (x,) = p.vectors("x")
    ...     p.conclude(total(x + 1) == total(x) + size(x))
    >>> check(lemma).verdict
    'proved'
    """
    return total(ones(like))


def diag(v: Term) -> Term:
    """The diagonal matrix with the entries of the vector v.

    >>> from certify.claims import check, diag
    >>> def lemma(p):
    ...     x, s = p.vectors("x s")
    ...     p.conclude(diag(x) @ s == x * s)
    >>> check(lemma).verdict
    'proved'
    """
    _require(lift(v).is_vector, "make a diagonal matrix of", v)
    return Term("diag", (v,), (v.shape[0], v.shape[0]))


def identity(like: Term) -> Term:
    return diag(ones(like))


def form(M: Term, C: Term) -> Term:
    """CᵀMC for a vector or a matrix C, written so that it takes its sign from the matrix M.

    >>> from certify.claims import check, form
    >>> def lemma(p):
    ...     (H,), (v,) = p.symmetric("H"), p.vectors("v")
    ...     p.given(H >= 0)
    ...     p.conclude(form(H, v) >= 0)
    >>> check(lemma).verdict
    'proved'
    """
    _require(lift(M).is_square and M.shape[0] == lift(C).shape[0], "take the quadratic form of", M, C)
    return Term("form", (M, C), (C.shape[1], C.shape[1]))


def sqrt(term: Operand) -> Term:
    """The square root of a term, entry by entry.

    >>> from certify.claims import check, sqrt
    >>> def lemma(p):
    ...     (a,) = p.scalars("a")
    ...     p.given(a > 0)
    ...     p.conclude(sqrt(a) * sqrt(a) == a)
    >>> check(lemma).verdict
    'proved'
    """
    return _entrywise("sqrt", lift(term))


def log(term: Operand) -> Term:
    """The natural logarithm of a term, entry by entry.

    >>> from certify.claims import check, log
    >>> def lemma(p):
    ...     (a,) = p.scalars("a")
    ...     p.given(a > 0)
    ...     p.conclude(2 * log(a) - log(a) == log(a))
    >>> check(lemma).verdict
    'proved'
    """
    return _entrywise("log", lift(term))


def norm(term: Term) -> Term:
    """The Euclidean norm of a term that is a vector, or the operator norm of a matrix.

    >>> from certify.claims import check, norm
    >>> def lemma(p):
    ...     (x,) = p.vectors("x")
    ...     p.conclude(norm(x) >= 0)
    >>> check(lemma).verdict
    'proved'
    """
    _require(not lift(term).is_scalar, "take the norm of", term)
    return Term("norm", (term,), SCALAR)


def eigenvalue(M: Term, k: Operand) -> Term:
    """The eigenvalue of (M + Mᵀ)/2 that is kth from the top, with k rounded down and then clamped to 1, …, n."""
    _require(M.is_square and lift(k).is_scalar, "take an eigenvalue of", M)
    return Term("eigenvalue", (M, lift(k)), SCALAR)


def subterms(roots: Iterable[Term], skipping: Container[Term] = ()) -> list[Term]:
    """Each term once, after its arguments."""
    found: dict[Term, None] = {}

    def visit(term: Term) -> None:
        if term not in found and term not in skipping:
            for argument in term.args:
                visit(argument)
            found[term] = None

    for root in roots:
        visit(root)
    return list(found)


def substitute(relation: Relation, values: Mapping[str, Term], done: dict[Term, Term]) -> Relation:
    """The relation with terms for its variables. Each term is built afresh, so its shapes are checked again."""

    def visit(term: Term) -> Term:
        if term not in done:
            done[term] = values[term.label] if term.op == "variable" else _rebuild(term, [*map(visit, term.args)])
        return done[term]

    return relate(visit(relation.left), relation.symbol, visit(relation.right))


def _rebuild(term: Term, args: list[Term]) -> Term:
    match term.op:
        case "constant":
            return term
        case "named":
            return args[0]
        case "add":
            return args[0] + args[1]
        case "multiply":
            return args[0] * args[1]
        case "product":
            return args[0] @ args[1]
        case "transpose":
            return args[0].T
        case "power" | "reciprocal" | "sqrt" | "log":
            return _entrywise(term.op, args[0], term.label)
    builders: dict[str, Any] = {"ones": ones, "diag": diag, "form": form, "norm": norm, "eigenvalue": eigenvalue}
    return lift(builders[term.op](*args))


def _entrywise(op: str, term: Term, label: int | None = None) -> Term:
    _require(term.shape[1] == ONE, f"take the {op} of", term)
    return Term(op, (term,), term.shape, label)


def _alike(a: Term, b: Term) -> tuple[Term, Term]:
    """A scalar beside a vector stands for that multiple of e."""
    if a.is_scalar and b.is_vector:
        return a * ones(b), b
    if b.is_scalar and a.is_vector:
        return a, b * ones(a)
    _require(a.shape == b.shape, "add or compare", a, b)
    return a, b


def _require(condition: bool, action: str, *terms: Term) -> None:
    if not condition:
        described = " and ".join(f"{term} ({shape_text(lift(term).shape)})" for term in terms)
        raise InputError(f"cannot {action} {described}")
