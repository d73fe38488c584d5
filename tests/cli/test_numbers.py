import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rbd.render.numbers import count, lower_bound, number, probability, upper_bound

chances = st.floats(0, 1) | st.floats(0, 18).map(lambda nines: 1 - 10**-nines)


def read(text):
    return 1 - Fraction(text[4:]) if text.startswith("1 - ") else Fraction(text)


@pytest.mark.parametrize(
    ("value", "complement", "text"),
    [
        (0.99999996, 4e-8, "0.99999996"),
        (0.99999996, None, "0.99999996"),
        (4e-8, 0.99999996, "4e-08"),
        (1.0, 1e-21, "1 - 1e-21"),
        (1 - 1e-13, 1e-13, "1 - 1e-13"),
        (1.0, 0.0, "1"),
        (0.0, 1.0, "0"),
        (0.861833921906, None, "0.861834"),
        (0.999998765432, None, "0.99999877"),
    ],
)
def test_probability(value, complement, text):
    assert probability(value, complement) == text


@given(chances)
def test_only_certainty_reads_as_certain(value):
    shown = read(probability(value))
    assert (shown == 1, shown == 0) == (value == 1, value == 0)
    assert abs(shown - Fraction(repr(value))) <= Fraction(repr(value)) / 100_000


@given(chances)
def test_bounds_are_rounded_outward_and_no_further_than_needed(value):
    lower, upper = read(lower_bound(value)), read(upper_bound(value))
    assert lower <= Fraction(repr(value)) <= upper <= 1
    assert upper - lower <= upper / 100_000
    assert (upper == 1) == (value == 1)


def test_bounds_near_one_follow_the_complement():
    assert lower_bound(1.0, 1.2345612e-21) == "1 - 1.23457e-21"
    assert upper_bound(1.0, 1.2345698e-21) == "1 - 1.23456e-21"
    assert (lower_bound(0.81), upper_bound(0.81)) == ("0.81", "0.81")


def test_numbers():
    values = [1000.0, 3210.86363348, 12345678.9, 1.5e12, 2.5e-5, 0, math.inf]
    texts = ["1000", "3210.86", "12345679", "1.5e+12", "2.5e-05", "0", "inf"]
    assert [number(value) for value in values] == texts


def test_counts():
    assert count(82_000_000_000) == "82,000,000,000"
    assert count(3 * 10**5000 + 1) == "about 3e+5000"
