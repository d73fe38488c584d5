"""The attributes of a basic event, to and from a component."""

import math
from collections.abc import Sequence
from decimal import Context, Decimal
from typing import Any

from rbd.errors import ModelError, UnsupportedError, about, quoted, suggestion
from rbd.formats.literals import number
from rbd.laws.exponential import Exponential
from rbd.laws.fixed import Fixed
from rbd.laws.gamma import Erlang, Gamma
from rbd.laws.law import Law
from rbd.laws.normal import LogNormal
from rbd.laws.parameters import non_negative, positive, probability, whole
from rbd.laws.weibull import Weibull
from rbd.model.component import Component

#: Attributes that rbd has no meaning for: the value at which they do nothing, and what to do.
_NEUTRAL = {
    "cov": (1, "model the uncovered failure as an event of its own"),
    "res": (0, "leave the restored share out of the rate"),
    "repl": (1, "write each replica as an event of its own"),
}
_LAW_KEYS = ("lambda", "phases", "prob", "shape", "rate", "mean", "stddev")
_KEYS = (*_LAW_KEYS, "dorm", "repair", "interval", *_NEUTRAL)


def attributes(words: Sequence[str]) -> dict[str, Decimal]:
    values: dict[str, Decimal] = {}
    for word in words:
        key, equals, value = word.partition("=")
        key = key.lower()
        if not equals:
            raise ModelError(f"{quoted(word[:60])} is no attribute; is a semicolon missing?")
        if key not in _KEYS:
            raise ModelError(f"unknown attribute {quoted(key[:60])}{suggestion(key, _KEYS)}")
        if key in values:
            raise ModelError(f"{key} is given twice")
        with about(key):
            values[key] = number(value)
        if key in _NEUTRAL and values[key] != _NEUTRAL[key][0]:
            raise UnsupportedError(f"{key}={value} is not supported; {_NEUTRAL[key][1]}")
    return values


def data_of(values: dict[str, Decimal]) -> dict[str, Any]:
    """The arguments of the component that has these attributes."""
    data = _failure({key: values[key] for key in _LAW_KEYS if key in values})
    if "dorm" in values:
        data["dormancy"] = probability(values["dorm"], "dorm")
    if non_negative(values.get("repair", 0), "repair"):
        data["repair"] = Exponential(values["repair"])
    return data


def _failure(values: dict[str, Decimal]) -> dict[str, Any]:
    keys = set(values)
    if keys == {"prob"}:
        probability(values["prob"], "prob")
        return {"unreliability": values["prob"]}
    if keys in ({"lambda"}, {"lambda", "phases"}):
        rate = non_negative(values["lambda"], "lambda")
        phases = whole(float(values.get("phases", 1)), "phases", least=1)
        if phases == 1 or not rate:
            return {"rate": values["lambda"]}
        return {"law": Erlang(phases, values["lambda"])}
    if keys == {"shape", "rate"}:
        return {"law": Weibull(positive(values["rate"], "rate"), values["shape"])}
    if keys == {"mean", "stddev"}:
        return {"law": LogNormal(values["mean"], positive(values["stddev"], "stddev"))}
    given = f"has {' and '.join(values)}, which is no law" if values else "has no failure data"
    raise ModelError(
        f"it {given}; give lambda, lambda and phases, prob, shape and rate, or mean and stddev"
    )


def attributes_of(component: Component, dormancy: float) -> str:
    if component.law is None:
        raise UnsupportedError("Galileo needs failure data for every event; use .yaml")
    values = _law_values(component.law, component.duty) | {"dorm": dormancy}
    if component.repair is not None:
        if not isinstance(component.repair, Exponential):
            raise UnsupportedError("Galileo holds only a constant repair rate; use .yaml")
        values["repair"] = component.repair.rate
    return " ".join(f"{key}={value}" for key, value in values.items())


def _law_values(law: Law, duty: float) -> dict[str, Any]:
    if isinstance(law, Fixed):
        # A reliability of 1e-20 is still there in the digits of its complement.
        exact = Context(prec=400).subtract(1, Decimal(repr(float(law.works))))
        return {"prob": float(law.fails) if law.fails <= 0.5 else exact}
    if isinstance(law, Exponential):
        return {"lambda": law.rate * duty}
    if isinstance(law, Gamma) and law.shape == int(law.shape):
        return {"lambda": law.rate * duty, "phases": int(law.shape)}
    if isinstance(law, Weibull) and not law.location:
        return {"shape": float(law.shape), "rate": law.scale / duty}
    if isinstance(law, LogNormal):
        return {"mean": law.mu - math.log(duty), "stddev": float(law.sigma)}
    raise UnsupportedError(f"Galileo cannot hold the law {law!r}; use .yaml")
