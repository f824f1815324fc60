"""The auditor's one error."""

from fractions import Fraction


class Invalid(Exception):
    """The certificate is not a proof. That says nothing on whether its conclusion is true.

    `check` is a stable key: "format", "limit", or the name of the check that failed. `reason` is for people.
    If an inequality failed, `left` encloses the side that was too large.
    """

    def __init__(self, check: str, reason: str, left: tuple[Fraction, Fraction] | None = None) -> None:
        super().__init__(f"check {check} failed: {reason}")
        self.check, self.reason, self.left = check, reason, left
