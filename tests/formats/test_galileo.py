"""Reading and writing Galileo files."""

import csv
import math
import os
import warnings

import pytest
import sympy
from dynamic_truth import bounds, random_model
from hypothesis import given, settings
from hypothesis import strategies as st

import rbd
from rbd import (
    And,
    Component,
    LoadRule,
    ModelError,
    ModelWarning,
    RbdError,
    Spare,
    Standby,
    System,
    UnsupportedError,
)
from rbd.formats.galileo.reader import read
from rbd.formats.galileo.writer import write
from rbd.formats.problems import all_problems

E = math.exp(-1)
Q = 1 - E
EVENTS = "A lambda=1 dorm=0; B lambda=1 dorm=0; C lambda=1 dorm=0;"
SAMPLE = """/* A pump
   station */ toplevel "T";
"T" or "V" "P" "S"; // the top
"V" 2of3 "A" "B" "C";
"P" pand-excl "A" "W";
"S" csp "D" "E";
"F" pdep=0.5 "A" "C";
"Q" seq "B" "C";
"A" lambda=1e-3 dorm=0.5; "B" lambda=2 phases=2; "C" lambda=0.1; "W" prob=0.25;
"D" shape=2 rate=3; "E" mean=1 stddev=0.5 dorm=0;
"""
a, b, c = (Component(name, rate=1) for name in "abc")


def system(text, top_event=None):
    return System._of(read(text, "tree.dft", top_event))


@pytest.mark.parametrize(
    ("gates", "expected"),
    [
        ("T and A B C;", Q**3),
        ("T OR A B C;", 1 - E**3),
        ("T 2OF3 A B C;", 3 * Q**2 - 2 * Q**3),
        ("T vot2 A B C;", 3 * Q**2 - 2 * Q**3),
        ("T Pand A B C;", Q**3 / 6),
        ("T por A B C;", (1 - E**3) / 3),
        *((f"T {word} A B C;", 1 - 2.5 * E) for word in ("wsp", "csp", "hsp", "spare")),
        *(
            (f"T {stem}{end} A G; G or A X; X and B C; Z seq A B;", Q * is_inclusive)
            for stem in ("pand", "por")
            for end, is_inclusive in {"": 1, "-incl": 1, "<=": 1, "-excl": 0, "<": 0}.items()
        ),
        ("T and A B F; F fdep C A B;", Q + E * Q**2),
        ("T and A B; F pdep = 0.5 C A B;", Q / 2 + (1 - Q / 2) * Q**2),
        ("T and A B C; F SEQ A B C;", 1 - 2.5 * E),
        ("T or A; F mutex A B C;", (1 - E**3) / 3),
    ],
)
def test_gates(gates, expected):
    assert system(f"TopLevel T; {gates} {EVENTS}").unreliability(1) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("attributes", "expected"),
    [
        ("LAMBDA = 0.5", Q),
        ("lambda=0,5 cov=1 res=0 repl=1 repair=0", Q),
        ("lambda=0.5 phases=2", 1 - 2 * E),
        ("prob=0.25 dorm=1", 0.25),
        ("shape=3 rate=2", Q),
        (f"mean={math.log(2)} stddev=3", 0.5),
    ],
)
def test_events(attributes, expected):
    assert system(f'toplevel "A"; "A" {attributes};').unreliability(2) == pytest.approx(expected)


def test_repair():
    assert system("toplevel A; A lambda=1 repair=3;").availability() == pytest.approx(0.75)


@pytest.mark.parametrize(("gate", "expected"), [("csp", 1 - 2 * E), ("wsp", Q**2), ("hsp", Q**2)])
def test_a_missing_dormancy_warns(gate, expected):
    with pytest.warns(ModelWarning, match='tree.dft:3: no dorm is given for "B", and'):
        found = system(f"toplevel T; T {gate} A B;\nA lambda=1;\nB lambda=1;")
    assert found.unreliability(1) == pytest.approx(expected)


def test_other_warnings():
    with pytest.warns(ModelWarning) as caught:
        system("toplevel T; T or A A;\nA lambda=1 interval=2;\nB lambda=1;")
    assert [str(each.message).split(" ", 4)[:4] for each in caught] == [
        ["tree.dft:1:", '"T"', "lists", "an"],
        ["tree.dft:3:", "element", '"B"', "is"],
        ["tree.dft:2:", "the", "interval", "of"],
    ]


@pytest.mark.parametrize(
    ("line", "error", "message"),
    [
        ("T lambda=1 cov=0.9;", UnsupportedError, 'event "T": cov=0.9 is not supported'),
        ("T lambda=1 res=0.5;", UnsupportedError, "res=0.5 is not supported"),
        ("T 2insp4 A B;", UnsupportedError, 'gate "T": the inspection gate 2insp4'),
        ("T or A; param x;", UnsupportedError, "param is not supported"),
        ("T wsp A B; U wsp C B;", UnsupportedError, '"U" is not under the top event'),
        ("T lamda=1;", ModelError, 'did you mean "lambda"'),
        ("T pnad A B;", ModelError, 'unknown kind of gate "pnad"'),
        ("T lambda=-1;", ModelError, "lambda must be a finite number, 0 or more"),
        ("T lambda=nan;", ModelError, "is not a number"),
        ("T lambda=1 lambda=2;", ModelError, "lambda is given twice"),
        ("T lambda=1 prob=0.1;", ModelError, "has lambda and prob, which is no law"),
        ("T lambda=1 phases=1.5;", ModelError, "phases must be a whole number"),
        ("T prob=1.2;", ModelError, "prob must be between 0 and 1"),
        ("T;", ModelError, "has no failure data"),
        ("T 2of3 A B;", ModelError, "2of3 needs 3 inputs, not 2"),
        ("T vot0 A B;", ModelError, "k must be between 1 and 2"),
        ("T or A D;", ModelError, '"D" is not defined'),
        ("T or U; U and A T;", ModelError, "contains itself"),
        ("T or A\nU lambda=1;", ModelError, "is a semicolon missing"),
        ("T or A; A lambda=2;", ModelError, '"A" is defined twice, first at tree.dft:1'),
        ("T or A; F fdep B T;", ModelError, "must be components"),
        ("T pand A F; F fdep B A;", ModelError, 'the rule "F" cannot be an input'),
        ('T or "A;', ModelError, "never closed"),
        ("T or A; /* B", ModelError, "never closed"),
        ("T or A", ModelError, "cut short"),
        ("T or A; // rbd: {", ModelError, "is damaged"),
    ],
)
def test_errors_name_the_line(line, error, message):
    with pytest.raises(error, match=f"^tree.dft:2: .*{message}"):
        system(f"toplevel T; {EVENTS}\n{line}")


def test_all_problems_are_found_at_once():
    with pytest.raises(ModelError) as caught:
        system("toplevel T;\rT or A B;\r\nA lambda=x;\nB prob=2;")
    assert [each.split(": ")[0] for each in all_problems(caught.value)] == [
        "tree.dft:3",
        "tree.dft:4",
    ]


@pytest.mark.parametrize("piece", ["a;", "b ", '"c"'])
def test_a_huge_file_is_refused_before_it_is_read(piece):
    with pytest.raises(rbd.LimitError, match="3,000,000 words at most"):
        system("toplevel a; a or " + piece * 3_000_001)


def test_a_repair_rate_is_written_with_a_warning():
    with pytest.warns(ModelWarning, match="Storm refuses"):
        assert "repair=0.5" in write(System(Component("r", rate=1, mttr=2))._model)


def test_another_top_event():
    text = f"toplevel T; T wsp C G; G and A B; {EVENTS}"
    assert system(text, "G").unreliability(1) == pytest.approx(Q**2)
    with pytest.raises(ModelError, match="no line such as: toplevel"):
        system(EVENTS)


@settings(max_examples=200)
@given(st.data())
def test_damaged_files_raise_only_our_errors(data):
    text = SAMPLE
    scraps = st.sampled_from([*'";=/*\n -', "toplevel ", '"T"', '"F"', "1e999", "// rbd:", "wsp"])
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(text)))
        end = start + data.draw(st.integers(0, 12))
        text = text[:start] + data.draw(scraps | st.text(max_size=3)) + text[end:]
    with warnings.catch_warnings(action="ignore"):
        try:
            outcome = read(text, "tree.dft").top.name
        except RbdError as error:
            outcome = str(error)
    assert "\n" not in outcome


def test_writing_is_stable():
    text = write(read(SAMPLE, "tree.dft"))
    assert sorted(write(read(text, "tree.dft")).splitlines()) == sorted(text.splitlines())
    assert '"B" lambda=2.0 phases=2 dorm=1.0;' in text


def test_names_and_settings_survive():
    names = ["pump 1", "pump_1", "A-B", "x:y", '"q"', "a;b", "Насос", "/*", "toplevel"]
    top = And(*(Component(name, reliability=1e-20, label=f"{name}\n*/") for name in names))
    before = System(top, name="the // plant", time_unit="year", mission_time=2)
    after = system(write(before._model))
    assert [(x.name, x.label) for x in after.top.parts] == [(x.name, x.label) for x in top.parts]
    assert (after.name, after.time_unit, after.mission_time) == ("the // plant", "year", 2)
    assert after.reliability() == pytest.approx(9e-20, rel=1e-12, abs=0)


def test_random_models_are_written_faithfully_or_refused():
    written = 0
    for seed in range(120):
        top, rules = random_model(seed)
        before = System(top, rules=rules)
        try:
            text, expected = write(before._model), bounds(before, 1)
        except UnsupportedError:
            continue
        written += 1
        assert bounds(system(text), 1) == pytest.approx(expected, rel=1e-9), seed
    assert written > 40


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (System(rbd.Not(Component("r", rate=1, mttr=2))), "the Not gate"),
        (System(a, rules=[LoadRule(a, 2, while_failed=b)]), "the LoadRule rule"),
        (System(Standby(a, b, switch=0.9)), "the switch"),
        (System(And(Standby(a, b), b)), '"b" is also used outside its unit'),
        (System(Spare(a, Spare(b, c, dormancy=0.5), dormancy=0.5)), '"c": it waits at several'),
        (System(Component("bare")), "needs failure data"),
        (System(Component("s", rate=sympy.Symbol("x"))), "symbols"),
        (System(Component("g", rbd.Gamma(1.5, 1))), "cannot hold the law"),
        (System(a, crews=1), "crews"),
    ],
)
def test_what_galileo_cannot_hold(model, message, tmp_path):
    with pytest.raises(UnsupportedError, match=message):
        model.save(tmp_path / "tree.dft")
    assert not list(tmp_path.iterdir())


def test_the_public_benchmarks(reference_data):
    """Every eighth file, or with RBD_ALL_GALILEO all. Storm left some of the cells empty."""
    with (reference_data / "galileo" / "expected.csv").open() as table:
        rows = list(csv.DictReader(table))
    for row in rows[:: 1 if os.environ.get("RBD_ALL_GALILEO") else 8]:
        with warnings.catch_warnings(action="ignore", category=ModelWarning):
            tree = rbd.load(reference_data / "galileo" / row["file"])
        found = {"unreliability": tree.unreliability(float(row["time"])), "mttf": tree.mttf()}
        for measure, value in found.items():
            assert 0 < value < math.inf
            if row[measure]:
                assert value == pytest.approx(float(row[measure]), rel=1e-6, abs=0), row["file"]
