"""The kinds of value in a Markov chain: its transitions and its states."""

from rbd.formats.yaml.fields import Kind, Reading, Writing, ref, row_of
from rbd.formats.yaml.layout import Data, scalar
from rbd.formats.yaml.nodes import Node
from rbd.formats.yaml.values import RATE
from rbd.model.chain import Transition


def _read_transitions(node: Node, key: str, reading: Reading) -> list[Transition]:
    return [
        (old.text("a state", "a name"), new.text("a state", "a name"), RATE.read(x, key, reading))
        for old, new, x in node.rows(key, "transition", "from", "to", "rate")
    ]


def _write_transitions(transitions: list[Transition], writing: Writing) -> Data:
    return [[scalar(old), scalar(new), RATE.write(x, writing)] for old, new, x in transitions]


def _read_states(node: Node, key: str, reading: Reading) -> list[str]:
    return [each.text(key, "the name of a state") for each in node.one_or_more()]


TRANSITIONS = Kind(
    _read_transitions,
    _write_transitions,
    schema={"type": "array", "items": row_of(ref("text"), ref("text"), ref("quantity"))},
)
STATES = Kind(
    _read_states,
    lambda states, writing: list(map(scalar, states)),
    schema={"anyOf": [ref("text"), {"type": "array", "items": ref("text")}]},
)
