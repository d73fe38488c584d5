import pickle

import numpy as np
import pytest

from rbd import ModelError, Parameter, Uncertain
from rbd.laws.traced import recomputed

SHARES = (np.arange(20_000) + 0.5) / 20_000


@pytest.mark.parametrize(
    ("value", "mean", "std"),
    [
        (Uncertain.uniform(1, 4), 2.5, 0.75**0.5),
        (Uncertain.normal(3, 0.5), 3, 0.5),
        (Uncertain.lognormal(2, np.exp(1.6448536 / 2)), 2, 2 * np.expm1(0.25) ** 0.5),
        (Uncertain.gamma(4, 0.5), 2, 1),
        (Uncertain.beta(2, 2), 0.5, 0.05**0.5),
        (Uncertain.histogram([0, 1, 2, 3], [1, 0, 1]), 1.5, (13 / 12) ** 0.5),
    ],
)
def test_the_value_is_the_mean_of_the_quantiles(value, mean, std):
    draws = value._quantile(SHARES, *value.arguments)
    assert value == mean == pickle.loads(pickle.dumps(value))
    assert (draws.mean(), draws.std()) == pytest.approx((mean, std), rel=2e-3)


def test_the_mean_follows_a_parameter():
    high = Parameter("high", 4)
    value = 2 * Uncertain.uniform(0, high)
    assert list(recomputed([value], {id(high): np.array([1, 6])})[id(value)]) == [1, 6]


@pytest.mark.parametrize(
    ("make", "arguments"),
    [
        (Uncertain, [1]),
        (Uncertain.uniform, [2, 1]),
        (Uncertain.normal, [1, 0]),
        (Uncertain.lognormal, [1, 0.5]),
        (Uncertain.lognormal, [1, 3, 95]),
        (Uncertain.gamma, [1e200, 1e200]),
        (Uncertain.beta, ["1", 1]),
        (Uncertain.histogram, [[0, 1], [1, 1]]),
        (Uncertain.histogram, [[1, 0], [1]]),
        (Uncertain.histogram, [[0, 1], [0]]),
    ],
)
def test_nonsense_is_refused(make, arguments):
    with pytest.raises(ModelError):
        make(*arguments)
