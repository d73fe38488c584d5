import math
from pathlib import Path

import pytest

MODEL = """\
mission_time: years * 1 year
parameters:
  years: 1
  base: 1e-5/h
components:
  pump: {rate: base}
  valve: {unreliability: {uniform: {low: 0, high: 0.2}}}
system: {series: [pump, valve]}
"""


@pytest.fixture
def study(run):
    Path("m.yaml").write_text(MODEL)
    return lambda command, *words: run(command, "m.yaml", *words)


def test_a_logarithmic_range_with_units(study):
    span = "--from", "1000 FIT", "--to", "1e-4/h", "--points", 3, "--log"
    found = study("sweep", "--parameter", "base", *span, "--of", "reliability", "--json").json
    assert found["time"] == 8760
    assert found["results"] == [
        {"value": x, "reliability": pytest.approx(0.9 * math.exp(-8760 * x))}
        for x in (1e-6, 1e-5, 1e-4)
    ]


def test_a_linear_range_as_table_csv_and_plot(study):
    span = "--from", 0.1, "--to", 0.5, "--points", 3, "--time", 0
    files = "--csv", "out.csv", "--plot", "out.svg"
    rows = study("sweep", "--parameter", "valve.unreliability", *span, *files).rows
    assert rows[2:] == ["valve.unreliability Unreliability at 0 h", "0.1 0.1", "0.3 0.3", "0.5 0.5"]
    assert Path("out.csv").read_text().splitlines()[2] == "0.3,0.3"
    assert "Unreliability at 0 h" in Path("out.svg").read_text()


def test_spares_and_the_mission_time(study):
    span = "--from", 0, "--to", 2, "--cold", "--of", "mttf"
    rows = study("sweep", "--parameter", "pump.spares", *span).rows
    assert rows[3:] == ["0 90000", "1 180000", "2 270000"]
    rows = study("sweep", "--parameter", "years", "--value", 0, "--value", 1).rows
    assert rows[2:4] == ["years Unreliability at the mission time", "0 0.1"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "give either each --value"),
        (["--value", 1, "--log"], "give either each --value"),
        (["--from", 0, "--to", 1, "--log"], "above 0"),
        (["--from", 1, "--to", 1], "are the same"),
        (["--value", "2 years"], "must be a rate"),
        (["--value", "x"], "not a number"),
        (["--value", 1, "--csv", "m.yaml"], "the model itself"),
        (["--value", 1, "--of", "mttf", "--time", 1], "takes no time"),
        (["--value", 1, "--of", "life"], "--reliability"),
    ],
)
def test_mistakes(study, words, message):
    assert message in study("sweep", "--parameter", "base", *words).error


def test_uncertainty(study):
    words = "uncertainty", "--time", 0, "--seed", 1, "--samples", "2e3", "--percentile", 25
    found = study(*words, "--json", "--csv", "out.csv").json
    assert (found["mean"], found["std"]) == pytest.approx((0.1, 0.2 / 12**0.5), rel=1e-2)
    assert found["percentiles"] == [{"percent": 25, "value": pytest.approx(0.05, rel=1e-2)}]
    assert len(Path("out.csv").read_text().splitlines()) == 2001
    assert study(*words).rows[0] == "m.yaml: 2,000 samples, seed 1"
    assert "from 0 to 100" in study("uncertainty", "--percentile", 101).error


def test_a_cluster_gives_the_same(study):
    distributed = pytest.importorskip("distributed", reason="Dask is not installed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "protocol": "tcp://"}
    words = "uncertainty", "--seed", 1, "--json"
    with distributed.LocalCluster(n_workers=2, processes=False, **options) as cluster:
        found = study(*words, "--cluster", cluster.scheduler_address).json
    assert {**found, "notes": []} == study(*words).json
