"""The industrial fault trees of the Aralia collection."""

import pytest
from reference import expected

import rbd

TREES = [row for row in expected("aralia") if row["tree"] not in ("das9701", "nus9601")]


@pytest.mark.parametrize("row", TREES, ids=lambda row: row["tree"])
def test_probability_and_cut_count(reference_data, row):
    system = rbd.load(reference_data / "aralia" / f"{row['tree']}.xml")
    assert system.unreliability() == pytest.approx(float(row["probability"]), rel=1e-9, abs=0)
    assert system.minimal_cuts().count() == int(row["minimal_cuts"])


@pytest.mark.parametrize(
    ("tree", "bound"),
    [
        ("baobab1", 1.01742e-4),
        ("baobab3", 2.30221e-3),
        ("das9207", 0.366858),
        ("edf9201", 0.367244),
        ("jbd9601", 0.778993),
    ],
)
def test_the_upper_bound_is_scrams_mcub(reference_data, tree, bound):
    system = rbd.load(reference_data / "aralia" / f"{tree}.xml")
    assert system.bounds(of="unreliability").upper == pytest.approx(bound, rel=5e-6)


@pytest.mark.parametrize("method", ["esary-proschan", "min-max", "disjoint", "best"])
def test_bounds_over_82_billion_cuts(reference_data, method):
    system = rbd.load(reference_data / "aralia" / "das9209.xml")
    lower, upper = system.bounds(method=method, of="unreliability")
    assert 0 <= lower <= system.unreliability() <= upper < 1
