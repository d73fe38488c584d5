import math

import pytest

import rbd
from rbd import Component, Exponential, ModelError, Parallel, Series, System, compare

BOARDS = Series(Component("a", rate=6824e-7), Component("b", rate=9345e-7))


def test_whole_against_each_part_and_hot_against_cold():
    result = compare(BOARDS, 1000)
    a, b = 0.6824, 0.9345
    assert {name: each.reliability for name, each in result.items()} == pytest.approx(
        {
            "as it is": 0.198513136937,
            "whole system, hot": 0.357618808338,
            "each part, hot": 0.476857058015,
            "whole system, cold": math.exp(-a - b) * (1 + a + b),
            "each part, cold": math.exp(-a - b) * (1 + a) * (1 + b),
        }
    )
    hot = result["whole system, hot"]
    assert (hot.mttf_gain, hot.unreliability_gain) == pytest.approx((1.5, 1 / (1 - 0.198513136937)))
    assert compare(BOARDS, 1000, copies=3)["whole system, cold"].mttf_gain == pytest.approx(3)
    assert len(result.plot().lines) == 5


def test_named_designs():
    result = compare({"<old>": Exponential(2e-9), "new": Exponential(1e-9)}, 1e-9)
    assert result["new"].unreliability_gain == pytest.approx(2, rel=1e-12)
    assert "&lt;old&gt;" in result._repr_html_() and "1 - 1e-18" in repr(result)
    assert list(compare([System(BOARDS, name="boards"), BOARDS], 1)) == ["boards", "design 2"]


def test_fixed_probabilities_have_no_mttf_and_no_cold_form():
    result = compare(Component("a", reliability=0.9))
    assert [each.unreliability_gain for each in result.values()] == pytest.approx([1, 10, 10])
    assert result["as it is"].mttf is None


def test_each_copy_of_a_system_has_its_own_rules():
    a, b = Component("a", rate=1).copies(2)
    system = System(Parallel(a, b), rules=[rbd.LoadRule(a, 3, while_failed=b)])
    with pytest.warns(rbd.ModelWarning, match='"each part, (hot|cold)" is left out'):
        result = compare(system, 1)
    assert result["whole system, hot"].unreliability == pytest.approx(system.unreliability(1) ** 2)
    assert result["whole system, cold"].mttf_gain == pytest.approx(2)


@pytest.mark.parametrize(
    ("systems", "cause"),
    [
        ([], "nothing to compare"),
        ([System(BOARDS), System(BOARDS, time_unit="d")], "one time unit"),
        ([System(BOARDS, name="x")] * 2, 'two designs are named "x"'),
        ({"bare": Component("a")}, "bare: .*failure data"),
        ("model.yaml", "give a System"),
    ],
)
def test_refusals(systems, cause):
    with pytest.raises(ModelError, match=cause):
        compare(systems, 1)
