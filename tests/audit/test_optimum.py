import random
from fractions import Fraction
from itertools import chain, starmap
from operator import mul

import pytest
from sympy import primerange

from certify.audit import ratios
from certify.audit.exact import Matrix, scaled
from certify.audit.optimum import _values, multipliers_of, reduced_costs
from certify.audit.problem import Program
from tests.audit.documents import audit, changed, refusal, sample
from tests.audit.test_forgeries import FORGERIES


@pytest.mark.parametrize(
    ("name", "theorem"),
    [("optimal", "bounded_duality"), ("infeasible", "bounded_duality"), ("unbounded", "improving_ray")],
)
def test_the_verdict_names_its_one_theorem(name, theorem):
    _, line = audit(sample(name)).trusted
    assert line.endswith(f"[Coq: {theorem}]")


@pytest.mark.parametrize("name", ["optimal", "infeasible", "unbounded"])
def test_a_status_goes_with_just_its_own_witness(name):
    document = sample(name)
    witness, spare = document["witness"], "y" if name == "unbounded" else "ray"
    for wrong in (witness | {spare: []}, *({k: v for k, v in witness.items() if k != key} for key in witness)):
        assert refusal(document | {"witness": wrong}) == "shape"


@pytest.fixture(params=[0, ratios.SHORT_BITS], ids=["long", "short"])
def either_arithmetic(request, monkeypatch):
    monkeypatch.setattr(ratios, "SHORT_BITS", request.param)


@pytest.mark.usefixtures("either_arithmetic")
@pytest.mark.parametrize(("check", "forgery"), [case for case in FORGERIES if case[0].startswith("lp.")])
def test_each_forgery_is_refused_in_either_arithmetic(check, forgery):
    assert refusal(forgery) == check


@pytest.mark.usefixtures("either_arithmetic")
@pytest.mark.parametrize("seed", range(20))
def test_the_products_are_those_of_fractions(seed):
    generator = random.Random(seed)

    def vector(length):
        return [Fraction(generator.randint(-2, 2), generator.randint(1, 12)) for _ in range(length)]

    rows, c, x, y, weight = [vector(5) for _ in range(4)], vector(5), vector(5), vector(4), seed % 3 - 1
    A = Matrix.of([[*enumerate(row)] for row in rows], 5)
    assert A.nonzeros == sum(map(bool, chain(*rows)))
    program, form = Program(1, c, Fraction(), A, [], [], [], []), scaled if seed % 2 else list
    assert list(starmap(Fraction, _values(program, form(x)))) == [sum(map(mul, row, x)) for row in rows] + x
    costs = [weight * cost - sum(map(mul, column, y)) for cost, *column in zip(c, *rows, strict=True)]
    assert list(starmap(Fraction, reduced_costs(program, weight, form(y)))) == costs


def test_a_long_bound_is_not_charged_for_a_common_denominator():
    primes, m = list(primerange(480)), 45_000
    n, rows = len(primes), [{"columns": [i % len(primes)], "values": ["1"]} for i in range(m)]
    problem = {"sense": "min", "c": ["0"] * n, "constant": "0", "A": rows, "lower": ["0"] * n}
    problem |= {"row_lower": [None] * m, "row_upper": ["1"] * m, "upper": ["9" * 240_000] + [None] * (n - 1)}
    witness = {"x": [f"1/{p}" for p in primes], "y": ["0"] * m}
    assert refusal(changed("optimal", {"problem": problem, "witness": witness, "conclusion.objective": "0"})) is None


@pytest.mark.parametrize(("bits", "bottoms"), [(372, {6}), (373, {2, 3})])
def test_the_matrix_and_the_costs_count_as_length(bits, bottoms):
    c, free = [Fraction(2**bits), Fraction()], [None, None]
    program = Program(1, c, Fraction(), Matrix.of([[(0, 2**373)], [(1, 1)]], 2), free, free, free, free)
    assert {bottom for _, bottom in multipliers_of(program, 1, [Fraction(1, 2), Fraction(1, 3)])[:2]} == bottoms


@pytest.mark.parametrize("side", ["row_lower", "row_upper", "lower", "upper"])
@pytest.mark.parametrize(("bits", "bottoms"), [(700, {6}), (800, {2, 3})])
def test_beside_long_bounds_each_entry_keeps_its_denominator(side, bits, bottoms):
    v, free = [Fraction(1, 2), Fraction(1, 3)], [None, None]
    program = Program(1, [Fraction()] * 2, Fraction(), Matrix.of([[(0, 1)], [(1, 1)]], 2), free, free, free, free)
    program = program._replace(**{side: [Fraction(1, 2**400), Fraction(2 ** (bits - 400))]})
    assert {bottom for _, bottom in _values(program, v)[:2]} == bottoms
    assert {bottom for _, bottom in multipliers_of(program, 1, v)} == bottoms
