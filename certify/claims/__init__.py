"""The thesis's statements, each with a verdict that its check computes, and the means to check a lemma of your own.

The names in `__all__` are public (docs/using/claims.md). The modules under this one are not.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from certify.claims import ledger, verdicts
from certify.claims.logic.proof import Proof
from certify.claims.logic.terms import diag, form, log, norm, size, sqrt, total
from certify.claims.verdicts import Finding
from certify.errors import InputError

__all__ = ["Finding", "Proof", "check", "diag", "form", "log", "norm", "size", "sqrt", "total"]


def check(
    claim: str | Callable[[Proof], object],
    *,
    counterexample: Mapping[str, Any] | None = None,
    example: Mapping[str, Any] | None = None,
) -> Finding:
    """The `Finding` on a statement of the thesis, or on a lemma of your own.

    claim: an id that `certify claims` lists, or a function that takes a `Proof`, states a lemma and gives the reasons.
    counterexample: values of the lemma's variables, by name, that should refute it.
    example: values that meet its hypotheses, and so show that it is not vacuous.

    >>> def below_square(p):
    ...     (a,) = p.scalars("a")
    ...     p.conclude(a <= a * a)
    >>> certify.claims.check(below_square, counterexample={"a": "1/2"}).verdict
    'refuted'
    """
    given = [values for values in (counterexample, example) if values is not None]
    if isinstance(claim, str):
        if given:
            raise InputError("a counterexample or an example goes with a function, not with an id")
        return ledger.finding(claim)
    if not callable(claim):
        raise InputError("expected a claim's id, or a function that takes a Proof")
    if not all(isinstance(values, Mapping) for values in given):
        raise InputError("a counterexample or an example maps the name of each variable to its value")
    if len(given) > 1:
        raise InputError("give a counterexample or an example, not both")
    if counterexample is not None:
        attempt = partial(verdicts.try_counterexample, claim, ledger.finding, counterexample)
    else:
        attempt = partial(verdicts.try_proof, claim, ledger.finding, example=example)
    return verdicts.settle(attempt, ledger.finding)
