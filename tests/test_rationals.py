from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from certify import InputError
from certify.rationals import exact, magnitude, text_above, text_below, to_text

scaled = st.builds(lambda value, power: value * Fraction(10) ** power, st.fractions(), st.integers(-40, 40))


@given(scaled)
def test_text_is_exact(value):
    assert Fraction(to_text(value)) == value


@given(scaled, st.integers(1, 12))
def test_printed_bounds_are_safe_and_close(value, digits):
    below, above = Fraction(text_below(value, digits)), Fraction(text_above(value, digits))
    assert below <= value <= above
    assert above - below <= abs(value) / 10 ** (digits - 1)


@pytest.mark.parametrize("power", [-5000, -1, 0, 3, 5000])
def test_magnitude_beside_a_power_of_ten(power):
    at = Fraction(10) ** power
    assert (magnitude(at), magnitude(at - at / 10**40)) == (power, power - 1)
    assert Fraction(Decimal(to_text(at))) == at


@pytest.mark.parametrize("tenth", [0.1, "0.1", "1/10", "1E-1", Decimal("0.1"), np.float64(0.1), np.float32(0.1)])
def test_a_float_is_the_decimal_that_it_prints_as(tenth):
    assert exact(tenth) == Fraction(1, 10)


@pytest.mark.parametrize("value", [True, None, float("nan"), float("inf"), "1/0", "1_0", "٣", "1e1001", 1j, [1]])
def test_what_is_no_number_is_refused(value):
    with pytest.raises(InputError):
        exact(value)
