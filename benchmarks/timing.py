"""Timing whole processes, turn and turn about, so that a peer meets the same load."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).parent
CERTIFY = [sys.executable, "-m", "certify"]
# An installed package has its bytecode. One BLAS thread gives each side one core.
ENVIRONMENT = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
ENVIRONMENT["OPENBLAS_NUM_THREADS"] = "1"

Command = list[str | Path]


class Cost(NamedTuple):
    seconds: float
    mebibytes: float


def cost(command: Command) -> Cost:
    """Wall time and peak memory. A command that fails ends the benchmark."""
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, env=ENVIRONMENT, stdout=output, stderr=output)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
        if process.returncode:
            output.seek(0)
            sys.exit(f"{' '.join(map(str, command))} failed:\n{output.read().decode(errors='replace')}")
    return Cost(seconds, usage.ru_maxrss / 1024)


def compare(commands: list[Command], rounds: int) -> list[Cost]:
    """Each command's median time and greatest memory, after one round that warms the caches."""
    _, *measured = [[cost(command) for command in commands] for _ in range(rounds + 1)]
    return [
        Cost(statistics.median(run.seconds for run in runs), max(run.mebibytes for run in runs))
        for runs in zip(*measured, strict=True)
    ]


def netlib_files(default_names: str) -> dict[str, Path]:
    """The files that the command line names, as FOLDER [NAME...]."""
    if len(sys.argv) < 2:
        sys.exit("Give the folder that holds Netlib's .mps.gz files. They are not part of this project.")
    files = {name: Path(sys.argv[1], f"{name}.mps.gz") for name in sys.argv[2:] or default_names.split()}
    if missing := [path for path in files.values() if not path.is_file()]:
        sys.exit(f"There is no file {missing[0]}.")
    return files


def print_heading(*cells: str) -> None:
    print_row(*cells)
    print("|" + "---|" * len(cells))


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
