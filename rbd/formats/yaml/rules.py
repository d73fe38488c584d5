"""The entries of `rules`, each as `key: parts` beside its options."""

from collections import Counter
from collections.abc import Mapping

from rbd.errors import quoted
from rbd.formats.references import warn
from rbd.formats.yaml.fields import Field, Form
from rbd.formats.yaml.links import PART, PARTS
from rbd.formats.yaml.nodes import Node
from rbd.formats.yaml.values import FACTORS, PLAIN, TEXT
from rbd.model.common_cause import CommonCause
from rbd.model.model import Model
from rbd.model.part import Part, walk
from rbd.model.rules import FailureSequence, FunctionalDependency, LoadRule, MutualExclusion, Rule


def _rule(key: str, builds: type, *fields: Field) -> Form:
    return Form(key, builds, (*fields, Field("name", TEXT), Field("label", TEXT)))


def _parts(key: str, python: str = "parts") -> Field:
    return Field(key, PARTS, required=True, python=python, passing="star")


RULES = {
    form.key: form
    for form in [
        _rule(
            "load_rule",
            LoadRule,
            Field("load_rule", PART, required=True, python="part"),
            Field("factor", PLAIN, required=True),
            Field("while_failed", PART),
            Field("while_working", PART),
        ),
        _rule(
            "functional_dependency",
            FunctionalDependency,
            Field("trigger", PART, required=True, passing="position"),
            _parts("functional_dependency", "dependents"),
            Field("probability", PLAIN, default=1),
        ),
        _rule("failure_sequence", FailureSequence, _parts("failure_sequence")),
        _rule("mutual_exclusion", MutualExclusion, _parts("mutual_exclusion")),
        _rule(
            "common_cause",
            CommonCause,
            _parts("common_cause"),
            Field("beta", PLAIN),
            Field("mgl", FACTORS),
            Field("alpha", FACTORS),
            Field("phi", FACTORS),
        ),
    ]
}


def check_rules(model: Model, nodes: Mapping[Rule, Node]) -> None:
    """Catch the rules that miss the system, as one does that names a part but not its copies."""
    if not nodes:
        return
    inside = set(walk([model.top]))
    for rule, node in nodes.items():
        for part in rule.parts:
            if part not in inside and model.named.get(f"{part.name}_1") in inside:
                raise node.error(
                    f"only the copies of {part._title} are in the system; "
                    f"name them, as in {quoted(f'{part.name}_1')}"
                )
    # A part outside the system still counts if another rule looks at it.
    mentions = Counter(part for each in (*model.parts, *nodes) for part in each.parts)
    for part in model.parts:
        if any(each in inside or mentions[each] > 1 for each in part.parts):
            inside.add(part)
    for rule, node in nodes.items():
        if all(part not in inside and mentions[part] == 1 for part in _targets(rule)):
            warn(node.place, "the rule has no effect: it acts on no part of the system")


def _targets(rule: Rule) -> tuple[Part, ...]:
    if isinstance(rule, LoadRule):
        return (rule.part,)
    return rule.dependents if isinstance(rule, FunctionalDependency) else rule.parts
