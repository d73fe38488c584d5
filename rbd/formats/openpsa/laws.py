"""A component's law as one of Open-PSA's expressions."""

import math
from typing import Any

from rbd.errors import UnsupportedError
from rbd.formats.openpsa.built_ins import AT_ONCE
from rbd.laws.built_ins import Testing
from rbd.laws.exponential import Exponential
from rbd.laws.fixed import Fixed
from rbd.laws.law import Law
from rbd.laws.parameters import Value, as_fraction, is_symbolic
from rbd.laws.periodic import PeriodicTest
from rbd.laws.timed import GLM, TIME, TimeExpression
from rbd.laws.traced import Traced
from rbd.laws.weibull import Rayleigh, Weibull
from rbd.model.component import Component


def expression_of(component: Component) -> Value:
    """The component's probability as a number, or as operations for the writer to spell out."""
    law: Any = component.law
    if law._symbols() or is_symbolic(component.duty):
        raise UnsupportedError("Open-PSA has no symbols; give them values")
    given, duty = law._parameters, _number(component.duty)
    if component.repair is not None:
        if not (isinstance(law, Exponential) and isinstance(component.repair, Exponential)):
            raise UnsupportedError("Open-PSA holds repair only with constant rates")
        component.repair._require_numbers()
        rate = _scaled(_rate(component, "mttf", law), duty)
        return _call("glm", 0, rate, _rate(component, "mttr", component.repair))
    if isinstance(law, Fixed):
        if "unreliability" in given:
            return given["unreliability"]
        works = given["reliability"]
        return 1 - (works if isinstance(works, Traced) else as_fraction(works))
    if isinstance(law, Exponential):
        return _call("exponential", _scaled(_rate(component, "mttf", law), duty))
    if isinstance(law, Rayleigh):
        return _call("weibull", _scaled(_number(given["sigma"]) * math.sqrt(2), 1 / duty), 2, 0)
    if isinstance(law, Weibull):
        scale, location = (_scaled(given.get(key, 0), 1 / duty) for key in ("scale", "location"))
        return _call("weibull", scale, given["shape"], location)
    if duty == 1:
        if isinstance(law, GLM):
            return _call("glm", *given.values())
        if isinstance(law, PeriodicTest):
            return _periodic_test(law)
        if isinstance(law, TimeExpression):
            return law._expression()
    raise UnsupportedError(
        f"Open-PSA has no {type(law).__name__} law, only fixed, exponential, Weibull and "
        "periodically tested ones"
    )


def _rate(component: Component, mean: str, law: Law) -> Value:
    """The law's rate, with the parameters behind the mean time that it may have been given as."""
    time = component._given.get(mean)
    return 1 / time if isinstance(time, Traced) else law._parameters["rate"]


def _periodic_test(law: PeriodicTest) -> Value:
    given = law._parameters
    rate, interval = given["rate"], given["interval"]
    full = Testing(rate, rate, AT_ONCE, interval, interval)._replace(**given)
    if law.duration:
        return _call("periodic_test", *full)
    if law.coverage < 1 or law.test_failure or law.restart_failure:
        raise UnsupportedError(
            "Open-PSA holds an imperfect test only if it takes time; give it a short duration"
        )
    repair = [] if law.repair_rate is None else [full.repair_rate]
    return _call("periodic_test", rate, *repair, interval, full.first)


def _call(operation: str, *numbers: Value) -> Traced:
    return Traced._of(math.nan, operation, (*numbers, TIME))


def _number(value: Value) -> Value:
    return value if isinstance(value, Traced) else float(value)


def _scaled(value: Value, factor: Value) -> Value:
    return value if factor == 1 and not isinstance(factor, Traced) else _number(value) * factor
