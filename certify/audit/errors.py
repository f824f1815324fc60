"""The auditor's one error."""


class Invalid(Exception):
    """The certificate is not a proof. That says nothing on whether its conclusion is true."""

    def __init__(self, check: str, reason: str) -> None:
        super().__init__(f"check {check} failed: {reason}")
        self.check = check
