import pytest
from pytest import approx
from scipy.stats import chi2, f

from rbd import ModelError, estimate_availability

UP = [120, 210, 95, 180, 160, 140, 230, 110, 199, 150]
REPAIR = [4, 6.5, 3, 5, 7, 4.5, 5.5, 6, 4, 5]


def test_the_worked_example():
    log = estimate_availability(UP, REPAIR)
    assert (log.mtbf.value, log.mttr.value) == approx((159.4, 5.05))
    assert log.availability.value == approx(0.969291578, abs=1e-9)
    assert log.mtbf[1:] == approx(2 * 1594 / chi2.ppf([0.975, 0.025], 20))
    assert log.mttr[1:] == approx(2 * 50.5 / chi2.ppf([0.975, 0.025], 20))
    assert log.availability[1:] == approx(1 / (1 + 5.05 / 159.4 * f.ppf([0.975, 0.025], 20, 20)))
    assert log.yaml == "{mttf: 159.4, mttr: 5.05}"
    assert "<td>159.4</td>" in log._repr_html_()


def test_unequal_numbers_of_times():
    log = estimate_availability(UP, REPAIR[:3], confidence=0.8)
    odds = 4.5 / 159.4 * f.ppf([0.1, 0.9], 20, 6)
    assert log.unavailability[1:] == approx(odds / (1 + odds))


def test_a_run_that_goes_on(saved):
    log = estimate_availability(saved("uptime (days),repair (min),status|1,30,F|2,90,F|3,,running"))
    assert log == estimate_availability([24, 48], [0.5, 1.5], suspended=[72])
    assert log.mtbf == approx((72, 288 / chi2.ppf(0.975, 6), 288 / chi2.ppf(0.025, 4)))


def test_a_small_unavailability_keeps_its_digits():
    assert estimate_availability([1e10], [1e-10]).unavailability.value == approx(1e-20, abs=1e-30)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("up,repair|10,1|20,", 'csv:3: column "repair": the cell is empty'),
        ("up,repair|10,1|-20,1", 'csv:3: column "up"'),
        ("up,repair,status|10,1,S", "a suspended run has no repair"),
        ("up,repair,status|10,,S", "too little data"),
        ("up,repair|10,0", "repair times are all 0"),
        ("up|10", "needs a header"),
    ],
)
def test_refusals(saved, text, message):
    with pytest.raises(ModelError, match=message):
        estimate_availability(saved(text))
