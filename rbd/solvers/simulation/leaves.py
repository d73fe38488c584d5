"""How each component or chain fails and comes back, in the terms of the event loop."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rbd.errors import ModelError, UnsupportedError, about, listed
from rbd.laws.exponential import Exponential
from rbd.laws.fixed import Fixed
from rbd.laws.gamma import Gamma
from rbd.laws.law import Law
from rbd.laws.parameters import Value, complement, is_symbolic
from rbd.laws.periodic import PeriodicTest
from rbd.laws.share import Share
from rbd.model.chain import MarkovChain
from rbd.model.component import Component
from rbd.model.gates import And
from rbd.model.lowering import changed
from rbd.model.model import Model
from rbd.model.part import Part, walk
from rbd.model.rules import FailureSequence, MutualExclusion

_AT_ONCE = Fixed(unreliability=1)
_NEVER = Fixed(unreliability=0)


class Habits(NamedTuple):
    life: Law
    repair: Law | None = None
    duty: float = 1
    #: Where failures wait for a test: its times, and the chance that one misses a failure.
    first_test: float = 0
    interval: float = 0
    miss: float = 0
    #: For a leaf that moves through states; its `life` is then never.
    chain: MarkovChain | None = None


def number_in(part: Part, value: Value) -> float:
    if is_symbolic(value):
        raise ModelError(f"{part._title} has the symbol {value}; a simulation needs a number")
    return float(value)


def require_data(model: Model) -> None:
    if lacking := [each.name for each in model.components if each.law is None]:
        raise ModelError(
            f"a simulation needs failure data for {listed(lacking)}; "
            "give each a rate, a law or a probability"
        )
    for component in model.components:
        with about(component._title):
            for law in filter(None, (component.law, component.repair)):
                law._require_numbers()
        number_in(component, component.duty)


def restricted_parts(model: Model) -> list[Part]:
    """The parts whose failure a sequence or a mutual exclusion may bar."""
    limits = (rule for rule in model.rules if isinstance(rule, FailureSequence | MutualExclusion))
    return walk(part for rule in limits for part in rule.parts)


def curves(model: Model) -> list[Component]:
    """The components that state an unavailability, with no events behind it to simulate."""
    return [each for each in model.components if _is_curve(each)]


def _is_curve(component: Component) -> bool:
    law = component.law
    if isinstance(law, PeriodicTest) and component.duty == 1:
        return bool(law.duration or law.test_failure or law.restart_failure)
    return law is not None and not law._monotone


def with_shares_as_gates(model: Model) -> Model:
    """Each common-cause share of a tested part as that part and a coin, both of which must fail.

    The gate is down as often as the event at every time, which is all that a mean needs.
    """

    def change(part: Part) -> Part:
        if not (isinstance(part, Component) and isinstance(part.law, Share)):
            return part
        if not isinstance(part.law.law, PeriodicTest):
            return part
        coin = Component(f"the share of {part.name}", unreliability=part.law.share)
        return And(coin, part._with(law=part.law.law))

    return model if model.stop_when_down else changed(model, change)


def habits_of(model: Model, moment: float | None = None) -> dict[Part, Habits]:
    """Each leaf's habits. Curves are drawn as they stand at the `moment`, which they need."""
    if stated := curves(model):
        _require_independence(model, stated)
    habits: dict[Part, Habits] = {}
    restricted = set(restricted_parts(model))
    for part in model.parts:
        if isinstance(part, MarkovChain):
            if part in restricted:
                raise UnsupportedError(
                    f"{part._title} is in a sequence or a mutual exclusion, which cannot bar the "
                    "moves of a chain; write the restriction into the chain"
                )
            habits[part] = Habits(_NEVER, chain=part)
        elif isinstance(part, Component) and part in restricted and (phases := _phases(part)):
            habits[part] = Habits(_NEVER, duty=float(part.duty), chain=phases)
        elif isinstance(part, Component):
            with about(part._title):
                habits[part] = _habits(part, moment)
    return habits


def _phases(component: Component) -> MarkovChain | None:
    """An Erlang life as a row of states, since a rule bars only its last step."""
    law = component.law
    if not isinstance(law, Gamma) or law.shape % 1 or law.shape == 1:
        return None
    if component.repair is not None:
        raise UnsupportedError(
            f"{component._title} has phases, is repaired and is in a sequence or a mutual "
            "exclusion; give it a constant rate"
        )
    states = [str(phase) for phase in range(int(law.shape) + 1)]
    return MarkovChain([(*step, law.rate) for step in pairwise(states)], up=states[:-1])


def _habits(component: Component, moment: float | None) -> Habits:
    law, life = component.law, component._life
    assert law is not None and life is not None
    if component.repair is not None and not (law._monotone and component.repair._monotone):
        raise UnsupportedError("a repair needs a law of life and a law of repair time")
    if _is_curve(component):
        if moment is None:
            raise UnsupportedError(
                "it is known only by its unavailability, so it has no history to simulate; "
                "ask for the unavailability at a time"
            )
        return Habits(Fixed(unreliability=min(1.0, life._chance(np.array([moment])).fails[0])))
    if isinstance(law, PeriodicTest):
        repair = _AT_ONCE if law.repair_rate is None else Exponential(law.repair_rate)
        miss = float(complement(law.coverage))
        # At the very moment of a test, the test is still to come.
        first = law.first + 1e-9 * law.interval
        return Habits(Exponential(law.rate), repair, 1, first, law.interval, miss)
    return Habits(law, component.repair, float(component.duty))


def _require_independence(model: Model, stated: list[Component]) -> None:
    watchers = [part for part in (*model.parts, *model.rules) if part._dynamic or not part._nests]
    watched = set(model.parts if model.stop_when_down else walk(watchers))
    for component in stated:
        if component in watched:
            raise UnsupportedError(
                f"{component._title} is known only by its unavailability, but a rule, a dynamic "
                "part or stop_when_down needs its history; give it a life and a repair"
            )
