"""bounds, formula, reduce, draw and check."""

import math

import pytest
from pytest import approx

from rbd import And, Component, Not, Parallel, Series, System


def test_bounds_stand_beside_the_exact_value(run, bridge):
    system = bridge("reliability", [0.9] * 5)
    (result,) = run("bounds", system, "--json").json["results"]
    assert list(result["bounds"]) == ["esary-proschan", "min-max", "disjoint", "best"]
    assert result["reliability"] == approx(0.97848)
    assert result["bounds"]["min-max"]["unreliability"] == approx([0.01, 0.19])
    rows = run("bounds", system).rows
    assert "esary-proschan 0.97814 .. 0.997349 0.00265122 .. 0.0218593" in rows
    assert "exact 0.97848 0.02152" in rows


def test_one_method_at_several_times(run, bridge):
    words = ("bounds", bridge("rate", [1] * 5), "--method", "min-max")
    results = run(*words, "--time", 1, "--time", 2, "--json").json["results"]
    for result, time in zip(results, [1, 2], strict=True):
        works = math.exp(-time)
        assert list(result) == ["time", "bounds"]
        assert list(result["bounds"]) == ["min-max"]
        assert result["bounds"]["min-max"]["reliability"] == approx([works**2, works * (2 - works)])
    assert "--time" in run(*words).error


def test_bounds_with_negations_are_refused(run):
    a, b = Component("a", reliability=0.9).copies(2)
    assert "negat" in run("bounds", System(And(a, Not(b)))).error


def test_formulas(run):
    system = System(Series(Component("a", rate=1), Component("b", rate=2)))
    assert run("formula", system).out == "R_a*R_b\n"
    assert run("formula", system, "--of", "mttf", "--json").json["formula"] == "1/3"
    assert run("formula", system, "--of", "mttf", "--latex").out == "\\frac{1}{3}\n"


def test_reduce_shows_each_step(run):
    a, b, c, d, e = map(Component, "ABCDE")
    system = System(Parallel(Series(a, Parallel(b, c)), Series(d, e)))
    steps = run("reduce", system, "--json").json["steps"]
    assert sorted(step["kind"] for step in steps) == ["parallel", "parallel", "series", "series"]
    assert ["B", "C"] in [step["inputs"] for step in steps]
    assert run("reduce", system).rows[-1] == "4. " + " ".join(steps[-1]["text"].split())


def test_reduce_says_where_the_structure_alone_decides(run):
    a = Component("a")
    system = System(And(a, Not(a)))
    assert run("reduce", system).rows[-1].endswith("R = 1")
    assert run("reduce", system, "--json").json["notes"][-1].endswith("R = 1")


def test_draw_writes_the_file(run, tree, tmp_path):
    assert run("draw", tree, "-o", "tree.dot").rows == ["Wrote tree.dot"]
    assert "digraph" in (tmp_path / "tree.dot").read_text(encoding="utf-8")
    assert "cannot be written" in run("draw", tree, "-o", "missing/tree.dot").error


@pytest.mark.parametrize("target", ["tree.xml", "missing/../tree.xml", "link.dot"])
def test_draw_never_overwrites_the_model(run, tree, target):
    before = tree.read_bytes()
    if target == "link.dot":
        try:
            tree.with_name(target).symlink_to(tree)
        except OSError:
            pytest.skip("this system does not allow symbolic links")
    assert "the model itself" in run("draw", tree, "-o", target).error
    assert tree.read_bytes() == before


def test_check_reports_size_and_gaps(run, bridge):
    import sympy

    data = run("check", bridge(), "--json").json
    assert (data["components"], data["blocks"], data["cores"]) == (5, 1, [5])
    assert data["without_data"] == list("ABCDE")
    system = System(Series(Component("a", rate=sympy.Symbol("x")), Component("b")))
    assert {'Without data "b"', 'Symbols "x"'} <= set(run("check", system).rows)
