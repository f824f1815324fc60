"""Whole iterations. newton(H, r) gives the (d_x, d_s) with A d_x = 0, d_s = Aᵀy and d_x + H d_s = r.

certify run --direction examples/directions.py:mehrotra --separate-steps
certify nonconvergence examples/corrector.toml --direction examples/directions.py:corrected
"""

import numpy as np


def centred(x, s, newton):
    """Newton's step towards the point of the central path with a tenth of the gap."""
    mu = x @ s / len(x)
    return newton(np.diag(x / s), mu / 10 / s - x)


def corrected(x, s, newton):
    """That step, and a second solve that takes out its second-order error in full. It can stall."""
    d_x, d_s = centred(x, s, newton)
    extra_x, extra_s = newton(np.diag(x / s), -d_x * d_s / s)
    return d_x + extra_x, d_s + extra_s


def reach(z, d):
    """The longest step of at most 1 that keeps z from going negative."""
    steepest = np.max(-d / z)
    return 1 / steepest if steepest > 1 else 1


def mehrotra(x, s, newton):
    """Mehrotra's rule: the less a step with no centring would leave of the gap, the less it centres."""
    H, gap = np.diag(x / s), x @ s
    d_x, d_s = newton(H, -x)
    sigma = ((x + reach(x, d_x) * d_x) @ (s + reach(s, d_s) * d_s) / gap) ** 3
    return newton(H, (sigma * gap / len(x) - d_x * d_s) / s - x)
