"""The elements of the fault-tree and stochastic layers, and what each may hold."""

from typing import NamedTuple


class Content(NamedTuple):
    children: frozenset[str] = frozenset()
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()


#: The element that defines what each kind of reference names.
REFERENCES = {
    "gate": "define-gate",
    "basic-event": "define-basic-event",
    "house-event": "define-house-event",
    "event": None,
}
CONNECTIVES = ("and", "or", "not", "xor", "iff", "nand", "nor", "imply", "atleast", "cardinality")
#: Operations that take any number of arguments, from left to right.
FOLDS = ("add", "sub", "mul", "div", "min", "max", "and", "or")
#: The tag of each law and each distribution, and its name as an operation on traced numbers.
BUILT_INS = {
    "exponential": "exponential",
    "GLM": "glm",
    "Weibull": "weibull",
    "periodic-test": "periodic_test",
}
DEVIATES = {
    "uniform-deviate": "uniform",
    "normal-deviate": "normal",
    "lognormal-deviate": "lognormal",
    "gamma-deviate": "gamma",
    "beta-deviate": "beta",
    "histogram": "histogram",
}
#: How many arguments an expression may have, where that is fixed.
ARITIES = {
    "pi": (0,),
    **dict.fromkeys(("neg", "abs", "exp", "log", "log10", "sqrt", "ceil", "floor", "not"), (1,)),
    **dict.fromkeys(("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"), (1,)),
    **dict.fromkeys(("mod", "pow", "eq", "df", "lt", "gt", "leq", "geq", "case", "bin"), (2,)),
    **dict.fromkeys(("uniform-deviate", "normal-deviate", "gamma-deviate", "beta-deviate"), (2,)),
    "lognormal-deviate": (2, 3),
    "ite": (3,),
    "exponential": (2,),
    "GLM": (4,),
    "Weibull": (4,),
    "periodic-test": (4, 5, 11),
}
#: Each kind of common-cause group: its argument of `CommonCause`, and its lowest level.
GROUP_MODELS = {
    "beta-factor": ("beta", None),
    "MGL": ("mgl", 2),
    "alpha-factor": ("alpha", 1),
    "phi-factor": ("phi", 1),
}
#: Parts of the format that would change the result, and that rbd has no method for.
OUT_OF_SCOPE = {
    **dict.fromkeys(
        (
            "define-event-tree",
            "define-initiating-event",
            "define-initiating-event-group",
            "define-consequence",
            "define-consequence-group",
            "define-rule",
            "test-initiating-event",
            "test-functional-event",
        ),
        "rbd solves fault trees, not event trees; leave it out to analyse one tree",
    ),
    "define-substitution": "write a delete term or recovery rule as gates",
    "define-alignment": "set the house events of one phase, and analyse each phase in turn",
    **dict.fromkeys(
        ("define-extern-library", "define-extern-function", "extern-function"),
        "rbd runs no code from a model; write the value or an expression",
    ),
    **dict.fromkeys(("include", "xi:include"), "give all the files together instead"),
}
#: XFTA's spellings.
SYNONYMS = {"open-psa": "opsa-mef", "mission-time": "system-mission-time"}

NOTES = frozenset({"label", "attributes"})
FORMULAS = frozenset({*REFERENCES, *CONNECTIVES, "constant"})
LITERALS = ("float", "int", "bool")
_OPERATIONS = {*FOLDS, *ARITIES, "mean", "switch", "histogram"}
EXPRESSIONS = frozenset({*LITERALS, *_OPERATIONS, "parameter", "system-mission-time"}) - {
    "case",
    "bin",
}
_DATA = NOTES | {"define-basic-event", "define-house-event", "define-parameter"}
_TREE = _DATA | {"define-gate", "define-component", "define-CCF-group"}
_NAME, _ROLE = ("name",), ("role",)

GRAMMAR = {
    "": Content(frozenset({"opsa-mef"})),
    # XFTA needs no fault tree around its definitions.
    "opsa-mef": Content(_TREE | {"define-fault-tree", "model-data"}, (), ("name", "pure")),
    "define-fault-tree": Content(_TREE, _NAME),
    "define-component": Content(_TREE, _NAME, _ROLE),
    "model-data": Content(_DATA),
    "define-gate": Content(NOTES | FORMULAS, _NAME, _ROLE),
    "define-house-event": Content(NOTES | {"constant"}, _NAME, _ROLE),
    "define-basic-event": Content(NOTES | EXPRESSIONS, _NAME, _ROLE),
    "define-parameter": Content(NOTES | EXPRESSIONS, _NAME, ("role", "unit")),
    "define-CCF-group": Content(
        NOTES | {"members", "distribution", "factors", "factor"}, ("name", "model"), _ROLE
    ),
    "members": Content(frozenset({"basic-event"})),
    "distribution": Content(EXPRESSIONS),
    "factors": Content(frozenset({"factor"})),
    "factor": Content(EXPRESSIONS, optional=("level",)),
    "label": Content(),
    "attributes": Content(frozenset({"attribute"})),
    "attribute": Content(required=("name", "value"), optional=("type",)),
    **dict.fromkeys(REFERENCES, Content(required=_NAME)),
    "event": Content(required=_NAME, optional=("type",)),
    **dict.fromkeys(CONNECTIVES, Content(FORMULAS)),
    "atleast": Content(FORMULAS, ("min",)),
    "cardinality": Content(FORMULAS, ("min", "max")),
    **dict.fromkeys((*LITERALS, "constant"), Content(required=("value",))),
    "parameter": Content(required=_NAME, optional=("unit",)),
    "system-mission-time": Content(optional=("unit",)),
    **dict.fromkeys(_OPERATIONS, Content(EXPRESSIONS)),
    "switch": Content(EXPRESSIONS | {"case"}),
    "histogram": Content(EXPRESSIONS | {"bin"}),
    # These serve both layers; which one is meant is checked as they are built.
    **dict.fromkeys(("and", "or", "not"), Content(FORMULAS | EXPRESSIONS)),
}
