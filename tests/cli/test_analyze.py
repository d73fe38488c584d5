import math
import warnings

import pytest
from pytest import approx

from rbd import And, Component, LimitError, ModelWarning, Not, Parallel, Series, System


def unit(**options):
    return System(Component("pump", rate=1e-3), **options)


def out_of_reach(*_):
    raise LimitError("too large")


def test_the_table_of_a_timed_model(run):
    rows = run("analyze", unit(name="Pump", mission_time=1000)).rows
    assert rows[:6] == [
        "Pump: 1 component",
        "",
        "Time (h) Reliability Unreliability",
        "1000 0.367879 0.632121",
        "",
        "Mean time to failure 1000 h",
    ]


def test_times_replace_the_mission_time_and_may_have_units(run):
    data = run("analyze", unit(mission_time=5), "--time", "2 days", "--time", "1e3", "--json").json
    assert [result["time"] for result in data["results"]] == [48, 1000]
    for result in data["results"]:
        works = math.exp(-result["time"] / 1000)
        assert result["reliability"] == result["availability"] == approx(works)
        assert result["unreliability"] == result["unavailability"] == approx(1 - works)
    assert data["mttf"] == approx(1000)
    assert data["method"]


def test_a_time_is_converted_to_the_unit_of_the_model(run):
    data = run("analyze", unit(time_unit="days"), "--time", "36 h", "--json").json
    assert data["results"][0]["time"] == 1.5


@pytest.mark.parametrize("time", ["-1", "nan", "soon", "", "3 parsecs"])
def test_a_bad_time_is_refused_even_where_it_is_not_needed(run, tree, time):
    assert "--time" in run("analyze", unit(), "--time", time).error
    assert "--time" in run("analyze", tree, "--time", time).error


def test_without_any_time_there_is_the_mttf_and_a_hint(run):
    outcome = run("analyze", unit(), "--json")
    assert (outcome.json["results"], outcome.json["mttf"]) == ([], approx(1000))
    assert "--time" in outcome.json["notes"][0]
    assert "--time" in outcome.err


@pytest.mark.parametrize("times", [(), ("--time", 1, "--time", 2)])
def test_where_nothing_depends_on_time_there_is_one_result(run, tree, times):
    data = run("analyze", tree, *times, "--json").json
    (result,) = data["results"]
    assert (result["time"], result["unavailability"], data["mttf"]) == (None, approx(0.109), None)
    assert any("MTTF" in note for note in data["notes"])
    assert any("--time" in note for note in data["notes"]) == bool(times)


def test_rounding_hides_no_risk(run):
    rows = run("analyze", System(Component("a", reliability=0.99999996))).rows
    assert {"Reliability 0.99999996", "Unreliability 4e-08"} <= set(rows)
    triple = System(Parallel(*Component("a", unreliability=1e-7).copies(3)))
    assert "Reliability 1 - 1e-21" in run("analyze", triple).rows


def test_an_infinite_mttf_is_strict_json(run):
    system = System(Parallel(Component("a", rate=1), Component("b", reliability=0.5)))
    assert run("analyze", system, "--json").json["mttf"] == "inf"


def test_a_timed_tree_with_negation_has_only_availability(run):
    system = System(And(Component("a", rate=1), Not(Component("b", rate=2))), mission_time=1)
    data = run("analyze", system, "--json").json
    (result,) = data["results"]
    assert result["reliability"] is result["unreliability"] is data["mttf"] is None
    assert result["unavailability"] == approx((1 - math.exp(-1)) * math.exp(-2))
    assert any(note.startswith("no reliability or MTTF: ") for note in data["notes"])
    assert "1 n/a n/a 0.914452 0.0855482" in run("analyze", system).rows


def test_a_measure_out_of_reach_is_null_but_no_answer_at_all_is_an_error(run, monkeypatch):
    monkeypatch.setattr(System, "mttf", out_of_reach)
    data = run("analyze", unit(mission_time=1), "--json").json
    assert (data["mttf"], data["notes"]) == (None, ["no MTTF: too large"])
    assert "too large" in run("analyze", unit()).error
    monkeypatch.setattr(System, "reliability", out_of_reach)
    assert run("analyze", unit(mission_time=1), "--json").error == "error: too large"


def test_availability_is_not_evaluated_where_it_equals_reliability(run, monkeypatch):
    monkeypatch.delattr(System, "availability")
    monkeypatch.delattr(System, "unavailability")
    (result,) = run("analyze", unit(mission_time=1000), "--json").json["results"]
    assert result["availability"] == approx(1 / math.e)


def test_missing_data_is_named(run):
    system = System(Series(Component("a", rate=1), Component("valve")))
    assert '"valve"' in run("analyze", system, "--json").error


def test_a_warning_goes_once_to_stderr_and_into_the_notes(run, monkeypatch):
    def load(*_, **__):
        for _ in range(2):
            warnings.warn("odd", ModelWarning, stacklevel=1)
        return unit(mission_time=1)

    monkeypatch.setattr("rbd.system.load", load)
    outcome = run("analyze", "model.yaml", "--json")
    assert (outcome.json["notes"], outcome.err) == (["odd"], "warning: odd\n")
    assert "--time" in run("analyze", "model.yaml", "--time", "x").error
