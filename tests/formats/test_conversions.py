"""Through any two formats in a row, a model keeps its answer or is refused."""

import warnings
from itertools import permutations
from pathlib import Path

import pytest
from hypothesis import given, settings
from truth import TruthTable, structures

import rbd

FORMATS = ["yaml", "xml", "dft"]
MODELS = Path(__file__).parents[2] / "models"
#: The formats that cannot hold each example.
REFUSED = {
    "compressor_plant": {"xml", "dft"},
    "generator_transformer": {"xml", "dft"},
    "pump_station": {"xml"},
    "reactor_feed": {"xml"},
    "safety_loop": {"dft"},
    "wearing_standby": {"xml", "dft"},
}


def through(system, folder, kinds):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*Galileo holds", rbd.ModelWarning)
        for kind in kinds:
            system.save(folder / f"m.{kind}")
            system = rbd.load(folder / f"m.{kind}")
    return system


@pytest.mark.parametrize("path", sorted(MODELS.glob("*.yaml")), ids=lambda path: path.stem)
def test_the_examples(path, tmp_path):
    system, refused = rbd.load(path), REFUSED.get(path.stem, set())
    for kind in refused:
        with pytest.raises(rbd.UnsupportedError):
            through(system, tmp_path, [kind])
    assert not list(tmp_path.iterdir())
    held = [kind for kind in FORMATS if kind not in refused]
    t = (system.mission_time or 1000) / 10
    expected = pytest.approx(system.unavailability(t), rel=1e-9, abs=0)
    for kinds in list(permutations(held, 2)) or [held]:
        again = through(system, tmp_path, kinds)
        assert again.unavailability(t) == expected, kinds
        assert (again.name, again.time_unit) == (system.name, system.time_unit)
        assert system.mission_time in (None, again.mission_time)


@settings(max_examples=25)
@given(structures(most=6))
def test_random_structures(files, top):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*no route", rbd.ModelWarning)
        again = through(rbd.System(top), files.folder, ["dft", "xml", "yaml", "xml", "dft"])
    expected = float(TruthTable(top).unreliability())
    assert again.unreliability() == pytest.approx(expected, rel=1e-12, abs=0)
