"""Open-PSA fault trees of static gates over basic events with fixed probabilities."""

from collections.abc import Callable
from typing import NamedTuple

from rbd.errors import RbdError, about, listed, quoted, suggestion
from rbd.formats.literals import decimal
from rbd.formats.openpsa.elements import Element, Rule, parse
from rbd.formats.references import cycle_error, inside_out, warn, warn_unused
from rbd.model.component import Component
from rbd.model.gates import And, AtLeast, Not, Or, Xor
from rbd.model.model import Model
from rbd.model.part import Part


class Connective(NamedTuple):
    build: Callable[..., Part]
    #: Attributes that hold whole numbers, which `build` takes before the inputs.
    counts: tuple[str, ...] = ()
    #: Whether the gate means the same with a repeated argument left out.
    idempotent: bool = False


CONNECTIVES = {
    "and": Connective(And, idempotent=True),
    "or": Connective(Or, idempotent=True),
    "atleast": Connective(AtLeast, ("min",)),
    "not": Connective(Not),
    "xor": Connective(Xor),
}
#: The element that defines what each kind of reference names.
REFERENCES = {"gate": "define-gate", "basic-event": "define-basic-event"}
_FORMULAS = (*REFERENCES, *CONNECTIVES)
GRAMMAR = {
    "": Rule(("opsa-mef",)),
    "opsa-mef": Rule(("define-fault-tree", "model-data", "label"), optional=("name",)),
    "define-fault-tree": Rule(("define-gate", "define-basic-event", "label"), ("name",)),
    "model-data": Rule(("define-basic-event", "label")),
    "define-gate": Rule((*_FORMULAS, "label"), ("name",)),
    "define-basic-event": Rule(("float", "label"), ("name",)),
    "float": Rule(required=("value",)),
    "label": Rule(text=True),
    **dict.fromkeys(REFERENCES, Rule(required=("name",))),
    **{tag: Rule(_FORMULAS, each.counts) for tag, each in CONNECTIVES.items()},
}


def read(text: str, file: str) -> Model:
    root = parse(text, file, GRAMMAR)
    tree = _Tree(root)
    top = tree.top()
    holder = next(section for section in root.children if top in section.children)
    return Model(tree.built[top], name=holder.name or None)


class _Tree:
    def __init__(self, root: Element) -> None:
        self.root = root
        self.definitions: dict[str, Element] = {}
        #: For each gate or nested formula, its connective and the elements of its inputs.
        self.formulas: dict[Element, tuple[Element, list[Element]]] = {}
        self.built: dict[Element, Part] = {}
        for section in root.children:
            for element in section.children:
                if element.tag != "label":
                    self._define(element)

    def top(self) -> Element:
        """Build every gate, and find the one that is no other's input."""
        gates = [each for each in self.definitions.values() if each.tag == "define-gate"]
        if not gates:
            raise self.root.error("the model has no <define-gate>")
        for gate in gates:
            for element in inside_out(gate, self._inputs, self.built, _cycle):
                self.built[element] = self._gate(element)
        used = {each for _, inputs in self.formulas.values() for each in inputs}
        tops = [gate for gate in gates if gate not in used]
        if len(tops) > 1:
            raise tops[1].error(
                f"the model has {len(tops):,} top gates, {listed(top.name for top in tops)}; "
                "keep one, or join them under one gate"
            )
        used.update(tops)
        unused = {name: each.place for name, each in self.definitions.items() if each not in used}
        warn_unused(unused, "basic event")
        return tops[0]

    def _define(self, element: Element) -> None:
        name = element.name
        first = self.definitions.setdefault(name, element)
        if first is not element:
            raise element.error(f"{quoted(name)} is defined twice, first on line {first.line}")
        if element.tag == "define-basic-event":
            self.built[element] = _basic_event(element)

    def _inputs(self, element: Element) -> list[Element]:
        formula = _content(element) if element.tag == "define-gate" else element
        if formula is None:
            raise element.error(f"gate {quoted(element.name)} has no formula")
        arguments = [formula] if formula.tag in REFERENCES else formula.children
        inputs = [self._target(each) if each.tag in REFERENCES else each for each in arguments]
        if len(set(inputs)) < len(inputs):
            inputs = _without_repeats(element, formula, inputs)
        self.formulas[element] = formula, inputs
        return inputs

    def _target(self, reference: Element) -> Element:
        name = reference.name
        target = self.definitions.get(name)
        if target is None:
            raise reference.error(
                f"{reference.tag.replace('-', ' ')} {quoted(name)} is not defined"
                + suggestion(name, self.definitions)
            )
        if target.tag != REFERENCES[reference.tag]:
            raise reference.error(
                f"<{reference.tag}> names {quoted(name)}, "
                f"which is a <{target.tag}> on line {target.line}"
            )
        return target

    def _gate(self, element: Element) -> Part:
        formula, inputs = self.formulas[element]
        # A gate whose formula is a bare reference passes that event on.
        connective = CONNECTIVES["or" if formula.tag in REFERENCES else formula.tag]
        counts = [_count(formula, key) for key in connective.counts]
        naming = {} if element is formula else {"name": element.name, "label": _label(element)}
        try:
            return connective.build(*counts, *[self.built[each] for each in inputs], **naming)
        except RbdError as error:
            raise element.error(str(error)) from None


def _basic_event(element: Element) -> Component:
    value, chance = _content(element), None
    if value is not None:
        with about(value.place):
            chance = decimal(value.attributes["value"].strip())
    label = _label(element)
    try:
        return Component(element.name, unreliability=chance, label=label)
    except RbdError as error:
        raise (value or element).error(str(error)) from None


def _without_repeats(element: Element, formula: Element, inputs: list[Element]) -> list[Element]:
    owner = f"<{formula.tag}>" if element is formula else f"gate {quoted(element.name)}"
    kept: dict[Element, None] = {}
    for argument, target in zip(formula.children, inputs, strict=True):
        if target in kept:
            cause = f"{owner} lists {quoted(target.name)} twice"
            if not CONNECTIVES[formula.tag].idempotent:
                raise argument.error(f"{cause}, which has no clear meaning in <{formula.tag}>")
            warn(argument.place, f"{cause}; it counts once")
        kept[target] = None
    return list(kept)


def _content(definition: Element) -> Element | None:
    """The one formula or value of a definition."""
    found = [each for each in definition.children if each.tag != "label"]
    if len(found) > 1:
        raise found[1].error(
            f"{quoted(definition.name)} is already defined by the <{found[0].tag}> "
            f"of line {found[0].line}, so it cannot also hold <{found[1].tag}>"
        )
    return found[0] if found else None


def _label(definition: Element) -> str | None:
    texts = [each.text for each in definition.children if each.tag == "label"]
    return " ".join(" ".join(texts).split()) or None


def _count(formula: Element, key: str) -> int:
    text = formula.attributes[key].strip()
    if not (text.isascii() and text.isdigit() and len(text) < 20):
        raise formula.error(f"{key} of <{formula.tag}> must be a whole number, not {quoted(text)}")
    return int(text)


def _cycle(elements: list[Element]) -> Exception:
    gates = [each for each in elements if each.tag == "define-gate"]
    return cycle_error(gates[0].place, [gate.name for gate in gates])
