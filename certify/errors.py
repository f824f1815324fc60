"""The ways in which a job ends without a result. Each has its exit code, and a message that is safe to print."""

from numbers import Integral


class CertifyError(Exception):
    exit_code: int

    def __str__(self) -> str:
        return printable(super().__str__())


class InvalidCertificate(CertifyError):
    """The auditor refused a certificate. The message names the first check that failed.

    >>> certify.load_certificate("examples/transport.json")
    Traceback (most recent call last):
    certify.errors.InvalidCertificate: check format failed: this is not a certificate...
    """

    exit_code = 1


class InputError(CertifyError, ValueError):
    """A problem, path or argument cannot be used. The message names the place and the cause.

    >>> certify.run(step_fraction=2)
    Traceback (most recent call last):
    certify.errors.InputError: step fraction must lie strictly between 0 and 1
    """

    exit_code = 2


# A key and the indices below it, from 0: ("A", 1, 2) is the third entry of A's second row.
Place = tuple[str, *tuple[int, ...]]


class DataError(InputError):
    """A fault in one part of the data, such as A or x0. A file's reader turns `place` into a line."""

    def __init__(self, place: Place, cause: str) -> None:
        super().__init__(place, cause)
        self.place, self.cause = place, cause

    def __str__(self) -> str:
        key, indices = self.place[0], self.place[1:]
        words = ("row", "column") if key.startswith("A") else ("entry",)
        where = "".join(f", {word} {index + 1}" for word, index in zip(words, indices, strict=False))
        return f"{key}{where}: {self.cause}"


class Undecided(CertifyError):
    """The method, the precision or a limit ran out. Nothing is claimed either way.

    >>> certify.prove_nonconvergence(max_precision=16, precision=16)
    Traceback (most recent call last):
    certify.errors.Undecided: ... at the limit of 16 bits
    """

    exit_code = 3


class TooFewBits(Undecided):
    """An enclosure is too wide to settle a question. More precision may help."""


class OutOfTime(Undecided):
    def __str__(self) -> str:
        return f"no proof was found within the time limit of {self.args[0]:g} seconds"


class ReadingWarning(UserWarning):
    """A reader made a choice that changes the problem. `Problem.notes` has the same words.

    >>> import warnings
    >>> with warnings.catch_warnings(action="error", category=certify.ReadingWarning):
    ...     certify.read_problem("examples/workshop.mps")
    Traceback (most recent call last):
    certify.errors.ReadingWarning: ...the constant term is -100...
    """


def printable(text: str) -> str:
    """A user's text, with escapes for whatever would control a terminal, reorder its neighbours or be invisible."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def whole_number(what: str, count: object, least: int, most: int) -> int:
    """An option as an int. NumPy's integers are welcome."""
    if isinstance(count, bool) or not isinstance(count, Integral) or not least <= int(count) <= most:
        raise InputError(f"{what} must be a whole number from {least} to {most:,}")
    return int(count)
