"""Time `certify optimum` beside QSopt_ex's `esolver`, as whole processes that read a file and write an exact solution.

python benchmarks/qsopt.py NETLIB_FOLDER [NAME...] [--repeats N]
"""

import argparse
import gzip
import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from certify.audit import audit_bytes

FOURTEEN = (
    *("afiro", "sc50a", "sc50b", "kb2", "sc105", "adlittle", "stocfor1"),
    *("blend", "scagr7", "share2b", "recipe", "sc205", "boeing2", "vtpbase"),
)
# An installed package has its bytecode cached.
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}


class Seconds(NamedTuple):
    certify: float
    esolver: float
    audit: float


def run(*command: str | Path) -> float:
    start = time.perf_counter()
    process = subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if process.returncode:
        sys.exit(f"{' '.join(map(str, command))} exited with {process.returncode}:\n{process.stderr[-500:]}")
    return seconds


def measure_once(archive: Path) -> Seconds:
    with tempfile.TemporaryDirectory() as folder:
        certificate, solution = Path(folder, "certificate.json"), Path(folder, "esolver.sol")
        # Debian's esolver cannot read gzip, so both get the plain file.
        problem = Path(folder, archive.stem)
        problem.write_bytes(gzip.decompress(archive.read_bytes()))
        ours = run(sys.executable, "-m", "certify", "optimum", problem, "-o", certificate)
        theirs = run("esolver", "-O", solution, problem)
        data, value = certificate.read_bytes(), re.search(r"Value = (\S+)", solution.read_text())
    document = json.loads(data)
    objective, constant = document["conclusion"].get("objective"), document["problem"]["constant"]
    # esolver leaves out the objective's constant term.
    if value is None or objective is None or Fraction(value[1]) != Fraction(objective) - Fraction(constant):
        sys.exit(f"{problem.name}: the two programs do not report the same optimum")
    start = time.perf_counter()
    audit_bytes(data)
    return Seconds(ours, theirs, time.perf_counter() - start)


def measure(archive: Path, repeats: int) -> Seconds:
    """Medians, after one run that warms the caches."""
    _, *runs = (measure_once(archive) for _ in range(repeats + 1))
    return Seconds(*map(statistics.median, zip(*runs, strict=True)))


def print_row(name: str, seconds: Seconds) -> None:
    ours, theirs, audit = seconds
    print(
        f"| {name} | {ours:.3f} | {theirs:.4f} | {ours / theirs:.1f} | {audit:.4f} | {audit / ours:.1%} |", flush=True
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="holds Netlib's NAME.mps.gz files")
    parser.add_argument("names", nargs="*", default=FOURTEEN, help="default: fourteen small problems")
    parser.add_argument("--repeats", type=int, default=5, help="runs for each median (default: 5)")
    args = parser.parse_args()
    problems = {name: args.folder / f"{name}.mps.gz" for name in args.names}
    if missing := [str(path) for path in problems.values() if not path.is_file()]:
        parser.error(f"there is no file {missing[0]}")
    if args.repeats < 1:
        parser.error("--repeats must be at least 1")
    if shutil.which("esolver") is None:
        parser.error("esolver is not installed: it is in Debian's package qsopt-ex")

    print("| Problem | certify (s) | esolver (s) | Ratio | Audit (s) | Audit's share |\n|---|--:|--:|--:|--:|--:|")
    rows = []
    for name, path in problems.items():
        rows.append(measure(path, args.repeats))
        print_row(name, rows[-1])
    total = Seconds(*map(sum, zip(*rows, strict=True)))
    print_row("Total", total)
    print(
        f"\nEvery optimum agrees exactly. certify takes {total.certify / total.esolver:.1f} times as long as esolver."
    )


if __name__ == "__main__":
    main()
