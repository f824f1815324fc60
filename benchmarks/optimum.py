"""`certify optimum` beside QSopt_ex's `esolver` and SoPlex, as whole processes, one at a time.

Every FOLDER/*.mps.gz or *.mps.bz2 is unpacked and run once by each, and the answers must agree. A peer is cut off
after 60 s of processor time, and then counts as 60 s. certify's time counts in full.
"""

import argparse
import bz2
import gzip
import math
import os
import random
import re
import resource
import shutil
import signal
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import NamedTuple

from timing import CERTIFY, ENVIRONMENT, Command, print_heading, print_row

from certify import read_problem

PEER_SECONDS = 60
UNPACK = {".gz": gzip.decompress, ".bz2": bz2.decompress}

# The cost, and the entries as (row, value).
Column = tuple[object, list[tuple[int, object]]]


class Timing(NamedTuple):
    """`answer` is the optimal value, the status, "cut off", or None if there was none."""

    wall: float
    cpu: float
    mebibytes: float
    answer: Fraction | float | str | None = None


CUT_OFF = Timing(PEER_SECONDS, PEER_SECONDS, 0, "cut off")


def timed(command: Command, limit: int = resource.RLIM_INFINITY) -> tuple[Timing, str]:
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as output:
        start, limited = time.perf_counter(), partial(resource.setrlimit, resource.RLIMIT_CPU, (limit, limit))
        process = subprocess.Popen(command, env=ENVIRONMENT, stdout=output, stderr=output, preexec_fn=limited)
        _, status, usage = os.wait4(process.pid, 0)
        wall, process.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
        run = Timing(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)
        output.seek(0)
        return CUT_OFF if process.returncode == -signal.SIGKILL and run.cpu > 0.9 * limit > 0 else run, output.read()


def ours(problem: Path) -> Timing:
    run, output = timed([*CERTIFY, "optimum", problem, "-o", problem.with_name("certificate.json")])
    if "PROVED and audited" not in output:
        sys.exit(f"certify did not decide the problem:\n{output}")
    value = re.search(r"^Objective: (\S+)", output, re.MULTILINE)
    return run._replace(answer=Fraction(value[1]) if value else re.findall(r"Status: (\w+)", output)[0])


def qsopt(problem: Path) -> Timing:
    """It writes its exact solution to a file, which is the only place where it gives the exact value."""
    (solution := problem.with_name("esolver.sol")).write_text("")
    run, _ = timed(["esolver", "-O", solution, problem], PEER_SECONDS)
    if run is CUT_OFF:
        return run
    if value := re.search(r"Value = ([-\d/]+)\n", text := solution.read_text()):
        # esolver leaves out the objective's constant term.
        return run._replace(answer=Fraction(value[1]) + read_problem(problem).program.constant)
    # It cuts a very long value short, which leaves only the status.
    status = re.search(r"status = (OPTIMAL|INFEASIBLE|UNBOUNDED)", text)
    return run._replace(answer=status[1].lower() if status else None)


def soplex(program: str, settings: str, problem: Path) -> Timing:
    """It writes no solution, and prints nine digits of the value."""
    run, output = timed([program, f"--loadset={settings}", problem], PEER_SECONDS)
    if run is CUT_OFF or not (status := re.search(r"problem is solved \[(\w+)\]", output)):
        return run
    is_optimal = status[1] == "optimal"
    return run._replace(answer=float(re.findall(r"Objective value +: (\S+)", output)[-1]) if is_optimal else status[1])


def agree(mine: Timing, peer: Timing) -> bool:
    if isinstance(peer.answer, float) and isinstance(mine.answer, Fraction):
        return math.isclose(mine.answer, peer.answer, rel_tol=1e-8)
    return peer.answer in (None, CUT_OFF.answer, mine.answer, "optimal" if isinstance(mine.answer, Fraction) else None)


def remembered(peer: Callable[[Path], Timing], problem: Path, key: str, memory: Path | None) -> Timing:
    """A run that was once cut off is not made again."""
    if memory and memory.exists() and key in memory.read_text().splitlines():
        return CUT_OFF
    if (run := peer(problem)) is CUT_OFF and memory:
        with memory.open("a") as file:
            print(key, file=file)
    return run


def print_summary(results: dict[str, tuple[Timing, Timing]]) -> None:
    """Of certify's run and the quicker peer's, by problem."""
    for clock, called in (("wall", "Wall"), ("cpu", "Processor")):
        times = {name: [getattr(run, clock) for run in runs] for name, runs in results.items()}
        ratios = {name: mine / peer for name, (mine, peer) in times.items()}
        slow = [name for name, (mine, peer) in times.items() if mine > 3 * peer + 1]
        worst, totals = max(ratios, key=ratios.get), map(sum, zip(*times.values(), strict=True))
        print(f"\n{called} time on {len(times)} problems: {' s against '.join(f'{total:.1f}' for total in totals)} s.")
        print(f"Geometric mean {statistics.geometric_mean(ratios.values()):.2f}, worst {ratios[worst]:.2f} ({worst}).")
        print(f"Past three times the quicker peer plus a second: {', '.join(slow) or 'none'}.")


def mps(kinds: str, columns: list[Column], right: list[object], upper: int | None = None) -> str:
    lines = ["NAME generated", "ROWS", " N cost", *(f" {kind} r{i}" for i, kind in enumerate(kinds)), "COLUMNS"]
    for j, (cost, entries) in enumerate(columns):
        lines += [f" x{j} cost {cost}", *(f" x{j} r{i} {value}" for i, value in entries)]
    lines += ["RHS", *(f" rhs r{i} {value}" for i, value in enumerate(right))]
    if upper is not None:
        lines += ["BOUNDS", *(f" UP bound x{j} {upper}" for j in range(len(columns)))]
    return "\n".join([*lines, "ENDATA\n"])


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
    archives = {path: path.name.split(".mps")[0] for folder in args.folders for path in sorted(folder.glob("*.mps.*"))}
    peers = {"QSopt_ex": qsopt} | ({"SoPlex": partial(soplex, *args.soplex)} if args.soplex else {})
    problem.write_text(mps("G", [(1, [(0, 1)])], [1]))
    ours(problem)  # It warms the caches.

    print_heading("Problem", "certify, s", "CPU s", "MiB", *(f"{peer}, s" for peer in peers), "Ratio")
    results = {}
    for archive, name in archives.items():
        if archive.suffix not in UNPACK or name not in (args.only or [name]):
            continue
        problem.write_bytes(UNPACK[archive.suffix](archive.read_bytes()))
        mine = ours(problem)
        runs = [remembered(run, problem, f"{peer} {archive}", args.cut_off) for peer, run in peers.items()]
        if not all(agree(mine, run) for run in runs):
            sys.exit(f"{name}: the answers differ")
        # A peer fails at once on a file that it cannot read, so such a time does not count.
        quicker = min((run for run in runs if run.answer is not None), key=lambda run: run.wall, default=None)
        cells = ["none" if run.answer is None else "cut off" if run is CUT_OFF else f"{run.wall:.2f}" for run in runs]
        ratio = f"{mine.wall / quicker.wall:.2f}" if quicker else ""
        print_row(name, f"{mine.wall:.2f}", f"{mine.cpu:.2f}", f"{mine.mebibytes:.0f}", *cells, ratio)
        results |= {f"{archive.parent.name}/{name}": (mine, quicker)} if quicker else {}
    if results:
        print_summary(results)

    if args.large:
        print()
        print_heading("A million nonzeros", "certify, s", "CPU s", "MiB", "Certificate, MB")
        for generate in (transport, covering, packing):
            problem.write_text(generate(random.Random(0)))
            run, size = ours(problem), problem.with_name("certificate.json").stat().st_size
            print_row(generate.__name__, f"{run.wall:.1f}", f"{run.cpu:.1f}", f"{run.mebibytes:.0f}", size // 10**6)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="*", type=Path, metavar="FOLDER")
    parser.add_argument("--only", nargs="+", metavar="NAME")
    parser.add_argument("--soplex", nargs=2, metavar=("PROGRAM", "SETTINGS"), help="its binary, and its exact.set")
    parser.add_argument("--cut-off", type=Path, metavar="FILE", help="a list of the runs that were cut off, to add to")
    parser.add_argument("--large", action="store_true", help="add three programs of a million nonzeros, with no peer")
    arguments = parser.parse_args()
    if shutil.which("esolver") is None:
        sys.exit("esolver is not installed: it is in Debian's package qsopt-ex.")
    sys.set_int_max_str_digits(0)
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        main(arguments, Path(folder, "problem.mps"))
