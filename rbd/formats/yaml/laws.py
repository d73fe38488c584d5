"""The laws that a file can name, each as `key: {parameter: value, ...}`."""

from rbd.errors import UnsupportedError, about
from rbd.formats.yaml.fields import (
    Field,
    Form,
    Kind,
    Reading,
    Writing,
    read_fields,
    require_fields,
    write_fields,
)
from rbd.formats.yaml.layout import Data
from rbd.formats.yaml.nodes import Node
from rbd.formats.yaml.values import RATE
from rbd.laws.exponential import Exponential
from rbd.laws.law import Law

#: The fields are the constructor's arguments, which a law keeps in `_parameters`.
LAWS = {
    form.key: form
    for form in [
        Form("exponential", Exponential, (Field("rate", RATE, required=True),)),
    ]
}


def read_law(key: str, node: Node, reading: Reading, owner: str) -> Law:
    form = LAWS[key]
    keys = [each.key for each in form.fields]
    entries = node.entries(key, f"a mapping with {', '.join(keys)}", keys)
    require_fields(form, entries, node)
    positional, named = read_fields(form.fields, entries, reading, owner)
    with about(f"{node.place}: {owner}"):
        return form.builds(*positional, **named)


def write_law(law: Law, writing: Writing) -> dict[str, Data]:
    form = next((form for form in LAWS.values() if type(law) is form.builds), None)
    if form is None:
        raise UnsupportedError(f"a model file cannot hold a law of the kind {type(law).__name__}")
    return {form.key: write_fields(form.fields, law._parameters.get, writing)}


def _read_nested(node: Node, key: str, reading: Reading) -> Law:
    wanted = "one law, such as {exponential: {rate: 0.1}}"
    entries = node.entries(key, wanted, LAWS)
    if len(entries) != 1:
        raise node.error(f"{key} must be {wanted}")
    return read_law(*entries.popitem(), reading, key)


LAW = Kind(_read_nested, write_law)
