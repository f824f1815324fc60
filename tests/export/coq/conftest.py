import random
import shutil
import subprocess
from fractions import Fraction

import pytest

from certify import Problem, Undecided, prove_nonconvergence, thesis_example


@pytest.fixture(scope="session")
def coqc():
    """Run plain coqc in the file's own folder."""
    if shutil.which("coqc") is None:
        pytest.skip("coqc is not installed: see docs/mathematics/coq.md")

    def run(path, *options):
        command = ["coqc", *options, path.name]
        return subprocess.run(command, cwd=path.parent, capture_output=True, text=True, timeout=900)

    return run


@pytest.fixture(scope="session")
def thesis_ray():
    return prove_nonconvergence(thesis_example(), route="ray")


@pytest.fixture(scope="session")
def random_ray():
    """The ray certificate of a dense problem with x0 ≠ s0, whose entries are decimals or else fractions."""

    def make(m, n, digits, *, decimals=True):
        source, unit = random.Random(0), 10**digits

        def positive():
            return Fraction(source.randrange(unit, 4 * unit), unit if decimals else source.randrange(unit, 2 * unit))

        for _ in range(20):
            A = [[source.choice([-1, 1]) * positive() for _ in range(n)] for _ in range(m)]
            x0, s0 = ([positive() for _ in range(n)] for _ in range(2))
            try:
                return prove_nonconvergence(Problem(A, x0, s0), route="ray")
            except Undecided:
                continue
        pytest.fail("no problem had a positive floor")

    return make
