"""Random models give SCRAM's numbers, as they are read and as they are written again.

RBD_SCRAM_MODELS sets how many there are. Among the first 250, SCRAM 0.16 is wrong on five: it
loses cuts of seed 23, and gives the wrong sign to Birnbaum's measure for 69, 81, 183 and 228.
"""

import os
import warnings

import pytest
from random_openpsa import RandomModel
from scram import needs_scram, scram

from rbd import ModelWarning, load

SEEDS = range(int(os.environ.get("RBD_SCRAM_MODELS", "16")))
MEASURES = {
    "MIF": "birnbaum",
    "CIF": "criticality",
    "DIF": "diagnostic",
    "RAW": "raw",
    "RRW": "rrw",
}


def random_files(seed, folder):
    files = [folder / "tree.xml", folder / "data.xml"]
    for file, text in zip(files, RandomModel(seed, coherent=seed % 3 > 0).texts, strict=True):
        file.write_text(text, encoding="utf-8")
    return files


def loaded(files, top):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*defined but not used", ModelWarning)
        return load(*files, top_event=top)


@needs_scram
@pytest.mark.parametrize("seed", SEEDS)
def test_probability_cuts_and_importance(seed, tmp_path):
    files = random_files(seed, tmp_path)
    time = [None, 125.0, 1450.0, 4500.5][seed % 4]
    reports = scram(*files, time=time)
    assert reports.keys() == {"top", "other"}
    for top, report in reports.items():
        system = loaded(files, top)
        t = time or system.mission_time
        assert system.unavailability(t) == pytest.approx(report.probability, rel=1e-5, abs=1e-14)
        assert set(system.minimal_cuts()) == report.cuts
        if 0 < report.probability < 1:
            found = system.importance(t)
            for name, factors in report.importance.items():
                for key, measure in MEASURES.items():
                    # Where the worth is infinite, SCRAM prints 0 or the noise of a subtraction.
                    if key != "RRW" or 0 < factors[key] < 1e8:
                        expected = pytest.approx(factors[key], rel=2e-5, abs=1e-9)
                        assert getattr(found[name], measure) == expected, (name, key)

    system.save(tmp_path / "again.xml")
    again = scram(tmp_path / "again.xml", time=time)[top]
    assert again.probability == pytest.approx(report.probability, rel=1e-5, abs=1e-14)
    assert len(again.cuts) == len(report.cuts)


@pytest.mark.parametrize("seed", SEEDS[:12])
def test_a_round_trip_keeps_the_answer_and_the_names(seed, tmp_path):
    system = loaded(random_files(seed, tmp_path), "top")
    system.save(tmp_path / "again.xml")
    again = load(tmp_path / "again.xml")
    times = [0, 125, 730, 8760]
    assert again.unavailability(times) == pytest.approx(system.unavailability(times), rel=1e-13)
    assert set(again.minimal_cuts()) == set(system.minimal_cuts())
    assert again.mission_time == system.mission_time
