"""The search for certificates, each of which the auditor checks before anyone sees it.

No auditor covers `verification/`, which judges a solver's answer, so that is trusted. So is `certify.tracing`, from
which the provers get the formula for a user's function.
"""
