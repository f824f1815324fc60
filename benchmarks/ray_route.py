"""The ray route on large Netlib problems, beside one float64 solve: `ray_route.py FOLDER [NAME...]`."""

import sys
import tempfile
from pathlib import Path

from timing import CERTIFY, HERE, compare, netlib_files, print_heading, print_row

files = netlib_files("25fv47 sctap3 stocfor2 ship12l 80bau3b")
print_heading("Problem", "SciPy, s", "Prove, s", "Audit, s", "(Prove + audit) ÷ SciPy", "MiB")
for name, problem in files.items():
    with tempfile.TemporaryDirectory() as folder:
        certificate = Path(folder, "c.json")
        peer, prove, audit = compare(
            [
                [sys.executable, HERE / "scipy_solve.py", problem],
                [*CERTIFY, "nonconvergence", problem, "--route", "ray", "-o", certificate],
                [*CERTIFY, "audit", certificate],
            ],
            rounds=3,
        )
    times = (f"{it.seconds:.2f}" for it in (peer, prove, audit))
    ratio = (prove.seconds + audit.seconds) / peer.seconds
    print_row(name, *times, f"{ratio:.2f}", f"{max(prove.mebibytes, audit.mebibytes):.0f}")
