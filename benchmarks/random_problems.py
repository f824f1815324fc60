"""The share of random dense integer problems that the contraction route proves, with the reason for each miss."""

import random
from collections import Counter

from timing import print_heading, print_row

from certify import Problem, Undecided, prove_nonconvergence

PROBLEMS = 200


def random_problem(seed: int) -> Problem:
    """From 2 to 12 variables, fewer rows, and entries from −9 to 9. Half start at e, and half at integers to 9."""
    rng = random.Random(seed)
    n = rng.randint(2, 12)
    A = [[rng.choice([-1, 1]) * rng.randint(1, 9) for _ in range(n)] for _ in range(rng.randint(1, n - 1))]
    return Problem(A, *([rng.randint(1, 9) if seed % 2 else 1 for _ in range(n)] for _ in range(2)))


misses = []
print_heading("Step fraction", "Proved", "By the thesis's conditions", "By the general argument")
for tau in ("0.999", "0.9", "0.5"):
    arguments = Counter[bool]()
    for seed in range(PROBLEMS):
        try:
            certificate = prove_nonconvergence(random_problem(seed), route="contraction", step_fraction=tau)
            arguments["conditions" in certificate.to_dict()["witness"]] += 1
        except Undecided as reason:
            rows = [list(map(int, row)) for row in random_problem(seed).A.dense()]
            misses.append(f"τ = {tau}, seed {seed}, A = {rows}: {reason}")
    print_row(tau, f"{arguments.total()} of {PROBLEMS}", arguments[True], arguments[False])
print(*misses, sep="\n")
