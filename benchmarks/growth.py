"""Time, memory and the certificate's size, against the size of the problem and against the digits asked for."""

import random
import tempfile
from pathlib import Path

from timing import CERTIFY, compare, print_heading, print_row

COSTS = "Prove, s", "Prove, MiB", "Audit, s", "Audit, MiB", "Certificate, kB"


def banded_program(nonzeros: int) -> str:
    """Seeded MPS text with five entries in each column, and half as many rows as columns."""
    rng, columns = random.Random(nonzeros), nonzeros // 5
    rows = range(columns // 2)
    lines = ["NAME banded", "ROWS", " N cost", *(f" G r{i}" for i in rows), "COLUMNS"]
    for j in range(columns):
        lines.append(f" x{j} cost {rng.randint(1, 99)}")
        lines += [f" x{j} r{(j // 2 + k) % len(rows)} {rng.randint(1, 999) / 100}" for k in rng.sample(range(20), 5)]
    return "\n".join([*lines, "RHS", *(f" b r{i} {rng.randint(1, 99)}" for i in rows), "ENDATA\n"])


def costs(folder: str, *arguments: str) -> list[str]:
    certificate = Path(folder, "c.json")
    commands = [[*CERTIFY, "nonconvergence", *arguments, "-o", certificate], [*CERTIFY, "audit", certificate]]
    cells = [cell for it in compare(commands, rounds=3) for cell in (f"{it.seconds:.2f}", f"{it.mebibytes:.0f}")]
    return [*cells, f"{certificate.stat().st_size / 1000:,.0f}"]


with tempfile.TemporaryDirectory() as folder:
    print_heading("Nonzeros", *COSTS)
    for nonzeros in (10_000, 30_000, 100_000):
        Path(folder, "p.mps").write_text(banded_program(nonzeros))
        print_row(f"{nonzeros:,}", *costs(folder, f"{folder}/p.mps", "--route", "ray"))
    print()
    print_heading("Step fraction", "Digits", *COSTS)
    for tau, digits in [("0.999", 100), ("0.999", 300), ("0.999", 1000), ("0.999", 3000), ("0.5", 100), ("0.5", 1000)]:
        print_row(tau, f"{digits:,}", *costs(folder, "--step-fraction", tau, "--digits", str(digits)))
