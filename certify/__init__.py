"""Machine-checked proofs about primal-dual interior-point methods for linear programming.

The names below are the whole public API (docs/using/api.md). Each is imported on first use, so that
`python -S -m certify.audit` runs with no package installed.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from certify.certificate import Certificate, Converges, load_certificate
    from certify.errors import InputError, InvalidCertificate, ReadingWarning, Undecided
    from certify.formats.reading import read_problem
    from certify.problem import Problem, thesis_example
    from certify.provers.nonconvergence import is_about_direction, is_about_scaling, prove_nonconvergence
    from certify.provers.optimum.prover import prove_optimum
    from certify.provers.verification import Verification, verify_solution
    from certify.runs.result import Run
    from certify.runs.running import run

__version__ = "1.2.0"

_HOMES = {
    "certificate": ("Certificate", "Converges", "load_certificate"),
    "errors": ("InputError", "InvalidCertificate", "ReadingWarning", "Undecided"),
    "formats.reading": ("read_problem",),
    "problem": ("Problem", "thesis_example"),
    "provers.nonconvergence": ("is_about_direction", "is_about_scaling", "prove_nonconvergence"),
    "provers.optimum.prover": ("prove_optimum",),
    "provers.verification": ("Verification", "verify_solution"),
    "runs.result": ("Run",),
    "runs.running": ("run",),
}

__all__ = ["Certificate", "InputError", "InvalidCertificate", "Problem", "Run", "Undecided", "load_certificate"]
__all__ += ["prove_nonconvergence", "prove_optimum", "read_problem", "run", "thesis_example"]
__all__ += ["Converges", "ReadingWarning", "Verification", "is_about_direction", "is_about_scaling", "verify_solution"]


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"certify.{home}"), name)
    raise AttributeError(f"module 'certify' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
