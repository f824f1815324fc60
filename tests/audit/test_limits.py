"""Each limit of docs/mathematics/certificate-format.md, from both sides."""

from fractions import Fraction

import pytest

from certify.audit import Invalid, audit_bytes, conditions, exact, identities, intervals, problem, reading, recurrence
from tests.audit.documents import SAMPLES, changed, refusal

C, R, T = "witness.conditions.", "witness.recurrence.", "witness.theorem_4_1."
ONE = Fraction(1)
LONG = exact.Scaled([0, 2**1199, -1], 3)
WIDE = {"problem.A": [["1"] * 12], "problem.x0": ["1"] * 12, "problem.s0": ["1"] * 12}
WIDE |= {f"conclusion.{name}_limit": [["0", "1"]] * 12 for name in "xs"}


def is_refused(function, *arguments):
    try:
        function(*arguments)
    except Invalid as error:
        return error.check == "limit"
    return False


def test_the_limits_are_those_of_the_format():
    assert (reading.MAX_BYTES, reading.MAX_VALUES) == (536_870_912, 14_000_000)
    assert (reading.MAX_TEXT, reading.MAX_CHARACTERS, reading.MAX_HEXADECIMAL) == (1000, 250_000, 100_000)
    assert (reading.MAX_DIGITS, reading.MAX_SQUARES) == (400_000_000, 400_000_000_000)
    assert (exact.MAX_DENOMINATOR_BITS, exact.MAX_WORK) == (400_000, 2_000_000_000_000)
    assert (exact.MAX_INTEGER_WORK, exact.MAX_VECTOR_BITS) == (20_000_000_000_000, 4_000_000_000)
    assert (intervals.MAX_PRECISION, intervals.MAX_EXPONENT) == (6000, 99_999)
    assert (conditions.MAX_WORK, recurrence.MAX_WORK, identities.MAX_SIZE) == (10**10, 10**11, 8)


@pytest.mark.parametrize(
    ("module", "limit", "used", "work"),
    [
        (reading, "MAX_BYTES", 300, lambda: reading.parse_json(b" " * 298 + b"[]")),
        (reading, "MAX_VALUES", 301, lambda: reading.parse_json(b"[{}" + b",0" * 299 + b"]")),
        (reading, "MAX_DIGITS", 613, lambda: reading.read([reading.number], ["1e-300", "1", "1e-300"])),
        (reading, "MAX_SQUARES", 2 * 305**2 + 9, lambda: reading.read([reading.number], ["1E300", "1/3", "1E300"])),
        (exact, "MAX_DENOMINATOR_BITS", 303, lambda: exact.scaled([ONE / 2**300, ONE / 7])),
        (exact, "MAX_WORK", 3 * 1000**2, lambda: exact.reduced(exact.Scaled([1, 2, 3], 6))),
        (exact, "MAX_WORK", 3 * 1200**2, lambda: exact.reduced(LONG)),
        (exact, "MAX_WORK", 1500**2, lambda: exact.reduced(exact.Scaled([1], 2**1499))),
        (exact, "MAX_INTEGER_WORK", 3 * 100**2, lambda: exact.scaled([ONE] * 3)),
        (exact, "MAX_INTEGER_WORK", 2 * 701 * 801, lambda: exact.scaled([ONE / 2**700, ONE * 2**800])),
        (exact, "MAX_VECTOR_BITS", 2 * (701 + 801), lambda: exact.scaled([ONE / 2**700, ONE * 2**800])),
        (exact, "MAX_INTEGER_WORK", 3 * 1500 * 1200, lambda: exact.combine((2**1499, LONG))),
        (exact, "MAX_VECTOR_BITS", 3 * (1500 + 1200), lambda: exact.combine((2**1499, LONG))),
        (exact, "MAX_INTEGER_WORK", 3 * 1200 * 301, lambda: exact.dot(LONG, [ONE * 2**300] * 3)),
    ],
)
def test_a_limit_on_size_or_exact_work(module, limit, used, work, monkeypatch):
    for allowed in (used + 1, used, used - 1):
        monkeypatch.setattr(module, limit, allowed)
        assert is_refused(work) == (allowed < used)


@pytest.mark.parametrize(
    ("limit", "product", "length", "used"),
    [
        ("MAX_INTEGER_WORK", "times", 3, 15 * 1201 * 1101),
        ("MAX_INTEGER_WORK", "transposed_times", 5, 15 * 1201 * 1101),
        ("MAX_VECTOR_BITS", "times", 3, 5 * 2302),
        ("MAX_VECTOR_BITS", "transposed_times", 5, 3 * 2302),
    ],
)
def test_the_limits_on_a_product(limit, product, length, used, monkeypatch):
    A = exact.Matrix.of([[(j, ONE * 2**1200) for j in range(3)]] * 5, 3)
    for allowed in (used, used - 1):
        monkeypatch.setattr(exact, limit, allowed)
        assert is_refused(getattr(A, product), exact.Scaled([2**1100] * length, 1)) == (allowed < used)


def test_an_embedding_is_counted_before_it_is_built(monkeypatch):
    A = exact.Matrix.of([[(0, ONE), (1, ONE), (2, ONE)]], 3)
    program = problem.Program(1, [ONE] * 3, ONE, A, [-ONE], [ONE], [None, ONE, ONE], [None, ONE, None])
    # G has 9 entries, and M has 3 + 4 + 2 rows.
    for allowed, refused in ((63, False), (62, True)):
        monkeypatch.setattr(exact, "MAX_WORK", allowed * 1000**2)
        assert is_refused(problem.embedding, program) == refused


def test_an_embedding_is_weighed_before_it_is_built(monkeypatch):
    program = problem.Program(1, [ONE / 2**999], ONE, exact.Matrix.of([], 1), [], [], [ONE], [None])
    monkeypatch.setattr(problem.Matrix, "of", lambda *_: None)
    for allowed, refused in ((15 * 1001, False), (15 * 1001 - 1, True)):
        monkeypatch.setattr(exact, "MAX_VECTOR_BITS", allowed)
        assert is_refused(problem.embedding, program) == refused


@pytest.mark.parametrize(
    ("name", "module", "changes", "used"),
    [
        ("conditions", conditions, {}, 5 * 10**3 * 100**2),
        ("conditions", conditions, {C + "precision": 120, C + "iteration": 1}, 2 * 10**3 * 120**2),
        ("conditions", conditions, {"problem.A": [["1", "0", "0", "0"]] * 11}, 5 * 11**3 * 100**2),
        ("conditions", conditions, WIDE, 5 * 12**3 * 100**2),
        ("recurrence", recurrence, {}, 34 * 1000**2),
        ("recurrence", recurrence, {R + "precision": 6000, R + "iteration": 1}, 6000**2),
        ("recurrence", recurrence, {R + "precision": 1, R + "iteration": 1}, 1000**2),
    ],
)
def test_a_limit_on_a_rerun(name, module, changes, used, monkeypatch):
    for allowed in (used + 1, used, used - 1):
        monkeypatch.setattr(module, "MAX_WORK", allowed)
        assert (refusal(changed(name, changes)) == "limit") == (allowed < used)


@pytest.mark.parametrize(
    ("changes", "bits"),
    [
        ({"problem.x0.0": str(2**399)}, 4 * (400 + 1 + 1)),
        ({"problem.s0.0": str(2**399), "problem.phi": f"1/{2**99}"}, 4 * (1 + 400 + 100)),
    ],
)
@pytest.mark.parametrize(("p", "y", "longest"), [(2**199, 0, 200), (0, 2**295, 300)])
def test_the_limit_on_a_rays_scalars(changes, bits, p, y, longest, monkeypatch):
    witness = {"witness.p": ["0", "0", "0", "0"], "witness.y": ["0", str(y)], "problem.A.0": ["0"] * 4}
    document = changed("ray", {"format": "certify-certificate/2"} | witness | changes | {"witness.p.3": str(p)})
    used = 10 * (bits + longest) ** 2
    for allowed in (used, used - 1):
        monkeypatch.setattr(exact, "MAX_WORK", allowed)
        assert (refusal(document) == "limit") == (allowed < used)


def test_the_longest_of_each_thing_is_read():
    assert reading.text("x" * 1000) is reading.number("1" * 250_000) is reading.count(0) is None
    assert reading.numerator("f" * 100_000) is reading.denominator("f" * 100_000) is None
    assert reading.parse_json(b"999999999") == 999_999_999
    with pytest.raises(Invalid, match="neither"):
        reading.parse_json(b"1000000000")
    assert exact.is_short(Fraction(1 - 10**30, 10**30 - 2))
    nothing = {"coefficient": "0", "variables": ["n"] * 8}
    assert (
        refusal(changed("conditions", {T + "numerators.a2": [{"coefficient": "-1", "variables": []}, *[nothing] * 7]}))
        is None
    )


@pytest.mark.parametrize(("n", "check"), [(8, None), (9, "limit")])
def test_the_dimension_of_the_counterexample(n, check):
    H = [[str(int(i == j)) for j in range(n)] for i in range(n)]
    example = {"x": [str(i + 1) for i in range(n)], "s": ["1"] * n, "H": H}
    assert refusal(changed("conditions", {T + "counterexample": example})) == check


def test_an_interval_that_overflows_is_refused(monkeypatch):
    monkeypatch.setattr(intervals, "MAX_EXPONENT", 1)
    assert is_refused(audit_bytes, (SAMPLES / "v1-conditions.json").read_bytes())


@pytest.mark.parametrize("digits", [1, 5, 40])
def test_an_interval_that_underflows_still_encloses(digits):
    tiny = intervals.Precision(digits)(Fraction(1, 10**9000))
    for _ in range(4):
        tiny = tiny * tiny
    assert tiny.low == 0 < tiny.high
    assert (-tiny * tiny).low < 0 == (-tiny * tiny).high
