"""`rbd plot`."""

from pathlib import Path

import pytest

from rbd import Component, System
from rbd.cli.commands.plot import _PLOTS
from rbd.render.plots.systems import PLOTS

PUMP = System(Component("pump", rate=1e-4), name="Насос $1 and $2")


@pytest.mark.parametrize(("name", "start"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF")])
def test_the_extension_gives_the_format(run, name, start):
    assert run("plot", PUMP, "-o", name, "--json").json == {"output": name, "notes": []}
    assert Path(name).read_bytes().startswith(start)


def test_the_time_may_have_a_unit(run):
    assert run("plot", PUMP, "--of", "importance", "--time", "2 d", "-o", "a.svg").status == 0
    assert "Criticality importance at 48 h" in Path("a.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["-o", "a.jpg"], "must end in .svg, .png or .pdf"),
        (["-o", "a.svg", "--time", "0"], "above 0"),
        (["-o", "a.svg", "--time", "1", "--time", "2"], "one time"),
        (["-o", "a.svg", "--of", "mttf"], "'mttf' is not one of"),
        (["-o", "missing/a.svg"], "cannot be written"),
    ],
)
def test_a_refusal_leaves_the_old_file(run, words, message):
    Path("a.svg").write_bytes(b"old")
    assert message in run("plot", PUMP, *words).error
    assert [each.read_bytes() for each in Path().iterdir()] == [b"old"]


def test_the_command_offers_every_plot():
    assert _PLOTS == PLOTS
