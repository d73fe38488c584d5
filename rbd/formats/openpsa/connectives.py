"""Open-PSA's connectives in terms of rbd's gates."""

from collections.abc import Callable, Sequence
from functools import reduce

from rbd.errors import ModelError, quoted
from rbd.formats.openpsa.elements import Element
from rbd.formats.references import warn
from rbd.model.gates import And, AtLeast, Not, Or, Xor
from rbd.model.part import Part

_IDEMPOTENT = ("and", "or", "nand", "nor")


def gate_of(
    formula: Element,
    inputs: Sequence[Part],
    name: str | None,
    label: str | None,
    constant: Callable[[bool], Part],
) -> Part:
    """The gate for a formula whose inputs are built. An error does not yet have its place."""
    tag = formula.tag
    if tag == "and":
        return And(*inputs, name=name, label=label)
    if tag == "not":
        return Not(*inputs, name=name, label=label)
    if tag == "atleast":
        return AtLeast(formula.count("min"), *inputs, name=name, label=label)
    if tag == "constant":
        inputs = [constant(formula.truth())]
    elif not inputs:
        raise ModelError(f"<{tag}> needs at least one argument")
    elif tag in ("nand", "nor"):
        return Not((And if tag == "nand" else Or)(*inputs), name=name, label=label)
    elif tag in ("xor", "iff") and len(inputs) > 1:
        # Both are associative. A chain of iff is a chain of xor, negated once for each link.
        odd = reduce(Xor, inputs)
        if tag == "iff" and len(inputs) % 2 == 0:
            return Not(odd, name=name, label=label)
        return Xor(*odd.parts, name=name, label=label)
    elif tag == "imply":
        if len(inputs) != 2:
            raise ModelError(f"<imply> takes exactly 2 arguments, not {len(inputs)}")
        inputs = [Not(inputs[0]), inputs[1]]
    elif tag == "cardinality":
        if limits := _limits(formula.count("min"), formula.count("max"), inputs):
            return And(*limits, name=name, label=label)
        inputs = [Or(constant(True)), *inputs]
    # What is left is an or, or a single event that the gate passes on.
    return Or(*inputs, name=name, label=label)


def _limits(least: int, most: int, inputs: Sequence[Part]) -> list[Part]:
    if not least <= most <= len(inputs):
        raise ModelError(
            f"<cardinality> asks for {least} to {most} of its {len(inputs)} arguments; "
            f"min cannot be above max, nor max above {len(inputs)}"
        )
    limits: list[Part] = [AtLeast(least, *inputs)] if least else []
    return [*limits, Not(AtLeast(most + 1, *inputs))] if most < len(inputs) else limits


def without_repeats(owner: Element, formula: Element, inputs: list[Element]) -> list[Element]:
    if formula.tag == "imply":
        return inputs
    title = f"<{formula.tag}>" if owner is formula else f"gate {quoted(owner.name)}"
    kept: dict[Element, None] = {}
    for argument, target in zip(formula.children, inputs, strict=True):
        if target in kept:
            cause = f"{title} lists {quoted(target.name)} twice"
            if formula.tag not in _IDEMPOTENT:
                raise argument.error(f"{cause}, which has no clear meaning in <{formula.tag}>")
            warn(argument.place, f"{cause}; it counts once")
        kept[target] = None
    return list(kept)
