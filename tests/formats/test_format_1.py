"""The promise that a file of format 1 opens for ever, and the schema that describes the format."""

import json
from math import erf, exp, sqrt
from pathlib import Path

import jsonschema
import pytest
import yaml

from rbd import System
from rbd.formats.yaml.components import FIELDS, HOUSE_FIELDS, PARTS_LIST_KEYS
from rbd.formats.yaml.laws import LAWS, is_bare
from rbd.formats.yaml.parts import COPYING, FORMS
from rbd.formats.yaml.rules import RULES
from rbd.formats.yaml.schema import schema
from rbd.formats.yaml.settings import SECTIONS, SETTINGS
from rbd.formats.yaml.values import DISTRIBUTIONS
from rbd.model.part import walk

ROOT = Path(__file__).parents[2]
E = exp(-1)


def normal(x):
    return (1 + erf(x / sqrt(2))) / 2


def pair(share):
    """Both of two members at 0.1 fail, where `share` of that is common."""
    return 0.1 * share + (1 - 0.1 * share) * (0.1 * (1 - share)) ** 2


#: The chance of being up after the 14 days of the mission.
UP = {
    "law_1": 0.81,
    "law_2": exp(-0.25),
    "law_3": exp(-0.2),
    "law_4": exp(-0.196),
    "law_5": exp(-1 / 8),
    "law_6": 0.5 / normal(2),
    "law_7": 0.5,
    "law_8": 1 - erf(1),
    "law_9": 2 * E,
    "law_10": 0.5 - exp(8) * normal(-4),
    "law_11": exp(-0.098),
    "tested": exp(-0.02),
    "fully_tested": exp(-0.14),
    "monitored": 0.9,
    "maintenance": 0,
    "board": exp(-2.5 * 4e-5 * 14 * 24),
    "uncertain": 0.8 * exp(-2 - 0.28 - 0.42) * 0.9 * (1 - 0.175),
    "b": exp(-7 / 365),
    "in_order": 1 - (1 - E) ** 2 / 2,
    "first": 1 - (1 - E**2) / 2,
    "warm": E + 2 * E * (1 - exp(-0.5)),
    "power": exp(-0.1),
    "chain": 2 * E - E**2,
    "loaded": E + E**2,
    "dependent": E * (1 + E) / 2,
    "sequence": 2 * E,
    "exclusive": 1,
    "by_beta": 1 - pair(0.2),
    "by_mgl": 1 - pair(0.2),
    "by_alpha": 1 - pair(0.4),
    "by_phi": 1 - pair(0.3),
}


@pytest.fixture(scope="module")
def model(files, every_key):
    return files.read(every_key)


@pytest.mark.parametrize("name", UP)
def test_the_answers_are_pinned(model, name):
    # No one method takes the whole file, so each part is asked alone, with its rules.
    inside = set(walk([model.named[name]]))
    rules = [rule for rule in model.rules if inside.intersection(rule.parts)]
    up = System(model.named[name], rules=rules).availability(model.mission_time)
    assert up == pytest.approx(UP[name], rel=1e-9)


def test_the_file_uses_every_key(every_key):
    document = yaml.load(every_key, yaml.BaseLoader)
    beside, under, pending = set(), set(), [document]
    while pending:
        data = pending.pop()
        if isinstance(data, dict):
            beside |= {(one, other) for one in data for other in data}
            under |= {(key, x) for key in data if isinstance(data[key], dict) for x in data[key]}
        pending += (
            data.values() if isinstance(data, dict) else data if isinstance(data, list) else []
        )
    keys = {key for key, _ in beside}

    def own(forms):
        return {
            (x.key, each.key)
            for x in forms
            for each in x.fields
            if each.key not in ("label", "name")
        }

    assert set(document) == {"format", *SECTIONS, *(each.key for each in SETTINGS)}
    assert {*LAWS, *(each.key for each in (*FIELDS, *HOUSE_FIELDS, *COPYING))} <= keys
    assert set(PARTS_LIST_KEYS) <= keys
    assert own([*FORMS.values(), *RULES.values()]) <= beside
    assert own(law for law in LAWS.values() if not is_bare(law)) <= under
    assert {(kind, key) for kind in DISTRIBUTIONS for key in DISTRIBUTIONS[kind]} <= under


def test_the_published_schema_is_that_of_the_reader():
    published = json.loads((ROOT / "docs" / "rbd.schema.json").read_text(encoding="utf-8"))
    assert published == schema(), "run: python -m rbd.formats.yaml.schema > docs/rbd.schema.json"
    jsonschema.Draft7Validator.check_schema(published)


def test_the_schema_accepts_what_is_read_and_what_is_written(files, model, every_key):
    examples = [path.read_text(encoding="utf-8") for path in (ROOT / "models").glob("*.yaml")]
    validator = jsonschema.Draft7Validator(schema())
    for text in (every_key, files.written(model), *examples):
        validator.validate(yaml.safe_load(text))


@pytest.mark.parametrize(
    "text",
    [
        "components: {a: }",
        "{system: a, components: {a: {rat: 1}}}",
        "{system: a, components: {a: {failed: true, rate: 1}}}",
        "{system: a, components: {a: {rate: {normal: {mean: 1}}}}}",
        "{system: {k_of_n: [a]}, components: {a: }}",
        "{system: {or: [a], and: [a]}, components: {a: }}",
        "{system: {network: [[s, t, a]]}, components: {a: }}",
        "{system: a, components: {a: }, rules: [{load_rule: a}]}",
    ],
)
def test_the_schema_refuses_what_the_reader_refuses(files, text):
    files.refusal(text)
    assert not jsonschema.Draft7Validator(schema()).is_valid(yaml.safe_load(text))
