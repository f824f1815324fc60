"""`certify optimum` beside QSopt_ex's `esolver`: whole processes, each reading a file and writing an exact solution.

    qsopt.py FOLDER... [--only NAME...] [--large]

Every FOLDER/*.mps.gz is run once by each, and then a chain whose optimum is tiny. Exact answers must agree.
`--large` adds three programs with a million nonzeros, for certify alone.
"""

import argparse
import gzip
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from timing import CERTIFY, ENVIRONMENT, Command, print_heading, print_row

from certify import read_problem

PEER_SECONDS = 60

# The cost, and the entries as (row, value).
Column = tuple[object, list[tuple[int, object]]]


class Timing(NamedTuple):
    """`answer` is the optimal value or the status, or None if there was none."""

    wall: float
    cpu: float
    mebibytes: float
    answer: Fraction | str | None = None


def timed(command: Command, limit: float) -> tuple[Timing, str]:
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, env=ENVIRONMENT, stdout=output, stderr=output)
        (timer := threading.Timer(limit, process.kill)).start()
        _, status, usage = os.wait4(process.pid, 0)
        wall, process.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
        timer.cancel()
        output.seek(0)
        return Timing(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024), output.read()


def ours(problem: Path) -> Timing:
    run, output = timed([*CERTIFY, "optimum", problem, "-o", problem.with_name("certificate.json")], 700)
    if "PROVED and audited" not in output:
        sys.exit(f"certify did not decide {problem.name}:\n{output}")
    value = re.search(r"^Objective: (\S+)", output, re.MULTILINE)
    return run._replace(answer=Fraction(value[1]) if value else re.findall(r"Status: (\w+)", output)[0])


def theirs(problem: Path) -> Timing:
    """It fails at once on a file that it cannot read, so a time counts only with an answer."""
    (solution := problem.with_name("esolver.sol")).write_text("")
    run, _ = timed(["esolver", "-O", solution, problem], PEER_SECONDS)
    text = solution.read_text()
    if value := re.search(r"Value = (\S+)", text):
        # esolver leaves out the objective's constant term.
        return run._replace(answer=Fraction(value[1]) + read_problem(problem).program.constant)
    status = re.search(r"status = (INFEASIBLE|UNBOUNDED)", text)
    return run._replace(answer=status[1].lower() if status else None)


def both(problem: Path) -> tuple[Timing, Timing]:
    mine, peer = ours(problem), theirs(problem)
    if peer.answer not in (None, mine.answer):
        sys.exit(f"{problem.name}: the two programs do not give the same answer")
    return mine, peer


def print_total(name: str, pairs: list[tuple[Timing, Timing]]) -> None:
    cells = []
    for clock in ("wall", "cpu"):
        mine, peer = (sum(getattr(pair[side], clock) for pair in pairs) for side in (0, 1))
        finished = pairs and all(pair[1].answer is not None for pair in pairs)
        cells += [f"{mine:.2f}", *([f"{peer:.2f}", f"{mine / peer:.2f}"] if finished else ["no answer", ""])]
    print_row(name, *cells)


def mps(kinds: str, columns: list[Column], right: list[object], upper: int | None = None) -> str:
    lines = ["NAME generated", "ROWS", " N cost", *(f" {kind} r{i}" for i, kind in enumerate(kinds)), "COLUMNS"]
    for j, (cost, entries) in enumerate(columns):
        lines += [f" x{j} cost {cost}", *(f" x{j} r{i} {value}" for i, value in entries)]
    lines += ["RHS", *(f" rhs r{i} {value}" for i, value in enumerate(right))]
    if upper is not None:
        lines += ["BOUNDS", *(f" UP bound x{j} {upper}" for j in range(len(columns)))]
    return "\n".join([*lines, "ENDATA\n"])


def chain(links: int) -> str:
    """The least chance of reaching the end, where each of two moves goes on, restarts or fails: 2/(10^links + 1)."""
    moves = [(Fraction(1, 10), Fraction(9, 20)), (Fraction(9, 100), Fraction(91, 200))]
    columns: list[dict[int, Fraction]] = [{} for _ in range(links + 1)]
    for i in range(2 * links):
        on, back = moves[i % 2]
        for j, value in ((0, -back), (i // 2, 1), (i // 2 + 1, -on)):
            columns[j][i] = columns[j].get(i, 0) + value
    end = columns.pop()
    right = [-end.get(i, 0) for i in range(2 * links)]
    return mps("G" * 2 * links, [(int(j == 0), list(column.items())) for j, column in enumerate(columns)], right, 1)


def transport(rng: random.Random) -> str:
    """500 sources and 1,000 sinks, with full-precision floats."""
    columns = [(rng.random(), [(i, 1), (500 + j, 1)]) for i in range(500) for j in range(1000)]
    right = [rng.uniform(2, 4) for _ in range(500)] + [rng.uniform(0.5, 1.5) for _ in range(1000)]
    return mps("L" * 500 + "G" * 1000, columns, right)


def covering(rng: random.Random) -> str:
    """50,000 × 200,000, in a band, with integers below 100."""
    places = (sorted((j // 4 + step) % 50_000 for step in rng.sample(range(12), 5)) for j in range(200_000))
    columns = [(rng.randint(1, 99), [(i, rng.randint(1, 99)) for i in rows]) for rows in places]
    return mps("G" * 50_000, columns, [rng.randint(1, 99) for _ in range(50_000)])


def packing(rng: random.Random) -> str:
    """2,000 × 200,000, with no pattern, so that the basis fills in."""
    places = (sorted(rng.sample(range(2000), 5)) for _ in range(200_000))
    columns = [(-rng.randint(1, 99), [(i, rng.randint(1, 9)) for i in rows]) for rows in places]
    return mps("L" * 2000, columns, [rng.randint(100, 999) for _ in range(2000)])


def main(args: argparse.Namespace, problem: Path) -> None:
    archives = [path for folder in args.folders for path in sorted(folder.glob("*.mps.gz"))]
    archives = [path for path in archives if not args.only or path.name.removesuffix(".mps.gz") in args.only]
    if not archives:
        sys.exit("Give folders that hold Netlib's .mps.gz files. They are not part of this project.")
    problem.write_text(chain(2))
    both(problem)  # It warms the caches.

    print_heading("Problems", "certify, s", "QSopt_ex, s", "Ratio", "certify, CPU s", "QSopt_ex, CPU s", "Ratio")
    pairs = []
    for archive in archives:
        # Debian's esolver cannot read gzip, so both get the plain file.
        problem.write_bytes(gzip.decompress(archive.read_bytes()))
        pairs.append(pair := both(problem))
        if args.only or pair[1].answer is None or max(run.wall for run in pair) >= 1:
            print_total(f"{archive.parent.name}/{archive.name.removesuffix('.mps.gz')}", [pair])
    finished = [pair for pair in pairs if pair[1].answer is not None]
    slow, quick = ([pair for pair in finished if (pair[1].wall >= 1) == wanted] for wanted in (True, False))
    print_total(f"The {len(finished)} of {len(pairs)} that QSopt_ex finishes in {PEER_SECONDS} s", finished)
    print_total(f"The {len(slow)} of those that take it a second or more", slow)
    print_total(f"The other {len(quick)}", quick)
    problem.write_text(chain(200))
    print_total("A chain of 200 links, median of five", [sorted((both(problem) for _ in range(5)), key=ratio)[2]])

    if args.large:
        print()
        print_heading("A million nonzeros", "certify, s", "CPU s", "MiB", "Certificate, MB")
        for generate in (transport, covering, packing):
            problem.write_text(generate(random.Random(0)))
            run, size = ours(problem), problem.with_name("certificate.json").stat().st_size
            print_row(generate.__name__, f"{run.wall:.1f}", f"{run.cpu:.1f}", f"{run.mebibytes:.0f}", size // 10**6)


def ratio(pair: tuple[Timing, Timing]) -> float:
    return pair[0].wall / pair[1].wall


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--only", nargs="+", metavar="NAME")
    parser.add_argument("--large", action="store_true")
    arguments = parser.parse_args()
    if shutil.which("esolver") is None:
        sys.exit("esolver is not installed: it is in Debian's package qsopt-ex.")
    sys.set_int_max_str_digits(0)
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        main(arguments, Path(folder, "problem.mps"))
