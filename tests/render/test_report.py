"""What a report says, for each kind of model."""

import math
import re
from collections import defaultdict
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import rbd
from rbd import (
    And,
    CommonCause,
    Component,
    ModelError,
    Not,
    Parallel,
    PeriodicTest,
    Series,
    Standby,
    System,
)
from rbd.budget import OutOfTime, checkpoint, within
from rbd.cli import main
from rbd.render.report import pictures
from rbd.render.report.formulas import mathml, tokens
from rbd.render.report.study import Study


@pytest.fixture
def report(tmp_path):
    """The text of each section of a system's report, by id and in order."""

    def sections(system, *time):
        system.report(tmp_path / "report.html", *time)
        page = (tmp_path / "report.html").read_text(encoding="utf-8")
        found = re.findall(r'<section id="(\w+)">(.*?)</section>', page, re.DOTALL)
        return {key: " ".join(re.sub("<.*?>", " ", html).split()) for key, html in found}

    return sections


def test_a_timed_model_has_every_section_and_the_answer_first(report):
    pair = Parallel(*Component("pump", rate=1e-3, label="Feed pump").copies(2))
    text = report(System(pair, mission_time=5), 1000)
    order = "answer diagram curves formula bounds cuts importance input method"
    assert list(text) == order.split()
    assert "Left out" not in "".join(text.values())
    assert f"Reliability at 1000 h {1 - math.expm1(-1) ** 2:.6f}" in text["answer"]
    assert "Mean time to failure 1500 h" in text["answer"]
    assert all(label in text["curves"] for label in ("Time (h)", "bounds", "Hazard rate (per h)"))
    assert f"pump_1 pump_2 2 {math.expm1(-1) ** 2:.4f}" in text["cuts"]
    assert "pump_2 Feed pump rate 0.001 per h" in text["input"]
    assert f"rbd {rbd.__version__}" in text["method"]


def test_a_reliability_near_1_is_not_shown_as_1(report):
    text = report(System(Parallel(*Component("x", unreliability=2e-4).copies(2))))
    assert "Reliability 0.99999996 Unreliability 4e-08" in text["answer"]
    assert "nothing in the model depends on time" in text["curves"]


def test_without_data_there_are_still_a_diagram_a_formula_and_cuts(report):
    text = report(System(Series(Component("a"), Component("b"))))
    assert "a number needs failure data" in text["answer"]
    assert "R = R a · R b" in text["formula"]
    assert "2 in all" in text["cuts"]
    assert "Left out" not in text["diagram"]


def test_with_repair_there_is_availability_and_no_bound(report):
    text = report(System(Component("pump", mttf=990, mttr=10)))
    assert "Availability in the long run 0.99 " in text["answer"]
    assert "Mean down time (MTTR) 10 h" in text["answer"]
    assert "Left out: the reliability (a time is needed" in text["answer"]
    assert "Unavailability" in text["curves"]
    assert "Left out: the bounds" in text["bounds"]


def test_the_structure_formula_is_given_only_for_independent_components(report, monkeypatch):
    # Twelve charts would take most of the time, and have their own tests.
    monkeypatch.setattr("rbd.render.report.charts.charts", lambda study: [])
    pair = Parallel(*Component("x", mttf=9, mttr=1).copies(2))
    assert "A = 1 − ( 1 − A x_1 )" in report(System(pair), 1)["formula"]
    assert "Left out: the formula (shared crews" in report(System(pair, crews=1), 1)["formula"]


def test_with_proof_tests_the_answer_has_the_mean_unavailability(report):
    text = report(System(Component("valve", PeriodicTest(rate=1e-3, interval=100))), 300)
    mean = 1 + math.expm1(-0.1) / 0.1
    assert f"Mean unavailability up to 300 h {mean:.6g}" in text["answer"]
    assert "PeriodicTest: rate 0.001, interval 100" in text["input"]


def test_with_negations_the_report_never_says_reliability(report):
    a, b = Component("x", rate=1e-3).copies(2)
    text = report(System(And(a, Not(b))), 1000)
    assert f"Unavailability at 1000 h {-math.expm1(-1) / math.e:.6f}" in text["answer"]
    assert "Reliability" not in text["answer"] + text["curves"]
    assert "U: unavailability at 1000 h" in text["diagram"]
    assert "Fussell–Vesely (it is not defined" in text["importance"]


def test_a_model_that_cannot_be_solved_is_still_drawn(report):
    pumps = Component("pump", rate=1e-3).copies(2)
    text = report(System(Standby(*pumps), rules=[CommonCause(*pumps, beta=0.1)]))
    assert list(text) == ["answer", "diagram", "input", "method"]
    assert "Left out: every result" in text["answer"]
    assert "CCF" in text["diagram"] and "β = 0.1" in text["input"]


def test_levels_too_large_for_a_page_are_left_out(report, monkeypatch):
    monkeypatch.setattr(pictures, "_MOST_PLACES", 5)
    lines = Series(*Component("x", reliability=0.9).copies(3), name="line").copies(2)
    assert "the levels below 1" in report(System(Parallel(*lines)))["diagram"]


def test_a_slow_section_is_left_out_but_the_callers_deadline_holds():
    study = Study(None, None, None)
    assert study.attempt("cuts", "the cut sets", lambda: checkpoint("counting"), -1) is None
    assert "the time ran out while counting" in study.omissions[0].reason
    with within(-1), pytest.raises(OutOfTime):
        study.attempt("cuts", "the cut sets", lambda: checkpoint("counting"))


@pytest.mark.parametrize(
    ("name", "t", "message"),
    [("r.pdf", 1, r"must end in \.html"), ("r.html", [1], "one time"), ("r.html", -1, "0 or more")],
)
def test_wrong_arguments_write_nothing(tmp_path, name, t, message):
    with pytest.raises(ModelError, match=message):
        System(Component("a", rate=1)).report(tmp_path / name, t)
    assert not list(tmp_path.iterdir())


def test_the_command_tells_what_is_missing_from_the_answer(tmp_path, capsys):
    System(Component("a")).save(tmp_path / "model.yaml")
    assert not main(["report", str(tmp_path / "model.yaml"), "-o", str(tmp_path / "r.html")])
    assert "note: left out the reliability: a number needs" in capsys.readouterr().err
    assert "model.yaml" in (tmp_path / "r.html").read_text(encoding="utf-8")


def read_back(element):
    """MathML as Python, read the way a person would."""
    inner = [read_back(each) for each in element]
    if element.tag in ("msup", "mfrac"):
        base = inner[0] if element.tag == "msup" else f"({inner[0]})"
        return f"({base}{'**' if element.tag == 'msup' else '/'}({inner[1]}))"
    text = element.text or ""
    return {"·": "*", "×": "*", "−": "-", "e": "E"}.get(text, text) + "".join(inner)


NUMBERS = st.sampled_from(["2", "-1", "-3/7", "1/4", "3/200000", "-1/100000"]).map(sympy.Rational)
EXPRESSIONS = st.recursive(
    st.sampled_from(sympy.symbols("x y", positive=True)) | NUMBERS,
    lambda inner: (
        st.builds(sympy.Add, inner, inner)
        | st.builds(sympy.Mul, inner, inner)
        | st.builds(lambda a, b: a - b, inner, inner)
        | st.builds(lambda a, n: (a**2 + 1) ** n, inner, NUMBERS)
        | st.builds(lambda a: sympy.exp(-a / (1 + a**2)), inner)
    ),
    max_leaves=6,
)


@settings(max_examples=50)
@given(EXPRESSIONS)
def test_a_typeset_formula_reads_back_to_the_same_value(expression):
    html = str(mathml(tokens(expression))).replace("<wbr>", "")
    text = read_back(ElementTree.fromstring(f"<p>{html}</p>"))
    values = {"x": 0.7, "y": 1.3}
    exact = expression.subs({each: values[each.name] for each in expression.free_symbols})
    assert eval(text, {"E": math.e, **values}) == pytest.approx(float(exact), rel=1e-9)


NAMES = ["pump 1", "A-B", "x:y", '"q"', "<b>", "Насос", "E", "lambda", "t", "$a$", "\\N", "&lt;"]


class Page(HTMLParser):
    """The pieces of text in each section, and every tag of the page."""

    def __init__(self, html):
        super().__init__()
        self.texts, self.tags, self.section = defaultdict(set), set(), "head"
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        if tag == "section":
            self.section = dict(attributes)["id"]

    def handle_data(self, text):
        self.texts[self.section].add(text.strip())


def test_odd_names_appear_as_typed_in_every_section(tmp_path):
    markup = "<blink>$x$ & {{ 1 }}"
    parts = [Component(name, rate=1e-3, label=f"{markup} {name}") for name in NAMES]
    spares = Standby(*Component("x", rate=1e-3).copies(2), name=f"{markup} group")
    system = System(Series(*parts, spares), name=markup, time_unit="<blink>$h$", mission_time=9)
    system.report(tmp_path / "report.html")
    page = Page((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert "blink" not in page.tags
    assert markup in page.texts["head"]
    for section in ("diagram", "formula", "cuts", "importance"):
        assert {*NAMES, spares.name} <= page.texts[section], section
    assert {*NAMES, *(each.label for each in parts)} <= page.texts["input"]
    assert "Time (<blink>$h$)" in page.texts["curves"]
    assert any(spares.name in each for each in page.texts["method"])
