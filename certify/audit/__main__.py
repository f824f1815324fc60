"""`python -S -m certify.audit FILE...` audits with no package installed."""

import argparse
import io
import sys

from .command import judge, judge_all, show

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -S -m certify.audit", description="Check certificates.")
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")
    args = parser.parse_args()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    sys.exit(show(judge_all(judge, args.files), args.json))
