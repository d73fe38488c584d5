import json
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from truth import TruthTable, structures

from rbd import And, Component, ModelError, Network, Or, System, load
from rbd.cli import main
from rbd.solvers.cores import CoreSolver
from rbd.solvers.enclosure import Enclosure

pytestmark = pytest.mark.filterwarnings("ignore::rbd.ModelWarning")


def grid(n):
    ends = [((i, j), (i, j + 1)) for i, j in product(range(n), range(n - 1))]
    ends += [(u[::-1], v[::-1]) for u, v in ends]
    parts = Component("link", reliability=0.9).copies(len(ends))
    links = [(str(u), str(v), part) for (u, v), part in zip(ends, parts, strict=True)]
    return System(Network(links, "(0, 0)", str((n - 1, n - 1))))


@settings(max_examples=120)
@given(structures(negations=True), st.integers(1, 3), st.randoms(use_true_random=True))
def test_bounds_on_elements_and_steps_carry_to_the_top(top, effort, random):
    solution = System(top)._solution
    q = solution.element_pairs(None)[0, :, 0]
    spread = np.array([random.choice([0, 0, 0.1, 1]) for _ in q])
    fails = np.array([q * (1 - spread), q + (1 - q) * spread])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(CoreSolver, "_easy", None)
        cases = np.stack([fails, 1 - fails], axis=2)
        best, worst = Enclosure(solution.structure, cases).tighten(effort)
    exact = float(TruthTable(top).unreliability())
    assert best[0] * (1 - 1e-12) <= exact <= worst[0] * (1 + 1e-12)
    assert worst[1] - 1e-12 <= 1 - exact <= best[1] + 1e-12


def test_bounds_on_a_mesh_close_in_on_the_published_value():
    solution = grid(8)._solution
    enclosure = Enclosure(solution.structure, solution.element_pairs(None).repeat(2, axis=0))
    gaps = []
    for effort in (10, 100, 1000, 100_000):
        (_, upper), (_, lower) = enclosure.tighten(effort)
        assert lower - 1e-14 <= 0.975661264482072 <= upper + 1e-14
        gaps.append(upper - lower)
    assert gaps[0] > gaps[1] > gaps[2] > gaps[3] == 0


def test_an_answer_that_comes_in_time_is_exact():
    a, b, c = Component("x", rate=1e-3).copies(3)
    system = System(And(Or(a, b), Or(a, c)))
    q = -np.expm1([-0.01, -1])
    lower, upper = system.guaranteed_bounds([10, 1000], time_limit=60, of="unreliability")
    assert lower == pytest.approx(q + (1 - q) * q**2, rel=1e-13)
    assert list(upper) == list(lower)


@pytest.mark.parametrize("limit", [0, -1, float("nan"), "5"])
def test_a_time_limit_must_be_positive(limit):
    with pytest.raises(ModelError, match="time_limit"):
        grid(2).guaranteed_bounds(time_limit=limit)


def test_the_command_labels_bounds_where_memory_is_short(tmp_path, monkeypatch, capsys):
    grid(10).save(tmp_path / "grid.yaml")
    monkeypatch.setenv("RBD_MEMORY_GIB", "0.0002")
    assert main(["analyze", str(tmp_path / "grid.yaml"), "--time-limit", "60", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    (result,) = answer["results"]
    lower, upper = result["unreliability_bounds"]
    assert 0.02 < lower < 1 - 0.975661623141561 < upper < 0.1
    assert result["unreliability"] is result["reliability"] is None
    assert answer["accuracy"] == "guaranteed bounds"


def test_a_tree_out_of_reach_in_the_time_gets_true_bounds(reference_data):
    system = load(reference_data / "aralia" / "das9701.xml")
    lower, upper = system.guaranteed_bounds(time_limit=0.5, of="unreliability")
    assert lower <= 0.0744694 <= upper
