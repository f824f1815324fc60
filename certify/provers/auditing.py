"""A prover's last step."""

from collections.abc import Sequence

from certify.audit import Invalid
from certify.certificate import Certificate, Step
from certify.deadline import check_time
from certify.errors import InvalidCertificate, Undecided
from certify.provers.documents import Section


class TooLong(Undecided):
    """The proof is past a limit of the auditor's, so no more precision can help."""


def audited(content: Section, steps: Sequence[Step]) -> Certificate:
    """The prover is to blame for a refusal, so that is no InvalidCertificate."""
    check_time()
    try:
        return Certificate(content, steps)
    except InvalidCertificate as refusal:
        if isinstance(cause := refusal.__cause__, Invalid) and cause.check == "limit":
            raise TooLong(f"this problem's proof is too large for a certificate: {cause.reason}") from None
        raise Undecided(f"the auditor did not accept what the prover found: {refusal}") from None
