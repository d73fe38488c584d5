"""A model from the text of a YAML file."""

from dataclasses import replace
from typing import Any

from rbd.errors import about, quoted
from rbd.formats.references import warn_unused
from rbd.formats.yaml.arithmetic import Quantity
from rbd.formats.yaml.assembly import Assembly
from rbd.formats.yaml.expressions import Vocabulary
from rbd.formats.yaml.fields import Reading
from rbd.formats.yaml.nodes import Node, parse
from rbd.formats.yaml.settings import FORMAT, SETTINGS, check_parameter_name
from rbd.model.component import Component
from rbd.model.model import Model

_KEYS = ["format", *(each.key for each in SETTINGS), "parameters", "components", "blocks", "system"]
_SHAPE = "a mapping with the keys components and system"


def read(text: str, file: str) -> Model:
    root = parse(text, file)
    _check_format(root)
    entries = root.entries("the model", _SHAPE, _KEYS)
    if "system" not in entries:
        raise root.error('the model needs the key "system", which says how its parts are arranged')
    absent = Node({}, file, root.line)
    time_unit = entries["time_unit"].text("time_unit") if "time_unit" in entries else "h"
    vocabulary = Vocabulary(time_unit)
    places = _declare(entries.get("parameters", absent), vocabulary)
    assembly = Assembly(vocabulary)
    settings = _settings(entries, assembly.reading)
    assembly.define_components(entries.get("components", absent))
    assembly.define_blocks(entries.get("blocks", absent))
    top = assembly.top(entries["system"])
    warn_unused({name: places[name] for name in places if name not in vocabulary.used}, "parameter")
    with about(entries["system"].place):
        return Model(top, **settings)


def _check_format(root: Node) -> None:
    """This comes first, because a later format has keys that this one does not know."""
    for key, value in root.pairs("a model", _SHAPE):
        if key.value == "format" and value.text("format", FORMAT) != FORMAT:
            raise value.error(
                f"this version of rbd reads format {FORMAT}, not {quoted(value.value)}"
            )


def _declare(section: Node, vocabulary: Vocabulary) -> dict[str, str]:
    """Add the parameters in order, so that each may use those above it. Gives their places."""
    places = {}
    for key, node in section.pairs("parameters", "a mapping from names to values"):
        name, subject = key.value, f"parameter {quoted(key.value)}"
        with about(key.place):
            check_parameter_name(name)
        if node.is_null:
            import sympy

            value = Quantity(sympy.Symbol(name))
        else:
            text = node.text(subject, "a number, or empty for a symbol")
            with about(f"{node.place}: {subject}"):
                value = vocabulary.evaluate(text)
        vocabulary.parameters[name] = value
        places[name] = key.place
    return places


def _settings(entries: dict[str, Node], reading: Reading) -> dict[str, Any]:
    settings = {}
    # Each is tried alone on a small model, so that an error has the setting's own line.
    trial = Model(Component("trial"))
    for each in SETTINGS:
        if node := entries.get(each.key):
            setting = {each.attribute: each.kind.read(node, each.key, reading)}
            with about(node.place):
                replace(trial, **setting)
            settings.update(setting)
    return settings
