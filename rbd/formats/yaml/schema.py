"""The JSON Schema of the format, from the reader's own tables.

python -m rbd.formats.yaml.schema > docs/rbd.schema.json
"""

import json
from collections.abc import Iterable
from typing import Any

from rbd.formats.yaml.components import FIELDS, HOUSE_FIELDS, PARTS_LIST_KEYS
from rbd.formats.yaml.fields import Field, Form, ref
from rbd.formats.yaml.laws import CONSTRUCTORS, LAWS, is_bare
from rbd.formats.yaml.parts import COPYING, FORMS
from rbd.formats.yaml.rules import RULES
from rbd.formats.yaml.settings import FORMAT, SETTINGS
from rbd.formats.yaml.values import DISTRIBUTIONS, OPTIONAL

_EXPRESSION = {"type": ["number", "string"]}
_EMPTY = {"type": "null"}


def schema() -> dict[str, Any]:
    sections = {
        "format": {"enum": [int(FORMAT), FORMAT]},
        **_properties(SETTINGS),
        "parameters": _by_name(_either(ref("quantity"), _EMPTY)),
        "components": _either(ref("components"), _list_of(ref("components"))),
        "blocks": _by_name(ref("block")),
        "system": ref("part"),
        "rules": _either(_list_of(ref("rule")), _EMPTY),
    }
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": f"rbd model, format {FORMAT}",
        **_object(sections, ["system"]),
        "definitions": _definitions(),
    }


def _definitions() -> dict[str, Any]:
    laws = {key: _law(form) for key, form in LAWS.items()}
    copies = _properties(COPYING[:1])
    data = {**_properties(FIELDS), **{key: ref(key) for key in laws}, "repair": ref("law")}
    data |= dict.fromkeys(PARTS_LIST_KEYS, ref("text"))
    return {
        # Any scalar is a name, whatever type an editor's YAML gives it.
        "text": {"type": ["string", "number", "boolean"]},
        "quantity": _either(
            _EXPRESSION, _one_of({key: _distribution(key) for key in DISTRIBUTIONS})
        ),
        **laws,
        "law": _one_of({key: ref(key) for key in laws}),
        "component": _either(_object(data | copies), _mapping((*HOUSE_FIELDS, COPYING[0])), _EMPTY),
        "components": _either(_by_name(ref("component")), {"type": "string"}),
        "part": _either(ref("text"), ref("block")),
        "parts": _either(ref("part"), _list_of(ref("part"))),
        "block": _either(*(_form(form, COPYING) for form in FORMS.values())),
        "rule": _either(*(_form(form, ()) for form in RULES.values())),
    }


def _law(form: Form) -> dict[str, Any]:
    if is_bare(form):
        return dict(form.fields[0].kind.schema)
    choices = [
        {"required": list(x), "maxProperties": len(x)} for x in CONSTRUCTORS.get(form.key, ())
    ]
    return _mapping(form.fields) | (_either(*choices) if choices else {})


def _form(form: Form, extras: tuple[Field, ...]) -> dict[str, Any]:
    result = _mapping((*form.fields, *extras))
    if form.key == "network":
        # A file of links may name its own terminals.
        result["required"] = ["network"]
        result["if"] = {"properties": {"network": {"type": "array"}}}
        result["then"] = {"required": ["source", "target"]}
    return {"title": form.key, **result}


def _distribution(key: str) -> dict[str, Any]:
    value = _list_of(_EXPRESSION) if key == "histogram" else _EXPRESSION
    names = DISTRIBUTIONS[key]
    return _object(dict.fromkeys(names, value), [each for each in names if each not in OPTIONAL])


def _properties(fields: Iterable[Field]) -> dict[str, Any]:
    return {each.key: dict(each.kind.schema) for each in fields}


def _mapping(fields: tuple[Field, ...]) -> dict[str, Any]:
    return _object(_properties(fields), [each.key for each in fields if each.required])


def _object(properties: dict[str, Any], required: list[str] | None = None) -> dict[str, Any]:
    result = {"type": "object", "properties": properties, "additionalProperties": False}
    return result | ({"required": required} if required else {})


def _one_of(properties: dict[str, Any]) -> dict[str, Any]:
    return _object(properties) | {"minProperties": 1, "maxProperties": 1}


def _by_name(value: dict[str, Any]) -> dict[str, Any]:
    return {"type": ["object", "null"], "additionalProperties": value}


def _list_of(item: dict[str, Any]) -> dict[str, Any]:
    return {"type": "array", "items": item}


def _either(*choices: Any) -> dict[str, Any]:
    return {"anyOf": list(choices)}


if __name__ == "__main__":
    print(json.dumps(schema(), indent=1))
