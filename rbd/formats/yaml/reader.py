"""A model from the text of a YAML file."""

import re
from dataclasses import replace
from typing import Any

from rbd.errors import ModelError, about, quoted
from rbd.formats.literals import keyword
from rbd.formats.problems import Problems
from rbd.formats.references import warn_unused
from rbd.formats.yaml.arithmetic import Quantity, traced
from rbd.formats.yaml.assembly import Assembly
from rbd.formats.yaml.expressions import Vocabulary
from rbd.formats.yaml.fields import Reading
from rbd.formats.yaml.nodes import Node
from rbd.formats.yaml.parser import parse
from rbd.formats.yaml.rules import check_rules
from rbd.formats.yaml.settings import FORMAT, SECTIONS, SETTINGS, check_parameter_name
from rbd.formats.yaml.values import evaluated
from rbd.laws.parameters import is_symbolic
from rbd.laws.traced import Parameter
from rbd.model.component import Component
from rbd.model.model import Model

_KEYS = ["format", *(each.key for each in SETTINGS), *SECTIONS]
_SHAPE = "a mapping with the keys components and system"
_OTHER_FILE = re.compile(r"(?i)\.(csv|tsv|xlsx|graphml)\b")


def read(text: str, file: str, top_event: str | None = None) -> Model:
    root = parse(text, file)
    _check_format(root)
    entries = root.entries("the model", _SHAPE, _KEYS)
    if "system" not in entries and top_event is None:
        raise root.error('the model needs the key "system", which says how its parts are arranged')
    if _OTHER_FILE.search(text):
        from rbd.formats.yaml.attachments import attach

        attach(entries, file)
    return assemble(entries, file, top_event)


def assemble(entries: dict[str, Node], file: str, top_event: str | None) -> Model:
    """The model that the top-level entries of a file describe."""
    absent = Node("", file, 1, plain=True)
    time_unit = entries["time_unit"].text("time_unit") if "time_unit" in entries else "h"
    vocabulary = Vocabulary(time_unit)
    with Problems() as problems:
        places = _declare(entries.get("parameters", absent), vocabulary, problems)
        assembly = Assembly(vocabulary, problems)
        settings = _settings(entries, assembly.reading, problems)
        for group in entries.get("components", absent).one_or_more():
            wanted = "a mapping from names to their data, or a .csv or .xlsx file"
            assembly.define(group.pairs("components", wanted), are_blocks=False)
        blocks = entries.get("blocks", absent).pairs("blocks", "a mapping from names to blocks")
        assembly.define(blocks, are_blocks=True)
        system = entries.get("system", absent)
        if top_event is not None:
            system = _chosen_top(top_event, system, assembly, problems)
        with problems.noting():
            top = assembly.top(system, "system" if top_event is None else "the top event")
        assembly.build_all()
        rules: dict[Any, Node] = {}
        section = entries.get("rules", absent)
        for node in () if section.is_null else section.items("rules", "a list of rules"):
            with problems.noting():
                rules[assembly.rule(node)] = node
    with about(system.place):
        model = Model(top, rules=tuple(rules), **settings)
    # To choose a top event is to leave the rest out on purpose.
    if top_event is None:
        check_rules(model, rules)
        warn_unused(assembly.unused(model), "part")
        idle = {name: place for name, place in places.items() if name not in vocabulary.used}
        warn_unused(idle, "parameter")
    return model


def _chosen_top(name: str, system: Node, assembly: Assembly, problems: Problems) -> Node:
    if not assembly.reading.is_part(name):
        raise ModelError(f"{system.file}: the top event {assembly.undefined(name)}")
    if not system.is_null:
        with problems.noting():
            assembly.top(system, "system")
    return Node(name, system.file, system.line)


def _check_format(root: Node) -> None:
    """This comes first, because a later format has keys that this one does not know."""
    for key, value in root.pairs("a model", _SHAPE):
        if keyword(key.value) == "format" and value.text("format", FORMAT) != FORMAT:
            raise value.error(
                f"this version of rbd reads format {FORMAT}, not {quoted(value.value)}"
            )


def _declare(section: Node, vocabulary: Vocabulary, problems: Problems) -> dict[str, str]:
    """Add the parameters in order, so that each may use those above it. Gives their places."""
    places = {}
    for key, node in section.pairs("parameters", "a mapping from names to values"):
        with problems.noting():
            with about(key.place):
                check_parameter_name(key.value, node.is_null)
            vocabulary.parameters[key.value] = _parameter(key.value, node, vocabulary)
            places[key.value] = key.place
        if key.value not in places:
            vocabulary.broken.add(key.value)
    return places


def _parameter(name: str, node: Node, vocabulary: Vocabulary) -> Quantity:
    if node.is_null:
        import sympy

        return Quantity(sympy.Symbol(name))
    quantity = evaluated(node, f"parameter {quoted(name)}", vocabulary)
    if is_symbolic(quantity.value):
        return quantity
    return traced(Parameter(name, quantity.number), quantity.value, quantity.dimension)


def _settings(entries: dict[str, Node], reading: Reading, problems: Problems) -> dict[str, Any]:
    settings = {}
    # Each is tried alone on a small model, so that an error has the setting's own line.
    trial = Model(Component("trial"))
    for each in SETTINGS:
        if node := entries.get(each.key):
            with problems.noting():
                setting = {each.attribute: each.kind.read(node, each.key, reading)}
                with about(node.place):
                    replace(trial, **setting)
                settings.update(setting)
    return settings
