import re
import subprocess
import sys
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from truth import TruthTable

from rbd import ModelWarning
from rbd.formats.files import read_model

A, B, C = (f'<basic-event name="{name}"/>' for name in "abc")


def tree(formula, more="", events="ab"):
    """A file with the top gate's formula on line 4, and `more` on line 6."""
    data = "".join(
        f'<define-basic-event name="{name}"><float value="0.1"/></define-basic-event>\n'
        for name in events
    )
    return (
        '<?xml version="1.0"?>\n<opsa-mef><define-fault-tree name="Tree">\n'
        f'<define-gate name="top">\n{formula}\n</define-gate>\n{more}\n'
        f"</define-fault-tree><model-data>\n{data}</model-data></opsa-mef>\n"
    )


def gate(name, formula):
    return f'<define-gate name="{name}">{formula}</define-gate>'


def test_a_shared_event_is_one_component(files):
    more = gate("g", f"<label>No\n flow</label><or>{A}{B}</or>")
    model = files.read(tree(f'<and><gate name="g"/><or>{A}{C}</or></and>', more, "abc"), "m.xml")
    assert TruthTable(model.top).unreliability() == Fraction("0.109")
    assert (model.name, model.top.name, model.named["g"].label) == ("Tree", "top", "No flow")


@st.composite
def formulas(draw, depth=3):
    """A formula, and the sets of failed events that make it true."""
    states = {frozenset(down) for down in ["", "a", "b", "c", "ab", "ac", "bc", "abc"]}
    if not depth:
        name = draw(st.sampled_from("abc"))
        return f'<basic-event name="{name}"/>', {down for down in states if name in down}
    tag = draw(st.sampled_from(["and", "or", "atleast", "not", "xor"]))
    size = {"not": 1, "xor": 2}.get(tag) or draw(st.integers(2, 3))
    inner = st.integers(0, depth - 1).flatmap(formulas)
    inputs = draw(st.lists(inner, min_size=size, max_size=size, unique_by=lambda each: each[0]))
    k = draw(st.integers(1, size))
    counts = {"and": [size], "or": [1, 2, 3], "atleast": range(k, 4), "not": [0], "xor": [1]}[tag]
    head = f'atleast min="{k}"' if tag == "atleast" else tag
    failing = {down for down in states if sum(down in sets for _, sets in inputs) in counts}
    return f"<{head}>{''.join(text for text, _ in inputs)}</{tag}>", failing


@given(formulas())
def test_connectives_mean_what_the_format_says(files, case):
    text, failing = case
    used = {name for name in "abc" if f'"{name}"' in text}
    table = TruthTable(files.read(tree(text, events=used), "m.xml").top)
    assert {down for down, failed in table.failed.items() if failed} == {
        down for down in failing if down <= used
    }


def test_5000_deep_by_nesting_and_by_reference(files):
    nested = files.read(tree("<not>" * 5000 + A + "</not>" * 5000, events="a"), "m.xml")
    chain = "".join(gate(index, f'<gate name="{index + 1}"/>') for index in range(4998))
    named = files.read(tree('<gate name="0"/>', chain + gate(4998, A), "a"), "m.xml")
    assert len(nested.parts) == len(named.parts) == 5001


def test_warnings(files):
    with pytest.warns(ModelWarning, match='m.xml:4: gate "top" lists "a" twice; it counts once'):
        assert len(files.read(tree(f"<or>{A}{B}{A}</or>"), "m.xml").top.parts) == 2
    with pytest.warns(ModelWarning, match='m.xml:9: basic event "b" is defined but not used'):
        files.read(tree(A), "m.xml")


@pytest.mark.parametrize(
    ("text", "start"),
    [
        (tree(f"<nand>{A}{B}</nand>"), "4: <nand> is not supported in <define-gate>"),
        (tree('<house-event name="h"/>'), "4: <house-event> is not supported"),
        (tree(A, '<define-CCF-group name="x"/>'), "6: <define-CCF-group> is not supported"),
        (tree(A, '<define-gate name="g" role="private"/>'), '6: the attribute "role"'),
        (tree(A).replace('float value="0.1"', "exponential"), "8: <exponential> is not supported"),
        (tree(A).replace("0.1", "1.2"), '8: component "a": unreliability must be between 0 and 1'),
        (tree(A).replace("0.1", "0,1"), '8: "0,1" is not a number; write numbers with a decimal'),
        (tree(A).replace("0.1", "NaN"), '8: "NaN" is not a number'),
        (tree(C), '4: basic event "c" is not defined'),
        (tree('<gate name="a"/>'), '4: <gate> names "a", which is a <define-basic-event>'),
        (tree(f"<atleast>{A}{B}</atleast>"), '4: <atleast> needs the attribute "min"'),
        (tree(f'<atleast min="3">{A}{B}</atleast>'), '3: gate "top" needs 3 of its 2'),
        (tree(f'<atleast min="2">{A}{A}{B}</atleast>'), '4: gate "top" lists "a" twice, which'),
        (tree(f"<xor>{A}{B}{C}</xor>", events="abc"), '3: gate "top" takes exactly 2'),
        (tree(A + B), '4: "top" is already defined by the <basic-event>'),
        (tree(""), '3: gate "top" has no formula'),
        (tree(f"<or>{A} b</or>"), '4: stray text "b"'),
        (tree(A, gate("top", B)), '6: "top" is defined twice, first on line 3'),
        (tree(A, gate("g", B)), '6: the model has 2 top gates, "top", "g"'),
        (tree('<gate name="g"/>', gate("g", '<gate name="top"/>')), '3: "top" contains itself'),
        (tree(f"<or>{A}"), "5: not valid XML: mismatched tag, inside the <or> of line 4"),
        ("<html/>", "1: not an Open-PSA model"),
        ("<opsa-mef/>", "1: the model has no <define-gate>"),
        ('<!DOCTYPE opsa-mef [<!ENTITY e "1">]><opsa-mef/>', '1: the entity "e" is refused'),
    ],
    ids=lambda value: value[:12],
)
def test_refusals(files, text, start):
    assert files.refusal(text, "m.xml").startswith(f"m.xml:{start}")


def test_reading_imports_nothing_heavy(tmp_path):
    (tmp_path / "m.xml").write_text(tree(f"<or>{A}{B}</or>"), encoding="utf-8")
    script = "import sys, rbd.formats.files as f; f.read_model(sys.argv[1]); print(*sys.modules)"
    command = [sys.executable, "-c", script, tmp_path / "m.xml"]
    modules = set(subprocess.check_output(command, text=True).split())
    assert "pyexpat" in modules
    assert not modules & {"yaml", "ruamel", "sympy", "lxml", "scipy", "networkx"}


def test_every_aralia_tree_is_read_whole(reference_data):
    paths = sorted((reference_data / "aralia").glob("*.xml"))
    assert len(paths) == 43
    for path in paths:
        if path.stem == "nus9601":
            with pytest.warns(ModelWarning, match='lists "e555" twice'):
                model = read_model(path)
        else:
            model = read_model(path)
        text = path.read_text(encoding="utf-8")
        events = re.findall(r'<define-basic-event name="(.+?)">\s*<float value="(.+?)"', text)
        assert {each.name: each.law.fails for each in model.components} == {
            name: float(value) for name, value in events
        }
        assert len(model.named) == len(events) + text.count("<define-gate")
