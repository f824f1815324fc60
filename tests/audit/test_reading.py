"""Files that are not certificates."""

import json
import random
import re
import sys
from fractions import Fraction

import pytest

from certify.audit import Invalid, audit_bytes, reading
from tests.audit.documents import GONE, SAMPLES, changed, leaves, refusal, sample

RAY = (SAMPLES / "v1-ray.json").read_bytes()
C, R, T = "witness.conditions.", "witness.recurrence.", "witness.theorem_4_1."


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"", "not JSON"),
        (RAY[:-9], "not JSON"),
        (RAY + b"{}", "not JSON"),
        (b"\xff\xfe\xff", "not JSON"),
        (b"[]", "not a certificate"),
        (b"{}", "not a certificate"),
        (b"[" * 100_000, "nested too deeply"),
        (b"[" * 200 + b"]" * 200, "not a certificate"),
        (b"[" + b"0," * reading.MAX_VALUES + b"0]", "values"),
        (RAY.replace(b'"kind": "ray"', b'"kind": "ray", "kind": "ray"'), "repeats a key"),
        *((RAY.replace(b": 3", b": " + token), "neither") for token in (b"NaN", b"3.0", b"1e999999999", b"9" * 5000)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_malformed_file_is_refused_with_its_cause(data, reason):
    with pytest.raises(Invalid, match=reason):
        audit_bytes(data)


@pytest.mark.parametrize(
    "value",
    ["1e999999999", "1e-99999", "1/0", "1/-2", "1_0", "٣", " 1", "1\n", "+1", ".5", "nan", "inf", "", "1" * 250_001, 1],
    ids=lambda value: ascii(value)[:12],
)
def test_only_plain_numbers_are_read(value):
    assert refusal(changed("ray", {"conclusion.gap_lower_bound": value})) == "format"


@pytest.mark.parametrize(
    ("name", "changes", "check"),
    [
        ("ray", {"format": "certify-certificate/4"}, "format"),
        ("ray", {"kind": "rays"}, "format"),
        ("ray", {"kind": ["ray"]}, "format"),
        ("ray", {"kind": "contraction"}, "format"),
        ("ray", {"conclusion.converges": "no"}, "format"),
        ("ray", {"problem.name": "x" * 1001}, "format"),
        ("ray", {"witness.x_index": True}, "format"),
        ("ray", {"witness.x_index": -1}, "format"),
        ("ray", {"witness.x_index": 4}, "shape"),
        ("ray", {"witness.s_index": 4}, "shape"),
        ("ray", {"witness.s_index": 5}, "shape"),
        ("ray", {"witness": []}, "format"),
        ("ray", {"witness.p": "1234"}, "format"),
        ("ray", {"problem.A.0": None}, "format"),
        ("ray", {"problem.x0": GONE}, "shape"),
        ("ray", {"problem.s0": GONE}, "shape"),
        ("ray", {"problem": {}}, "shape"),
        ("ray", {"problem": {"A": [[]], "x0": [], "s0": []}}, "shape"),
        *(("ray-embedded", {f"problem.{key}": []}, "shape") for key in ("A", "x0", "s0")),
        ("ray", {"problem.x0.1": "0"}, "problem.start"),
        ("ray", {"problem.s0.1": "0"}, "problem.start"),
        ("conditions", {C + "constants.AAT_least": "0"}, "constants.positive"),
        ("conditions", {C + "constants.s_squared": "-1/2"}, "constants.positive"),
        ("conditions", {C + "null_vector": ["3", "16", "0", "0"]}, "constants.null_vector"),
        ("conditions", {T + "numerators.a2": [{"coefficient": "0", "variables": ["n"] * k} for k in (0, 9)]}, "limit"),
        ("ray", {"problem.A": [], "witness.y": []}, "shape"),
        ("ray", {"problem.A.0": {"columns": [1, 0], "values": ["1", "1"]}}, "shape"),
        ("ray", {"problem.A.0": {"columns": [1, 1], "values": ["1", "1"]}}, "shape"),
        ("ray", {"problem.A.0": {"columns": [4], "values": ["1"]}}, "shape"),
        ("ray", {"problem.A.0": {"columns": [0, 1], "values": ["1"]}}, "shape"),
        ("ray", {"problem.embedding_of": sample("ray-embedded")["problem"]["embedding_of"]}, "shape"),
        ("ray", {"witness.p": [f"{k}e9999" for k in range(4000)]}, "limit"),
        ("ray", {"witness.p": ["1E-9999"] * 4000}, "limit"),
        ("ray", {"witness.p": ["1e+999"] * 400_000}, "limit"),
        ("ray", {"witness.p": [f"1/{10**4000 + k}{'0' * 27_000}1" for k in range(4)]}, "limit"),
        ("optimal", {"problem.sense": "maximise"}, "format"),
        ("optimal", {"conclusion.status": "solved"}, "shape"),
        ("optimal", {"conclusion.status": "unbounded"}, "shape"),
        ("infeasible", {"conclusion.objective": "0"}, "shape"),
        ("conditions", {"witness.conditions": GONE}, "shape"),
        ("conditions", {"conclusion.theorem_4_1": "true as printed"}, "shape"),
        ("conditions", {C + "iteration": 0}, "limit"),
        ("conditions", {C + "iteration": 10**8}, "limit"),
        ("conditions", {C + "precision": 0}, "limit"),
        ("conditions", {C + "precision": 5}, "constants.A_norm"),
        ("conditions", {C + "precision": 8}, "precision"),
        ("conditions", {C + "blocking_index": 4}, "shape"),
        ("conditions", {C + "bounds.next_H_least": "0"}, "bounds.positive"),
        ("conditions", {T + "counterexample.x": []}, "limit"),
        ("conditions", {T + "counterexample.x": ["1", "1"]}, "theorem-4.1.hypotheses"),
        ("conditions", {T + "numerators.a2": [{"coefficient": "0", "variables": []}] * 9}, "limit"),
        ("conditions", {T + "numerators.a2.0.variables": ["n"] * 9}, "limit"),
        ("conditions", {T + "numerators.a2.0.coefficient": "1e30"}, "limit"),
        ("conditions", {T + "counterexample.x.0": "1e-30"}, "limit"),
        ("conditions", {T + "counterexample.s.0": "-1e30"}, "limit"),
        ("conditions", {T + "counterexample.H.1.1": "1e31"}, "limit"),
        ("conditions", {T + "numerators.a2.0.variables": [["n"]]}, "format"),
        ("recurrence", {R + "iteration": 0}, "limit"),
        ("recurrence", {R + "iteration": 100_001}, "limit"),
        ("recurrence", {R + "precision": 6001}, "limit"),
        ("recurrence", {R + "contraction": "1"}, "shape"),
        ("recurrence", {"problem.A": [["1", "-1/2", "0", "0"]], R + "y": ["0"]}, "shape"),
    ],
    ids=lambda value: next(iter(value)) if isinstance(value, dict) else value,
)
def test_a_wrong_shape_or_size_is_refused(name, changes, check):
    assert refusal(changed(name, changes)) == check


@pytest.mark.parametrize("name", ["ray", "ray-embedded", "recurrence", "conditions", "optimal", "unbounded"])
def test_nothing_but_a_label_can_be_left_out(name):
    """That includes the last entry of each list, which `zip` would pass over."""
    document = sample(name)
    paths = {path.rsplit(".", cut)[0] for path, _ in leaves(document) for cut in range(3)}
    last = [path for path in paths if not path[-1].isdigit() or f"{path[:-1]}{int(path[-1]) + 1}" not in paths]
    accepted = [path for path in last if not refusal(changed(document, {path: GONE}))]
    assert {path.rsplit(".", 1)[1] for path in accepted} <= {"name", "row_names", "column_names"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_a_certificate_that_an_editor_saved_again_is_read(encoding):
    text = json.dumps(sample("ray"), indent="\t", sort_keys=True).replace("\n", "\r\n")
    assert audit_bytes(text.encode(encoding)).statement == audit_bytes(RAY).statement


def test_numbers_past_pythons_limit_on_digits_are_read():
    assert refusal(changed("ray", {"conclusion.gap_lower_bound": f"{'1' * 6000}/{'9' * 6000}"})) is None


@pytest.mark.parametrize("length", [1, 2, 319, 320, 321, 639, 640, 641, 1280, 1281, 2000])
def test_a_number_is_read_exactly_under_pythons_strictest_limit_on_digits(length):
    a, b = ("".join(random.Random(length + k).choices("0123456789", k=length - 1)) + "7" for k in (0, 1))
    forms = [a, "0" * length + b, f"{a}/{b}", f"{a}/00{b}", f"{a}.{b}", f"0.{b}e+12", f"{a}E-0700", f"{a}.{b}e3"]
    texts = [*forms, *(f"-{form}" for form in forms)]
    expected, usual = list(map(Fraction, texts)), sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(640)
    try:
        assert reading.read([reading.number], texts) == expected
    finally:
        sys.set_int_max_str_digits(usual)


ROW = {"columns": [0, 3], "values": ["1", "2"]}


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        (ROW | {"values": ["1", "two"]}, ".values[1] must be a number"),
        (ROW | {"values": [["1"], "2"]}, ".values[0] must be a number"),
        (ROW | {"columns": [1, True]}, ".columns[1] must be a whole number"),
        (ROW | {"columns": [-1, 1]}, ".columns[0] must be a whole number"),
        (ROW | {"columns": None}, ".columns must be an array"),
        (ROW | {"name": "r"}, " has the unknown key 'name'"),
        ({"columns": []}, " lacks the key 'values'"),
        (["1", "2", None, "4"], "[2] must be a number"),
        ("1", " must be an array"),
    ],
)
@pytest.mark.parametrize("place", range(6))
@pytest.mark.parametrize("batch", [2, reading.BATCH])
def test_a_fault_in_any_row_is_found_and_placed(row, fault, place, batch, monkeypatch):
    monkeypatch.setattr(reading, "BATCH", batch)
    rows = [ROW, [], {"columns": [], "values": []}, ["1"] * 4, ROW]
    rows.insert(place, row)
    with pytest.raises(Invalid, match=re.escape(f"certificate.problem.A[{place}]{fault}")):
        audit_bytes(json.dumps(changed("ray", {"problem.A": rows})).encode())


@pytest.mark.parametrize("other", [[], "", None, 0, ["a"]])
def test_each_entry_must_be_an_object_though_no_key_is_needed(other):
    with pytest.raises(Invalid, match=re.escape("certificate[1] must be an object")):
        reading.read([{"a?": reading.text}], [{"a": "x"}, other, {}])
