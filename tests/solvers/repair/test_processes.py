"""The solvers for large chains, against dense linear algebra on chains that are not stiff."""

import numpy as np
import pytest
from scipy.linalg import expm

from rbd.solvers.markov.evolution import Evolution
from rbd.solvers.markov.process import Process


def random_chain(seed, size=450, ends=2):
    """Mostly forward, with some ways back, and `ends` states that are never left."""
    random = np.random.default_rng(seed)
    rates = random.random((size, size)) * (random.random((size, size)) < 4 / size)
    rates[np.tril_indices(size)] *= random.random(size * (size + 1) // 2) < seed / 2
    rates[np.arange(size - 1), np.arange(1, size)] += 0.5
    np.fill_diagonal(rates, 0)
    rates[size - ends :] = 0
    return rates, np.identity(size)[0]


@pytest.mark.parametrize("seed", range(3))
def test_transients_and_mean_times(seed):
    rates, start = random_chain(seed)
    process = Process(rates, start)
    generator = rates - np.diag(rates.sum(axis=1))
    stays = np.linalg.solve(-generator[:-2, :-2].T, start[:-2])
    assert process.stays[:-2] == pytest.approx(stays, rel=1e-9)
    assert process.long_run[-2:] == pytest.approx(stays @ rates[:-2, -2:])

    readings = np.array([np.arange(450) < 100, np.arange(450) >= 448], float)
    times = np.array([2.0, 300])
    expected = np.array([readings @ (start @ expm(generator * t)) for t in times]).T
    assert Evolution(process, readings).at(times) == pytest.approx(expected, rel=1e-8, abs=1e-14)
    assert Evolution(process, readings, rough=True).at(times) == pytest.approx(expected, abs=1e-7)
