"""`certify table`."""

import argparse
from itertools import chain, groupby

from certify.arithmetic import NAMES
from certify.cli.common import print_json
from certify.errors import Undecided
from certify.provers.conditions.table import ITERATIONS, RECORDED_DISAGREEMENTS, Entry, disagreements, recomputed_table
from certify.rationals import text_above, text_below, text_near
from certify.wording import aligned


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--arithmetic", choices=NAMES, default="ball", help="float only illustrates (default: ball)")
    parser.add_argument("--precision", type=int, default=128, metavar="BITS", help="to start with (default: 128)")


def main(args: argparse.Namespace) -> int:
    entries = recomputed_table(args.arithmetic, args.precision)
    found = disagreements(entries)
    if not args.json:
        _print(entries)
    if args.arithmetic == "float":
        raise Undecided("float64 only illustrates: the marks above decide nothing")
    if args.json:
        listed = [e._asdict() | {"low": text_below(e.low, 12), "high": text_above(e.high, 12)} for e in entries]
        print_json({"verdict": "refuted" if found else "proved", "disagreements": found, "entries": listed})
    return 0 if found == RECORDED_DISAGREEMENTS else 1


def _print(entries: list[Entry]) -> None:
    iterations = [cell for k in range(1, ITERATIONS + 1) for cell in (f"iteration {k}", "")]
    rows = [["", *iterations], ["", *["printed", "recomputed"] * ITERATIONS]]
    for row, group in groupby(entries, lambda entry: entry.row):
        pairs = ((entry.printed or "missing", text_near(entry.low, 7) + " *" * (not entry.agrees)) for entry in group)
        rows.append([row, *chain(*pairs)])
    print(*aligned(rows, "<" + "><" * ITERATIONS), sep="\n")
    wrong = sum(not entry.agrees for entry in entries)
    print(f"\n* {wrong} of {len(entries)} entries disagree: missing, or off by over half a unit of the last digit.")
