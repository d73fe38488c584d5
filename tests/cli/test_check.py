from pathlib import Path

import pytest

TWO = "components: {a: {unreliability: 0.1}, b: {unreliability: 0.2}}\n"


def check(run, text, *options):
    Path("m.yaml").write_text(text, encoding="utf-8")
    return run("check", "m.yaml", *options)


def test_all_problems_are_told_at_once_and_none_twice(run):
    outcome = check(
        run,
        "crews: 0\n"
        "parameters: {p: 1/0, q: 2 * p}\n"
        "components:\n"
        "  a: {rate: -1}\n"
        "  b: {mtff: 1, copies: 2}\n"
        "  c: {rate: q}\n"
        "  unused: {reliability: 2}\n"
        "blocks:\n"
        "  g: {series: [a, b_1, c, x, y]}\n"
        "  loop: {or: [loop]}\n"
        "system: {and: [g, loop]}\n"
        "rules: [{load_rule: a}]\n",
    )
    assert (outcome.status, outcome.out) == (2, "")
    lines = [int(line.split(":")[2]) for line in outcome.err.splitlines()]
    assert lines == [1, 2, 4, 5, 7, 9, 9, 10, 12]
    assert run("cuts", "m.yaml").error.endswith("(and 8 more problems, which rbd check lists)")


@pytest.mark.parametrize(
    ("rest", "warning"),
    [
        ("system: a", 'part "b" is defined but not used'),
        ("system: {or: [a, {and: [a, b]}]}", 'never depends on "b"'),
        ("system: {network: [[s, t, a], [t, x, b]], source: s, target: t}", '"b"'),
        ("system: {or: [a, b, {markov_chain: [[u, d, 1], [x, u, 1]], up: u}]}", 'reaches "x"'),
        ("system: {or: [a, b]}\ncrews: 1", "crews has no effect"),
        ("system: a\nrules: [{functional_dependency: b, trigger: a}]", "the rule has no effect"),
    ],
)
def test_what_is_unused_or_out_of_reach(run, rest, warning):
    outcome = check(run, TWO + rest)
    assert outcome.status == 0
    assert warning in outcome.err


@pytest.mark.parametrize(
    "path",
    sorted((Path(__file__).parents[2] / "models").glob("*.yaml")),
    ids=lambda path: path.name,
)
def test_a_sound_model_has_no_warning(run, path):
    assert run("check", path, "--json").json["notes"] == []


@pytest.mark.parametrize(
    ("data", "warning"), [("mttr: 5", "only at the start"), ("duty: 0.5", "duty has no effect")]
)
def test_data_that_does_not_suit_a_fixed_probability(run, data, warning):
    assert warning in check(run, f"components: {{a: {{reliability: 0.9, {data}}}}}\nsystem: a").err


def test_a_top_event(run):
    assert check(run, TWO + "blocks: {g: {and: [a, b]}}\nsystem: a", "--top-event", "g").err == ""
    assert run("cuts", "m.yaml", "--top-event", "g", "--json").json["sets"] == [["a", "b"]]
    assert 'top event "gg" is not defined; did' in run("cuts", "m.yaml", "--top-event", "gg").error


def test_only_open_psa_is_spread_over_several_files(run, tree):
    assert "only an Open-PSA model" in check(run, TWO + "system: a", tree).error
    assert "given twice" in run("check", tree, tree).error
    start, data = tree.read_text().split("<model-data>")
    Path("gates.xml").write_text(f"{start}</opsa-mef>")
    Path("data.xml").write_text(f"<opsa-mef><model-data>{data}")
    (result,) = run("analyze", "gates.xml", "data.xml", "--top-event", "left", "--json").json[
        "results"
    ]
    assert result["unreliability"] == pytest.approx(0.19)


def test_hints_for_a_newcomer(run):
    told = check(run, "components: {psu: {afr: 2%, count: 2}}\nsystem: psu").err
    assert 'unknown key "afr"' in told
    assert '"count" in component "psu"; did you mean "copies"?' in told
    assert 'did you mean "m.yaml"?' in run("check", "m").error
    Path("lives.csv").write_text("hours\n100\n200,suspended\n")
    assert "lives.csv:1: the table needs a header" in run("check", "lives.csv").error
