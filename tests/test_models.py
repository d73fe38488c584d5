"""Every example in models/, against a closed form or a truth table."""

import runpy
from math import exp, expm1
from pathlib import Path

import pytest
from truth import TruthTable

import rbd

FOLDER = Path(__file__).parents[1] / "models"
pytestmark = pytest.mark.filterwarnings("error::rbd.ModelWarning")


def two_of_three(p):
    return p * p * (3 - 2 * p)


def bridge():
    p = exp(-0.1)
    return 1 - (2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5)


def pump_station():
    t, a, b = 1000, 1 / 11000, 1 / 17520
    # Pump A lasts, or fails at some time s while B, having aged s/10, then lasts the rest.
    gap = a + 0.1 * b - b
    pumps = exp(-a * t) + a * exp(-b * t) * -expm1(-gap * t) / gap
    return 1 - pumps * two_of_three(exp(-t / 4000)) * exp(-(2e-5 + 1.5e-5 + 5e-7) * t)


def cooling_fault_tree():
    bus, train = 0.02 * 0.03, 1 - 0.99 * 0.998
    return 1 - (1 - bus) * (1 - train**2) * (1 - two_of_three(0.005)) * (1 - 1e-5)


def flight_computer():
    vote, power, rest = two_of_three(-expm1(-25e-5)), expm1(-10 / 50000) ** 2, -expm1(-25e-8)
    return vote + (1 - vote) * (power + (1 - power) * rest)


def mesh_network():
    years = {"fibre": 3, "radio": 0.5, "duct": 20, "router": 10}
    radio, duct = rbd.Component("radio"), rbd.Component("duct")
    fibres = rbd.Component("fibre").copies(7)
    fibres[3:5] = [rbd.Series(fibre, duct) for fibre in fibres[3:5]]
    ends = ["on", "os", "ns", "ne", "sw", "ep", "wp", "se", "ew"]
    links = [(u, v, part) for (u, v), part in zip(ends, [*fibres, radio, None], strict=True)]
    routers = dict(zip("nsew", rbd.Component("router").copies(4), strict=True))
    table = TruthTable(rbd.Network(links, "o", "p", nodes=routers))
    return table.unreliability(
        {name: -expm1(-30 / 365 / years[name.partition("_")[0]]) for name in table.names}
    )


UNRELIABILITIES = [bridge, pump_station, cooling_fault_tree, flight_computer, mesh_network]


@pytest.mark.parametrize("expected", UNRELIABILITIES)
def test_a_model_file(expected):
    system = rbd.load(FOLDER / f"{expected.__name__}.yaml")
    assert system.unreliability(system.mission_time) == pytest.approx(expected(), rel=1e-10, abs=0)


def test_compare_redundancy(capsys):
    runpy.run_path(str(FOLDER / "compare_redundancy.py"))
    rows = [line.split()[-2:] for line in capsys.readouterr().out.splitlines()[1:]]
    p = exp(-0.2)
    reliabilities = [p**5, 1 - (1 - p**5) ** 2, (1 - (1 - p) ** 2) ** 5, (1.2 * p) ** 5]
    # The last is 2000 times the integral of ((1 + x) exp(-x))^5, term by term.
    cold = 400 * (1 + 1 + 20 / 5**2 + 60 / 5**3 + 120 / 5**4 + 120 / 5**5)
    mttfs = [400, 600, 1012.6984127, cold]
    assert rows == [[f"{r:.6f}", f"{m:.1f}"] for r, m in zip(reliabilities, mttfs, strict=True)]


def test_no_example_is_left_out():
    tested = {f"{each.__name__}.yaml" for each in UNRELIABILITIES} | {"compare_redundancy.py"}
    assert {path.name for path in FOLDER.iterdir() if path.is_file()} == tested
