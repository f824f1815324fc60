"""The rules of proof. A relation becomes known only as a hypothesis of the statement or through one of these."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import reduce, wraps
from itertools import count
from typing import Concatenate, ParamSpec, TypeVar

from certify.claims.logic.algebra import Algebra
from certify.claims.logic.signs import ALLOWED, DOMAINS, NONNEGATIVE, ZERO, Knowledge, plus
from certify.claims.logic.statement import Implication, Statement
from certify.claims.logic.terms import (
    ONE,
    SCALAR,
    Operand,
    Relation,
    Shape,
    Term,
    form,
    lift,
    norm,
    relate,
    subterms,
    variable,
)
from certify.claims.logic.text import Notation
from certify.errors import InputError, Undecided

# How a step ends when it cannot be checked. The last two come from equations that clash, or rewrite without end.
STOPS = Undecided, ZeroDivisionError, RecursionError

_NEGATIONS = {"=": "≠", "≠": "=", "≤": ">", "<": "≥", "≥": "<", ">": "≤"}
# Shared by all proofs, so that no term kept from another one can name a new vector.
_fresh_numbers = count(1)
_FRESH = "′"  # No declared name has it.

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Rule = Callable[Concatenate["Proof", Arguments], Result]


def _rule(method: Rule[Arguments, Result]) -> Rule[Arguments, Result]:
    """A failure is kept. A script that caught it would otherwise be proved with a conclusion missing."""

    @wraps(method)
    def watched(proof: "Proof", /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        with proof._keeping_failure():
            return method(proof, *args, **kwargs)

    return watched


class Proof:
    """States a claim and proves it. `check` hands one to your function.

    Each rule returns the slack of what it shows: b − a for a ≤ b, and a − b for a = b.

    >>> from certify.claims import check
    >>> def means(p):
    ...     a, b = p.scalars("a b")
    ...     p.conclude(2 * a * b <= a * a + b * b, (a - b) ** 2)
    >>> check(means).verdict
    'proved'
    """

    def __init__(self, library: Callable[[str], Statement], *, checking: bool) -> None:
        """`library` gives the statements that may be used. Without `checking` the statement is only written down."""
        self._library, self._checking = library, checking
        self._known = Knowledge()
        self._variables: dict[str, Term] = {}
        self._hypotheses: list[Relation] = []
        self._implications: list[Implication] = []
        self._defined: set[Term] = set()
        self._part = ""
        self._suppositions = 0
        self._is_absurd = False
        self._open_blocks = 0
        self._failure: BaseException | None = None
        self.steps = 0
        self.sources: list[str] = []
        self.granted: list[str] = []  # The sources that were only named, with no hypothesis checked.

    # The statement

    def scalars(self, names: str) -> list[Term]:
        """New variables, one for each word of `names`."""
        return [self._declare(name, SCALAR) for name in _split(names)]

    def vectors(self, names: str, dimension: str = "n") -> list[Term]:
        """New vectors. A dimension is a letter, and stands for every size."""
        return [self._declare(name, (_dimension(dimension), ONE)) for name in _split(names)]

    def matrices(self, names: str, rows: str = "n", columns: str = "n") -> list[Term]:
        """New matrices, of `rows` × `columns`."""
        return [self._declare(name, (_dimension(rows), _dimension(columns))) for name in _split(names)]

    def symmetric(self, names: str, dimension: str = "n") -> list[Term]:
        """New square matrices, with the hypothesis that each is symmetric."""
        matrices = self.matrices(names, dimension, dimension)
        self.given(*(M.T == M for M in matrices))
        return matrices

    @_rule
    def given(self, *hypotheses: Relation) -> list[Term]:
        """Add hypotheses to the statement."""
        self._require_no_supposition("a hypothesis")
        for hypothesis in hypotheses:
            self._hypotheses.append(_relation(hypothesis))
            self._learn(hypothesis)
        return [hypothesis.slack for hypothesis in hypotheses]

    @_rule
    def conclude(self, goal: Relation, *reasons: Term) -> Term:
        """As `have`, and the goal becomes a conclusion of the statement, under the hypotheses so far."""
        self._require_no_supposition("a conclusion")
        slack = self.have(goal, *reasons)
        last, conclusions = self._implications[-1:], [goal]
        if last and last[0][:2] == (self._part, tuple(self._hypotheses)):
            conclusions[:0] = self._implications.pop().conclusions
        self._implications.append(Implication(self._part, tuple(self._hypotheses), tuple(conclusions)))
        return slack

    @contextmanager
    def part(self, name: str) -> Iterator[None]:
        """A part of the statement, whose hypotheses end with it."""
        outer, kept = self._part, len(self._hypotheses)
        self._part = name
        try:
            with self._keeping_failure(), self._scope():
                yield
        finally:
            self._part = outer
            del self._hypotheses[kept:]

    def statement(self) -> Statement:
        if isinstance(self._failure, STOPS):
            raise self._failure
        if self._failure is not None or self._open_blocks:
            raise InputError("the claim went on past an error or an unfinished block") from self._failure
        if not self._implications:
            raise InputError("the claim concludes nothing")
        statement = Statement(tuple(self._implications))
        if any(_FRESH in name for name in statement.variables()):
            raise InputError("the claim speaks of a variable that belongs to its proof")
        return statement

    # The rules

    @_rule
    def have(self, goal: Relation, *reasons: Term) -> Term:
        """The goal's slack is the sum of the reasons and a remainder, and their signs add up to the sign it needs."""
        self._require(_relation(goal), *map(lift, reasons))
        self._learn(goal)
        self.steps += 1
        return goal.slack

    @_rule
    def use(self, source: str, part: str = "", /, **values: Operand) -> list[Term]:
        """Apply a proved claim or a textbook fact. A variable with no value stands for ours of the same name."""
        implications = self._implications_of(source, part, values)
        if any(implication.witness for implication in implications):
            raise InputError(f"that part of {source} holds only for some value of a variable, and not for all")
        return self._apply(source, implications, values)

    @_rule
    def obtain(self, source: str, part: str, like: Term, /, **values: Operand) -> tuple[Term, list[Term]]:
        """As `use`, for a fact that says that something exists. It becomes a new variable, shaped like `like`."""
        implications = self._implications_of(source, part, values)
        if len(implications) != 1 or not (name := implications[0].witness):
            raise InputError(f"that part of {source} does not say that anything exists")
        witness = _fresh(name, like.shape)
        return witness, self._apply(source, implications, values | {name: witness})

    def _implications_of(self, source: str, part: str, values: Mapping[str, Operand]) -> list[Implication]:
        whole = self._library(source)
        if not (implications := [implication for implication in whole.implications if implication.part == part]):
            raise InputError(f"{source} has no formal statement" + f" with a part {part!a}" * bool(whole.implications))
        if unknown := set(values).difference(whole.variables()):
            raise InputError(f"{source} has no variable {', '.join(map(ascii, sorted(unknown)))}")
        return implications

    def _apply(self, source: str, implications: list[Implication], values: Mapping[str, Operand]) -> list[Term]:
        terms = self._variables | {name: lift(value) for name, value in values.items()}
        shown = []
        for implication in implications:
            _, hypotheses, conclusions, _ = implication.at(terms)
            for hypothesis in hypotheses:
                self._require(hypothesis, purpose=f", which {source} needs")
            self._require_defined(*(terms[name] for name in implication.variables()))
            for conclusion in conclusions:
                self._learn(conclusion)
            shown += [conclusion.slack for conclusion in conclusions]
        self.steps += 1
        self.sources.append(source)
        return shown

    @_rule
    def grant(self, *facts: str) -> None:
        """Name facts and claims that lead from the formal statement to the one in words. They add no relation."""
        for fact in facts:
            self._library(fact)
        self.sources += facts
        self.granted += facts

    @contextmanager
    def contrary(self, goal: Relation) -> Iterator[Term]:
        """Suppose that a relation between scalars fails. It holds if the block shows it, or shows a contradiction."""
        with self._keeping_failure():
            if not _relation(goal).slack.is_scalar:
                raise InputError(f"only a relation between scalars can be denied, not {goal}")
            with self._supposing(denial := relate(goal.left, _NEGATIONS[goal.symbol], goal.right)):
                yield denial.slack
                if not self._is_absurd:
                    self._require(goal)
            self._learn(goal)

    @_rule
    def contradiction(self, *reasons: Term) -> None:
        """The reasons add up to 0 or less, and their signs say that they add up to more."""
        self.have(lift(0) > 0, *reasons)
        self._is_absurd = True

    @contextmanager
    def arbitrary(self, goal: Relation) -> Iterator[Term]:
        """Show that a symmetric matrix is definite or semidefinite, by its form at a new vector other than 0."""
        with self._keeping_failure():
            M = _relation(goal).slack
            self._require(M.T == M)
            z = _fresh("z", (M.shape[0], ONE))
            at_z = form(M, z)
            with self._supposing(z @ z > 0):
                yield z
                self._require(relate(at_z, {"≤": "≥", "<": ">"}.get(goal.symbol, goal.symbol), 0))
            self._learn(goal)

    @_rule
    def bound_norm(self, term: Term) -> tuple[Term, Term]:
        """A bound on the norm of a sum of products by the norms of its pieces, and the slack in it."""
        self._require_defined(term)
        self.sources.append("norm-rules")
        relation = norm(term) <= (bound := self._norm_bound(term))
        self._learn(relation)
        self.steps += 1
        return bound, relation.slack

    def _norm_bound(self, term: Term) -> Term:
        match term.op, term.args:
            case "add", (a, b):
                return self._norm_bound(a) + self._norm_bound(b)
            case "product", (a, b):
                return self._norm_bound(a) * self._norm_bound(b)
            case "transpose", (a,):
                return self._norm_bound(a)
            case "multiply", (a, b) if a.is_scalar:
                magnitude = a if not self._checking or self._known.shows(a, NONNEGATIVE) else -a
                self._require(magnitude >= 0)
                return magnitude * self._norm_bound(b)
        return norm(term)

    def _require(self, goal: Relation, *reasons: Term, purpose: str = "") -> None:
        self._require_defined(goal.slack, *reasons)
        if not self._checking:
            return
        allowed = ALLOWED[goal.symbol]
        if not reasons and self._known.shows(goal.slack, allowed):
            return
        remainder = reduce(Term.__sub__, reasons, goal.slack)
        if remainder.shape != goal.slack.shape:
            raise InputError(f"a reason for {goal} has another shape")
        rest = self._known.by_normal_form(remainder)
        if plus(reduce(plus, map(self._known.signs, reasons), ZERO), rest) <= allowed:
            return
        # Under a false supposition, a reason's structure and its normal form can give different signs.
        signs = reduce(plus, (self._known.signs(r) & self._known.by_normal_form(r) for r in reasons), ZERO)
        if plus(signs, rest) <= allowed:
            return
        # Rewriting can hide a cancellation, when two equations apply to one product.
        if not (signs <= allowed and Algebra().is_zero(remainder)):
            raise Undecided(f"cannot show {self._notation(goal.slack).relation(goal)}{purpose}")

    def _require_defined(self, *terms: Term) -> None:
        for term in subterms(terms if self._checking else (), skipping=self._defined):
            if term.op in DOMAINS and not self._known.shows(term.args[0], DOMAINS[term.op]):
                raise Undecided(f"cannot show that {self._notation(term).term(term)} is defined")
            self._defined.add(term)

    def _notation(self, term: Term) -> Notation:
        return Notation(subterms([term, *self._variables.values()]))

    def _learn(self, relation: Relation) -> None:
        self._require_defined(relation.slack)
        if self._checking:
            self._known.add(relation)

    @contextmanager
    def _supposing(self, supposition: Relation) -> Iterator[None]:
        self._suppositions += 1
        try:
            with self._scope():
                self._learn(supposition)
                yield
        finally:
            self._suppositions -= 1

    @contextmanager
    def _scope(self) -> Iterator[None]:
        outer = self._known, self._defined, self._is_absurd
        self._known, self._defined = self._known.branch(), set(self._defined)
        self._open_blocks += 1
        depth = self._open_blocks
        try:
            yield
            if self._open_blocks != depth:
                raise InputError("a block ended before one that began inside it")
        finally:
            self._open_blocks -= 1
            self._known, self._defined, self._is_absurd = outer

    @contextmanager
    def _keeping_failure(self) -> Iterator[None]:
        try:
            yield
        except BaseException as failure:
            self._failure = self._failure or failure
            raise

    def _require_no_supposition(self, what: str) -> None:
        if self._suppositions:
            raise InputError(f"{what} cannot be stated under a supposition")

    def _declare(self, name: str, shape: Shape) -> Term:
        if not name.isidentifier():
            raise InputError(f"{name!a} cannot name a variable")
        if self._variables.setdefault(name, variable(name, shape)).shape != shape:
            raise InputError(f"two variables of different shapes are called {name!a}")
        return self._variables[name]


def _fresh(letter: str, shape: Shape) -> Term:
    return variable(f"{letter}{_FRESH}{next(_fresh_numbers)}", shape)


def _split(names: str) -> list[str]:
    if not isinstance(names, str):
        raise InputError(f"give the names in one string, as in 'a b', not as {names!a}")
    return names.split()


def _dimension(name: str) -> str:
    if not (isinstance(name, str) and name.isidentifier()):
        raise InputError(f"{name!a} cannot name a dimension: use a letter, which stands for every size")
    return name


def _relation(value: Relation) -> Relation:
    if not isinstance(value, Relation):
        raise InputError(f"{value!a} is not a relation between terms")
    return value
