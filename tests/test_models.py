"""Every example in models/, against a closed form or a truth table."""

import runpy
from itertools import compress, product
from math import exp, expm1, prod
from pathlib import Path

import networkx
import pytest
from scipy.integrate import quad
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


def circuit_board():
    heat = exp(0.7 / 8.617e-5 * (1 / 313.15 - 1 / 328.15))
    fits = heat * (20 + 2 * 15) + 12 * 2 + 20 * 0.5 + 400 / 4 + 30
    return -expm1(-fits * 1e-9 * 5 * 8760)


def wearing_standby():
    t = 2 * 8760

    def fails_at(s):
        density = 2.5 / s * (s / 20000) ** 2.5 * exp(-((s / 20000) ** 2.5))
        return density * (0.02 + 0.98 * -expm1(-(((t - s) / 15000) ** 2.5)))

    return quad(fails_at, 0, t, epsabs=0, epsrel=1e-12)[0]


def reactor_feed():
    pumps_work = exp(-0.01) * (1 + 0.4) * exp(-0.4)
    # The filter clogs by t, but not while the alarm still works.
    unnoticed = -expm1(-0.3) - 0.3 / 0.4 * -expm1(-0.4)
    return 1 - pumps_work * (1 - unnoticed)


def island_generators():
    units = [(6, 4000), *[(2.5, 2500)] * 3, (1.5, 9000)]
    states = [[(size, exp(-720 / mttf)), (0, -expm1(-720 / mttf))] for size, mttf in units]
    return sum(
        prod(chance for _, chance in state)
        for state in product(*states)
        if sum(size for size, _ in state) < 9
    )


def data_centre_power():
    utility, generator = 2 / (4380 + 2), 24 / (2000 + 24)
    ups, pdu = 8 / (5 * 8760 + 8), 4 / (50 * 8760 + 4)
    supply = utility * generator
    return supply + (1 - supply) * (ups + (1 - ups) * pdu) ** 2


def compressor_plant():
    # A birth-death chain on the number of failed compressors.
    x = 48 / 3000
    weights = [1, 3 * x, 6 * x**2, 6 * x**3]
    return sum(weights[2:]) / sum(weights)


UNRELIABILITIES = [bridge, pump_station, cooling_fault_tree, flight_computer, mesh_network]
UNRELIABILITIES += [circuit_board, wearing_standby, reactor_feed, island_generators]
UNAVAILABILITIES = [data_centre_power, compressor_plant]


@pytest.mark.parametrize("expected", UNRELIABILITIES)
def test_a_model_file(expected):
    system = rbd.load(FOLDER / f"{expected.__name__}.yaml")
    assert system.unreliability(system.mission_time) == pytest.approx(expected(), rel=1e-8, abs=0)


def test_compare_redundancy(capsys):
    runpy.run_path(str(FOLDER / "compare_redundancy.py"))
    rows = [line.split()[-2:] for line in capsys.readouterr().out.splitlines()[1:]]
    p = exp(-0.2)
    reliabilities = [p**5, 1 - (1 - p**5) ** 2, (1 - (1 - p) ** 2) ** 5, (1.2 * p) ** 5]
    # The last is 2000 times the integral of ((1 + x) exp(-x))^5, term by term.
    cold = 400 * (1 + 1 + 20 / 5**2 + 60 / 5**3 + 120 / 5**4 + 120 / 5**5)
    mttfs = [400, 600, 1012.6984127, cold]
    assert rows == [[f"{r:.6f}", f"{m:.1f}"] for r, m in zip(reliabilities, mttfs, strict=True)]


@pytest.mark.parametrize("expected", UNAVAILABILITIES)
def test_a_model_with_repair(expected):
    system = rbd.load(FOLDER / f"{expected.__name__}.yaml")
    assert system.unavailability() == pytest.approx(expected(), rel=1e-10, abs=0)


def test_safety_loop():
    def down(t):
        transmitter, logic, valve = (-expm1(-fits * 1e-9 * t) for fits in (300, 10, 2000))
        causes = [0.05 * transmitter, two_of_three(0.95 * transmitter), logic]
        return 1 - prod(1 - q for q in [*causes, 0.1 * valve, (0.9 * valve) ** 2])

    system = rbd.load(FOLDER / "safety_loop.yaml")
    mean = system.mean_unavailability(system.mission_time)
    assert mean == pytest.approx(quad(down, 0, 8760)[0] / 8760, rel=1e-8)
    assert system.sil(system.mission_time) == 2


def test_generator_transformer():
    # From 6e7 histories of conditional Monte Carlo on the true laws, summed over the four causes.
    system = rbd.load(FOLDER / "generator_transformer.yaml")
    assert system.unreliability(system.mission_time) == pytest.approx(9.5523e-3, rel=1e-3)


def test_street_grid(capsys):
    runpy.run_path(str(FOLDER / "street_grid.py"))
    rows = [line.split() for line in capsys.readouterr().out.splitlines()[1:]]
    # The numbers of self-avoiding walks between opposite corners.
    assert [row[2] for row in rows] == ["2", "12", "184", "8512"]
    assert rows[0][3] == f"{0.19**2:.8f}"
    pipes = list(networkx.grid_2d_graph(3, 3).edges)
    dry = 0
    for works in product([True, False], repeat=12):
        town = networkx.utils.UnionFind()
        for pipe in compress(pipes, works):
            town.union(*pipe)
        dry += (town[0, 0] != town[2, 2]) * 0.9 ** sum(works) * 0.1 ** (12 - sum(works))
    assert rows[1][3] == f"{dry:.8f}"


def test_voting_formulas(capsys):
    designs = runpy.run_path(str(FOLDER / "voting_formulas.py"))["designs"]
    lives = [
        line.split()[line.split().index("=") + 1] for line in capsys.readouterr().out.splitlines()
    ]
    assert lives == ["1/lambda", "5/(6*lambda)", "3/(2*lambda)", "2/lambda"]
    vote = rbd.System(designs["two of three"]).formula("reliability")
    assert float(vote.subs(dict.fromkeys(vote.free_symbols, 1))) == pytest.approx(
        two_of_three(exp(-1))
    )


def test_no_example_is_left_out():
    here = {f"{each.__name__}.yaml" for each in (*UNRELIABILITIES, *UNAVAILABILITIES)}
    tests = "".join(path.read_text("utf-8") for path in Path(__file__).parent.rglob("*.py"))
    for path in filter(Path.is_file, FOLDER.iterdir()):
        assert path.name in here or path.name in tests
