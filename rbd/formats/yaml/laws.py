"""The laws that a file can name, each as `key: {parameter: value, ...}`."""

from collections.abc import Callable

from rbd.errors import ModelError, UnsupportedError, about
from rbd.formats.yaml.fields import (
    Field,
    Form,
    Kind,
    Reading,
    Writing,
    read_fields,
    require_fields,
    write_fields,
)
from rbd.formats.yaml.layout import Data
from rbd.formats.yaml.nodes import Node
from rbd.formats.yaml.proof_laws import PROOF_LAWS
from rbd.formats.yaml.values import COUNT, PLAIN, RATE, RATE_OF_TIME, TIME
from rbd.laws.dn import DN
from rbd.laws.exponential import Exponential
from rbd.laws.gamma import Erlang, Gamma
from rbd.laws.hazard import Hazard
from rbd.laws.law import Law
from rbd.laws.normal import LogNormal, TruncatedNormal
from rbd.laws.parameters import is_symbolic
from rbd.laws.timed import TimeExpression
from rbd.laws.weibull import Rayleigh, Weibull


def _required(**kinds: Kind) -> tuple[Field, ...]:
    return tuple(Field(key, kind, required=True) for key, kind in kinds.items())


def _optional(**kinds: Kind) -> tuple[Field, ...]:
    return tuple(Field(key, kind) for key, kind in kinds.items())


#: The fields are the arguments of the law's constructors, which it gives back in `_stated`.
LAWS = {
    form.key: form
    for form in [
        Form("exponential", Exponential, _optional(rate=RATE, reliability=PLAIN, time=TIME)),
        Form(
            "weibull",
            Weibull,
            _optional(
                scale=TIME, mean=TIME, coefficient=PLAIN, shape=PLAIN, cv=PLAIN, location=TIME
            ),
        ),
        Form("rayleigh", Rayleigh, _required(sigma=TIME)),
        Form("truncated_normal", TruncatedNormal, _required(mu=TIME, sigma=TIME)),
        Form("lognormal", LogNormal, _required(mu=PLAIN, sigma=PLAIN)),
        Form("gamma", Gamma, _required(shape=PLAIN, rate=RATE)),
        Form("erlang", Erlang, _required(phases=COUNT, rate=RATE)),
        Form("dn", DN, _required(mean=TIME, cv=PLAIN)),
        Form("hazard", Hazard, _required(hazard=RATE_OF_TIME)),
        *PROOF_LAWS,
    ]
}
#: Where a law has several constructors, the keys that are given select one.
CONSTRUCTORS: dict[str, dict[tuple[str, ...], Callable[..., Law]]] = {
    "exponential": {("rate",): Exponential, ("reliability", "time"): Exponential.from_reliability},
    "weibull": {
        ("scale", "shape"): Weibull,
        ("scale", "shape", "location"): Weibull,
        ("mean", "cv"): Weibull.from_mean,
        ("coefficient", "shape"): Weibull.from_coefficient,
    },
}


def is_bare(form: Form) -> bool:
    """Whether the law's one value stands right after its key, as in `hazard: 2e-8 * t`."""
    return [each.key for each in form.fields] == [form.key]


def read_law(key: str, node: Node, reading: Reading, owner: str) -> Law:
    form = LAWS[key]
    keys = [each.key for each in form.fields]
    if is_bare(form):
        entries = {key: node}
    else:
        entries = node.entries(key, f"a mapping with {', '.join(keys)}", keys)
    require_fields(form, entries, node)
    positional, named = read_fields(form.fields, entries, reading, owner)
    with about(f"{node.place}: {owner}"):
        return _constructor(form, set(entries))(*positional, **named)


def _constructor(form: Form, given: set[str]) -> Callable[..., Law]:
    if form.key not in CONSTRUCTORS:
        return form.builds
    for keys, constructor in CONSTRUCTORS[form.key].items():
        if set(keys) == given:
            return constructor
    choices = " or ".join(f"{{{', '.join(keys)}}}" for keys in CONSTRUCTORS[form.key])
    raise ModelError(f"{form.key} needs the keys {choices}")


def write_law(law: Law, writing: Writing) -> dict[str, Data]:
    form = next((form for form in LAWS.values() if type(law) is form.builds), None)
    if isinstance(law, TimeExpression):
        raise UnsupportedError(
            f"only Open-PSA holds a free expression of time, as at {law.recipe.place}; use .xml"
        )
    _, arguments = law._stated()
    if form is None or any(callable(each) and not is_symbolic(each) for each in arguments.values()):
        raise UnsupportedError(
            f"a model file cannot hold the law {law!r}; use one of {', '.join(LAWS)}, "
            "with numbers or sympy expressions"
        )
    entries = write_fields(form.fields, arguments.get, writing)
    return entries if is_bare(form) else {form.key: entries}


def _read_nested(node: Node, key: str, reading: Reading) -> Law:
    wanted = "one law, such as {exponential: {rate: 0.1}}"
    entries = node.entries(key, wanted, LAWS)
    if len(entries) != 1:
        raise node.error(f"{key} must be {wanted}")
    return read_law(*entries.popitem(), reading, key)


LAW = Kind(_read_nested, write_law)
