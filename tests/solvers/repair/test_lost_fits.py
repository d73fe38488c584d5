"""Phases cannot follow a life that starts late, and the answer then stands still, far off."""

import pytest

from rbd import Component, LimitError, Standby, System, Weibull


def test_an_answer_that_rests_on_a_lost_fit_is_refused():
    units = *Component("u", mttf=1e5).copies(2), Component("a", mttf=500)
    system = System(Standby(*units, Component("b", Weibull(100, 2, location=200)), active=2))
    # The truth is 3.6e-6. The chain settles on 1.7e-6, which it would be if "b" never failed.
    with pytest.raises(LimitError, match="not settled"):
        system.unreliability(250)
