import math
from pathlib import Path

import pytest

from rbd import Component, PeriodicTest, Standby, System, load
from rbd.model.gates import Gate


def test_a_tour_of_the_formats_keeps_the_answer(run, bridge):
    system = bridge("rate", [1e-4, 2e-4, 3e-4, 4e-4, 5e-4], mission_time=1000)
    system.save("a.yaml")
    assert "--mission-time 1000" in run("convert", "a.yaml", "b.xml").err
    for source, target in [("b.xml", "c.dft"), ("c.dft", "d.xml"), ("d.xml", "e.yaml")]:
        assert run("convert", source, target, "--json").json["output"] == target
        assert load(target).unreliability(1000) == pytest.approx(system.unreliability(1000), 1e-13)


def test_fault_tree(run, bridge):
    bridge("reliability", [0.9] * 5).save("a.yaml")
    assert run("convert", "a.yaml", "b.yaml", "--fault-tree").rows == ["Wrote b.yaml"]
    assert isinstance(load("b.yaml").top, Gate)
    assert load("b.yaml").reliability() == pytest.approx(0.97848)


def test_a_refusal_writes_nothing(run):
    System(Standby(*Component("a", rate=1).copies(2))).save("a.yaml")
    assert "Open-PSA cannot hold" in run("convert", "a.yaml", "b.xml").error
    assert "the model itself" in run("convert", "a.yaml", "a.yaml").error
    assert not Path("b.xml").exists()


def test_sil(run):
    System(Component("a", PeriodicTest(1e-6, 8760))).save("a.yaml")
    assert "give --time" in run("sil", "a.yaml").error
    answer = run("sil", "a.yaml", "--time", "87600", "--json").json
    assert answer["mean_unavailability"] == pytest.approx(1 + math.expm1(-0.00876) / 0.00876)
    assert (answer["sil"], round(answer["risk_reduction_factor"])) == (2, 229)


def test_a_forgotten_output_does_not_cost_the_last_file_of_the_model(run, tree):
    more = tree.with_name("more.xml")
    more.write_text("<opsa-mef/>")
    assert "it may be a part of the model" in run("convert", tree, more).error
    assert more.read_text() == "<opsa-mef/>"
    assert [run("convert", tree, more, "all.xml").status for _ in range(2)] == [0, 0]
