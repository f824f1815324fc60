"""The search for certificates, each of which the auditor checks before anyone sees it.

Two things here are trusted, as no auditor covers them: `verification.py`, which judges a solver's answer, and the
tracer, which turns a user's function into the formula that a certificate is about.
"""
