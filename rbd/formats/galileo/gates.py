"""The words for gates and rules, in both directions."""

import re
from collections.abc import Sequence
from typing import Any

from rbd.errors import ModelError, UnsupportedError, about, quoted, suggestion
from rbd.formats.literals import number
from rbd.model.dynamic import PriorityAnd, PriorityGate, PriorityOr, Spare
from rbd.model.gates import And, AtLeast, Or, failures_needed
from rbd.model.part import Part
from rbd.model.rules import FailureSequence, FunctionalDependency, MutualExclusion

#: Whether each ending of a priority gate counts a tie as in order.
_ENDINGS = {"": True, "-incl": True, "<=": True, "-excl": False, "<": False}
_KINDS: dict[str, tuple[Any, dict[str, Any]]] = {
    "and": (And, {}),
    "or": (Or, {}),
    **{
        stem + ending: (kind, {"inclusive": inclusive})
        for stem, kind in (("pand", PriorityAnd), ("por", PriorityOr))
        for ending, inclusive in _ENDINGS.items()
    },
    **{word: (Spare, {"dormancy": int(word != "csp")}) for word in ("wsp", "csp", "hsp", "spare")},
    "fdep": (FunctionalDependency, {}),
    "seq": (FailureSequence, {}),
    "mutex": (MutualExclusion, {}),
}
_VOTE = re.compile(r"vot([0-9]{1,9})|([0-9]{1,9})of([0-9]{1,9})")


def is_attribute(word: str) -> bool:
    """Whether this second word of a statement begins an event, and not a gate."""
    word = word.lower()
    return "=" in word and word not in _KINDS and not word.startswith("pdep=")


def is_rule(word: str) -> bool:
    return word.lower().partition("=")[0] in ("fdep", "pdep", "seq", "mutex")


def gate_of(word: str, inputs: Sequence[Part], naming: dict[str, Any]) -> Part:
    word = word.lower()
    if word in _KINDS:
        kind, settings = _KINDS[word]
        gate: Part = kind(*inputs, **settings, **naming)
        return gate
    with about(f"gate {quoted(naming['name'])}"):
        if word.startswith("pdep="):
            chance = number(word.removeprefix("pdep="))
        elif not (vote := _VOTE.fullmatch(word)):
            raise _unknown(word)
        elif vote[3] and int(vote[3]) != len(inputs):
            raise ModelError(f"{word} needs {int(vote[3])} inputs, not {len(inputs)}")
    if word.startswith("pdep="):
        return FunctionalDependency(*inputs, probability=chance, **naming)
    assert vote is not None
    return AtLeast(int(vote[1] or vote[2]), *inputs, **naming)


def _unknown(word: str) -> ModelError | UnsupportedError:
    if re.fullmatch(r"[0-9]*insp.*", word):
        return UnsupportedError(
            f"the inspection gate {word} is not supported; for periodic tests, use a YAML model"
        )
    if word == "pdep":
        return ModelError("pdep needs a probability, as in pdep=0.1")
    return ModelError(f"unknown kind of gate {quoted(word[:60])}{suggestion(word, _KINDS)}")


def word_of(gate: Part) -> str:
    if (k := failures_needed(gate)) is not None:
        count = len(gate.parts)
        return "or" if k == 1 else "and" if k == count else f"{k}of{count}"
    if isinstance(gate, PriorityGate):
        return ("pand" if isinstance(gate, PriorityAnd) else "por") + "-excl" * (not gate.inclusive)
    if isinstance(gate, Spare):
        return "csp" if gate.dormancy == 0 else "wsp"
    if isinstance(gate, FunctionalDependency):
        return "fdep" if gate.probability == 1 else f"pdep={float(gate.probability)}"
    if isinstance(gate, FailureSequence | MutualExclusion):
        return "seq" if isinstance(gate, FailureSequence) else "mutex"
    kind = "" if gate.name is None else f", a {type(gate).__name__}"
    raise UnsupportedError(f"Galileo cannot hold {gate._title}{kind}; use .yaml")
