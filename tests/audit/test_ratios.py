import random
from fractions import Fraction

import pytest

from certify.audit import Invalid, exact, ratios, reading
from certify.audit.exact import Scaled
from certify.audit.ratios import inner, products, within


def unreduced(generator, length):
    return [(generator.randint(-6, 6), generator.randint(1, 12)) for _ in range(length)]


def values(v):
    assert all(bottom > 0 for _, bottom in v)
    return [Fraction(*entry) for entry in v]


@pytest.mark.parametrize("seed", range(30))
def test_products_are_those_of_fractions(seed):
    generator = random.Random(seed)
    v, u = unreduced(generator, 6), values(unreduced(generator, 6))
    lines = [[(j, generator.randint(-3, 3)) for j in generator.sample(range(6), k)] for k in range(7)]
    assert values(products(lines, 7, 3, v)) == [Fraction(sum(a * values(v)[j] for j, a in line), 7) for line in lines]
    assert inner(u, v) == sum(a * b for a, b in zip(u, values(v), strict=True))
    assert values(ratios.ratios(u)) == u
    assert values(ratios.ratios(Scaled([top for top, _ in v], 6))) == [Fraction(top, 6) for top, _ in v]


@pytest.mark.parametrize("place", range(3))
@pytest.mark.parametrize("nudge", [-1, 0, 1])
def test_each_bound_is_held_exactly(place, nudge):
    v, free = [(-10, 6), (0, 4), (14, 4)], [None] * 3
    bounds = [entry + Fraction(nudge * (k == place), 10**30) for k, entry in enumerate(values(v))]
    assert within(v, bounds, free) == (nudge <= 0)
    assert within(v, free, bounds) == (nudge >= 0)


LONG = [(2**200, 2**300 + 1), (2**100, 2**400 + 1)]


@pytest.mark.parametrize(
    ("module", "limit", "least", "job"),
    [
        (exact, "MAX_INTEGER_WORK", 2 * 151 * 401, lambda: products([[(0, 2**150), (1, 1)]], 1, 151, LONG)),
        (exact, "MAX_INTEGER_WORK", 151 * 401, lambda: inner([Fraction(1, 2**150), Fraction()], LONG)),
        (ratios, "MAX_GCD_WORK", 2 * 502 * 602, lambda: products([[(0, 1), (1, 1)]] * 2, 1, 1, LONG)),
        (ratios, "MAX_KEPT_BITS", 2 * 503, lambda: products([[(0, 1)], [(1, 1)]], 2, 2, LONG)),
        (ratios, "MAX_KEPT_BITS", 2 * 201 + 302, lambda: products([[(0, 1)]] * 2, 2, 2, LONG)),
        (exact, "MAX_WORK", 1201 * 1301, lambda: inner([Fraction(1)], [(2**1200, 2**1300 + 1)])),
        (exact, "MAX_INTEGER_WORK", 401 * 151, lambda: within(LONG, [None, Fraction(1, 2**150)], [None] * 2)),
    ],
)
def test_each_limit_counts_the_work(monkeypatch, module, limit, least, job):
    monkeypatch.setattr(module, limit, least)
    job()
    monkeypatch.setattr(module, limit, least - 1)
    with pytest.raises(Invalid, match="check limit failed"):
        job()


def test_the_limits_are_those_of_the_format():
    assert (ratios.MAX_GCD_WORK, ratios.MAX_KEPT_BITS) == (8 * 10**12, 8 * 10**9)


@pytest.mark.parametrize(
    ("v", "other_bits", "is_short"),
    [
        ([], 0, True),
        ([(-3, 4), (0, 7), (5, 6)], 700, True),
        ([(2**749, 1)], 0, True),
        ([(2**749, 1)], 1, False),
        ([(-(2**750), 1)], 0, False),
        ([(2**749, 1), (1, 2)], 0, False),
        ([(1, 2**400), (1, 3**250)], 0, False),
    ],
)
def test_only_a_short_vector_is_put_over_one_denominator(v, other_bits, is_short):
    short = ratios.if_short(v, other_bits)
    assert (None if short is None else list(short)) == (values(v) if is_short else None)


def test_a_short_product_meets_no_limit():
    """A row or a column takes at least three values of a file, and an entry of the matrix at least one."""
    longest_sum = ratios.SHORT_BITS + reading.MAX_VALUES.bit_length()
    exact.afford_products(reading.MAX_VALUES, ratios.SHORT_BITS, longest_sum, 0)
    exact.afford_products(0, longest_sum, 0, reading.MAX_VALUES // 3)
