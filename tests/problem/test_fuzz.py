import random
import runpy
from collections import Counter


def test_mutated_files_are_read_or_refused(root, tmp_path):
    fuzzer = runpy.run_path(str(root / "benchmarks/fuzz_problems.py"))
    rng, seeds, outcomes = random.Random(0), fuzzer["seed_files"](), Counter()
    for _ in range(1000):
        ending, data = fuzzer["mutant"](seeds, rng)
        (path := tmp_path / f"mutant{ending}").write_bytes(data)
        outcomes[fuzzer["outcome"](path)] += 1
    assert min(outcomes["read"], outcomes["refused"]) > 50
