"""The numerical solvers on any chain, cycles included, against mpmath's linear algebra."""

import math

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rbd import LimitError
from rbd.solvers.markov.absorption import ending
from rbd.solvers.markov.chain import Chain
from rbd.solvers.markov.exploration import explore
from rbd.solvers.markov.transient import Transient

RATES = st.sampled_from([1.0, 0.3, 40.0, 1e-4, 1e-8])


@st.composite
def chains(draw):
    """Each state leads to the next, so that failure is certain, and to any others."""
    size = draw(st.integers(1, 4))
    rows = []
    for state in range(size):
        others = st.sampled_from([each for each in range(size + 1) if each != state])
        rows.append(draw(st.dictionaries(others, RATES, max_size=2)) | {state + 1: draw(RATES)})
    return Chain({0: 1.0}, rows)


@settings(max_examples=30)
@given(chains(), st.sampled_from([1e-3, 5.0, 1e9]))
def test_stiff_chains_keep_relative_precision(chain, t):
    size = chain.failed
    with mpmath.workdps(100):
        generator = mpmath.zeros(size + 1)
        for state, row in enumerate(chain.rates):
            for target, rate in row.items():
                generator[state, target] = rate
                generator[state, state] -= rate
        chances = mpmath.expm(generator * t)[0, :]
        expected = [sum(chances[:size]), chances[size], (chances * generator)[size]]
        mttf = mpmath.lu_solve(-generator[:size, :size], mpmath.ones(size, 1))[0]
    found = Transient(chain).at(np.array([t]))[:, 0]
    np.testing.assert_allclose(found, np.array(expected, float), rtol=1e-11, atol=1e-70)
    assert math.isclose(ending(chain).mttf, mttf, rel_tol=1e-13)


def test_an_endless_chain_meets_the_limit():
    with pytest.raises(LimitError, match="more than 50 states"):
        explore({0: 1.0}, lambda state: {state + 1: 1.0}, failed=-1, most_states=50)
