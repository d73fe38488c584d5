"""With constant rates and fixed probabilities, a plain chain in mpmath knows the answer."""

import os

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from standby_truth import Truth, components

from rbd import Component, Parallel, Series, Standby
from rbd.solvers.convolution import standby_law

TIMES = np.array([0, 1e-7, 0.01, 1, 30, 1e6])
FLAWED = Component("wear", rate=1), Component("flaw", reliability=0.8)


@st.composite
def units(draw, name):
    kind = draw(st.sampled_from([None, None, None, Series, Parallel, Standby]))
    if kind is None:
        return draw(components(name))
    return kind(draw(components(name + "a")), draw(components(name + "b")))


@st.composite
def groups(draw):
    count = draw(st.integers(2, 3))
    if draw(st.integers(0, 3)) == 0:
        members = draw(components("u")).copies(count + 2)
    else:
        members = [draw(units(f"u{index}")) for index in range(count)]
    return Standby(
        *members,
        active=draw(st.integers(1, count - 1)),
        dormancy=draw(st.sampled_from([0, 0, 0.25, 1])),
        switch=draw(st.sampled_from([1, 0.9, 0.999999999999, 0]) | components("switch")),
    )


def check(group, law):
    truth = Truth(group)
    found = np.column_stack([*law._chance(TIMES), law._density(TIMES)])
    # Where five rates are equal, the truth itself is good only to 1e-30.
    np.testing.assert_allclose(found, [truth.at(t) for t in TIMES], rtol=1e-8, atol=1e-28)
    assert law.mttf() == pytest.approx(truth.mttf(), rel=1e-8)
    assert law._error < 1e-7


@settings(
    max_examples=int(os.environ.get("RBD_STANDBY_EXAMPLES", 10)), deadline=None, derandomize=True
)
@given(groups())
def test_random_groups(group):
    if (law := standby_law(group, "the group")) is not None:
        check(group, law)
    else:
        assert group.active > 1 or any(isinstance(unit, Standby) for unit in group.units)


def uneven(name):
    return Series(
        Parallel(Component(name + "a", rate=1, dormancy=0.5), Component(name + "b", rate=2)),
        Component(name + "c", reliability=0.9),
    )


@pytest.mark.parametrize(
    "group",
    [
        Standby(Component("x", rate=2), uneven("y"), switch=Component("s", rate=0.3)),
        Standby(
            Component("x", rate=3),
            *Component("u", rate=1).copies(4),
            active=2,
            dormancy=0.3,
            switch=0.9,
        ),
        Standby(*Series(*FLAWED).copies(4), active=2, switch=0.9),
        Standby(*Component("u", rate=1).copies(6), active=3, switch=0.9),
        Standby(
            *(Component(f"u{rate}", rate=rate) for rate in (1, 2, 3)),
            active=2,
            dormancy=0.4,
            switch=Component("s", rate=0.3),
        ),
        Standby(Parallel(*Component("u", rate=0.3).copies(2)), Component("lasting", rate=0)),
    ],
    ids=["uneven", "warm sliding", "dead on arrival", "sliding", "one spare", "never fails"],
)
def test_chosen_groups(group):
    check(group, standby_law(group, "the group"))
