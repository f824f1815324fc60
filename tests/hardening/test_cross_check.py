"""The extracted checker agrees with the auditor, and its verdict says just what it proved."""

import json
import random
import subprocess
from itertools import islice

import pytest

from certify import prove_nonconvergence
from tests.audit import building, truth
from tests.audit.documents import GONE, NAMES, SAMPLES, changed, leaves, sample
from tests.audit.test_forgeries import FORGERIES
from tests.hardening.cross_check import CHECKER, comparison, cross_check, verdicts
from tests.hardening.fuzz_certificates import mutants, random_program

pytestmark = [pytest.mark.coq, pytest.mark.skipif(not CHECKER.exists(), reason="run `make checker` first")]

RAY = (SAMPLES / "v1-ray.json").read_bytes()


def encoded(document):
    return json.dumps(document, default=str).encode()


def agreed(files):
    reasons, disputed = cross_check(files)
    assert disputed == []
    return reasons


def check(*paths):
    run = subprocess.run([CHECKER, *paths], capture_output=True, text=True, timeout=600)
    return run.returncode, run.stdout


def test_the_samples_and_the_committed_proofs(root):
    files = [path.read_bytes() for path in (*SAMPLES.glob("*.json"), *(root / "proofs").glob("*.json"))]
    assert agreed(files) == {"both accept": len(files)}


def test_every_forgery():
    reasons = agreed(encoded(forgery) for _, forgery in FORGERIES)
    assert reasons.total() == len(FORGERIES)
    assert not reasons["both accept"]


@pytest.mark.parametrize("part", ["conditions", "theorem_4_1"])
def test_rubbish_in_any_field_of_the_thesiss_argument_is_invalid(part):
    paths = [path for path, _ in leaves(sample("conditions")) if path.startswith(f"witness.{part}.")]
    rubbish = [{path: value} for path in paths for value in ("-7", "rubbish", "n")]
    # The counterexample has neighbours that are as good.
    rubbish += [{path: "0"} for path in paths if "counterexample" not in path]
    rubbish.append({"conclusion.theorem_4_1": "true as printed"})
    assert agreed(encoded(changed("conditions", edit)) for edit in rubbish) == {"both refuse": len(rubbish)}


def test_numerators_are_compared_as_polynomials():
    def term(coefficient, *variables):
        return {"coefficient": coefficient, "variables": variables}

    start = [term("1/3", "mu"), term("2", "n", "sHs"), term("2/3", "mu"), term("0", "tHt")]
    lasts = [term("-2", "sHs", "n"), term("-2", "sHs", "n", "n"), term("-2", "sHt", "n")]
    files = [changed("conditions", {"witness.theorem_4_1.numerators.a1_tilde": [*start, last]}) for last in lasts]
    assert agreed(map(encoded, files)) == {"both accept": 1, "both refuse": 2}


@pytest.mark.parametrize("digits", [40, pytest.param(2600, marks=pytest.mark.slow)])
def test_both_arguments_are_checked_and_their_limits_intersected(digits):
    document = prove_nonconvergence(digits=digits).to_dict()
    edits = {"conditions.bounds.H_least": "0.2", "recurrence.contraction": "0.0001", "recurrence": GONE}
    files = [document, *(changed(document, {f"witness.{key}": value}) for key, value in edits.items())]
    assert verdicts([*map(encoded, files)]) == ["PROVED", "INVALID", "INVALID", "INVALID"]


def test_a_seeded_fuzz():
    reasons = agreed(islice(mutants(random.Random(1)), 1500))
    assert min(reasons["both accept"], reasons["both refuse"]) > 100


def reshaped(value, path=""):
    """Changes that drop, repeat, add or blank one part."""
    if isinstance(value, dict):
        yield {f"{path}extra": "1"}
    elif isinstance(value, list) and value:
        yield {path[:-1]: [*value, value[-1]]}
        yield {path[:-1]: [*value, "0"]}
    else:
        return
    for key, part in value.items() if isinstance(value, dict) else [(len(value) - 1, value[-1])]:
        yield from ({f"{path}{key}": other} for other in (GONE, None, 1, "1", []))
        yield from reshaped(part, f"{path}{key}.")


@pytest.mark.parametrize("name", NAMES)
def test_each_part_of_each_sample_out_of_shape(name):
    changes = [*reshaped(sample(name)), *({"format": f"certify-certificate/{k}"} for k in (1, 2, 3))]
    assert agreed(encoded(changed(name, change)) for change in changes)["both refuse"] > 50


def test_each_way_to_write_a_number_or_a_row():
    right = ["22.75", "022.750", "2275e-2", "0.2275E+2", "2275e-0002", "91/4", "182/008"]
    wrong = ["22.75 ", "22.75\n", "+22.75", "22.", ".5", "91/0", "-91/-4", "2_2.75", "0x16", "2275e-00002", "", "22.76"]
    files = [changed("optimal", {"conclusion.objective": text}) for text in right + wrong]
    rows = [([0, 1, 2, 3], 4), ([0, 1, 1, 3], 4), ([0, 1, 2, 3, 4], 5), ([0, 1, 2, 3], 5), ([0, 1, 2, -3], 4)]
    values = ["1", "2", "0", "1.5", "0"]
    files += [changed("optimal", {"problem.A.0": {"columns": js, "values": values[:k]}}) for js, k in rows]
    for bottom, top in [("2", "8"), ("002", "008"), ("02", "0x8"), ("-2", "-8"), ("0", "8"), ("2", "+8"), ("2", "8 ")]:
        x = {"denominator": bottom, "numerators": [top, "3", "5", "4"]}
        files.append(changed("optimal", {"format": "certify-certificate/2", "witness.x": x}))
    # 0b would begin a binary number in OCaml.
    x = {"denominator": "0b0", "numerators": ["2c0", "108", "1b8", "160"]}
    files.append(changed("optimal", {"format": "certify-certificate/2", "witness.x": x}))
    assert agreed(map(encoded, files))["both accept"] == len(right) + 4


def test_encodings_and_what_is_not_json():
    text = RAY.decode().replace("the thesis", "thèse 𝒯 \\ud800 \\uD83D\\uDE00 \\\\ud")
    encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"]
    right = [(lead + text).encode(encoding) for encoding in encodings for lead in ("", "\r\n", "\n")]
    right += [("\ufeff" + text).encode(f"utf-{bits}-be") for bits in (16, 32)]
    right.append(RAY.replace(b'"kind"', b'"\\u006bind"'))
    wrong = [b"", RAY + b"{}", RAY + b"/**/", b"[" * 1_000_000, text.encode("utf-16")[:-1], text.encode("utf-32")[:-2]]
    wrong += [RAY.replace(b"the thesis", bad) for bad in (b"\n", b"\xe8", b"\xc0\xaf", b"\xf5\x80\x80\x80", b"\\x")]
    wrong += [RAY.replace(b'"kind": "ray"', bad) for bad in (b'kind: "ray"', b'"kind": "ray", "kind": "ray"')]
    wrong += [RAY.replace(b": 3", b": " + bad) for bad in (b"3.0", b"03", b"NaN", b"3e0", b"9" * 30, b"3,")]
    assert agreed(right + wrong) == {"both accept": len(right), "both refuse": len(wrong)}


def test_embeddings_with_every_kind_of_bound_at_their_exact_floor():
    rng, files = random.Random(2), []
    while len(files) < 40:
        program = random_program(rng)[0]
        A = truth.embedding(program)
        document = building.ray(A.tolist(), *[[1] * A.shape[1]] * 2) | {"problem": {"embedding_of": program}}
        if best := truth.least_gap(json.dumps(document["problem"])):
            files += [changed(document, {"conclusion.gap_lower_bound": best + k * building.HAIR}) for k in (0, 1)]
    assert agreed(map(encoded, files)) == {"both accept": 20, "both refuse": 20}


@pytest.mark.parametrize(
    ("document", "word"),
    [
        (sample("ray"), "INVALID"),
        (sample("ray"), "UNDECIDED"),
        (sample("conditions"), "UNDECIDED"),
        (changed("optimal", {"conclusion.objective": "23"}), "PROVED"),
        (changed("optimal", {"conclusion.objective": "23"}), "UNDECIDED"),
        (changed("recurrence", {"conclusion.gap_lower_bound": "0.91"}), "PROVED"),
        (changed("conditions", {"conclusion.gap_lower_bound": "0.4902"}), "PROVED"),
        (changed("conditions", {"witness.conditions.bounds.H_least": "0.2"}), "PROVED"),
    ],
)
def test_a_disagreement_would_be_seen(document, word):
    assert comparison(encoded(document), word) is None


def test_the_headline_certificate_is_proved_whole(root):
    code, out = check(root / "proofs" / "thesis-contraction.json")
    assert code == 0
    assert "0.999, the gap is at least 0.490153654" in out
    assert "Theorem 4.1 is false as printed: T^2 s is not x at x = [1, 2], s = [1, 1], H = [[1, 0], [0, 1]]" in out
    assert "[1 mu_tilde, 1 mu, -1, -1 tHt, -1 sHs, 1 sHt]" in out


def test_the_exit_code_is_0_only_if_every_conclusion_is_proved(tmp_path):
    documents = {
        "false": changed("ray", {"conclusion.gap_lower_bound": "0.18"}),
        "false by conditions": changed("conditions", {"conclusion.gap_lower_bound": "0.4902"}),
        "endless": changed("recurrence", {"witness.recurrence.iteration": 999_999_999}),
        "endless rerun": changed("conditions", {"witness.conditions.iteration": 999_999_999}),
        "endless digits": changed("conditions", {"witness.conditions.precision": 999_999_999}),
    }
    for name, document in documents.items():
        (tmp_path / name).write_bytes(encoded(document))
    true = SAMPLES / "v1-ray.json"
    codes = [check(true, tmp_path / name, true)[0] for name in (*documents, "absent", ".")]
    assert codes == [1, 1, 3, 3, 3, 2, 2]
    assert (check(true)[0], check()[0]) == (0, 2)


def test_a_long_list_and_a_long_number_do_not_overflow_the_stack(tmp_path):
    n, long = 400_000, f"{10**4000 + 1}{'0' * 6000}/{3**8000}"
    program = {"sense": "min", "c": ["1"] * n, "constant": "0", "lower": ["0"] * n, "upper": [None] * n}
    program |= {"A": [["1"] * n], "row_lower": [long], "row_upper": [None]}
    witness = {"x": [long] + ["0"] * (n - 1), "y": ["1"]}
    optimum = building.document("optimum", {}, {"status": "optimal", "objective": long}, {})
    (tmp_path / "wide").write_bytes(encoded(optimum | {"problem": program, "witness": witness}))
    assert check(tmp_path / "wide")[0] == 0
