import math
from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from truth import TruthTable, structures

import rbd
from rbd import Component, ModelError, Parallel, Series, Standby, System, allocate

PARTS = Component("part").copies(100)


def test_equal_parts_in_series():
    allocation = allocate(Series(*PARTS), target=0.98)
    (each,) = set(allocation.values())
    assert len(allocation) == 100 and each.rate is None
    assert each.reliability == pytest.approx(0.999797993333, abs=1e-12)
    assert repr(allocation) == "<Allocation to 100 components: reliability 0.999798>"
    assert "<td>part_1</td>" in allocation._repr_html_()


@pytest.mark.parametrize(
    ("top", "reliability", "rate"),
    [
        (Parallel(*Series(*PARTS).copies(2)), 0.997472238351, 2.530961832e-5),
        (Series(*(Parallel(*x.copies(2)) for x in PARTS)), 0.977354880962, 2.29054575181e-4),
    ],
)
def test_a_duplicated_chain(top, reliability, rate):
    allocation = allocate(top, 100, target=0.95)
    (each,) = set(allocation.values())
    assert (each.reliability, each.rate) == pytest.approx((reliability, rate), rel=1e-9)
    assert allocation.system.reliability(100) == pytest.approx(0.95, rel=1e-13)


@pytest.mark.filterwarnings("ignore:.*never works")
@settings(max_examples=30)
@given(structures(most=5), st.sampled_from([0.01, 0.9, 0.999999999999]), st.data())
def test_any_structure_meets_its_target(top, target, data):
    table = TruthTable(top)
    assume(len(set(table.failed.values())) == 2)
    weights = {name: data.draw(st.sampled_from([1, 2, 0.3])) for name in sorted(table.names)}
    allocation = allocate(top, 2, target=target, weights=weights)
    reached = table.unreliability({name: x.unreliability for name, x in allocation.items()})
    assert reached == pytest.approx(float(1 - Fraction(str(target))), rel=1e-11, abs=0)
    shares = [each.rate / weights[name] for name, each in allocation.items()]
    assert max(shares) == pytest.approx(min(shares), rel=1e-12, abs=0)


@pytest.mark.parametrize(("target", "risk"), [(1 - 1e-12, 1e-12), (1 - Fraction(1, 10**40), 1e-40)])
def test_targets_keep_their_digits(target, risk):
    each = allocate(Parallel(*PARTS[:2]), target=target)["part_1"]
    assert each.unreliability == pytest.approx(math.sqrt(risk), rel=1e-12, abs=0)


def test_current_weights_duty_and_exclusions():
    a, b = Component("a", rate=1e-3), Component("b", rate=6e-3, duty=0.5)
    top = Series(a, b, Component("c", reliability=0.99))
    allocation = allocate(top, 10, target=0.98, weights="current", exclude=["c"])
    factor = math.log(0.99 / 0.98) / 0.04
    assert [x.rate for x in allocation.values()] == pytest.approx([1e-3 * factor, 6e-3 * factor])
    assert allocation.system.reliability(10) == pytest.approx(0.98, rel=1e-13)
    assert allocate(top, target=0.98).system.reliability() == pytest.approx(0.98, rel=1e-13)
    with pytest.raises(ModelError, match=r"0\.995 cannot be reached.*reliability is 0\.99$"):
        allocate(top, 10, target=0.995, exclude="c")


def test_a_cold_pair():
    rate = allocate(Standby(*PARTS[:2]), 100, target=0.99)["part_1"].rate
    assert math.exp(-100 * rate) * (1 + 100 * rate) == pytest.approx(0.99, rel=1e-12)


def test_a_repaired_pair():
    rate = allocate(Parallel(*Component("a", mttr=2).copies(2)), 1000, target=0.999)["a_1"].rate
    total = 3 * rate + 0.5
    fast = (total + math.sqrt(total**2 - 8 * rate**2)) / 2
    slow = 2 * rate**2 / fast
    assert fast * math.exp(-1000 * slow) / (fast - slow) == pytest.approx(0.999, rel=1e-11)


def test_a_common_cause():
    pair = Component("a", unreliability=0.1).copies(2)
    system = System(Parallel(*pair), rules=[rbd.CommonCause(*pair, beta=0.1)])
    q = allocate(system, target=0.999)["a_1"].unreliability
    assert (1 - 0.1 * q) * (1 - (0.9 * q) ** 2) == pytest.approx(0.999, rel=1e-12)
    with pytest.raises(ModelError, match="same weight"):
        allocate(system, target=0.999, weights={"a_1": 1, "a_2": 2})


@pytest.mark.parametrize(
    ("top", "options", "cause"),
    [
        (Series(*PARTS[:2]), {"weights": {"part_1": 1}}, 'no weight for "part_2"'),
        (Series(*PARTS[:2]), {"weights": "current"}, "needs failure data"),
        (Series(*PARTS[:2]), {"t": 0}, "above 0"),
        (Standby(*PARTS[:2]), {}, "give a time"),
        (rbd.Xor(*PARTS[:2]), {}, "negations"),
        (Parallel(PARTS[0], Component("b", reliability=0.99)), {"exclude": "b"}, "nothing to"),
    ],
)
def test_refusals(top, options, cause):
    with pytest.raises(rbd.RbdError, match=cause):
        allocate(top, target=0.9, **options)
