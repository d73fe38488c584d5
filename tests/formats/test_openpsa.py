import copy
import math
import operator
import re
import subprocess
import sys
import warnings
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st
from random_openpsa import TIME, RandomModel, named, tag
from truth import TruthTable, has_failed

from rbd import ModelWarning, RbdError, System, load
from rbd.formats.files import read_model
from rbd.formats.openpsa.grammar import CONNECTIVES
from rbd.formats.openpsa.reader import read_many
from rbd.formats.problems import all_problems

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


def valued(expression, more=""):
    """A file of one basic event, whose expression is on line 8."""
    return tree(A, more, "a").replace('<float value="0.1"/>', expression.replace("\n", ""))


def group(model, factors, members=A + B):
    """A file of Or(a, b), with a common-cause group on line 6."""
    inside = tag("members", members), tag("distribution", 0.1), tag("factors", *factors)
    text = named("define-CCF-group", "g", *inside, model=model).replace("\n", "")
    return tree(f"<or>{A}{B}</or>", text, events="")


def parameter(name, value, **attributes):
    return named("define-parameter", name, value, **attributes).replace("\n", "")


def test_a_shared_event_is_one_component(files):
    more = gate("g", f"<label>No\n flow</label><or>{A}{B}</or>")
    model = files.read(tree(f'<and><gate name="g"/><or>{A}{C}</or></and>', more, "abc"), "m.xml")
    assert TruthTable(model.top).unreliability() == Fraction("0.109")
    assert (model.name, model.top.name, model.named["g"].label) == ("Tree", "top", "No flow")


@st.composite
def formulas(draw, depth=2):
    """A formula, and the sets of failed events that make it true."""
    states = {frozenset(down) for down in ["", "a", "b", "c", "ab", "ac", "bc", "abc"]}
    if not depth:
        name = draw(st.sampled_from(["a", "b", "c", "true", "false"]))
        if len(name) > 1:
            return tag("constant", value=name), states if name == "true" else set()
        return f'<basic-event name="{name}"/>', {down for down in states if name in down}
    kind = draw(st.sampled_from(CONNECTIVES))
    size = {"not": 1, "imply": 2}.get(kind) or draw(st.integers(1, 4))
    inner = st.integers(0, depth - 1).flatmap(formulas)
    inputs = draw(st.lists(inner, min_size=size, max_size=size, unique_by=lambda each: each[0]))
    k, least = draw(st.integers(1, size)), draw(st.integers(0, size))
    most = draw(st.integers(least, size))
    holds = {
        "and": all,
        "or": any,
        "not": lambda x: not x[0],
        "nand": lambda x: not all(x),
        "nor": lambda x: not any(x),
        "xor": lambda x: reduce(operator.ne, x),
        "iff": lambda x: reduce(operator.eq, x),
        "imply": lambda x: x[1] or not x[0],
        "atleast": lambda x: sum(x) >= k,
        "cardinality": lambda x: least <= sum(x) <= most,
    }[kind]
    counts = {"atleast": {"min": k}, "cardinality": {"min": least, "max": most}}.get(kind, {})
    failing = {down for down in states if holds([down in sets for _, sets in inputs])}
    return tag(kind, *(text for text, _ in inputs), **counts), failing


@given(formulas())
def test_connectives_mean_what_the_format_says(files, case):
    text, failing = case
    used = {name for name in "abc" if f'"{name}"' in text}
    top = files.read(tree(text, events=used), "m.xml").top
    for down in map(frozenset, ["", "a", "b", "c", "ab", "ac", "bc", "abc"]):
        assert has_failed(top, down | {"true"}) == (down in failing)


def test_5000_deep_by_nesting_and_by_reference(files):
    nested = files.read(tree("<not>" * 5000 + A + "</not>" * 5000, events="a"), "m.xml")
    chain = "".join(gate(index, f'<gate name="{index + 1}"/>') for index in range(4998))
    named = files.read(tree('<gate name="0"/>', chain + gate(4998, A), "a"), "m.xml")
    assert len(nested.parts) == len(named.parts) == 5001


def test_a_house_event_prunes_the_tree(files):
    def system(connective, value):
        more = named("define-house-event", "h", *value)
        text = tree(tag(connective, A, named("house-event", "h")), more, "a")
        return System._of(files.read(text, "m.xml"))

    never, always = system("and", []), system("or", [tag("constant", value="true")])
    assert (never.unreliability(), list(never.minimal_cuts())) == (0, [])
    assert (always.unreliability(), list(always.minimal_cuts())) == (1, [frozenset()])


@pytest.mark.parametrize(
    ("expression", "law", "at_8760"),
    [
        (tag("exponential", 1e-5, TIME), "Exponential", -math.expm1(-0.0876)),
        (tag("exponential", 1e-5, 24), "Fixed", -math.expm1(-24e-5)),
        (tag("Weibull", 1e4, 2, 760, TIME), "Weibull", -math.expm1(-0.64)),
        (tag("GLM", 0.5, 1e-4, 3e-4, TIME), "GLM", 0.25 + 0.25 * math.exp(-3.504)),
        (tag("periodic-test", 1e-5, 720, 100, TIME), "PeriodicTest", -math.expm1(-20e-5)),
        (tag("mul", 1e-6, TIME), "TimeExpression", 0.00876),
        (
            tag("sub", 1, tag("exp", tag("mul", -1e-30, TIME, TIME))),
            "TimeExpression",
            8760**2 * 1e-30,
        ),
        (tag("sub", 1, tag("exp", tag("neg", tag("mul", TIME, 1e-30)))), "Exponential", 8.76e-27),
        (tag("exponential", 1e-5, tag("mul", 20, TIME)), "Exponential", -math.expm1(-1.752)),
        (tag("exponential", 1e-5, tag("div", 8760, TIME)), "TimeExpression", -math.expm1(-1e-5)),
        (tag("exponential", 1e-5, tag("add", 40, TIME)), "TimeExpression", -math.expm1(-0.088)),
        (tag("Weibull", 1e4, 2, 380, tag("div", TIME, 2)), "Weibull", -math.expm1(-0.16)),
        (tag("GLM", 0, 1e-5, 0, TIME), "Exponential", -math.expm1(-0.0876)),
        (tag("lognormal-deviate", 1e-3, 3, 0.95), "Fixed", 1e-3),
        (tag("lognormal-deviate", -7, 2), "Fixed", math.exp(-5)),
        (tag("histogram", 0, tag("bin", 0.1, 3), tag("bin", 0.3, 1)), "Fixed", 0.0875),
        (tag("switch", tag("case", 1, 0.2), tag("case", 1, 0.3), 0), "Fixed", 0.2),
        (tag("div", tag("sub", 10, 3, 1), 4, 3), "Fixed", 0.5),
        ('<FLOAT Value=" 0,25 "/>', "Fixed", 0.25),
    ],
    ids=range(19),
)
def test_expressions(files, expression, law, at_8760):
    model = files.read(valued(expression), "m.xml")
    assert type(model.named["a"].law).__name__ == law
    assert model.mission_time == (None if law == "Fixed" else 8760)
    assert System._of(model).unavailability(8760) == pytest.approx(at_8760, rel=1e-14, abs=0)


def test_a_glm_that_starts_up_is_a_repaired_component(files):
    glm = tag("GLM", 0, 1e-3, 0.1, TIME).replace("\n", "")
    pair = tree(f"<and>{A}{B}</and>").replace('<float value="0.1"/>', glm)
    system = System._of(files.read(pair, "m.xml"))
    assert system.unavailability(10) == pytest.approx((math.expm1(-1.01) / 101) ** 2)
    assert system.mttf() == pytest.approx((3e-3 + 0.1) / 2e-6)
    assert system.mttr() == pytest.approx(5)
    members = group("beta-factor", [tag("factor", 0.5)]).replace('<float value="0.1"/>', glm)
    q = -math.expm1(-1.01) / 101
    assert System._of(files.read(members, "m.xml")).availability(10) == pytest.approx(
        (1 - q / 2) ** 3
    )


def test_an_expression_of_time_that_is_no_probability_is_refused_when_asked(files):
    system = System._of(files.read(valued(tag("mul", 1e-3, TIME)), "m.xml"))
    assert system.unavailability(500) == 0.5
    with pytest.raises(RbdError, match=r"m.xml:8: the expression gives 2 at time 2000"):
        system.unavailability(2000)


def test_the_mean_of_an_expression_with_tests_in_it(files):
    tested = tag("mul", 0.5, tag("periodic-test", 1e-3, 100, 0, TIME))
    mean = System._of(files.read(valued(tested), "m.xml")).mean_unavailability(10_000)
    assert mean == pytest.approx((1 + math.expm1(-0.1) / 0.1) / 2, rel=1e-9)


def test_a_shared_parameter_is_one_object(files):
    rate = named("parameter", "rate")
    more = parameter("rate", tag("lognormal-deviate", 1e-4, 3, 0.95))
    more += named("define-basic-event", "a", tag("exponential", rate, TIME))
    more += named("define-basic-event", "b", tag("exponential", tag("mul", 2, rate), TIME))
    a, b = files.read(tree(f"<or>{A}{B}</or>", more, ""), "m.xml").components
    shared = a._given["rate"]
    assert (shared.name, shared.arguments[0].operation) == ("rate", "lognormal")
    assert b._given["rate"].arguments[1] is shared


def test_private_names_go_by_their_paths(files):
    inner = named("define-basic-event", "a", 0.5), gate("g", f"<and>{A}{B}</and>")
    more = named("define-component", "C", *inner, role="private")
    model = files.read(tree(f'<or><event name="C.g"/>{A}</or>', more), "m.xml")
    assert set(System._of(model).minimal_cuts()) == {frozenset("a"), frozenset({"Tree.C.a", "b"})}
    hidden = files.refusal(tree('<gate name="g"/>', more), "m.xml")
    assert hidden.endswith('"g" is not defined here; the private one is reached as "Tree.C.g"')


def test_the_spellings_of_xfta(files):
    event = named("define-basic-event", "A.failure", tag("exponential", 1e-4, "<mission-time/>"))
    top = gate("top", '<and><event name="A.failure"/><true/><not><false/></not></and>')
    system = System._of(files.read(f"<!DOCTYPE open-psa>{tag('open-psa', top, event)}", "m.xml"))
    assert system.unavailability(1e4) == pytest.approx(1 - 1 / math.e)


def test_a_long_expression_that_many_events_use_is_refused(files, monkeypatch):
    monkeypatch.setattr("rbd.formats.openpsa.expressions.MOST_OPERATIONS", 1000)
    more = parameter("p", tag("add", TIME, *[1] * 100))
    for index in range(20):
        more += named("define-basic-event", index, tag("div", 1, named("parameter", "p")))
    assert "more than 1,000 operations" in files.refusal(tree(A, more), "m.xml")


def test_several_files_and_top_events(tmp_path):
    trees, data = tmp_path / "trees.xml", tmp_path / "data.xml"
    trees.write_text(tree(f"<or>{A}{B}</or>", gate("both", f"<and>{A}{B}</and>"), ""))
    events = (named("define-basic-event", name, 0.5) for name in "ab")
    data.write_text(tag("opsa-mef", tag("model-data", *events)))
    assert load(trees, data, top_event="top").unreliability() == 0.75
    assert load(data, trees, top_event="both").unreliability() == 0.25
    with pytest.raises(RbdError, match=r'top event "bot" is not defined; did you mean "both"'):
        load(trees, data, top_event="bot")


def test_every_problem_is_reported_once():
    more = gate("g", f'<or>{C}<gate name="top"/></or>') + parameter("p", named("parameter", "q"))
    text = tree(f'<or>{A}<gate name="x"/><gate name="y"/></or>', more, "a").replace("0.1", "2")
    with pytest.raises(RbdError) as caught:
        read_many([(text, "m.xml")])
    assert [each.split(":")[1] for each in all_problems(caught.value)] == list("44668")


@given(st.integers(0, 10**9))
def test_a_damaged_file_raises_only_rbd_errors(seed):
    """Elements are swapped and dropped whole, so that the damage gets past the XML parser."""
    model = RandomModel(seed, coherent=False)
    random, roots = model.random, [ElementTree.fromstring(text) for text in model.texts]
    elements = [each for root in roots for each in root.iter()]
    for _ in range(random.randint(1, 3)):
        one, other = random.choice(elements), random.choice(elements)
        match random.randrange(6):
            case 0:
                one.tag, one.attrib = other.tag, dict(other.attrib)
            case 1:
                del one[random.randint(0, len(one)) :]
            case 2:
                one.insert(0, copy.deepcopy(other))
            case 3:
                one[:] = copy.deepcopy(other[:])
            case _:
                odd = ["", "0", "-1", "1e308", "1e-320", "nan", "9" * 400, "t", "rate-0", "top"]
                one.attrib = dict.fromkeys(one.attrib, random.choice(odd))
    texts = [ElementTree.tostring(root, encoding="unicode") for root in roots]
    with warnings.catch_warnings(), suppress(RbdError):
        warnings.simplefilter("ignore", ModelWarning)
        system = System._of(read_many([(text, "m.xml") for text in texts], "top"))
        assert 0 <= system.unavailability(100) <= 1


def test_warnings(files):
    with pytest.warns(ModelWarning, match='m.xml:6: parameter "p" is in fit, but as in SCRAM'):
        files.read(valued(named("parameter", "p"), parameter("p", 0.5, unit="fit")), "m.xml")
    with pytest.warns(ModelWarning, match='m.xml:6: parameter "p" is defined but not used'):
        files.read(tree(A, parameter("p", 5), "a"), "m.xml")
    with pytest.warns(ModelWarning, match='m.xml:6: common-cause group "g" is defined but not'):
        idle = group("beta-factor", [tag("factor", 0.1)])
        files.read(idle.replace(f"<or>{A}{B}</or>", '<constant value="true"/>'), "m.xml")
    with pytest.warns(ModelWarning, match="m.xml:8: the second number of each <bin>"):
        files.read(valued(tag("histogram", 0, tag("bin", 1, 1e-4))), "m.xml")
    with pytest.warns(ModelWarning, match='m.xml:4: gate "top" lists "a" twice; it counts once'):
        assert len(files.read(tree(f"<or>{A}{B}{A}</or>"), "m.xml").top.parts) == 2
    with pytest.warns(ModelWarning, match='m.xml:9: basic event "b" is defined but not used'):
        files.read(tree(A), "m.xml")


@pytest.mark.parametrize(
    ("text", "start"),
    [
        (tree(f"<inhibit>{A}{B}</inhibit>"), "4: <inhibit> is not supported in <define-gate>"),
        (tree('<house-event name="h"/>'), '4: house event "h" is not defined'),
        (tree(A, '<define-substitution name="s"/>'), '6: <define-substitution> "s" is not supp'),
        (tag("opsa-mef", named("define-event-tree", "e")), '1: <define-event-tree> "e" is not'),
        (tag("opsa-mef", named("define-alignment", "e")), '1: <define-alignment> "e" is not'),
        (valued(named("extern-function", "f")), '8: <extern-function> "f" is not supported'),
        (tree(A, '<define-gate name="g" cov="0.9"/>'), '6: the attribute "cov"'),
        (tree(A, '<define-gate name="g" role="own"/>'), "6: role of <define-gate> must be one of"),
        (tree('<event name="a" type="gate"/>'), '4: <event> names "a", which is a <define-basic'),
        (tree('<or><float value="1"/></or>'), "4: <float> cannot stand in a Boolean formula"),
        (tree(f'<cardinality min="2" max="1">{A}{B}</cardinality>'), "3: <cardinality> asks for"),
        (valued(f"<or>{A}</or>"), "8: <basic-event> cannot stand in an expression"),
        (valued(tag("exponential", 1)), "8: <exponential> takes 2 arguments, not 1"),
        (valued(tag("exponential", -1, TIME)), "8: <exponential>: rate must be"),
        (valued(tag("exponential", 1, -1)), "8: <exponential>: the time must be"),
        (valued(tag("periodic-test", 1, TIME)), "8: <periodic-test> takes 4 or 5 or 11 arguments"),
        (valued(tag("div", 1, 0)), "8: <div> of 1 and 0 has no finite value"),
        (valued(tag("uniform-deviate", 0, TIME)), "8: a random deviate cannot depend on the mis"),
        (valued(tag("switch", 1, 1)), "8: <switch> takes any number of <case>, then a default"),
        (valued('<system-mission-time unit="years"/>'), "8: the mission time is in hours"),
        (valued(named("parameter", "p")), '8: parameter "p" is not defined'),
        (tree(A, parameter("p", named("parameter", "p"))), '6: "p" contains itself'),
        (
            valued(named("parameter", "p", unit="years"), parameter("p", 1, unit="hours")),
            '8: parameter "p" is in hours, not years',
        ),
        (group("gamma", []), "6: model of <define-CCF-group> must be one of beta-factor, MGL"),
        (group("MGL", []), '6: group "g" has no factor for level 2'),
        (group("MGL", [tag("factor", 0.1)] * 2), "6: a MGL group of 2 has a factor only for level"),
        (group("MGL", [tag("factor", TIME)]), "6: this cannot depend on the mission time"),
        (group("phi-factor", [tag("factor", 0.1)] * 2), '6: common-cause group "g": the phi'),
        (group("MGL", [tag("factor", 0.1)], A + B + A), '6: "a" is already a member'),
        (tree(A).replace("0.1", "1.2"), '8: component "a": unreliability must be between 0 and 1'),
        (tree(A).replace("0.1", "NaN"), '8: "NaN" is not a number'),
        (tree(C), '4: basic event "c" is not defined'),
        (tree('<gate name="a"/>'), '4: <gate> names "a", which is a <define-basic-event>'),
        (tree(f"<atleast>{A}{B}</atleast>"), '4: <atleast> needs the attribute "min"'),
        (tree(f'<atleast min="3">{A}{B}</atleast>'), '3: gate "top" needs 3 of its 2'),
        (tree(f'<atleast min="2">{A}{A}{B}</atleast>'), '4: gate "top" lists "a" twice, which'),
        (tree(f"<imply>{A}</imply>"), "3: <imply> takes exactly 2"),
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
    assert not modules & {"yaml", "ruamel", "sympy", "lxml", "scipy", "networkx", "rbd.laws.timed"}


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
