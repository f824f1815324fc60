"""Machine-checked proofs about primal-dual interior-point methods for linear programming.

The names below are the whole public API (docs/api.md). Each is imported on first use, so that
`python -S -m certify.audit` runs with no package installed.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from certify.certificate import Certificate, load_certificate
    from certify.errors import InputError, InvalidCertificate, Undecided
    from certify.optimum.prover import prove_optimum
    from certify.problem import Problem, read_problem, thesis_example
    from certify.provers.nonconvergence import prove_nonconvergence
    from certify.runs.result import Run
    from certify.runs.running import run

__version__ = "1.0.0"

_HOMES = {
    "Certificate": "certify.certificate",
    "InputError": "certify.errors",
    "InvalidCertificate": "certify.errors",
    "Problem": "certify.problem",
    "Run": "certify.runs.result",
    "Undecided": "certify.errors",
    "load_certificate": "certify.certificate",
    "prove_nonconvergence": "certify.provers.nonconvergence",
    "prove_optimum": "certify.optimum.prover",
    "read_problem": "certify.problem",
    "run": "certify.runs.running",
    "thesis_example": "certify.problem",
}

__all__ = [
    "Certificate",
    "InputError",
    "InvalidCertificate",
    "Problem",
    "Run",
    "Undecided",
    "load_certificate",
    "prove_nonconvergence",
    "prove_optimum",
    "read_problem",
    "run",
    "thesis_example",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'certify' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
