import math
import socket
import sys

import pytest

from rbd import Component, Parallel, System

PAIR = System(Parallel(*Component("pump", rate=1e-3).copies(2)), name="Pumps", mission_time=1000)
REPAIRED = System(Component("pump", rate=1e-2, mttr=25), mission_time=1)


def covers(result, exact):
    return result["lower"] <= exact <= result["upper"]


def test_json_has_what_python_gives(run):
    data = run("simulate", PAIR, "--runs", "1e4", "--seed", 1, "--json").json
    estimate = PAIR.simulate("unreliability", 1000, runs=10_000, seed=1)
    ends = {"value": estimate.value, "lower": estimate.lower, "upper": estimate.upper}
    assert data["results"] == [{"time": 1000, **ends}]
    assert (data["of"], data["runs"], data["seed"]) == ("unreliability", 10_000, 1)
    assert covers(ends, math.expm1(-1) ** 2)


def test_the_table_names_the_runs_the_seed_and_the_method(run):
    rows = run("simulate", PAIR, "--of", "mttf", "--runs", 500, "--seed", 1).rows
    assert rows[0] == "Pumps: 500 runs, seed 1"
    assert rows[2] == "MTTF (h) 95 % interval"
    assert rows[-1] == "Method direct simulation"


def test_causes_by_time(run):
    words = ["--of", "failure_causes", "--time", 1, "--time", "1 year", "--runs", 500]
    results = run("simulate", PAIR, *words, "--seed", 1, "--json").json["results"]
    assert [(each["time"], each["components"]) for each in results] == [
        (1, ["pump_1", "pump_2"]),
        (8760, ["pump_1", "pump_2"]),
    ]
    assert "pump_1, pump_2" in run("simulate", PAIR, *words).out


def test_the_long_run_is_an_infinite_time(run):
    words = ["--of", "availability", "--time", "inf", "--precision", 0.01, "--seed", 1]
    (result,) = run("simulate", REPAIRED, *words, "--json").json["results"]
    assert result["time"] is None
    assert covers(result, 0.8)


def test_a_reliability_near_1_shows_its_risk(run):
    rows = run("simulate", PAIR, "--of", "reliability", "--time", 1e-6, "--runs", 2000).rows
    assert rows[3].startswith("1e-06 1 - ")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--of", "mtff"], 'did you mean "mttf"'),
        (["--of", "mttf", "--time", 1], "leave out --time"),
        (["--runs", 0], "runs must be at least 1"),
        (["--runs", "inf"], "runs must be a whole number"),
        (["--precision", "nan"], "precision must be"),
        (["--cluster", " "], "needs the address"),
    ],
)
def test_refusals(run, words, message):
    assert message in run("simulate", PAIR, *words).error


def test_a_scheduler_that_does_not_answer(run, monkeypatch):
    pytest.importorskip("distributed", reason="Dask is not installed")
    monkeypatch.setattr("rbd.cli.cluster._SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unheard.getsockname()[1]}"
        assert "no Dask scheduler answers" in run("simulate", PAIR, "--cluster", address).error


def test_without_dask_the_extra_is_named(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "[cluster]" in run("simulate", PAIR, "--cluster", "nowhere").error
