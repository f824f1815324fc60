"""Each seeded program is traced to the same values, or refused for its real cause."""

import re
import runpy
from collections import Counter

import pytest

from certify import InputError
from certify.tracing.calls import UserFunction
from certify.tracing.comparison import compare
from certify.tracing.tracer import trace
from tests.tracing.programs import source
from tests.tracing.reading import arguments, in_floats

# What a refusal says, and what the line that it names must hold.
CAUSES = {
    "an array of plain floats": r"\b[pP]\d*\b|array \*= factor",
    "an array that was made outside the function": r"\b[pP]\d*\b",
    "numpy.copyto cannot be traced": r"copyto\(p",
    "may share its entries": r"\bS\d*\b",
    "more than 256 paths": r"if |positive_part|min\(",
}


def outcome(seed, folder):
    text, path = source(seed), folder / f"program_{seed}.py"
    path.write_text(text)
    user = UserFunction(runpy.run_path(str(path), run_name="program")["program"])
    points = [arguments(k) for k in range(5)]
    try:
        expected = [user.at(*point) for point in points]
    except InputError:
        return "fails in float64"
    try:
        formula = trace(user, *points[0])
    except InputError as refusal:
        cause = next((cause for cause in CAUSES if cause in str(refusal)), None)
        assert cause, f"{refusal}\n{text}"
        named = text.splitlines()[int(re.search(r"line (\d+)", str(refusal))[1]) - 1]
        assert re.search(CAUSES[cause], named), f"{refusal}\n{text}"
        return cause
    found = [in_floats(formula, *point) for point in points]
    if all(abs(a - b).max() <= 1e-9 * abs(b).max() for a, b in zip(found, expected, strict=True)):
        return "traced"
    # No stand-in can hide an array's type, so it falls to the comparison to see that.
    assert re.search(r"\.dtype|type\(", text), text
    with pytest.raises(InputError, match="treat every type of array alike"):
        for point in points:
            compare(user, formula, *point, "there")
    return "a type test"


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seeds", [range(30), pytest.param(range(30, 1500), marks=pytest.mark.slow)], ids=str)
def test_seeded_programs(seeds, tmp_path):
    outcomes = Counter(outcome(seed, tmp_path) for seed in seeds)
    print(outcomes)
    assert outcomes["traced"] > 0.7 * len(seeds)
    assert outcomes["an array of plain floats"] and outcomes["a type test"]
