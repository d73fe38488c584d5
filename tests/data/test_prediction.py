import pytest
from pytest import approx

import rbd
from rbd import Component, ModelError, ModelWarning, System, predict
from rbd.data.handbook import RATES, RateTable

BOARD = [
    ("memory logic", 24, "74HC", 50),
    ("fast logic", 65, "74S IC", 70),
    ("diodes", 32, "diode, low-voltage", 7),
    ("bulk capacitors", 15, "Capacitor electrolytic", 50),
    ("resistors", 70, "metal_film_resistor", 7),
    ("filters", 10, "tantalum capacitor", 5),
    ("contacts", 150, "connector contact", 1),
    ("joints", 1000, "solder joint", 1),
]


@pytest.mark.parametrize("by_kind", [False, True])
def test_the_worked_example(by_kind):
    parts = [(name, n, kind if by_kind else rate * 1e-7) for name, n, kind, rate in BOARD]
    board = predict(parts)
    assert (board.rate, board.mttf) == approx((8414e-7, 1188.49536487), rel=1e-11)
    assert System(Component("board", board.law)).reliability(1000) == approx(0.431106551575)
    assert predict(parts, environment="Road").reliability(1000) == approx(0.122028579925)
    assert predict(parts, environment=2.5).reliability(1000) == approx(0.122028579925)
    assert board.lines[1].share == approx(65 * 70 / 8414)
    assert ("teaching" in repr(board)) == ("teaching" in board._repr_html_()) == by_kind


def test_each_built_in_kind_finds_itself():
    assert dict(map(RateTable().look_up, RATES)) == RATES


@pytest.mark.parametrize(
    "text",
    [
        "part,quantity,rate|K1,2,1e-5|M1,1,1.5e-6",
        "Name;Qty;Failure rate (1e-7/h)|K1;2;100,0|M1;1;15",
        "part,quantity,FIT|K1,2,10000|M1,1,1500",
        "part,quantity,kind,rate|K1,2,relay,|M1,1,fan,1500 FIT",
        "part,quantity|relay,2|motor,1|printer,0",
        "kind,quantity|relay,2|motor,1",
    ],
)
def test_tables(saved, text):
    assert predict(saved(text)).rate == approx(2.15e-5)


def test_own_rates_replace_the_built_in_ones(saved):
    parts = saved("part,quantity,kind|K1,2,relay")
    for rates in {"Relay": 3e-8}, saved("kind,rate (FIT)|relay,30", "rates.csv"):
        result = predict(parts, rates=rates)
        assert (result.rate, result.notes) == (approx(6e-8), ())
    with pytest.raises(ModelError, match='table of rates has no kind "relay"'):
        predict(parts, rates={"fan": 1e-6})
    with pytest.raises(ModelError, match=r'rates.csv:3: "Relay" already has a rate'):
        predict(parts, rates=saved("kind,rate|relay,1e-6|Relay,2e-6", "rates.csv"))


def test_rates_in_a_handbooks_unit_draw_a_warning(saved):
    with pytest.warns(ModelWarning, match="put it in the heading"):
        predict(saved("part,quantity,rate|K1,2,100"))


def test_names_stay_text():
    assert "&lt;b&gt;" in predict([("<b>", 1, 1e-6)])._repr_html_()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("part,quantity,kind|K1,2,relai", 'csv:2: column "kind": .*did you mean "relay"'),
        ("part,quantity,kind|C1,2,capacitor", 'choose from "ceramic capacitor"'),
        ("part,quantity,rate|K1,2,", 'csv:2: "K1" needs a value'),
        ("part,quantity,rate|K1,,1e-6", 'csv:2: column "quantity": the cell is empty'),
        ("part,quantity,rate|K1,1.5,1e-6", 'csv:2: column "quantity"'),
        ("part,quantity,rate|K1,1,-1e-6", 'csv:2: column "rate"'),
        ("part,quantity,rate|K1,1,1e-6|Total,1,1e-6", "csv:3: .*twice"),
        ("part,quantity,rate,factor|K1,1,1e-6,2", '"factor" is not applied'),
        ("part,quantity,rate|K1,0,1e-6", "no part that can fail"),
        ("part,rate|K1,1e-6", '"quantity"'),
    ],
)
def test_refusals(saved, text, message):
    with pytest.raises(ModelError, match=message):
        predict(saved(text))


@pytest.mark.parametrize("environment", ["moon", 0, "-1", "nan"])
def test_bad_environments(environment):
    with pytest.raises(ModelError, match="environment"):
        predict([("K1", 1, "relay")], environment=environment)


def test_a_parts_list_in_a_model_file(saved, tmp_path):
    saved("kind,quantity|relay,2", "board.csv")
    saved("kind,rate|relay,1e-6", "own.csv")
    model = "time_unit: days|components:|  board: {parts_list: board.csv, %s}|system: board"
    with pytest.warns(ModelWarning, match="teaching"):
        system = rbd.load(saved(model % "environment: ship", "model.yaml"))
    assert system.mttf() == approx(1 / (8e-5 * 24))
    system.save(tmp_path / "again.yaml")
    assert rbd.load(tmp_path / "again.yaml").mttf() == approx(system.mttf())
    system = rbd.load(saved(model % "rates: own.csv, environment: 3, mttr: 1", "model.yaml"))
    assert system.mtbf() == approx(1 / (6e-6 * 24))


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("rate: 1e-6, environment: road", "environment goes with a parts_list"),
        ("parts_list: board.csv, mttf: 5", "only one of parts_list and mttf"),
        ("parts_list: absent.csv", "there is no file"),
        ("parts_list: board", "board"),
        ("parts_list: [a]", "parts_list"),
        ("parts_list: board.csv, environment: moon", "no environment"),
    ],
)
def test_refusals_in_a_model_file(saved, entry, message):
    saved("kind,quantity|relay,2", "board.csv")
    with pytest.raises(ModelError, match=f"model.yaml:2: .*{message}"):
        rbd.load(saved(f"components:|  a: {{{entry}}}|system: a", "model.yaml"))
