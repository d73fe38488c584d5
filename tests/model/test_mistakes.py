"""The arguments that a beginner gets wrong."""

import math

import numpy as np
import pytest

from rbd import (
    Component,
    Erlang,
    Exponential,
    KofN,
    LoadRule,
    ModelError,
    Network,
    Parameter,
    RbdError,
    Series,
    System,
    Voter,
    Weibull,
    sweep,
)

a, b, c = (Component(name, rate=1e-3) for name in "abc")


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: Series(each for each in (a, b)), r"unpack a list with \*"),
        (lambda: Series("a", "b"), "not its name"),
        (lambda: Series(System(a), b), r"its \.top"),
        (lambda: Series(Exponential(1)), "data to a Component"),
        (lambda: Component("x", a), r"not a Component; give its \.law"),
        (lambda: Voter(2, a, b, c), "settings by name"),
        (lambda: Series(a, b).copies(2, shared=3), "shared takes components"),
        (lambda: Network([("s", "t", a)], "s", "t", nodes=[b]), "^the network: nodes must give"),
        (lambda: Network([("s", math.nan, a)], "s", "t"), "ends of a link"),
        (lambda: Network([(("s", []), "t", a)], "s", "t"), "ends of a link"),
        (lambda: Network([("s", "t", a)], ("s", []), "t"), "not one of its nodes"),
        (lambda: Network([(0, 1, LoadRule(a, 2, while_failed=b))], 0, 1), "belongs in the rules"),
        (lambda: Component("x", rate=np.True_), "rate must be a number"),
        (lambda: Component("x", rate=np.complex128(1 + 1j)), "rate must be a number"),
        # Five days must not pass for five hours.
        (lambda: System(a).reliability(np.timedelta64(5, "D")), "a time must be a number"),
        (lambda: System(a).reliability(np.datetime64("2020-01-01")), "a time must be a number"),
        (lambda: Component("x", mttf=np.timedelta64(5, "ns")), "mttf must be a number"),
    ],
)
def test_the_message_names_the_cause(attempt, cause):
    with pytest.raises(ModelError, match=cause):
        attempt()


def test_nothing_can_be_changed_behind_a_solved_system():
    with pytest.raises(AttributeError, match="cannot be changed"):
        Weibull(1000, 2).scale = 2000
    with pytest.raises(AttributeError, match="cannot be changed"):
        del a.law


def test_no_probability_is_negative_zero():
    assert str(System(a).unreliability(-0.0)) == "0.0"


def test_a_parameter_that_is_used_as_a_count_cannot_be_swept():
    n = Parameter("n", 2)
    system = System(KofN(n, a, b, Component("d", rate=n * 1e-3)))
    with pytest.raises(RbdError, match="also used in k"):
        sweep(system, "n", [1, 2], t=100)


def test_the_phases_of_an_erlang_law_can_be_swept():
    system = System(Component("d", Erlang(Parameter("n", 2), 1)))
    assert sweep(system, "n", [1, 3], "mttf").results == pytest.approx([1, 3])
