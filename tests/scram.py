"""Runs SCRAM, where it is installed, and reads its report."""

import shutil
import subprocess
from typing import NamedTuple
from xml.etree import ElementTree

import pytest

needs_scram = pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")


class Report(NamedTuple):
    """For one top event. SCRAM prints six digits."""

    probability: float
    cuts: set[frozenset[str]]
    importance: dict[str, dict[str, float]]


def scram(*files, time=None):
    """The report for each top event, by name."""
    command = ["scram", "--bdd", "--ccf", "1", "--probability", "1", "--importance", "1"]
    command += [] if time is None else ["--mission-time", repr(time)]
    done = subprocess.run([*command, *files], capture_output=True, timeout=60)
    assert done.returncode == 0, done.stderr.decode()
    results = ElementTree.fromstring(done.stdout).find("results")
    factors = {each.get("name"): each for each in results.findall("importance")}
    return {
        top.get("name"): Report(
            float(top.get("probability")),
            {frozenset(map(_name, product)) for product in top.findall("product")},
            {_name(each): _numbers(each) for each in factors[top.get("name")]},
        )
        for top in results.findall("sum-of-products")
    }


def _name(event):
    if event.tag == "ccf-event":
        return f"[{' '.join(member.get('name') for member in event)}]"
    return event.get("name")


def _numbers(event):
    return {key: float(event.get(key)) for key in ("MIF", "CIF", "DIF", "RAW", "RRW")}
