import math
from decimal import Decimal
from json import loads

from pytest import approx

from rbd import And, Component, Not, Or, Parallel, Series, Standby, System

UNEQUAL = ("reliability", [0.9, 0.8, 0.7, 0.6, 0.5])


def test_cuts_with_data_are_ranked(run, bridge):
    data = run("cuts", bridge(*UNEQUAL), "--json").json
    assert (data["count"], data["by_order"]) == (4, {"2": 2, "3": 2})
    assert data["sets"] == [list(cut) for cut in ("DE", "BCD", "AB", "ACE")]
    assert data["probabilities"] == approx([0.2, 0.024, 0.02, 0.015])
    assert "0.024 B, C, D" in run("cuts", bridge(*UNEQUAL)).rows


def test_paths_without_data_are_listed_from_small_to_large(run, bridge):
    data = run("paths", bridge(), "--json").json
    assert sorted(map("".join, data["sets"])) == ["ACE", "AD", "BCD", "BE"]
    assert ([len(each) for each in data["sets"]], data["probabilities"]) == ([2, 2, 3, 3], None)


def test_a_timed_model_is_ranked_only_at_a_time(run, bridge):
    system = bridge("rate", [1] * 5)
    untimed = run("paths", system, "--json")
    assert untimed.json["probabilities"] is None
    assert "--time" in untimed.err
    assert run("paths", system, "--time", 2, "--json").json["probabilities"][0] == approx(
        math.exp(-4)
    )
    assert "one time" in run("paths", system, "--time", 1, "--time", 2).error
    assert '"A"' in run("paths", bridge(), "--time", 1).error


def test_a_limit_cuts_the_list_and_says_so(run, bridge):
    outcome = run("cuts", bridge(*UNEQUAL), "--limit", 1, "--json")
    assert (outcome.json["count"], outcome.json["sets"]) == (4, [["D", "E"]])
    assert "1 of 4" in outcome.err
    assert run("cuts", bridge(*UNEQUAL), "--limit", 0, "--json").json["sets"] == []
    assert "20 of 30" in run("cuts", System(Series(*Component("a").copies(30)))).err


def test_max_order_narrows_the_count(run, bridge):
    assert run("cuts", bridge(), "--max-order", 2, "--json").json["by_order"] == {"2": 2}
    assert run("cuts", bridge(), "--max-order", 1).rows == [
        "model.yaml: 0 minimal cut sets of order 1 or less"
    ]


def test_expand_lists_the_units_of_a_group(run):
    group = Standby(*Component("pump", rate=1).copies(2), name="pumps")
    system = System(group, mission_time=1)
    assert run("cuts", system, "--json").json["sets"] == [["pumps"]]
    data = run("cuts", system, "--expand", "--json").json
    assert (data["sets"], data["probabilities"]) == ([["pump_1", "pump_2"]], None)


def test_dropped_negations_are_mentioned(run):
    a, b, c = map(Component, "ABC")
    outcome = run("cuts", System(Or(And(a, Not(b)), And(b, c))), "--json")
    assert outcome.json["sets"] == [["A"], ["B", "C"]]
    assert "negat" in outcome.err


def test_a_count_may_have_thousands_of_digits(run, monkeypatch):
    system = System(Parallel(Component("a"), Component("b")))
    monkeypatch.setattr(type(system.minimal_paths()), "count", lambda _: 10**5000)
    assert "about 1e+5000" in run("paths", system).out
    assert loads(run("paths", system, "--json").out, parse_int=Decimal)["count"] == 10**5000
