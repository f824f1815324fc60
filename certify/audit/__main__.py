"""`python -S -m certify.audit FILE...` audits with no package installed."""

import argparse
import gc
import io
import signal
import sys

from .command import judge, judge_all, show

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -S -m certify.audit", description="Check certificates.")
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")
    args = parser.parse_args()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    gc.set_threshold(200_000)  # An audit may make millions of objects, and no cycles to collect.
    try:
        outcomes = judge_all(judge, args.files)
    except KeyboardInterrupt:
        sys.exit(130)
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # A closed pipe then ends it quietly.
    sys.exit(show(outcomes, args.json))
