"""Faults that other reliability tools have had, each put to rbd as a user would meet it.

Names that are no identifiers and nonsense in each format are in formats/test_names_and_nonsense.
"""

import csv
import json
import math
import random
from html import escape
from itertools import product

import networkx
import numpy as np
import pytest

import rbd
from rbd import And, AtLeast, Component, KofN, Not, Or, System
from rbd.cli import main

FORMATS = ["yaml", "xml", "dft"]


def close(value):
    return pytest.approx(value, rel=1e-13, abs=0)


def events(names, q=0.1):
    return [Component(name, unreliability=q) for name in names]


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    """Saves a tree, runs a command on the file, and gives all that it printed."""
    monkeypatch.chdir(tmp_path)

    def run(command, top, *words, status=0, kind="yaml"):
        System(top).save(f"m.{kind}")
        assert main([command, f"m.{kind}", *words]) == status
        out, err = capsys.readouterr()
        return json.loads(out) if "--json" in words else " ".join((out + err).split())

    return run


a, b, c, d = events("ABCD")
NUMBERS = {
    "a repeated event counts once": (And(Or(a, b), Or(a, c)), 0.109),
    "or is no sum": (Or(*events("ABC", 0.5)), 0.875),
    "k of n counts what works": (KofN(3, a, b, c, d), 0.0523),
    "at least counts what has failed": (AtLeast(3, a, b, c, d), 0.0037),
    "a large vote": (AtLeast(50, *events(map(str, range(100)), 0.5)), 0.5397946186935894),
}


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("case", NUMBERS)
def test_numbers(run, case, kind):
    top, expected = NUMBERS[case]
    (result,) = run("analyze", top, "--json", kind=kind)["results"]
    assert (result["unreliability"], result["reliability"]) == close((expected, 1 - expected))


@pytest.mark.parametrize("kind", ["yaml", "dft"])
def test_priority_is_not_ignored(run, kind):
    top = rbd.PriorityAnd(*Component("x", rate=1).copies(2))
    (result,) = run("analyze", top, "--time", "1", "--json", kind=kind)["results"]
    assert result["unreliability"] == close(0.19978820044686402)
    with pytest.raises(rbd.UnsupportedError, match="order of failures"):
        System(top).save("m.xml")


def test_rounding_does_not_hide_the_risk(run):
    top = rbd.Parallel(*events("AB", 2e-4))
    assert "Reliability 0.99999996 Unreliability 4e-08" in run("analyze", top)
    assert "0.99999996" in System(top).to_dot(probabilities=True)


@pytest.mark.parametrize("whole", [int, np.int64, np.uint8])
def test_whole_numbers_are_as_good_as_floats(whole, tmp_path):
    for (key, value, works), kind in product(
        [("reliability", 1, 1), ("reliability", 0, 0), ("rate", 0, 1), ("rate", 2, math.exp(-6))],
        FORMATS,
    ):
        system = System(rbd.Series(Component("x", **{key: whole(value)}), a))
        system.save(tmp_path / f"m.{kind}")
        for each in (system, rbd.load(tmp_path / f"m.{kind}")):
            assert each.reliability(whole(3)) == close(0.9 * works)


def test_the_order_of_edges_changes_neither_the_answer_nor_the_cost(tmp_path):
    grid = networkx.convert_node_labels_to_integers(networkx.grid_2d_graph(7, 7))
    rows = [[{0: "s", 48: "t"}.get(end, end) for end in edge] + [0.9] for edge in grid.edges]
    values, sizes = [], []
    for seed in range(4):
        with (tmp_path / "m.csv").open("w", newline="") as file:
            csv.writer(file).writerows([["from", "to", "reliability"], *rows])
        system = rbd.load(tmp_path / "m.csv")
        values.append(system.unreliability())
        solution = system._solution
        sizes.append(len(solution.diagram(len(solution.plan.steps) - 1)))
        random.Random(seed).shuffle(rows)
    assert values == close([values[0]] * 4)
    assert max(sizes) < 2 * min(sizes)


def test_a_probability_needs_no_cut_sets():
    top = And(*(Or(*events(f"{i}.{j}" for j in range(10))) for i in range(12)))
    assert System(top).unreliability() == close((1 - 0.9**10) ** 12)
    assert System(top).minimal_cuts().count() == 10**12


def test_the_worth_of_a_component_in_every_cut_is_infinite(run):
    top = And(a, Or(b, c))
    assert System(top).importance()["A"].rrw == math.inf
    assert " infinite " in run("importance", top, kind="xml")


def test_fussell_vesely_and_criticality_are_two_columns(run):
    top = Or(And(a, b), c)
    found = System(top).importance()["A"]
    assert (found.fussell_vesely, found.criticality) == close((0.01 / 0.109, 0.009 / 0.109))
    table = run("importance", top)
    assert all(each in table for each in ("Vesely", "Criticality", "0.0917", "0.0825"))


@pytest.mark.parametrize("kind", ["yaml", "xml"])
def test_cuts_with_negations_say_what_they_are(run, kind):
    top = Or(And(a, Not(b)), And(b, c))
    assert list(System(top).minimal_cuts()) == [{"A"}, {"B", "C"}]
    assert "negat" in run("cuts", top, kind=kind)
    assert "negations" in run("bounds", top, kind=kind, status=2)


@pytest.mark.parametrize("kind", ["yaml", "xml"])
@pytest.mark.parametrize(("gate", "failed", "cuts"), [(And, False, []), (Or, True, [set()])])
def test_a_house_event_prunes_the_tree(tmp_path, kind, gate, failed, cuts):
    System(gate(a, rbd.HouseEvent("H", failed))).save(tmp_path / f"m.{kind}")
    system = rbd.load(tmp_path / f"m.{kind}")
    assert (system.unreliability(), list(system.minimal_cuts())) == (failed, cuts)


@pytest.mark.parametrize(
    ("file", "text", "name"),
    [
        ("m.dft", "toplevel A;\nA lambda=1 cov=0.9;", "cov"),
        ("m.xml", "<opsa-mef>\n<define-substitution/></opsa-mef>", "define-substitution"),
        ("m.xml", "<opsa-mef>\n<define-gate name='g' negated='true'/></opsa-mef>", "negated"),
        ("m.yaml", "system: A\ncomponents: {A: {rate: 1, coverage: 0.9}}", "coverage"),
    ],
)
def test_no_attribute_is_ignored(tmp_path, file, text, name):
    (tmp_path / file).write_text(text)
    with pytest.raises(rbd.RbdError, match=f"{file}:2: .*{name}"):
        rbd.load(tmp_path / file)


NAMES = ["pump 1", "A-B", "x:y", '"q"', "<b>", "Насос", "E", "lambda", "t"]


@pytest.mark.parametrize("kind", FORMATS)
def test_names_are_intact_in_saved_files(run, kind):
    (cut,) = run("cuts", And(*events(NAMES)), "--json", kind=kind)["sets"]
    assert sorted(cut) == sorted(NAMES)


def test_names_are_intact_in_a_report(tmp_path):
    System(And(*events(NAMES))).report(tmp_path / "m.html")
    page = (tmp_path / "m.html").read_text(encoding="utf-8")
    assert all(escape(name) in page or escape(name, quote=False) in page for name in NAMES)
    assert page.count("<b>") == page.count("</b>")


@pytest.mark.parametrize(
    ("build", "named"),
    [
        (lambda: Component("x", rate=-1), '"x".*-1'),
        (lambda: Component("x", reliability=1.2), '"x".*1.2'),
        (lambda: Component("x", unreliability=math.nan), '"x".*nan'),
        (lambda: KofN(0, a, b, name="vote"), '"vote".* 0 '),
        (lambda: AtLeast(3, a, b, name="vote"), '"vote".* 3 '),
    ],
)
def test_nonsense_is_refused_in_python_too(build, named):
    with pytest.raises(rbd.ModelError, match=named):
        build()


def test_no_route(run):
    with pytest.warns(rbd.ModelWarning, match='no route leads from "s" to "t"'):
        top = rbd.Network([("s", 1, a), (2, "t", b)], "s", "t")
        assert System(top).reliability() == 0
    told = run("analyze", top)
    assert "Reliability 0 " in told
    assert 'no route leads from "s" to "t"' in told
