import math
from pathlib import Path

import pytest

import rbd
from rbd import Component, Series, System, Weibull

DATA = {"a": (450, 0.5), "b": (200, 0.7), "c": (400, 0.6)}
WEIBULLS = System(Series(*(Component(x, Weibull.from_mean(*each)) for x, each in DATA.items())))
PAIR = System(Series(Component("a", reliability=0.9), Component("b=1", reliability=0.8)))
UNIT = System(Component("board", rate=8414e-7), mission_time=8760)


def test_optimize_and_save(run):
    data = run("optimize", WEIBULLS, "--spares", 3, "--time", 100, "--json", "-o", "best.yaml").json
    assert data["spares"] == {"a": 0, "b": 2, "c": 1} and data["optimal"]
    assert data["reliability"] == pytest.approx(0.9431700888)
    assert rbd.load("best.yaml").reliability(100) == pytest.approx(data["reliability"], rel=1e-14)
    assert (
        "the model itself" in run("optimize", "best.yaml", "--spares", 1, "-o", "best.yaml").error
    )


def test_costs_from_options_and_a_table(run):
    Path("costs.csv").write_text("Part;Cost (EUR)\na;1,5\nb=1;9\n")
    words = "optimize", PAIR, "--costs", "costs.csv"
    assert run(*words, "--budget", 3, "--json").json["spares"] == {"a": 2, "b=1": 0}
    rows = run(*words, "--cost", "b=1=2", "--target", "95%").rows
    assert {"a 1", "b=1 1", "Cost 3.5", "With them 0.9504 0.0496"} <= set(rows)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("a,1\nc,2", 'costs.csv:3: costs: nothing is named "c"'),
        ("a,1\na,2", 'costs.csv:3: column "name": "a" is listed twice'),
        ("a,cheap", 'costs.csv:2: column "cost"'),
        ("a,-1", "costs.csv:2: the cost of"),
        (",1", 'costs.csv:2: column "name": the cell is empty'),
    ],
)
def test_a_bad_table_of_costs(run, rows, cause):
    Path("costs.csv").write_text(f"name,cost\n{rows}\n")
    assert cause in run("optimize", PAIR, "--costs", "costs.csv", "--budget", 3).error


def test_allocate(run):
    words = "--target", "1 - 1e-20", "--time", "10 h", "--weight", "a=1", "--weight", "b=1=3"
    found = run("allocate", PAIR, *words, "--json").json["allocation"]
    assert found["a"]["unreliability"] == pytest.approx(2.5e-21, rel=1e-12, abs=0)
    assert found["b=1"]["rate"] == pytest.approx(7.5e-22, rel=1e-12, abs=0)
    assert "a 0.9 0.1" in run("allocate", PAIR, "--target", 0.72, "--weights", "current").rows


def test_spares(run):
    assert "Spares to stock 12" in run("spares", UNIT, "--confidence", "95%").rows
    assert run("spares", UNIT, "--target", 0.95, "--cold", "--json").json["spares"] == 12
    assert "Copies 3" in run("spares", PAIR, "--target", 0.95).rows


def test_compare(run):
    assert "whole system, cold" in run("compare", UNIT, "--plot", "forms.svg").out
    assert Path("forms.svg").exists()


def test_compare_files(run):
    UNIT.save("old.yaml")
    System(Component("board", rate=4207e-7)).save("new.yaml")
    assert "give --time" in run("compare", "old.yaml", "new.yaml").error
    old, new = run("compare", "old.yaml", "new.yaml", "--time", 1000, "--json").json["designs"]
    assert (old["name"], new["mttf_gain"]) == ("old.yaml", pytest.approx(2))
    assert new["reliability"] == pytest.approx(math.exp(-0.4207))


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["optimize", PAIR], "exactly one of --spares"),
        (["optimize", WEIBULLS, "--spares", 1], "give --time"),
        (["optimize", PAIR, "--budget", 1, "--cost", "a"], "NAME=VALUE"),
        (["optimize", PAIR, "--target", 0.95, "--exclude", "a"], "cannot pass 0.9"),
        (["spares", UNIT], "give --target"),
        (["spares", UNIT, "--confidence", 0.9, "--cold"], "--cold does not go"),
        (["allocate", PAIR, "--target", "high"], "not a number"),
    ],
)
def test_refusals(run, words, cause):
    assert cause in run(*words).error
