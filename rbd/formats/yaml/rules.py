"""The entries of `rules`, each as `key: parts` beside its options."""

from rbd.formats.yaml.fields import Field, Form
from rbd.formats.yaml.links import PART, PARTS
from rbd.formats.yaml.values import FACTORS, PLAIN, TEXT
from rbd.model.common_cause import CommonCause
from rbd.model.rules import FailureSequence, FunctionalDependency, LoadRule, MutualExclusion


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
