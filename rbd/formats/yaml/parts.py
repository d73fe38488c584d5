"""The blocks and gates that a file can name, each as `key: [parts]` beside its options."""

from rbd.errors import UnsupportedError, quoted
from rbd.formats.literals import keyword
from rbd.formats.yaml.chains import STATES, TRANSITIONS
from rbd.formats.yaml.fields import Field, Form, Writing, require_fields, write_fields
from rbd.formats.yaml.layout import Data
from rbd.formats.yaml.links import CAPACITIES, LINKS, NODES, PART, PARTS, SWITCH, network_values
from rbd.formats.yaml.nodes import Node
from rbd.formats.yaml.rules import RULES
from rbd.formats.yaml.values import COUNT, PLAIN, TEXT, TRUTH
from rbd.model.blocks import KofN, Parallel, Series, Standby, Voter
from rbd.model.capacity import Capacity
from rbd.model.chain import MarkovChain
from rbd.model.dynamic import PriorityAnd, PriorityOr, Spare
from rbd.model.gates import And, AtLeast, Not, Or, Xor
from rbd.model.network import Network
from rbd.model.part import Part

_K = Field("k", COUNT, required=True, passing="position")
_INCLUSIVE = Field("inclusive", TRUTH, default=True)
_LABEL = Field("label", TEXT)


def _group(key: str, builds: type, *options: Field, members: str = "parts") -> Form:
    """The row of a class that takes `*parts`, after any positional options."""
    parts = Field(key, PARTS, required=True, python=members, passing="star")
    return Form(key, builds, (*options, parts, _LABEL))


FORMS = {
    form.key: form
    for form in [
        _group("series", Series),
        _group("parallel", Parallel),
        _group("k_of_n", KofN, _K),
        _group(
            "voter",
            Voter,
            Field("k", COUNT),
            Field("voting_element", PART, python="voter"),
            members="channels",
        ),
        _group(
            "standby",
            Standby,
            Field("active", COUNT, default=1),
            Field("dormancy", PLAIN, default=0),
            Field("switch", SWITCH, default=1),
            members="units",
        ),
        Form(
            "network",
            Network,
            (
                Field("network", LINKS, required=True, python="links"),
                Field("source", TEXT, required=True),
                Field("target", TEXT, required=True),
                Field("directed", TRUTH, default=False),
                Field("nodes", NODES),
                _LABEL,
            ),
        ),
        _group("and", And),
        _group("or", Or),
        _group("at_least", AtLeast, _K),
        _group("not", Not),
        _group("xor", Xor),
        _group("priority_and", PriorityAnd, _INCLUSIVE),
        _group("priority_or", PriorityOr, _INCLUSIVE),
        _group("spare", Spare, Field("dormancy", PLAIN, default=0)),
        Form(
            "capacity",
            Capacity,
            (
                Field("demand", PLAIN, required=True),
                Field("capacity", CAPACITIES, required=True, python="capacities"),
                _LABEL,
            ),
        ),
        Form(
            "markov_chain",
            MarkovChain,
            (
                Field("markov_chain", TRANSITIONS, required=True, python="transitions"),
                Field("up", STATES, required=True),
                Field("initial", TEXT),
                _LABEL,
            ),
        ),
    ]
}
#: The keys that any block may have, which act on it once it is built.
COPYING = (Field("copies", COUNT), Field("shared", PARTS))


def block_title(name: str | None) -> str:
    return "a block" if name is None else f"block {quoted(name)}"


def block_entries(name: str | None, node: Node) -> tuple[Form, dict[str, Node]]:
    """Which kind of block the mapping describes, and its entries."""
    return _entries(node, block_title(name), "{series: [a, b]}", FORMS, COPYING)


def rule_entries(node: Node) -> tuple[Form, dict[str, Node]]:
    return _entries(node, "a rule", "{common_cause: [a, b], beta: 0.1}", RULES, ())


def _entries(
    node: Node, subject: str, example: str, forms: dict[str, Form], extras: tuple[Field, ...]
) -> tuple[Form, dict[str, Node]]:
    wanted = f"a mapping such as {example}"
    words = [keyword(key.value) for key, _ in node.pairs(subject, wanted)]
    keys = [word for word in dict.fromkeys(words) if word in forms]
    if len(keys) > 1:
        hint = "give each its own entry" if forms is RULES else "nest one in the other's list"
        if "voter" in keys:
            hint += ", or use voting_element for the part that votes"
        raise node.error(f"{subject} has both {keys[0]} and {keys[1]}; {hint}")
    if not keys:
        if misplaced := [word for word in words if word in RULES]:
            raise node.error(f"{misplaced[0]} is a rule, not a block; list it under rules")
        options = [each.key for form in forms.values() for each in (*form.fields, *extras)]
        node.entries(subject, wanted, dict.fromkeys([*forms, *options]))
        raise node.error(f"{subject} needs one of the keys {', '.join(forms)}")
    form = forms[keys[0]]
    entries = node.entries(subject, wanted, [each.key for each in (*form.fields, *extras)])
    require_fields(form, entries, node)
    return form, entries


_FORM_OF = {form.builds: form for form in (*FORMS.values(), *RULES.values())}


def write_block(part: Part, writing: Writing) -> dict[str, Data]:
    """The entries of a block, a gate or a rule."""
    form = _FORM_OF.get(type(part))
    if form is None:
        raise UnsupportedError(f"a model file cannot hold a {type(part).__name__}")
    values = network_values(part) if isinstance(part, Network) else {}
    if isinstance(part, Capacity):
        values = {"capacities": dict(zip(part.parts, part.capacities, strict=True))}
    fields = sorted(form.fields, key=lambda each: each.key != form.key)
    return write_fields(fields, lambda name: values.get(name, getattr(part, name)), writing)
