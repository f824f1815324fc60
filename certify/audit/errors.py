"""The auditor's one error."""


class Invalid(Exception):
    """The certificate is not a proof. That says nothing on whether its conclusion is true.

    `check` is a stable key: "format", "limit", or the name of the check that failed. `reason` is for people.
    """

    def __init__(self, check: str, reason: str) -> None:
        super().__init__(f"check {check} failed: {reason}")
        self.check, self.reason = check, reason
