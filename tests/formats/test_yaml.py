import re
from pathlib import Path

import pytest

from rbd import ModelWarning
from rbd.formats.yaml import components, laws, parts, rules, settings

TWO = "components:\n  a: {rate: 1}\n  b: {rate: 2}\n"


def test_scalars_mean_what_their_key_says(files):
    model = files.read(
        "%YAML 1.2\n---\n"
        "components: {no: {rate: 1e-5}, 007: {mttf: 010}, 1.10: {reliability: '0.5'}}\n"
        "system: {series: [no, 007, '1.10']}"
    )
    assert [part.name for part in model.components] == ["no", "007", "1.10"]
    assert [part.law.rate for part in model.components[:2]] == [1e-5, 0.1]


def test_a_probability_is_complemented_in_decimal(files):
    model = files.read("components: {a: {reliability: 0.999999999999}}\nsystem: a")
    assert model.top.law.fails == 1e-12


def test_an_alias_of_data_makes_separate_components(files):
    a, b = files.read("components: {a: &d {rate: 3}, b: *d}\nsystem: {and: [a, b]}").components
    assert (a.name, b.name, b.law.rate) == ("a", "b", 3)


def test_inline_nesting_goes_past_the_depth_of_the_fast_parser(files):
    model = files.read(f"{TWO}system: {{or: [b, {'{not: ' * 1100}a{'}' * 1100}]}}")
    assert len(model.parts) == 1103


def test_what_is_not_used_is_reported(files):
    with pytest.warns(ModelWarning) as caught:
        files.read(f"{TWO}blocks:\n  g: {{or: [b]}}\nparameters: {{p: 1}}\nsystem: a")
    first, second = (str(each.message).rpartition("m.yaml")[2] for each in caught)
    assert first == ':3: parts "b", "g" are defined but not used in the system'
    assert second == ':6: parameter "p" is defined but not used in the system'


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("{rat: 1}", 'unknown key "rat" in component "a"; did you mean "rate"?'),
        ("{MTTF: 1, mttf: 2}", 'duplicate key "mttf"'),
        ("{rate:1}", "put a space after the colon"),
        ("{mttf: 1,500}", "is ambiguous"),
        ("{rate: 5 %}", "must be a rate"),
        ("{failed: true, rate: 1}", "is a house event"),
        ("{rate: {lognormal: {mean: 1}}}", 'needs the key "error_factor"'),
        ("{rate: {normal: {mean: 1 h, std: 1 h}}}", "must be a rate"),
        ("{rate: {uniform: {low: 1, high: 2 FIT}}}", "units of the same kind"),
        ("{rate: {histogram: {boundaries: [0,1, 0,2], weights: [1]}}}", "one number or two"),
        ("{copies: {uniform: {low: 1, high: 3}}}", "an uncertain value cannot stand in copies"),
        ("{rate: -1}", 'component "a": rate must be a finite number, 0 or more'),
        ("{rate: .nan}", 'rate of component "a"'),
        ("{rate: }", 'rate of component "a" must be a number, not empty'),
        ("{rate: 2 years}", 'must be a rate, but "2 years" is a time'),
        ("{rate: lamda}", '"lamda" is not a number or a declared parameter'),
        ("{reliability: 1.2}", "between 0 and 1"),
        ("{reliability: 1.00000000000000000001}", "between 0 and 1"),
        ("{rate: 1, mttf: 1}", "only one of rate and mttf"),
        ("{rate: 1, rate: 2}", 'duplicate key "rate"'),
        ("{gamma: {shape: 1}}", 'needs the key "rate"'),
        ("{repair: 8}", "must be one law"),
        ("{copies: 0}", "at least 1"),
        ("{copies: 2.5}", "a whole number"),
        ("{copies: 1e12}", "at most 1,000,000 parts"),
        ("0.9", "must be a mapping such as"),
        ("!thing {}", "no YAML tags"),
        ("&x {label: *x}", "no complete anchor"),
    ],
)
def test_mistakes_in_a_component(files, data, cause):
    message = files.refusal(f"system: a\ncomponents:\n  a: {data}\n")
    assert message.startswith("m.yaml:3: ")
    assert cause in message


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("{k_of_n: [a, b], k: 3}", 'block "g" needs 3 of its 2 parts to work'),
        ("{at_least: [a, b], k: 0}", "k must be between 1 and 2"),
        ("{k_of_n: [a, b]}", 'needs the key "k"'),
        ("{paralel: [a, b]}", 'did you mean "parallel"?'),
        ("{series: [a, b], k: 1}", 'unknown key "k" in block "g"'),
        ("{series: [a], or: [b]}", "both series and or"),
        ("{series: []}", "at least one part"),
        ("{series: [a, bb]}", '"bb" is not defined; did you mean "b"?'),
        ("{parallel: [a, a]}", "copies: 2"),
        ("{series: [a, {or: [b, g]}]}", 'cycle "g" -> "g"'),
        ("{common_cause: [a, b]}", "is a rule, not a block"),
        ("{capacity: {a: 1, b: 1}, demand: 3}", "can never work"),
        ("{capacity: [[a, 1], [a, 1]], demand: 1}", "twice"),
        ("{markov_chain: [[u, d, -1]], up: u}", "0 or more"),
        ("{not: [a, b]}", "exactly one input"),
        ("{series: [a, b], shared: [a]}", 'without "copies"'),
        ("{series: [a], copies: 2, shared: [b]}", "not inside"),
        ("{standby: [a, b], switch: relay}", '"relay" is not defined'),
        ("{standby: [a, b], dormancy: 2}", "between 0 and 1"),
        ("{network: [[s, t, a]], source: s, target: t, nodes: {s: }}", "not empty"),
        ("{network: [[s, t]], source: s, target: t}", "[from, to, part]"),
        ("{network: [[s, t, a]], source: s, target: u}", 'the target "u"'),
        ("{network: [[s, t, a]], source: s, target: t, directed: no}", "true or false"),
    ],
)
def test_mistakes_in_a_block(files, data, cause):
    message = files.refusal(f"{TWO}blocks:\n  g: {data}\nsystem: g\n")
    assert message.startswith("m.yaml:5: ")
    assert cause in message


@pytest.mark.parametrize(
    ("text", "start"),
    [
        (TWO, '1: the model needs the key "system"'),
        (f"{TWO}sistem: a", '4: unknown key "sistem" in the model; did you mean "system"?'),
        ("novelty: 1\nformat: 2", '2: this version of rbd reads format 1, not "2"'),
        (f"{TWO}system: a\nmission_time: -1", "5: mission_time must be"),
        (f"{TWO}system: a\n---\nsystem: b", "6: a second YAML document"),
        (f"{TWO}blocks: {{a: {{or: [b]}}}}\nsystem: a", '4: "a" is also the component of line 2'),
        ("components:\n\ta: {}", "2: not valid YAML"),
        ("components: {null: {}}\nsystem: a", "1: null means no part"),
        ("- a", "1: a model must be a mapping"),
        ("# nothing", " the file holds no model"),
        ("system: a_3\ncomponents: {a: {copies: 2}}", '1: "a_3" is not defined: the last copy'),
        ("system: a\ncomponents: {a: {copies: 2}}", "1: system takes one part, not 2 copies"),
        ("system: a\ncomponents: {a: {copies: 1}, a_1: {}}", '2: a copy is named "a_1"'),
        ("parameters: {t: }\nsystem: a", '1: a symbol cannot be named "t"'),
        ("parameters: {p: q, q: 1}\nsystem: a", '1: parameter "p": "q" is not a number'),
        ("parameters: {d: 3, p: 2 d}\nsystem: a", '1: parameter "p": write * before'),
    ],
)
def test_mistakes_in_the_file(files, text, start):
    assert files.refusal(text).startswith(f"m.yaml:{start}")


def test_a_file_as_people_type_it(files):
    typed = files.read(
        "Time Unit: Days\nMISSION-TIME:\xa01,5 Years\n"
        "Components:\n\xa0 a: {Rate: 2,4e-3, Duty: 50%}\n  cafe\u0301:\n    MTTF: 12 000 h\n"
        "System: {Series: [a, café, {Markov_Chain: [[u, d, 0,5]], UP: u}]}"
    )
    a, cafe, chain = typed.top.parts
    assert (typed.mission_time, a.law.rate, a.duty, cafe.law.rate) == (547.5, 0.0024, 0.5, 0.002)
    assert chain.transitions == (("u", "d", 0.5),)


def test_rules_can_name_the_parts_inside_copies(files):
    text = f"{TWO}blocks: {{g: {{series: [a, b], copies: 2}}}}\nsystem: {{and: [g]}}\nrules:\n"
    model = files.read(text + "- {common_cause: [a_1, a_2], beta: 0.1}")
    assert model.rules[0].members == tuple(line.parts[0] for line in model.top.parts)
    message = files.refusal(text + "- {load_rule: a_1, factor: 2, while_failed: b}")
    assert message.startswith('m.yaml:7: only the copies of component "b" are in the system')


def test_the_manual_has_every_key():
    page = (Path(__file__).parents[2] / "docs" / "model-files.md").read_text(encoding="utf-8")
    rows = [*parts.FORMS.values(), *laws.LAWS.values(), *rules.RULES.values()]
    fields = [*components.FIELDS, *settings.SETTINGS, *parts.COPYING]
    fields += [each for row in rows for each in row.fields]
    assert {each.key for each in (*rows, *fields)} <= set(re.findall(r"`(\w+)[`:]", page))
