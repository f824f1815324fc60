"""Hold the Python auditor and the extracted checker against each other.

    python -m tests.hardening.cross_check --count 20000 --seed 1

It needs `make checker`. It exits 1 if they disagree, and leaves the files on which they do.
"""

import argparse
import json
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from itertools import islice
from pathlib import Path

from certify.audit import Invalid, audit_bytes
from tests.audit.documents import changed, leaves, refusal
from tests.hardening.fuzz_certificates import mutants

CHECKER = Path(__file__).parents[2] / "proofs" / "ocaml" / "build" / "certify-check"
BATCH = 1000


def reports(files):
    """All that the extracted checker says of each."""
    with tempfile.TemporaryDirectory() as folder:
        for k, data in enumerate(files):
            Path(folder, str(k)).write_bytes(data)
        run = subprocess.run([CHECKER, *map(str, range(len(files)))], cwd=folder, capture_output=True, timeout=900)
    found = re.split(r"^\d+: ", run.stdout.decode(), flags=re.MULTILINE)[1:]
    if len(found) != len(files) or run.stderr:
        raise AssertionError(f"the checker stopped at {files[len(found)][:2000]!r}: {run.stderr!r}")
    return found


def verdicts(files):
    """Its word on each, or LIMIT if it is undecided for the work that the file asks."""
    return ["LIMIT" if "limit on work" in report else report.partition("\n")[0] for report in reports(files)]


def comparison(data, word):
    """Why the two verdicts are consistent, or None if they are not."""
    if word == "LIMIT":
        return "past the extracted checker's limits"
    try:
        audit_bytes(data)
    except Invalid as error:
        if word == "INVALID":
            return "both refuse"
        if error.check == "limit":
            return "past the auditor's limits"
        return too_few_digits(json.loads(data)) if word == "PROVED" else None
    return "both accept" if word == "PROVED" else None


def too_few_digits(document):
    """The format lets each choose its own intervals, and Coq's keep a few more digits."""
    finer = {path: value + 20 for path, value in leaves(document) if path.endswith(".precision")}
    return "too few digits for the auditor" if finer and refusal(changed(document, finer)) is None else None


def cross_check(files):
    """A count of the reasons for agreement, and the files on which there is none."""
    reasons, disputed, files = Counter(), [], iter(files)
    while batch := list(islice(files, BATCH)):
        for data, word in zip(batch, verdicts(batch), strict=True):
            if reason := comparison(data, word):
                reasons[reason] += 1
            else:
                disputed.append((word, data))
    return reasons, disputed


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--count", type=int, default=20_000)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    reasons, disputed = cross_check(islice(mutants(random.Random(args.seed)), args.count))
    for reason, count in reasons.most_common():
        print(f"{count:9,} {reason}")
    for word, data in disputed:
        with tempfile.NamedTemporaryFile(prefix="cross-check-", suffix=".json", delete=False) as file:
            file.write(data)
        print(f"They disagree on {file.name}, where the extracted checker says {word}.")
    sys.exit(bool(disputed))


if __name__ == "__main__":
    main()
