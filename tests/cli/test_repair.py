"""`rbd availability`, `causes` and `states`, and `analyze` on a model with repair."""

import pytest
import sympy

from rbd import Component, MarkovChain, ModelError, Parallel, Series, Standby, System


@pytest.fixture
def pair():
    pumps = Standby(*Component("pump", rate=1, mttr=0.1).copies(2), name="pumps")
    return System(pumps, crews=2, mission_time=5)


def test_availability(run, pair):
    found = run("availability", pair, "--json").json
    assert found["long_run_availability"] == pytest.approx(220 / 221)
    assert (found["mtbf"], found["mttr"]) == pytest.approx((11, 0.05))
    assert found["results"][0]["readiness"] == pytest.approx(pair.readiness(5))
    assert "Mean up time (MTBF) 11 h" in run("availability", pair).rows


def test_availability_without_repair(run, pair):
    found = run("availability", pair.without_repair(), "--json").json
    assert (found["long_run_availability"], found["mtbf"]) == (0, None)
    assert "no MTBF" in found["notes"][0]


def test_analyze_keeps_the_two_readings_apart(run, pair):
    found = run("analyze", pair, "--json").json
    assert found["mttf"] == pytest.approx(12)
    assert found["results"][0]["unavailability"] == pytest.approx(1 / 221)
    assert found["results"][0]["unreliability"] == pytest.approx(pair.unreliability(5))


def test_causes(run):
    system = System(Series(Component("a", rate=1), Component("b", rate=3)))
    (result,) = run("causes", system, "--time", 1, "--json").json["results"]
    assert [(each["components"], each["share"]) for each in result["causes"]] == [
        (["b"], pytest.approx(0.75)),
        (["a"], pytest.approx(0.25)),
    ]
    assert "give --time" in run("causes", system).error


def test_states(run, pair, tmp_path):
    assert "dP1/dt = 1*P0 + 20*P2 - 11*P1" in run("states", pair).rows
    found = run("states", pair, "--of", "reliability", "--json").json
    assert [each["rate"] for each in found["transitions"]] == [1, 10, 1]
    assert 'did you mean "pumps"' in run("states", pair, "--part", "pumsp").error
    assert run("states", pair, "-o", "graph.dot").status == 0
    assert (tmp_path / "graph.dot").read_text() == pair.states().to_dot()


def test_the_graph_of_a_part_keeps_its_text_and_symbols():
    rate, t = sympy.symbols("lambda t")
    chain = MarkovChain([('"on"', "<b>\\N", rate)], up='"on"', name="unit")
    system = System(Parallel(chain, Component("x", rate=1)))
    graph = system.states("unit")
    assert [each.description for each in graph.states] == ['"on"', "<b>\\N"]
    assert graph.equations[1].rhs == rate * sympy.Function("P0")(t)
    assert r'"S1\n<b>\\N"' in graph.to_dot()
    with pytest.raises(ModelError, match="no part is named"):
        system.states("y")


def test_refusals_name_the_users_own_component(run):
    from pathlib import Path

    model = Path(__file__).parents[2] / "models" / "safety_loop.yaml"
    notes = run("analyze", model, "--json").json["notes"]
    assert any('component "transmitter_1"' in note for note in notes)


def test_a_fitted_answer_reaches_every_command_with_its_error(run):
    from rbd import Component, LoadRule, Parallel, Series, System, Weibull

    a, b = Component("u", Weibull(100, 1.3)).copies(2)
    top = Series(Parallel(a, b), Component("c", rate=1e-3))
    system = System(top, rules=[LoadRule(a, 2, while_failed=b)], mission_time=50)
    assert any(
        "relative error" in note for note in run("importance", system, "--json").json["notes"]
    )
    assert not any("large factor" in note for note in run("life", system, "--json").json["notes"])
