"""`rbd life` and `rbd renewal`."""

import math

import pytest

from rbd import DN, Component, KofN, Parallel, Series, Standby, System, Weibull

PUMP = System(Component("pump", Weibull(1000, 2)), mission_time=500)
FLEET = System(
    Series(*Component("a", DN(2e5, 0.8)).copies(10), *Component("b", DN(8e4, 0.7)).copies(4))
)


def test_life(run):
    data = run("life", PUMP, "--json").json
    assert data["mttf"] == pytest.approx(500 * math.sqrt(math.pi))
    assert data["std"] == pytest.approx(1000 * math.sqrt(1 - math.pi / 4))
    assert data["lives"] == [{"reliability": 0.9, "time": pytest.approx(324.592845975)}]
    assert data["results"][0]["hazard"] == pytest.approx(1e-3)
    assert "Life to R = 0.9 324.593 h" in run("life", PUMP).rows


def test_a_further_mission(run):
    (result,) = run("life", PUMP, "--age", "60000 min", "--json").json["results"]
    works = math.exp(1 - 1.5**2)
    assert list(result.values()) == pytest.approx([500, works, 1 - works, 3e-3 * works, 3e-3])


def test_the_dn_method_is_shown_beside_the_exact_result(run):
    system = System(KofN(2, *Component("unit", DN(1000, 0.75)).copies(3)))
    assert "Mean time to failure 879.754 h 1414.21 h" in run("life", system, "--dn-method").rows
    assert "dn_method" not in run("life", system, "--json").json
    assert "not DN" in run("life", PUMP, "--dn-method").error


def test_what_is_infinite_or_out_of_reach(run):
    lucky = System(Parallel(PUMP.top, Component("luck", reliability=0.95)))
    data = run("life", lucky, "--json").json
    assert data["mttf"] == data["lives"][0]["time"] == "inf"
    data = run("life", System(Parallel(*PUMP.top.copies(2))), "--time", 1e6, "--json").json
    assert data["results"][0]["hazard"] is None
    assert data["notes"][0].startswith("no hazard")


def test_renewal(run):
    words = "renewal", FLEET, "--time", 40000, "--failures", 0, "--flow", "50000 FIT"
    data = run(*words, "--json").json
    (result,) = data["results"]
    assert (result["failures"], data["service_life"]) == pytest.approx((1.13948891, 28795.925))
    assert result["chances"][0]["probability"] == pytest.approx(FLEET.reliability(40000))
    assert "Service life 28795.9 h" in run(*words).rows


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["life", PUMP, "--reliability", "1.5"], "between 0 and 1"),
        (["life", PUMP, "--age", "-1"], "--age"),
        (["life", PUMP, "--age", "nan"], "not a number"),
        (["life", FLEET, "--age", "1"], "--time"),
        (["life", System(Component("a", reliability=0.9))], "depends on time"),
        (["renewal", FLEET, "--availability", "0.9"], "with mttr"),
        (["renewal", FLEET, "--flow", "2 h"], "a rate"),
        (["renewal", System(Standby(*PUMP.top.copies(2), name="pumps"))], '"pumps"'),
        (["renewal", System(Component("a"))], '"a" has no lifetime'),
    ],
)
def test_refusals(run, words, cause):
    assert cause in run(*words).error


def test_life_names_the_components_that_lack_data(run):
    assert 'failure data for "seal"' in run("life", System(Component("seal"))).error
