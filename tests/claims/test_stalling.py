"""The run that refutes Theorem 4.3, carried out with matrices and a real line search, apart from its proof."""

import pytest
from mpmath import matrix, mp, mpf


def scaling(x, s, target, limit):
    z4 = (target[3] + x[3] / limit) * (1 / s[0] + 1) / target[0]
    z2, z3 = mp.lu_solve([[s[1], s[2]], [1 / x[1], 1 / x[2]]], [-s[0] - z4 * s[3], -1 / x[0] - z4 / x[3]])
    z = matrix([1, z2, z3, z4])
    return mp.diag([a / b for a, b in zip(x, s, strict=True)]) + z * z.T


def line_search(x, s, d_x, d_s, rho):
    pairs = list(zip([*x, *s], [*d_x, *d_s], strict=True))
    low, high = mpf(0), min(-v / d for v, d in pairs if d < 0)
    gap, fall = mp.fdot(x, s), mp.fdot(x, d_s) + mp.fdot(s, d_x)
    for _ in range(80):
        alpha = (low + high) / 2
        slope = (4 + rho) * fall / (gap + alpha * fall) - sum(d / (v + alpha * d) for v, d in pairs)
        low, high = (alpha, high) if slope < 0 else (low, alpha)
    return low


@pytest.mark.parametrize("gamma", ["0", "2/3", "1"])
def test_each_step_uses_at_most_half_the_room(gamma):
    with mp.workdps(100):
        gamma, rho, room, A = mpf(gamma), 2, mpf(1) / 4, matrix([[1, 0, 0, 0]])
        x, s = matrix([1, 1, 2, 1]), matrix([4, 1, 1, 1])
        for _ in range(6):
            shadow_x, shadow_s, mu = s.apply(lambda v: 1 / v), x.apply(lambda v: 1 / v), mp.fdot(x, s) / 4
            target = gamma * mu * shadow_x - x
            H = scaling(x, s, target, room**2 / 200 / (gamma * mu * mp.fdot(shadow_x, shadow_s) + 4 + 2 * rho))
            assert mp.norm(H * s - x) + mp.norm(H * shadow_s - shadow_x) < 1e-60
            d_s = A.T * mp.lu_solve(A * H * A.T, A * target)
            d_x = target - H * d_s
            alpha = line_search(x, s, d_x, d_s, rho)
            assert 0 < alpha * max(map(abs, [*d_x, *d_s])) <= room / 2
            x, s, room = x + alpha * d_x, s + alpha * d_s, room / 2
