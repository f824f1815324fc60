"""`python -S -m certify.audit FILE...` audits with no package installed."""

import gc
import sys

from .command import judge, judge_all, show
from .process import INTERRUPTED, Failure, Parser, conclude, fail, parsed, prepare_process, prepare_streams

if __name__ == "__main__":
    parser = Parser(prog="python -S -m certify.audit", description="Check certificates.")
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")
    prepare_process()
    prepare_streams()
    args = parsed(parser, sys.argv[1:])
    gc.set_threshold(200_000)  # An audit may make millions of objects, and no cycles to collect.
    try:
        sys.exit(conclude(lambda: show(judge_all(judge, args.files), args.json), args.json))
    except KeyboardInterrupt:
        sys.exit(fail(Failure(INTERRUPTED, "interrupted"), args.json))
