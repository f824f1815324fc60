"""The search decides every program, whatever HiGHS says. The oracle is Fourier–Motzkin elimination."""

import random
from collections import Counter
from fractions import Fraction
from itertools import islice

import pytest

from certify import Problem, prove_optimum
from certify.arithmetic.linear import equations
from certify.arithmetic.sparse import SparseMatrix
from certify.provers.optimum import highs
from certify.provers.optimum.exact_program import ExactProgram
from certify.provers.optimum.floats import Arrays
from certify.provers.optimum.simplex import pivots
from certify.provers.optimum.vertex import Vertex


def oracle(program):
    """Project the inequalities row·[1, t, x] ≥ 0 onto t, which bounds the cost from above."""
    n, sign = program.A.width, -1 if program.maximise else 1
    forms = program.A.dense() + [[int(j == k) for j in range(n)] for k in range(n)]
    rows = {(0, 1, *(-sign * c for c in program.c))}
    for side, bounds in ((1, program.row_lower + program.lower), (-1, program.row_upper + program.upper)):
        limited = [(form, bound) for form, bound in zip(forms, bounds, strict=True) if bound is not None]
        rows |= {(-side * bound, 0, *(side * a for a in form)) for form, bound in limited}
    for _ in range(n):
        above, below = ([[Fraction(a) / abs(r[-1]) for a in r[:-1]] for r in rows if s * r[-1] > 0] for s in (1, -1))
        rows = {r[:-1] for r in rows if not r[-1]} | {
            tuple(map(sum, zip(a, b, strict=True))) for a in above for b in below
        }
    if any(constant < 0 for constant, t in rows if not t):
        return "infeasible"
    floors = [-constant / Fraction(t) for constant, t in rows if t]
    return sign * max(floors) + program.constant if floors else "unbounded"


def wild(program, generator):
    """Some numbers are nudged, and some leave float64's range. Bounds may come to cross."""

    def changed(value):
        if value is None or generator.random() < 0.8:
            return value
        tiny = Fraction(generator.choice([-1, 1]), 10 ** generator.choice([9, 17, 40, 400]))
        return generator.choice([value + tiny, value * abs(tiny), value / abs(tiny)])

    rows = tuple(tuple((j, changed(value)) for j, value in row) for row in program.A.rows)
    vectors = {key: tuple(map(changed, getattr(program, key))) for key in ("c", "row_lower", "lower", "upper")}
    return program._replace(A=SparseMatrix(rows, program.A.width), **vectors)


@pytest.fixture(params=["honest", "silent", "lying"])
def guide(request, monkeypatch):
    generator = random.Random(0)

    def guess(_, size):
        if request.param == "silent":
            return highs.Guess(highs.Belief.NOTHING, None)
        return highs.Guess(generator.choice(list(highs.Belief)), [generator.randrange(5) for _ in range(size)])

    if request.param != "honest":
        monkeypatch.setattr(highs, "_guess_of", guess)


@pytest.mark.parametrize("is_wild", [False, True])
@pytest.mark.parametrize("seeds", [range(100), pytest.param(range(100, 2000), marks=pytest.mark.slow)])
def test_the_oracle_agrees(random_problem, guide, is_wild, seeds):
    seen = Counter()
    for seed in seeds:
        program = random_problem(seed, 3).program
        if is_wild:
            program = wild(program, random.Random(seed))
        certificate = prove_optimum(Problem._from_program(program))
        assert oracle(program) in (certificate.status, certificate.objective), seed
        assert certificate.status != "infeasible" or certificate.conflict_is_irreducible, seed
        seen[certificate.status] += 1
    assert min(seen[status] for status in ("optimal", "infeasible", "unbounded")) > len(seeds) / 20


@pytest.mark.parametrize("seeds", [range(20), pytest.param(range(20, 400), marks=pytest.mark.slow)])
def test_larger_programs_are_decided(random_problem, guide, seeds):
    """These are past the oracle, and the auditor judges."""
    for seed in seeds:
        program = random_problem(seed, 12).program
        for variant in (program, wild(program, random.Random(seed))):
            assert prove_optimum(Problem._from_program(variant)).status, seed


def test_pivots_do_not_cycle(general):
    """The steepest price alone goes round for ever on Chvátal's example, from the slack basis."""
    rows = [(None, ["1/2", "-11/2", "-5/2", 9], 0), (None, ["1/2", "-3/2", "-1/2", 1], 0), (None, [1, 0, 0, 0], 1)]
    program = ExactProgram(Arrays(general([-10, 57, 9, 24], rows).program))
    walk = list(islice(pivots(Vertex(program, program.slack_basis())), 30))
    assert (walk[-1].status, walk[-1].cost) == ("optimal", -1)


@pytest.mark.parametrize("bits", [53, 32768])
@pytest.mark.parametrize("digits", [30, 400])
def test_a_rough_vertex_guides_refinement_and_is_never_the_answer(general, monkeypatch, digits, bits):
    """Each column has a twin, whose cost differs by less than float64 can see."""
    generator, m, rough = random.Random(0), 12, []
    B = [[Fraction(generator.getrandbits(200), 2**200) + 4 * (i == j) for j in range(m)] for i in range(m)]
    costs = [1 + Fraction(generator.randint(-9, 9), 10**digits) for _ in range(2 * m)]
    problem = general(costs, [(1, row + row, 1) for row in B])
    expected, make = prove_optimum(problem).objective, Vertex.__init__
    for name in ("_FIRST_WORK", "_WORK_PER_ENTRY", "_FEW_ROWS", "_DENSE_SPACING"):
        monkeypatch.setattr(equations, name, 0)
    monkeypatch.setattr(Vertex, "__init__", lambda *given, **named: make(*given, **named) or rough.append(given[0]))
    assert prove_optimum(problem, max_precision=bits).objective == expected
    assert any(vertex.is_rough for vertex in rough) == (digits == 30)
