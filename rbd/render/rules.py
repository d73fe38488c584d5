"""Rules, each as a numbered gate: what sets it off on its left, and what it acts on below."""

from rbd.errors import UnsupportedError
from rbd.laws.parameters import Value
from rbd.model.common_cause import CommonCause
from rbd.model.part import Part
from rbd.model.rules import FailureSequence, FunctionalDependency, LoadRule, MutualExclusion, Rule
from rbd.render.figure import SMALL_FONT, Figure, Symbol, Wire, badge, box, described, extent, note
from rbd.render.numbers import given
from rbd.render.tree import event_figure, over_inputs

_SIGN_HEIGHT = 26
_ARROW_LENGTH = 30


def rule_words(rule: Rule) -> tuple[str, str]:
    """The word on a rule's gate, and what the rule does."""
    match rule:
        case FunctionalDependency() if rule.probability == 1:
            return "FDEP", "fail with the trigger"
        case FunctionalDependency():
            return "PDEP", f"fail with the trigger, with probability {given(rule.probability)}"
        case FailureSequence():
            return "SEQ", "can fail only in this order"
        case MutualExclusion():
            return "MUTEX", "at most one can fail"
        case LoadRule() if rule.factor == 0:
            return "LOAD", "does not age"
        case LoadRule():
            return "LOAD", f"ages {given(rule.factor)} times as fast"
        case CommonCause():
            return "CCF", f"common cause, {_factors(rule)}"
    raise UnsupportedError(f"{rule._title} has no symbol to be drawn with")


def _factors(rule: CommonCause) -> str:
    if rule.beta is not None:
        return f"β = {given(rule.beta)}"
    models: dict[str, Value] = {"MGL": rule.mgl, "α": rule.alpha, "φ": rule.phi}
    name = next(name for name, factors in models.items() if factors is not None)
    return f"{name} = {', '.join(map(given, models[name]))}"


def rule_sides(rule: Rule) -> tuple[dict[str, Part], tuple[Part, ...]]:
    """What sets a rule off, by its role; and what the rule acts on."""
    if isinstance(rule, FunctionalDependency):
        return {"trigger": rule.trigger}, rule.dependents
    if isinstance(rule, LoadRule):
        roles = {"while failed": rule.while_failed, "while working": rule.while_working}
        return {role: part for role, part in roles.items() if part is not None}, (rule.part,)
    return {}, rule.parts


def rule_figure(rule: Rule, number: int, boxes: dict[Part, Symbol]) -> Figure:
    """The figure of a rule, given the box that names each of its parts."""
    word, effect = rule_words(rule)
    causes, targets = rule_sides(rule)
    text = "\n".join(filter(None, (described(rule.name, rule.label), described(None, effect))))
    description = box("description rule", text, rule)
    description.badge = badge([number])
    width = extent(word, SMALL_FONT)[0] + 20
    sign = Symbol("gate boxed", width, _SIGN_HEIGHT, word, part=rule)
    head = event_figure(description, sign)
    for side, (role, part) in zip((-1, 1), causes.items(), strict=False):
        head = _with_cause(head, sign, boxes[part].again(), role, side, description.width / 2)
    inputs = [_hanging(boxes[part]) for part in targets]
    order = [str(n + 1) for n in range(len(inputs))] if isinstance(rule, FailureSequence) else []
    return over_inputs(head, sign.y + _SIGN_HEIGHT / 2, inputs, order)


def _hanging(symbol: Symbol) -> Figure:
    figure = Figure(symbol, symbol, inlet=symbol.width / 2)
    figure.put(symbol, symbol.width / 2, symbol.height / 2)
    return figure


def _with_cause(
    head: Figure, sign: Symbol, cause: Symbol, role: str, side: int, clearance: float
) -> Figure:
    """The head of a rule with a box beside its gate: on the left for side −1, else on the right."""
    caption = note(role)
    reach = max(clearance + 10, sign.width / 2 + caption.width + _ARROW_LENGTH / 2)
    shift = max(0, reach + cause.width - head.inlet) if side < 0 else 0
    middle = head.inlet + shift
    outer = Figure(head.first, sign, inlet=middle)
    outer.nest(head, shift, 0)
    outer.put(cause, middle + side * (reach + cause.width / 2), sign.y)
    start, end = middle + side * reach, middle + side * sign.width / 2
    outer.put(caption, (start + end) / 2, sign.y - 2 - caption.height / 2)
    outer.wires.append(Wire(cause, sign, [(start, sign.y), (end, sign.y)], arrow=True))
    return outer
