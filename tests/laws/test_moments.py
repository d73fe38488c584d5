import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rbd.errors import LimitError
from rbd.laws.chance import Chance
from rbd.laws.law import Law
from rbd.laws.moments import mean_life, moment


class Curve(Law):
    def __init__(self, works, landmarks=(), error=0.0):
        self.works, self.landmarks, self._error, self.calls = works, list(landmarks), error, []

    def _chance(self, times):
        self.calls.append(len(times))
        works = self.works(times)
        return Chance(works, 1 - works)

    def _density(self, times):
        raise NotImplementedError

    def _landmarks(self):
        return self.landmarks


def close(value, rel=2e-12):
    return pytest.approx(value, rel=rel, abs=0)


@given(st.floats(-100, 100), st.floats(-1.3, 4), st.sampled_from([[], [1e-9], [1e12, math.inf]]))
def test_weibull_at_any_scale_with_misleading_landmarks(log_scale, log_shape, landmarks):
    scale, shape = 10**log_scale, 10**log_shape
    law = Curve(lambda t: np.exp(-((t / scale) ** shape)), landmarks)
    assert mean_life(law) == close(scale * math.gamma(1 + 1 / shape))


def test_second_moment():
    assert moment(Curve(lambda t: np.exp(-t / 3e4)), 2) == close(2 * 3e4**2)
    assert moment(Curve(lambda t: (1 + t) ** -1.5), 2) == math.inf


def test_a_smooth_curve_takes_few_calls_and_points():
    law = Curve(lambda t: 2 * np.exp(-t / 1e3) - np.exp(-t / 500), [1e3] * 100_000)
    assert mean_life(law) == close(1500)
    assert len(law.calls) <= 5
    assert sum(law.calls) < 600


@given(st.floats(0.01, 1e6), st.floats(1.001, 50))
def test_cliffs_and_kinks(start, ratio):
    end = start * ratio
    assert mean_life(Curve(lambda t: 1.0 * (t < start))) == close(start, 1e-11)
    ramp = Curve(lambda t: np.clip((end - t) / (end - start), 0, 1))
    assert mean_life(ramp) == close((start + end) / 2, 1e-11)


def test_a_rare_but_very_long_life_counts():
    assert mean_life(Curve(lambda t: np.exp(-t) + 1e-40 * np.exp(-t / 1e40), [1])) == close(2)


@pytest.mark.parametrize("power", [1.01, 1.1, 1.5, 3])
def test_heavy_tails(power):
    assert mean_life(Curve(lambda t: (1 + t) ** -power)) == close(1 / (power - 1))


@pytest.mark.parametrize(
    "works",
    [
        lambda t: 1 / (1 + t),
        lambda t: 1e-30 / (1 + t),
        lambda t: (1 + t) ** -0.5,
        lambda t: 1e-200 + np.exp(-t),
    ],
)
def test_no_finite_mean(works):
    assert mean_life(Curve(works)) == math.inf


def test_failed_from_the_start():
    assert mean_life(Curve(np.zeros_like)) == 0
    assert mean_life(Curve(lambda t: 1e-30 * np.exp(-t))) == close(1e-30)


def test_rounding_in_a_long_series_is_not_chased():
    law = Curve(lambda t: np.exp(-t) ** 100_000, [1])
    assert mean_life(law) == close(1e-5, 1e-11)
    assert sum(law.calls) < 3000


def test_noise_is_refused_unless_the_law_declares_it():
    random = np.random.default_rng(0)

    def works(t):
        return np.exp(-t) * (1 + 1e-7 * random.uniform(-1, 1, t.shape))

    assert mean_life(Curve(works, error=1e-7)) == close(1, 1e-7)
    with pytest.raises(LimitError, match="does not settle"):
        mean_life(Curve(works))


def test_what_floats_cannot_hold_is_refused():
    with pytest.raises(LimitError, match="beyond the range"):
        mean_life(Curve(lambda t: np.exp(-(t**0.005))))
    with pytest.raises(LimitError, match="has no value"):
        mean_life(Curve(lambda t: np.where(t > 5, np.nan, 1.0)))
