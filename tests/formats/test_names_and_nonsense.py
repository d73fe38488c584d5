"""Two faults that other tools have: mangling names, and accepting nonsense."""

import json
from xml.etree import ElementTree

import pytest

from rbd import System
from rbd.formats.tables import csv_text

NAMES = ["pump 1", "A-B", "x:y", '"q"', "<b>", "Насос", "E", "lambda", "t"]


@pytest.fixture(scope="module", params=["m.yaml", "m.csv"])
def system(request, files):
    parts = {name: {"reliability": 0.5} for name in NAMES}
    rows = [["from", "to", "name", "reliability"], *(["s", "t", name, 0.5] for name in NAMES)]
    texts = {
        "m.yaml": json.dumps({"components": parts, "system": {"parallel": NAMES}}),
        "m.csv": csv_text(rows),
    }
    return System._of(files.round_trip(files.read(texts[request.param], request.param)))


def test_names_are_intact_in_answers(system):
    assert list(system.minimal_cuts()) == [frozenset(NAMES)]
    assert {each.name for each in system.formula().free_symbols} == {f"R_{x}" for x in NAMES}
    assert system.unreliability() == 0.5 ** len(NAMES)


def test_names_are_intact_in_pictures(system, tmp_path):
    system.draw(tmp_path / "m.svg")
    assert set(NAMES) <= set(ElementTree.parse(tmp_path / "m.svg").getroot().itertext())


def open_psa(formula, value="<float value='0.1'/>"):
    events = "".join(f"<define-basic-event name='{x}'>{value}</define-basic-event>" for x in "ab")
    gate = f"<define-gate name='g'>{formula}</define-gate>"
    return f"<opsa-mef><define-fault-tree name='f'>{gate}{events}</define-fault-tree></opsa-mef>"


def galileo(gate, data="lambda=1"):
    return f"toplevel g;\ng {gate};\na {data};\nb {data};\n"


def yaml(gate, data="rate: 1"):
    return f"components: {{a: {{{data}}}, b: {{{data}}}}}\nblocks: {{g: {{{gate}}}}}\nsystem: g\n"


BOTH = "<basic-event name='a'/><basic-event name='b'/>"
OR = f"<or>{BOTH}</or>"
NEGATIVE = "<exponential><float value='-1'/><system-mission-time/></exponential>"
#: By what its message must name, the same mistake in YAML, Open-PSA and Galileo.
NONSENSE = {
    "-1": (yaml("or: [a, b]", "rate: -1"), open_psa(OR, NEGATIVE), galileo("or a b", "lambda=-1")),
    "1.2": (
        yaml("or: [a, b]", "unreliability: 1.2"),
        open_psa(OR, "<float value='1.2'/>"),
        galileo("or a b", "prob=1.2"),
    ),
    "NaN": (
        yaml("or: [a, b]", "unreliability: NaN"),
        open_psa(OR, "<float value='NaN'/>"),
        galileo("or a b", "prob=NaN"),
    ),
    **{
        f" {k} of": (
            yaml(f"at_least: [a, b], k: {k}"),
            open_psa(f"<atleast min='{k}'>{BOTH}</atleast>"),
            galileo(f"{k}of2 a b"),
        )
        for k in (0, 3)
    },
    "cycle": (
        yaml("or: [a, b, g]"),
        open_psa(f"<or>{BOTH}<gate name='g'/></or>"),
        galileo("or a b g"),
    ),
    '"x"': (
        yaml("or: [a, b, x]"),
        open_psa(f"<or>{BOTH}<gate name='x'/></or>"),
        galileo("or a b x"),
    ),
}


@pytest.mark.parametrize("cause", NONSENSE)
@pytest.mark.parametrize(("index", "name"), list(enumerate(["m.yaml", "m.xml", "m.dft"])))
def test_nonsense_is_refused_by_name_and_line(files, cause, index, name):
    file, line, message = files.refusal(NONSENSE[cause][index], name).split(":", 2)
    assert (file, line.isdigit()) == (name, True)
    assert cause in message
