"""Static fault trees of the Aralia collection, against SCRAM."""

import json
import random
import re
import shutil
import sys
import tempfile
from functools import cache
from pathlib import Path
from statistics import geometric_mean
from xml.etree import ElementTree

from harness import Missing, agree, call, command, headings, row, seconds, versus, versus_headings
from reference import FOLDER, expected

DISGUISE = None
SIX = ["cea9601", "das9207", "edf9203", "edf9204", "edfpa14q", "jbd9601"]
HARDEST = ["das9701", "nus9601"]
RBD = [sys.executable, "-m", "rbd"]


def known():
    if not expected("aralia"):
        raise Missing("set RBD_REFERENCE_DATA to the folder of the reference models")
    return {each["tree"]: each for each in expected("aralia")}


@cache
def scratch():
    return tempfile.TemporaryDirectory()


@cache
def file_of(name):
    """The tree's file, or a twin with other names, order and probabilities."""
    original = FOLDER / "aralia" / f"{name}.xml"
    if DISGUISE is None:
        return str(original)
    dice, tree, names = random.Random(DISGUISE), ElementTree.parse(original), {}
    for element in list(tree.iter()):
        if "name" in element.attrib:
            fresh = f"n{dice.getrandbits(48):x}"
            element.set("name", names.setdefault(element.get("name"), fresh))
        if element.tag == "float":
            element.set("value", repr(float(element.get("value")) * dice.uniform(0.5, 1)))
        if element.tag in ("and", "or", "atleast", "define-fault-tree", "model-data"):
            element[:] = dice.sample(list(element), len(element))
    twin = Path(scratch().name, f"{name}.xml")
    tree.write(twin)
    return str(twin)


def scram(name):
    if not shutil.which("scram"):
        raise Missing("SCRAM is not installed; it is Debian's package scram")
    run = command(["scram", "--bdd", "--probability", "1", "-l", "1", file_of(name)])
    found = run.value and re.search(r'<sum-of-products [^>]*?probability="(.*?)"', run.value)
    return run._replace(value=found and float(found[1]))


def analyze(name, *options):
    run = command([*RBD, "analyze", file_of(name), "--json", *options], limit=600)
    return run._replace(value=run.value and json.loads(run.value)["results"][0])


def hard_six():
    known()
    headings("Tree", *versus_headings("SCRAM"), "Agree")
    ratios = []
    for name in SIX:
        ours, theirs = analyze(name), scram(name)
        value = ours.value and ours.value["unavailability"]
        row(name, *versus(ours, theirs), agree(name, value, theirs.value, 1e-5))
        ratios.append(theirs.seconds / ours.seconds)
    print(f"\nGeometric mean of the speed-up: {geometric_mean(ratios):.1f}")
    numpy, ours = command([sys.executable, "-c", "import numpy"]), analyze("chinese")
    print(
        f"Start-up: analysing the smallest tree takes {seconds(ours)} s, "
        f"{ours.seconds / numpy.seconds:.2f} times `python -c 'import numpy'` "
        f"({numpy.megabytes:.0f} MiB)"
    )


def solving(file):
    import rbd

    rbd.load(FOLDER / "aralia" / "chinese.xml").unreliability()  # This does the imports.
    return lambda: rbd.load(file).unreliability()


def the_others():
    headings("Tree", "rbd, in process (s)", "SCRAM (s)", "Speed-up", "Agree")
    ratios = {}
    for name in known():
        if name not in SIX + HARDEST:
            ours, theirs = call(solving, file_of(name)), scram(name)
            row(name, *versus(ours, theirs)[:3], agree(name, ours.value, theirs.value, 1e-5))
            ratios[name] = theirs.seconds / ours.seconds
    worst = min(ratios, key=ratios.get)
    print(
        f"\nSpeed-up: geometric mean {geometric_mean(ratios.values()):.1f}, "
        f"least {ratios[worst]:.1f} ({worst})"
    )


def counting(file):
    import rbd

    def work():
        sets = rbd.load(file).minimal_cuts()
        sets.most_probable(100)
        return sum(sets.by_order().values())

    return work


def cuts():
    headings("Tree", "Minimal cuts", "By order and the top 100 (s)", "MiB", "Agree")
    for name, facts in known().items():
        if name not in HARDEST:
            run = call(counting, file_of(name))
            same = agree(name, run.value, int(facts["minimal_cuts"]), 0)
            row(name, f"{run.value or 0:,}", seconds(run), f"{run.megabytes:.0f}", same)


def hardest():
    facts = known()
    headings("Tree", "Time limit (s)", "Unavailability", "rbd (s)", "MiB", "Agree")
    for name in HARDEST:
        exact = analyze(name)
        value = exact.value and exact.value["unavailability"]
        published = facts[name]["probability"] if DISGUISE is None else None
        same = agree(name, value, float(published) if published else None, 1e-9)
        row(name, "none", value, seconds(exact), f"{exact.megabytes:.0f}", same)
        for limit in (1, 4):
            run = analyze(name, "--time-limit", str(limit))
            ends = run.value.get("unavailability_bounds") or [run.value["unavailability"]] * 2
            same = agree(name, value, min(max(value, ends[0]), ends[1]), 1e-12)
            shown = f"{ends[0]:.6g} .. {ends[1]:.6g}"
            row(name, limit, shown, seconds(run), f"{run.megabytes:.0f}", same)
