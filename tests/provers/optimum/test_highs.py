"""Which of HiGHS's methods run, and that none outlives its use."""

import random
import threading

import pytest

from certify import Problem, Undecided, prove_optimum
from certify.provers.optimum import highs


@pytest.fixture
def launched(monkeypatch):
    """Every program counts as large. The list gets each method as it starts."""
    methods, loaded = [], highs._loaded
    monkeypatch.setattr(highs, "_MANY_ROWS", 0)
    monkeypatch.setattr(highs, "_MANY_NONZEROS", 0)
    monkeypatch.setattr(highs, "_loaded", lambda *given: methods.append(given[1]["solver"]) or loaded(*given))
    return methods


def packing(m):
    """With no pattern, so that from some thousands of rows either method takes minutes."""
    from scipy import sparse

    generator = random.Random(0)
    rows = [i for _ in range(2 * m) for i in generator.sample(range(m), 6)]
    A = sparse.coo_array(([generator.randint(1, 9) for _ in rows], (rows, [k // 6 for k in range(len(rows))])))
    return Problem.from_linprog([-generator.randint(1, 9) for _ in range(2 * m)], A, [100] * m)


def have_ended():
    threads = [thread for thread in threading.enumerate() if thread.name == "certify-highs"]
    for thread in threads:
        thread.join(20)
    return not any(thread.is_alive() for thread in threads)


def test_a_large_program_is_raced_unless_it_must_be_repeatable(launched):
    raced = prove_optimum(packing(20))
    assert launched == ["ipm", "simplex"]
    assert prove_optimum(packing(20), repeatable=True).objective == raced.objective
    assert launched[2:] == ["ipm"]
    assert have_ended()


@pytest.mark.parametrize("repeatable", [False, True])
def test_a_method_that_gives_up_leaves_it_to_the_other(launched, monkeypatch, repeatable):
    monkeypatch.setitem(highs._OPTIONS, "ipm_iteration_limit", 0)
    steps = prove_optimum(packing(20), repeatable=repeatable).steps
    assert launched == ["ipm", "simplex"]
    assert [step.detail for step in steps] == [
        "guessed an optimal basis",
        "optimal, after 0 refinements and 0 exact pivots",
    ]


def test_the_time_limit_and_an_interrupt_stop_both_methods(launched, monkeypatch):
    def interrupted(_):
        raise KeyboardInterrupt

    with pytest.raises(Undecided):
        prove_optimum(problem := packing(8000), time_limit=0.5)
    assert have_ended()
    launched.clear()
    monkeypatch.setattr(highs, "_next_to_end", interrupted)
    with pytest.raises(KeyboardInterrupt):
        prove_optimum(problem)
    assert len(launched) == 2
    assert have_ended()


@pytest.mark.parametrize(("cost", "optimum"), [(1, 1), (-1, -(10**20))])
def test_a_far_bound_is_left_out_of_the_guess_and_still_counts(general, cost, optimum):
    assert prove_optimum(general([cost], [(1, [1], None)], [(0, 10**20)])).objective == optimum
