"""What the releases so far have promised. Add to these lists at each release, and never take from them."""

import hashlib
import inspect
import json
import re
import shutil
from fractions import Fraction
from operator import attrgetter
from pathlib import Path

import pytest

import certify
import certify.claims
import certify.cli

ROOT = Path(__file__).parents[1]
PROOFS, EXAMPLES = ROOT / "proofs", ROOT / "examples"
CALLS = [
    "Problem(A, x0=None, s0=None, *, b=None, c=None, step_fraction=None, name='')",
    "Problem.from_linprog(c, A_ub=None, b_ub=None, A_eq=None, b_eq=None, bounds=(0, None), *, maximise=False)",
    "read_problem(path, *, maximise=None, constant=None, infinity=None, negative_upper=None, objective_row=None, "
    "rhs_set=None, ranges_set=None, bounds_set=None, written_by=None)",
    "thesis_example()",
    "prove_nonconvergence(problem=None, *, route=None, step_fraction=None, digits=None, arithmetic='ball', "
    "precision=128, max_precision=None, scaling=None, phi=None, radius=None, time_limit=None)",
    "is_about_scaling(certificate, scaling)",
    "verify_solution(problem, x, *, tolerance=Fraction(1, 10**6))",
    "Certificate(content, steps=())",
    "Converges(certificate)",
    "cli.main(argv=None, *, supervised=False)",
    "cli.launch()",
    "prove_optimum(problem=None, *, max_precision=32768, time_limit=600)",
    "load_certificate(path)",
    "run(problem=None, algorithm='3.1', *, scaling=None, step=None, epsilon=None, step_fraction=None, gamma=None, "
    "rho=None, xi=None, phi=None, lambda_plus=None, lambda_minus=None, arithmetic=None, precision=None, "
    "max_iterations=5000, verify=False)",
    *(f"Certificate.{call}" for call in ("is_about(self, problem)", "save(self, path)", "to_dict(self)")),
    "claims.check(claim, *, counterexample=None, example=None)",
    *(f"claims.{call}" for call in ("diag(v)", "total(v)", "form(M, C)", "size(like)")),
    *(f"claims.{name}(term)" for name in ("log", "norm", "sqrt")),
    *(f"claims.Proof.{name}(self, names, dimension='n')" for name in ("vectors", "symmetric")),
    *(f"claims.Proof.{name}(self, goal, *reasons)" for name in ("have", "conclude")),
    *(f"claims.Proof.{call}" for call in ("scalars(self, names)", "given(self, *hypotheses)", "contrary(self, goal)")),
    "claims.Proof.matrices(self, names, rows='n', columns='n')",
    "claims.Proof.use(self, source, part='', /, **values)",
    "claims.Proof.contradiction(self, *reasons)",
]
FIGURES = "iteration gap step potential psi mu_mu_tilde beta_2 beta_inf beta_inf_minus beta_mu_mu_tilde"
CLAIM_KEYS = (
    "id renamed_to verdict checked checked_part unchecked recorded statement numbered fault remark formal_statement "
    "reading evidence depends_on cited_results textbook_facts coq correction see_also"
)
READING = (
    "--maximise --maximize --minimise --minimize --constant --infinity --negative-upper --objective-row --rhs-set "
    "--ranges-set --bounds-set --written-by"
)
STEPS = "steps steps.name steps.verdict steps.detail steps.rests_on"
# A command, then its options with their choices, then the keys of its --json. `a.b` is a key of each entry of a list.
COMMANDS = {
    "nonconvergence": (
        f"{READING} --step-fraction --route contraction ray --digits --arithmetic exact ball interval float "
        "--precision --max-precision --scaling --phi --radius -o --output",
        f"route embedded certificate gap_lower_bound gap_limit statement notes {STEPS}",
    ),
    "audit ray.json": (
        f"{READING} --problem --scaling",
        "notes files.file files.verdict files.kind files.statement files.trusted files.notes",
    ),
    "identities": ("", "coefficients.name coefficients.derived coefficients.as_printed point printed corrected"),
    "table": (
        "--arithmetic exact ball interval float --precision",
        "disagreements entries.row entries.iteration entries.printed entries.low entries.high entries.agrees",
    ),
    "run --algorithm 3.1": (
        f"{READING} --algorithm --scaling --step fraction ellipsoid potential --epsilon --step-fraction --gamma --rho "
        "--xi --phi --lambda-plus --lambda-minus --arithmetic float rounded exact ball interval --precision "
        "--max-iterations --verify --csv --plot",
        "status reason iterations algorithm problem embedded notes variables settings verified "
        + " ".join(f"iterates.{name}" for name in FIGURES.split()),
    ),
    "optimum": (
        f"{READING} -o --output --max-precision",
        "status objective certificate statement solution reduced_costs duals farkas_multipliers feasible_point ray "
        f"notes {STEPS}",
    ),
    "verify workshop.mps workshop.sol": (
        f"{READING} --tolerance -o --output",
        "claim status reason violated largest_violation objective objective_error optimum tolerance certificate notes",
    ),
    "claims lemma-3.12": (
        "--errata",
        "checked as_recorded " + " ".join(f"claims.{name}" for name in CLAIM_KEYS.split()),
    ),
    "export ray.json --coq -o p.v": ("--coq -o --output", "file theorem gap_lower_bound embedded"),
    "export optimal.json --vipr -o p.vipr": ("--vipr", "file status"),
    "report ray.json -o p.tex": ("-o --output", "kind file format statement"),
}


@pytest.mark.parametrize("call", CALLS, ids=lambda call: call.partition("(")[0])
def test_each_call_keeps_its_arguments_and_any_new_one_is_optional(call):
    name, arguments = call[:-1].split("(", 1)
    released = list(inspect.signature(eval(f"lambda {arguments}: 0", {"Fraction": Fraction})).parameters.values())
    today = [p.replace(annotation=p.empty) for p in inspect.signature(attrgetter(name)(certify)).parameters.values()]
    assert [p for p in today if p in released] == released
    assert all(p.default is not p.empty or p.kind == p.VAR_KEYWORD for p in today if p not in released)
    positional = [p for p in released if p.kind < p.VAR_POSITIONAL]
    assert today[: len(positional)] == positional


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command.split()[0])
def test_each_command_keeps_its_options_and_its_json(cli, command):
    options, keys = COMMANDS[command]
    offered = re.findall(r"[\w-]+", cli(command.split()[0], "--help")[1])
    assert {"--json", "--time-limit", *options.split()} <= set(offered)
    shutil.copytree(EXAMPLES, ".", dirs_exist_ok=True)
    shutil.copy(PROOFS / "thesis-ray.json", "ray.json")
    shutil.copy(ROOT / "tests/samples/certificates/v1-optimal.json", "optimal.json")
    code, out, _ = cli(*command.split(), "--json")
    result = json.loads(out)
    records = {name: value[0] for name, value in result.items() if isinstance(value, list) and value}
    nested = [f"{name}.{key}" for name, record in records.items() if isinstance(record, dict) for key in record]
    assert code == 0
    assert {"verdict", *keys.split()} <= {*result, *nested}


def test_each_result_keeps_its_attributes():
    certificate, run = certify.prove_nonconvergence(), certify.run()
    promised = [
        (certificate, "kind statement trusted gap_lower_bound gap_limit x_limit s_limit status objective solution"),
        (certificate, "duals reduced_costs row_names column_names notes verdict"),
        (certificate.steps[0], "name verdict detail rests_on"),
        (certify.Converges(certificate), "certificate"),
        (run, "status verdict reason iterations verified problem algorithm settings iterates witness"),
        (run.iterates[0], f"{FIGURES} x s H"),
        (run.problem, "program A A.dense A.shape x0 s0 embedded step_fraction name notes choices"),
        (run.problem.program, "maximise c constant A row_lower row_upper lower upper row_names column_names"),
        (
            certify.verify_solution(run.problem, run.problem.x0),
            "verdict claim reason status optimum largest_violation violated objective objective_error notes "
            "certificate",
        ),
        (certify.claims.check("lemma-3.12"), "verdict statement evidence sources checked part vacuous trusted"),
    ]
    for result, names in promised:
        attrgetter(*names.split())(result)
    kinds = certify.Certificate, certify.Run, certify.Problem, certify.Verification, certify.claims.Finding
    assert set(kinds) <= {type(result) for result, _ in promised}


def test_each_error_keeps_its_family_and_its_exit_code():
    errors = certify.InvalidCertificate, certify.Converges, certify.InputError, certify.Undecided
    assert [error.exit_code for error in errors] == [1, 1, 2, 3]
    assert issubclass(certify.InputError, ValueError)
    assert issubclass(certify.Converges, certify.Undecided)
    assert issubclass(certify.ReadingWarning, UserWarning)


def test_each_claim_keeps_its_id(cli):
    released = [name for path in ROOT.glob("tests/samples/claim-ids*.txt") for name in path.read_text().split()]
    code, out, _ = cli("claims", *released, "--json")
    assert (code, len(json.loads(out)["claims"])) == (0, len(released))


@pytest.mark.parametrize(
    ("name", "digest"), [("thesis-contraction", "5c94624c3d6ad9cb"), ("thesis-ray", "bb26070432a08a3f")]
)
def test_the_committed_certificates_keep_their_bytes(name, digest):
    assert hashlib.sha256((PROOFS / f"{name}.json").read_bytes()).hexdigest().startswith(digest)
