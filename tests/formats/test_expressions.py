import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rbd import ModelError, RbdError
from rbd.formats.yaml.expressions import Vocabulary


def value_of(text, time_unit="h"):
    return Vocabulary(time_unit).evaluate(text)


def parts_of(text, time_unit="h"):
    return tuple(value_of(text, time_unit))


@pytest.mark.parametrize(
    ("text", "value", "dimension"),
    [
        ("1 - 2 - 3", -4, None),
        ("12 / 2 / 3", 2, None),
        ("1 + 2 * 3^2", 19, None),
        ("-2^2", -4, None),
        ("2^3^2", 512, None),
        ("2**-1", "1/2", None),
        ("0.1 + 0.2", "3/10", None),
        ("sqrt(16)", 4, None),
        ("2 years", 17520, 1),
        ("30min", "1/2", 1),
        ("1 day + 90 Minutes", "51/2", 1),
        ("10^3 h", 1000, 1),
        ("500 FIT", "5e-7", -1),
        ("1e-4/h", "1e-4", -1),
        ("2e-5 h^-1", "2e-5", -1),
        ("48 d^-1", 2, -1),
        ("3 per 10^6 hours", "3e-6", -1),
        ("0.5 per year", "1/17520", -1),
        ("1 / (2 days)", "1/48", -1),
        ("6 h / 1 day", "1/4", 0),
        ("0,5", "1/2", None),
        ("1,5E-3 PER Hour", "3/2000", -1),
        ("1 000,5 ч", "2001/2", 1),
        ("1,000,000", 10**6, None),
        ("1.234,5", "2469/2", None),
        ("2×10⁻⁵ h⁻¹", "2e-5", -1),
        ("99,9 %", "999/1000", 0),
        ("1 % / 1000 h", "1e-5", -1),
        ("2x10^-5 1/h", "2e-5", -1),
        ("3 failures per 1000 h", "3e-3", -1),
        ("1-0.25", "3/4", None),
        ("2^3-1", 7, None),
        ("1000 * (1 - 10 %)", 900, None),
        # Not bare, so no time or rate can be this.
        ("1000 - 10 %", "9999/10", 0),
        ("2 FPMH", "2e-6", -1),
        ("MIN(1,5) + max(1, 2, -3) + abs(-1) + log10(100)", 6, None),
        ("ite(lt(1, 2), floor(2.5), 7)", 2, None),
    ],
)
def test_values(text, value, dimension):
    assert parts_of(text) == (Fraction(value), dimension)


def test_units_are_converted_to_the_time_unit():
    assert parts_of("73 days", "years") == (Fraction(1, 5), 1)
    assert parts_of("1000 FIT", "days") == (Fraction(24, 10**6), -1)
    assert parts_of("2 per 1000 cycles", "cycles") == (Fraction(1, 500), -1)
    with pytest.raises(ModelError, match='cannot be converted to the time_unit "cycles"'):
        value_of("2 h", "cycles")


def test_a_small_difference_keeps_its_digits():
    assert float(value_of("1 - exp(-1e-30)").value) == 1e-30
    assert float(value_of("log(2)").value) == math.log(2)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("erf(1)", 'unknown function "erf"'),
        ("__import__('math')", "unknown function"),
        ("(1).real", "unexpected"),
        ("2 yeers", 'did you mean "years"'),
        ("1 h + 1", "units of the same kind"),
        ("exp(1 h)", "cannot have a unit"),
        ("1,234", "ambiguous; write 1234 if the comma separates thousands, or else 1.234"),
        ("2·10-4", '"10-4" looks like a range, a date or a lost exponent'),
        ("2×104", "a lost exponent"),
        ("2000-1500 h", "a range"),
        ("2024-01-02", "a date"),
        ("1 1/2 years", 'unexpected "1"'),
        ("1,23,4", "not a number"),
        ("1 00", 'unexpected "00"'),
        ("sin(1, 2)", "cannot take these 2 arguments"),
        ("mod(1)", "cannot take these 1 arguments"),
        ("acos(2)", "no real value"),
        ("1 +", "ends too early"),
        ("1/0", "division by zero"),
        ("log(0)", "no real value"),
        ("sqrt(-1)", "no real value"),
        ("9^9^9^9", "no real value"),
        ("1e999", "outside the range"),
        ("1e-999", "outside the range"),
        pytest.param("(" * 99 + "1" + ")" * 99, "nested 50 levels", id="deep"),
        pytest.param("1+" * 6000 + "1", "10,000 characters", id="long"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(ModelError, match=cause):
        value_of(text)


def _joined(left, sign, right):
    (first, a), (second, b) = left, right
    if sign == "/" and not b:
        return left
    value = a / b if sign == "/" else {"+": a + b, "-": a - b, "*": a * b}[sign]
    return f"({first} {sign} {second})", value


@given(
    st.recursive(
        st.decimals(-99, 99, places=3).map(lambda number: (str(number), Fraction(number))),
        lambda inner: st.builds(_joined, inner, st.sampled_from("+-*/"), inner),
        max_leaves=12,
    )
)
def test_arithmetic_is_exact(case):
    assert value_of(case[0]).value == case[1]


@given(
    st.lists(
        st.sampled_from(
            [
                *"0129.e+-*/^() h`",
                "per",
                "exp(",
                "log(",
                "sqrt(",
                "FIT",
                *",%²",
                "max(",
                "mod(",
                "glm(",
                "tan(",
            ]
        )
    )
)
def test_any_text_gives_a_fraction_or_a_message(tokens):
    try:
        assert isinstance(value_of("".join(tokens)).value, Fraction)
    except RbdError as error:
        assert len(str(error).splitlines()) == 1
