"""Scalings for Algorithm 3.2. Each returns a symmetric positive definite H with Hs = x.

certify run --algorithm 3.2 --scaling examples/scalings.py:damped
certify nonconvergence --scaling examples/scalings.py:damped
"""

import numpy as np


def bfgs(H, x, s):
    """Update (3.9), which changes any positive definite H so that Hs = x."""
    Hs = H @ s
    return H + np.outer(x, x) / (x @ s) - np.outer(Hs, Hs) / (s @ Hs)


def memoryless(x, s, previous):
    """Start afresh from the identity at every step."""
    return bfgs(np.eye(len(x)), x, s)


def regularised(x, s, previous):
    """XS⁻¹, kept away from singularity as solvers do."""
    return bfgs(np.diag(x / s) + np.eye(len(x)) / 10, x, s)


def damped(x, s, previous):
    """Forget half of the past at every step."""
    identity = np.eye(len(x))
    return bfgs(identity if previous is None else (previous + identity) / 2, x, s)


def self_scaled(x, s, previous):
    """BFGS with all of its memory, rescaled before each update as Oren and Luenberger do."""
    H = np.eye(len(x)) if previous is None else previous
    return bfgs(H * (x @ s) / (s @ H @ s), x, s)


def clipped(x, s, previous):
    """XS⁻¹, held between two bounds."""
    return bfgs(np.diag(np.clip(x / s, 1e-4, 1e4)), x, s)


def rooted(x, s, previous):
    """Halfway from I to XS⁻¹, on a logarithmic scale."""
    return bfgs(np.diag((x / s) ** 0.5), x, s)


def averaged(x, s, previous):
    """Halfway from XS⁻¹ to the matrix of rank one that also takes s to x."""
    return (np.diag(x / s) + np.outer(x, x) / (x @ s)) / 2
