"""What a beginner types, and what the command line says in its own words."""

import math
from pathlib import Path

import pytest

from rbd import Component, LimitError, Standby, System, Weibull
from rbd.budget import BOUNDS_OR_ESTIMATE
from rbd.cli.data import to_paste

MODEL = """
mission_time: 100
crews: 1
components: {pump: {rate: 1e-2, mttr: 5, copies: 2}}
blocks: {pumps: {parallel: [pump]}}
system: pumps
"""


@pytest.fixture
def typed(run):
    Path("m.yaml").write_text(MODEL, encoding="utf-8")
    return lambda line: run(*line.split())


@pytest.mark.parametrize(
    ("line", "remedy"),
    [
        ("help", '"rbd --help"'),
        ("help fit", '"rbd fit --help"'),
        ("MTTF m.yaml", '"rbd analyze"'),
        ("analyze m.yaml --time 5 years", '--time "5 years"'),
        ("analyze m.yaml --time 100 200", "its own --time"),
        ("analyze m.yaml --time 10,20,30", "its own --time"),
        ("optimize m.yaml --budget 9 --cost pump 4", "--cost pump=4"),
        ("optimize m.yaml --budget 9", "--cost or --costs"),
        ("optimize m.yaml --budget 9 --cost pmup=4", 'did you mean "pump"'),
        ("optimize m.yaml --target 99.9", "give 0.999"),
        ("simulate m.yaml --precision fine", "0.95 or 95%"),
        ("fit m.yaml", "this is a model file"),
        ("bounds m.yaml", "--without-repair gives"),
        ("importance m.yaml", "use --without-repair"),
    ],
)
def test_a_slip_gets_its_remedy(typed, line, remedy):
    assert remedy in typed(line).error


def test_what_only_looks_like_a_slip(typed):
    assert typed("analyze --time 1,000,000 m.yaml --json").json["results"][0]["time"] == 1e6
    assert typed("compare --top-event pump_1 m.yaml --json").json["designs"][0][
        "reliability"
    ] == pytest.approx(math.exp(-1))


def test_without_repair(typed):
    fails = -math.expm1(-1)
    found = typed("bounds m.yaml --without-repair --json").json
    assert found["results"][0]["unreliability"] == pytest.approx(fails**2)
    assert "nothing ever repaired" in found["notes"][0]
    assert "--without-repair" in typed("cuts m.yaml").err
    found = typed("cuts m.yaml --without-repair --json").json
    assert found["probabilities"] == pytest.approx([fails**2])


def test_a_python_call_becomes_a_command(typed, monkeypatch):
    def load(*_, **__):
        raise LimitError(f"too large; {BOUNDS_OR_ESTIMATE}")

    with monkeypatch.context() as patch:
        patch.setattr("rbd.system.load", load)
        line = typed("analyze m.yaml").error
    assert "()" not in line
    command = line.partition("rbd simulate")[2].removesuffix("an estimate")
    assert typed(f"simulate {command.replace('MODEL', 'm.yaml')} --json").json["seed"] == 1


def test_a_share_may_be_a_percentage(typed):
    Path("log.csv").write_text("up,repair\n120,4\n210,6\n", encoding="utf-8")
    assert typed("estimate log.csv --confidence 90% --json").json["confidence"] == 0.9
    one, other = (typed(f"simulate m.yaml --seed 1 --precision {x}") for x in ("20%", "0.2"))
    assert one.rows == other.rows


def test_costs_with_a_currency(typed):
    Path("one.csv").write_text("Part,Price\npump_1,$40\npump_2,$ 45\n", encoding="utf-8")
    Path("two.csv").write_text("Part,Price\npump_1,$40\npump_2,45 €\n", encoding="utf-8")
    assert typed("optimize m.yaml --budget 44 --costs one.csv --json").json["cost"] == 40
    assert "one currency" in typed("optimize m.yaml --budget 44 --costs two.csv").error


def test_a_table_of_field_returns(typed):
    rows = "\nA1,4100,broken\nA2,7800,Fail\nA3,9000,OK\n"
    Path("t.csv").write_text(f"Serial,Operating hours,Result{rows}", encoding="utf-8")
    assert typed("fit t.csv --law weibull").rows[0] == "t.csv: 3 units, 2 failed, 1 suspended"
    Path("t.csv").write_text(f"Serial,Meter,Result{rows}", encoding="utf-8")
    assert 'it has "Meter"' in typed("fit t.csv").error


def test_importance_says_when_it_is_of_the_long_run(typed):
    Path("m.yaml").write_text(MODEL.partition("crews: 1")[2], encoding="utf-8")
    assert typed("importance m.yaml").rows[0].endswith("in the long run")


def test_help_cuts_no_summary_short(typed):
    assert not [row for row in typed("--help").rows[1:] if row.endswith("...")]


@pytest.mark.parametrize(
    "text",
    [
        "time,Removed for|10,failure|20,overhaul|30,failure",
        "time,Condition|10,dead|20,alive|30,dead",
        "time|10|20+|30",
    ],
)
def test_a_survivor_is_never_counted_as_a_failure(typed, text):
    Path("t.csv").write_text(text.replace("|", "\n"), encoding="utf-8")
    assert 'in a column "status"' in typed("fit t.csv").error


def test_a_file_name_that_the_locale_cannot_read():
    name = "насос.csv".encode().decode("ascii", "surrogateescape")
    assert to_paste(name, "{rate: 1}", "h")[-1] == "  насос: {rate: 1}"


def test_bounds_do_not_call_a_numerical_value_exact(run):
    units = Component("fan", Weibull(1000, 2)).copies(2)
    assert run("bounds", System(Standby(*units)), "--time", 500).rows[-1].startswith("numerical")
