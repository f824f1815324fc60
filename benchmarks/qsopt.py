"""`certify optimum` beside QSopt_ex's `esolver`, each reading a file and writing an exact solution.

Run it as `qsopt.py FOLDER [NAME...]`.
"""

import gzip
import re
import shutil
import sys
import tempfile
import timeit
from fractions import Fraction
from pathlib import Path

from timing import CERTIFY, compare, netlib_files, print_heading, print_row

from certify import load_certificate

FOURTEEN = "afiro sc50a sc50b kb2 sc105 adlittle stocfor1 blend scagr7 share2b recipe sc205 boeing2 vtpbase"


def measure(archive: Path) -> tuple[float, float, float]:
    """Seconds for certify, for esolver, and for the audit within certify's."""
    with tempfile.TemporaryDirectory() as folder:
        problem, certificate, solution = (Path(folder, name) for name in (archive.stem, "c.json", "esolver.sol"))
        # Debian's esolver cannot read gzip, so both get the plain file.
        problem.write_bytes(gzip.decompress(archive.read_bytes()))
        ours, theirs = compare(
            [[*CERTIFY, "optimum", problem, "-o", certificate], ["esolver", "-O", solution, problem]], 5
        )
        proof, value = load_certificate(certificate), re.search(r"Value = (\S+)", solution.read_text())
        # esolver leaves out the objective's constant term.
        if value is None or Fraction(value[1]) + Fraction(proof.to_dict()["problem"]["constant"]) != proof.objective:
            sys.exit(f"{problem.name}: the two programs do not report the same optimum")
        return ours.seconds, theirs.seconds, timeit.timeit(lambda: load_certificate(certificate), number=5) / 5


def print_times(name: str, ours: float, theirs: float, audit: float) -> None:
    print_row(name, f"{ours:.2f}", f"{theirs:.3f}", f"{ours / theirs:.1f}", f"{audit / ours:.1%}")


if shutil.which("esolver") is None:
    sys.exit("esolver is not installed: it is in Debian's package qsopt-ex.")
files, rows = netlib_files(FOURTEEN), []
print_heading("Problem", "certify, s", "QSopt_ex, s", "Ratio", "The audit's share")
for name, path in files.items():
    rows.append(measure(path))
    print_times(name, *rows[-1])
print_times("Total", *map(sum, zip(*rows, strict=True)))
