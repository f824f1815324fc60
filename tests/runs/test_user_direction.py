import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

import certify
from certify.runs.user_scaling import load_function

EXAMPLES = Path(__file__).parents[2] / "examples"
centred, corrected, mehrotra = (
    load_function(f"{EXAMPLES / 'directions.py'}:{name}") for name in ("centred", "corrected", "mehrotra")
)
CORRECTOR = certify.read_problem(EXAMPLES / "corrector.toml")
UNEVEN = certify.read_problem(EXAMPLES / "uneven_start.toml")


def by_hand(problem, direction, separate, steps):
    """The definition, with none of the product's code."""
    A, x, s = (np.array(part, dtype=float) for part in (problem.A.dense(), problem.x0, problem.s0))

    def newton(H, r):
        d_s = A.T @ np.linalg.solve(A @ H @ A.T, A @ r)
        return r - H @ d_s, d_s

    for _ in range(steps):
        d_x, d_s = direction(x, s, newton)
        longest = [min(-z[d < 0] / d[d < 0], default=np.inf) for z, d in ((x, d_x), (s, d_s))]
        a, b = (min(1, float(problem.step_fraction) * (own if separate else min(longest))) for own in longest)
        x, s = x + a * d_x, s + b * d_s
    return (*x, *s)


def skewed(x, s, newton):
    return newton(np.diag(x / s) + np.triu(np.outer(x, x), 1) / 9, -x)


@pytest.mark.parametrize("arithmetic", ["float", "rounded"])
@pytest.mark.parametrize("separate", [False, True])
@pytest.mark.parametrize("direction", [centred, corrected, mehrotra, skewed])
def test_the_run_is_that_of_the_definition(direction, separate, arithmetic):
    run = certify.run(UNEVEN, direction=direction, separate_steps=separate, arithmetic=arithmetic, max_iterations=4)
    assert run.iterates[4].x + run.iterates[4].s == pytest.approx(by_hand(UNEVEN, direction, separate, 4), rel=1e-7)
    assert (run.iterates[0].dual_step is not None) == separate


@pytest.mark.parametrize("verify", [False, True])
@pytest.mark.parametrize(("separate", "limit"), [(False, 23.794746002854), (True, 23.996402246355)])
def test_the_corrector_stalls_where_the_others_get_through(separate, limit, verify):
    stalled, *others = (
        certify.run(CORRECTOR, direction=direction, separate_steps=separate, verify=verify)
        for direction in (corrected, centred, mehrotra)
    )
    assert (stalled.status, stalled.iterates[-1].gap) == ("stalled", pytest.approx(limit, rel=1e-12))
    assert [run.status for run in others] == ["reached", "reached"]


def test_a_gap_that_grows_has_not_stalled():
    run = certify.run(direction=lambda x, s, newton: newton(np.diag(x / s), x), max_iterations=9)
    assert (run.status, run.iterates[-1].gap) == ("iteration-limit", pytest.approx(4 * 2**9))


def test_a_direction_that_is_zero_but_for_rounding_stalls():
    assert certify.run(UNEVEN, direction=lambda x, s, newton: newton(np.eye(5), x * 1e-40)).status == "stalled"


def test_a_large_problem_with_a_sparse_matrix():
    def sparsely(x, s, newton):
        return newton(sparse.diags_array(x / s), x @ s / len(x) / 10 / s - x)

    A = sparse.hstack([sparse.eye(600), sparse.eye(600) * 2 + sparse.eye(600, k=1)])
    problem = certify.Problem(A, [1] * 1200, [1, 2, 3] * 400)
    assert certify.run(problem, direction=sparsely).status == "reached"


@pytest.mark.parametrize("arithmetic", ["float", "exact"])
@pytest.mark.parametrize(
    ("direction", "message"),
    [
        (lambda x, s: x, "raised TypeError"),
        (lambda x, s, newton: -x, "must return the pair"),
        (lambda x, s, newton: (x, None), "d_s must be a vector of 4"),
        (lambda x, s, newton: (x * np.nan, s), "nan"),
        (lambda x, s, newton: newton(x / s, -x), "H must be a 4 × 4 array"),
        (lambda x, s, newton: newton(np.diag(x / s), 1), "r must be a vector of 4"),
        (lambda x, s, newton: (-x, 0 * s), "misses A d_x = 0"),
        (lambda x, s, newton: (0 * x, -s), "misses d_s = Aᵀy"),
        (lambda x, s, newton: [np.maximum(d, 0) for d in centred(x, s, newton)], "leaves the feasible set"),
    ],
)
def test_a_function_that_cannot_be_used(direction, message, arithmetic):
    with pytest.raises(certify.InputError, match=message):
        certify.run(direction=direction, arithmetic=arithmetic)


def test_floats_in_exact_arithmetic_are_named_as_the_cause():
    def halved(half):
        return lambda x, s, newton: [half * d for d in centred(x, s, newton)]

    with pytest.raises(certify.InputError, match="given Fractions"):
        certify.run(direction=halved(0.5), verify=True)
    assert certify.run(direction=halved(Fraction(1, 2)), verify=True).status == "reached"


@pytest.mark.parametrize("arithmetic", ["float", "exact"])
def test_a_singular_system_is_undecided(arithmetic):
    run = certify.run(direction=lambda x, s, newton: newton(np.zeros((4, 4)), -x), arithmetic=arithmetic)
    assert (run.verdict, "singular" in run.reason) == ("undecided", True)


@pytest.mark.parametrize(
    "options", [{"algorithm": "4.1"}, {"scaling": "diagonal"}, {"step": "potential"}, {"arithmetic": "ball"}]
)
def test_what_does_not_go_with_a_direction(options):
    with pytest.raises(certify.InputError, match="direction"):
        certify.run(direction=centred, **options)


def test_the_command(cli):
    words = "run", EXAMPLES / "corrector.toml", "--direction", f"{EXAMPLES / 'directions.py'}:mehrotra"
    code, out, _ = cli(*words, "--separate-steps", "--json", "--plot", "run.svg")
    result = json.loads(out)
    assert (code, result["algorithm"], result["settings"]["step"]) == (0, "direction", "separate")
    assert result["iterates"][0]["dual_step"] != result["iterates"][0]["step"]
    assert "dual_step" not in cli(*words, "--csv")[1]
    assert cli("run", "--separate-steps")[0] == cli("run", "--direction", "centred")[0] == 2


def test_a_small_gap_is_not_called_convergence(cli):
    Path("tiny.py").write_text(
        "def stops(x, s, newton):\n"
        "    import numpy as np\n"
        "    return newton(np.diag(x / s), (x @ s / 10 + 1e-20) / len(x) / s - x)"
    )
    words = "run", "--direction", "tiny.py:stops", "--arithmetic", "rounded"
    code, out, _ = cli(*words)
    assert (code, out.count("converg")) == (0, 1)
    assert "no proof that the algorithm converges: it may stall below ε" in out
    assert json.loads(cli(*words, "--epsilon", "1e-30", "--json")[1])["status"] == "stalled"
