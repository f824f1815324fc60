"""The search for certificates. Nothing here is trusted: the auditor checks each one before anyone sees it."""
