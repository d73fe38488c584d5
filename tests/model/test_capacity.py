import random
from fractions import Fraction
from itertools import product

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from truth import has_failed

from rbd import AtLeast, Component, LimitError, ModelError, System
from rbd.model.capacity import Capacity, as_gates
from rbd.model.part import walk


def block_of(demand, capacities, **options):
    parts = Component("g", reliability=0.9).copies(len(capacities))
    return Capacity(demand, dict(zip(parts, capacities, strict=True)), **options)


@settings(max_examples=80, deadline=None, derandomize=True)
@given(st.lists(st.integers(1, 9), min_size=1, max_size=6), st.data())
def test_gates_agree_with_adding_up(tenths, data):
    demand = data.draw(st.integers(1, sum(tenths)))
    block = block_of(demand / 10, [each / 10 for each in tenths], name="plant", label="Plant")
    gates = as_gates(block)
    assert (gates.name, gates.label) == ("plant", "Plant")
    assert set(block.parts) < set(walk([gates]))
    for ups in product([0, 1], repeat=len(tenths)):
        down = {part.name for part, up in zip(block.parts, ups, strict=True) if not up}
        supply = sum(up * each for up, each in zip(ups, tenths, strict=True))
        assert has_failed(gates, down) == (supply < demand)


def test_equal_capacities_are_a_plain_count():
    gates = as_gates(block_of(25, [10] * 1000))
    assert isinstance(gates, AtLeast)
    assert gates.k == 998


def test_many_unequal_parts_share_their_sub_problems():
    sizes = range(1, 31)
    chances = {0: Fraction(1)}
    for size in sizes:
        totals = {*chances, *(total + size for total in chances)}
        chances = {
            x: (chances.get(x, 0) + 9 * chances.get(x - size, 0)) / Fraction(10) for x in totals
        }
    short = sum(chance for total, chance in chances.items() if total < 400)
    gates = as_gates(block_of(400, sizes))
    assert len(walk([gates])) < 4000
    assert System(gates).unreliability() == pytest.approx(float(short), rel=1e-12)


def test_a_blow_up_is_refused(monkeypatch):
    monkeypatch.setattr("rbd.model.capacity._MOST_BRANCHES", 2000)
    draw = random.Random(1)
    with pytest.raises(LimitError, match=r'"plant" is too large.*round them'):
        as_gates(block_of(40, [1 + draw.random() for _ in range(60)], name="plant"))


@pytest.mark.parametrize(
    ("demand", "capacities", "message"),
    [
        (0.31, [0.1, 0.2], "can never work.*together give 0.3$"),
        (0, [1], "the demand must be a finite number above 0"),
        (1, [2, -1], 'the capacity of component "g_2" must be'),
        (1, [float("nan")], "must be a finite number"),
        (sympy.Symbol("d"), [1], "must be a number, not d"),
    ],
)
def test_bad_amounts(demand, capacities, message):
    with pytest.raises(ModelError, match=message):
        block_of(demand, capacities)


def test_parts_come_with_capacities():
    with pytest.raises(ModelError, match="each part with its capacity"):
        Capacity(1, [Component("a")])
