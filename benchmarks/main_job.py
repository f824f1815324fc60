"""The main job, audit included, beside `import flint` and beside Octave's check of Conditions 1 and 2."""

import shutil
import sys
import tempfile

from timing import CERTIFY, HERE, Command, compare, print_heading, print_row

with tempfile.TemporaryDirectory() as folder:
    commands: dict[str, Command] = {
        "`python -m certify nonconvergence`": [*CERTIFY, "nonconvergence", "-o", f"{folder}/c.json"],
        '`python -c "import flint"`': [sys.executable, "-c", "import flint"],
    }
    if shutil.which("octave-cli"):
        commands["Octave, Conditions 1 and 2 alone"] = ["octave-cli", "--norc", "--quiet", HERE / "conditions.m"]
    else:
        print("Octave is left out: install Debian's octave and octave-interval.", file=sys.stderr)
    costs = compare(list(commands.values()), rounds=21)

print_heading("Command", "Seconds", "MiB", "Main job ÷ this")
for name, (seconds, memory) in zip(commands, costs, strict=True):
    print_row(name, f"{seconds:.3f}", f"{memory:.0f}", f"{costs[0].seconds / seconds:.3f}")
