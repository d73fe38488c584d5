from xml.etree import ElementTree

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from scram import needs_scram, scram

import rbd
from rbd import CommonCause, Component, Parallel, Parameter, Series, System, Uncertain
from rbd.laws.traced import ancestry

NAMES = [
    "pump 1",
    "pump_1",
    "A-B",
    "A--B",
    "x:y",
    '"q"',
    "<b>",
    "Насос",
    "a.b",
    "1",
    " a\tb\\u0041",
]


def again(system, folder):
    system.save(folder / "m.xml")
    return rbd.load(folder / "m.xml")


def mixed():
    """Every kind of block and law that the format holds, under awkward names."""
    laws = [
        {"rate": 1e-4, "duty": 0.5},
        {"mttf": Parameter("mean life", 9000)},
        {"reliability": 0.999999999999},
        {"law": rbd.Weibull(scale=3000, shape=1.5, location=10), "duty": 0.25},
        {"law": rbd.Rayleigh(2000)},
        {"law": rbd.PeriodicTest(1e-4, 300)},
        {"law": rbd.PeriodicTest(1e-4, 300, first=50, repair_rate=0.01)},
        {"law": rbd.PeriodicTest(1e-4, 300, duration=4, coverage=0.9, restart_failure=0.01)},
        {"unreliability": Uncertain.histogram([0, 0.1, 0.2], [1, 2])},
        *[{"rate": 2e-4}] * 2,
    ]
    a, b, c, d, e, f, g, h, i, j, k = (
        Component(name, **data, label=f"<{name.strip()}> & co".expandtabs(1))
        for name, data in zip(NAMES, laws, strict=True)
    )
    bridge = rbd.Network([(0, 1, a), (0, 2, b), (1, 2, j), (1, 3, d), (2, 3, e)], 0, 3, name="n w")
    top = Series(
        bridge,
        rbd.Voter(f, g, h, voter=c),
        rbd.Capacity(2, {i: 1, j: 1, k: 2}),
        rbd.And(rbd.Xor(a, rbd.Not(b)), Parallel(i), rbd.HouseEvent("on", True)),
        name="top",
    )
    rules = [CommonCause(j, k, alpha=[0.9, 0.1], name="a group")]
    return System(top, name="My plant", rules=rules, mission_time=1000)


def test_a_round_trip_keeps_the_answer_names_and_labels(tmp_path):
    system = mixed()
    read = again(system, tmp_path)
    assert read.unavailability(1000) == pytest.approx(system.unavailability(1000), rel=1e-13)
    labels = [{c.name: c.label for c in each._model.components} for each in (read, system)]
    assert labels[0] == labels[1]
    assert {"n w", "a group"} <= read._model.named.keys()
    assert (read.name, read.mission_time) == ("My plant", 1000)


@needs_scram
def test_scram_reads_what_is_written(tmp_path):
    system = mixed()
    system.save(tmp_path / "m.xml")
    report = scram(tmp_path / "m.xml", time=1000)["top"]
    assert report.probability == pytest.approx(system.unavailability(1000), rel=1e-5)


@given(st.lists(st.text(min_size=1).filter(str.strip), min_size=1, max_size=4, unique=True))
def test_any_name_survives(files, names):
    system = System(Series(*(Component(name, rate=1) for name in names)), name=names[0])
    read = again(system, files.folder)
    assert ([each.name for each in read.top.parts], read.name) == (names, names[0])


def test_a_lone_component_keeps_its_digits_and_its_unit(tmp_path):
    assert again(System(Component("a", reliability=1e-20)), tmp_path).reliability() == 1e-20
    read = again(System(Component("a", rate=1), time_unit="d"), tmp_path)
    assert (read.time_unit, read.mission_time) == ("d", None)


def test_independent_repair_comes_back_as_repair(tmp_path):
    read = again(System(Parallel(*Component("a", rate=1e-3, mttr=10).copies(2))), tmp_path)
    assert [(each.law.rate, each.repair.rate) for each in read.top.parts] == [(1e-3, 0.1)] * 2


def test_one_draw_stays_one_draw_however_often_it_is_used(tmp_path):
    life = Uncertain.lognormal(1e4, 3)
    for _ in range(300):
        life = (life + life) / 2
    read = again(System(Series(*Component("a", mttf=life).copies(3))), tmp_path)
    numbers = ancestry(each._given["rate"] for each in read.top.parts)
    (draw,) = (each for each in numbers if isinstance(each, Uncertain))
    assert [float(each) for each in draw.arguments] == [1e4, 3, 0.95]
    assert read.mttf() == pytest.approx(1e4 / 3)


A, B = Component("a", rate=1).copies(2)


@pytest.mark.parametrize(
    ("system", "cause"),
    [
        (System(rbd.Standby(A, B, name="s")), 'block "s" depends on the order of failures'),
        (System(A, rules=[rbd.FunctionalDependency(B, A)]), "depends on the order of failures"),
        (System(A, crews=1), "cannot hold crews"),
        (System(Component("a", rbd.Gamma(2.5, 1))), 'component "a": Open-PSA has no Gamma law'),
        (System(Component("a", rate=sympy.Symbol("x"))), "no symbols"),
        (System(Component("a", rate=1, repair=rbd.Rayleigh(1))), "only with constant rates"),
        (System(Component("a", rbd.PeriodicTest(1, 1, coverage=0.5))), "a short duration"),
        (System(Component("a", label="\0")), "control character"),
    ],
)
def test_what_the_format_cannot_hold_is_refused(system, cause, tmp_path):
    with pytest.raises(rbd.UnsupportedError, match=cause):
        system.save(tmp_path / "m.xml")
    assert not list(tmp_path.iterdir())


NOTED = """<opsa-mef><label>Plant</label>
<define-fault-tree name="Tree"><label>Cooling</label>
<define-gate name="top"><attributes><attribute name="owner" value="A &amp; B"/></attributes>
<or><basic-event name="a"/><basic-event name="b"/></or></define-gate>
<define-component name="Train"><label>Train A</label>
<define-basic-event name="a"><label>Pump</label>
<attributes><attribute name="room" value="12" type="int"/></attributes><parameter name="p"/>
</define-basic-event></define-component>
<define-basic-event name="b"><attributes><attribute name="room" value="14"/></attributes>
<float value="0.1"/></define-basic-event>
<define-parameter name="p" unit="demands"><label>Handbook</label><float value="0.1"/>
</define-parameter></define-fault-tree></opsa-mef>"""


def test_labels_and_attributes_stay_in_open_psa(files, tmp_path):
    system = System._of(files.read(NOTED, "m.xml"))
    with pytest.warns(rbd.ModelWarning, match='the label of container "Train" is left out'):
        system = again(system, tmp_path)
    again(system, tmp_path)
    root = ElementTree.parse(tmp_path / "m.xml").getroot()
    labels = {x.get("name"): x.findtext("label") for x in root.findall(".//*[label]")}
    assert labels == {"Tree": "Cooling", "a": "Pump", "p": "Handbook"}
    assert root.findtext("label") == "Plant"
    assert root.find(".//define-parameter").get("unit") == "demands"
    owners = root.findall(".//*[attributes]")
    assert {x.get("name"): x.find("*/attribute").attrib for x in owners} == {
        "top": {"name": "owner", "value": "A & B"},
        "a": {"name": "room", "value": "12", "type": "int"},
        "b": {"name": "room", "value": "14"},
    }


@pytest.mark.parametrize("name", ["m.yaml", "m.dft"])
def test_other_formats_name_the_labels_and_attributes_that_they_lose(files, tmp_path, name):
    with pytest.warns(rbd.ModelWarning) as told:
        System._of(files.read(NOTED, "m.xml")).save(tmp_path / name)
    text = "\n".join(str(each.message) for each in told)
    for lost in [
        'attribute "room" of basic events "a", "b"',
        'attribute "owner" of gate "top"',
        'label of fault tree "Tree"',
        'label of parameter "p"',
        'label of container "Train"',
    ]:
        assert f"the {lost} is left out" in text
