"""Models with more redundancy, and the reliability of a unit with its copies."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count, islice
from typing import cast

import numpy as np

from rbd.design.questions import pair_at
from rbd.errors import UnsupportedError, listed
from rbd.laws.chance import Array
from rbd.laws.exponential import Exponential
from rbd.laws.scaled import Scaled
from rbd.model.blocks import KofN, Parallel, Series, Standby
from rbd.model.component import Component
from rbd.model.lowering import changed, common_causes
from rbd.model.model import Model
from rbd.model.part import Part, walk
from rbd.model.rules import Rule
from rbd.system import System


def with_spares(model: Model, spares: Mapping[str, int], cold: bool) -> Model:
    """The model with each named component backed by its spares, in every place where it is."""

    def backed(part: Part) -> Part:
        if not (isinstance(part, Component) and spares.get(part.name)):
            return part
        names = (f"{part.name}_spare_{number}" for number in count(1))
        free = islice((name for name in names if name not in model.named), spares[part.name])
        return _together([part, *(part._with(name=name) for name in free)], cold)

    return changed(model, backed)


def copied(model: Model, copies: int, cold: bool, active: int = 1) -> Model:
    """So many copies of the whole model, each with its own rules, of which `active` must work."""
    require_copyable(model)
    # One holder for the top and the rules, so that each copy's rules refer to its own parts.
    whole = Series(model.top)._with(parts=(model.top, *model.rules))
    twins = [each.parts for each in whole.copies(copies)]
    rules = tuple(cast("Rule", rule) for twin in twins for rule in twin[1:])
    return replace(model, top=_together([twin[0] for twin in twins], cold, active), rules=rules)


def _together(units: Sequence[Part], cold: bool, active: int = 1) -> Part:
    if cold and ages(units[0]):
        return Standby(*units, active=active)
    return Parallel(*units) if active == 1 else KofN(active, *units)


def ages(unit: Part) -> bool:
    """Whether waiting cold saves it anything. A fixed probability is drawn at the start anyway."""
    leaves = (part for part in walk([unit]) if not part.parts)
    return not all(
        isinstance(each, Component) and each.law and not (each.law._timed or each.repair)
        for each in leaves
    )


def require_copyable(model: Model) -> None:
    if groups := common_causes(model):
        raise UnsupportedError(
            f"the factors of {groups[0]._title} do not say how it would strike a copy of the "
            "system; build the copies with a common-cause group of their own"
        )


def require_sparable(model: Model, components: Iterable[Component], remedy: str = "") -> None:
    """Refuse components for which the model does not say how a spare would behave."""
    names = list(dict.fromkeys(components))
    causes = [
        (walk([rule]), f"{rule._title} does not say how it would act on a spare")
        for rule in model.rules
    ]
    causes += [
        ([part.switch], f"the switch of {part._title} must be one component")
        for part in model.parts
        if isinstance(part, Standby) and isinstance(part.switch, Part)
    ]
    barred = {part: cause for parts, cause in reversed(causes) for part in parts}
    if found := [each for each in names if each in barred]:
        raise UnsupportedError(
            f"no spare can be added to {listed(each.name for each in found)}: {barred[found[0]]}; "
            f"{remedy}build the designs and compare them"
        )


def hot_pairs(unit: Array, spares: Array, active: int = 1) -> Array:
    """(fails, works) of independent units that all run, for each number of spares."""
    fails, works = unit
    if active == 1:
        with np.errstate(divide="ignore"):
            logs = (spares + 1) * (np.log(fails) if fails < 0.5 else np.log1p(-works))
        return np.stack(
            [fails ** (spares + 1) if fails < 0.5 else np.exp(logs), -np.expm1(logs)], -1
        )
    from scipy.special import betainc, betaincc

    if fails < 0.5:
        tails = betainc(spares + 1, active, fails), betaincc(spares + 1, active, fails)
    else:
        tails = betaincc(active, spares + 1, works), betainc(active, spares + 1, works)
    return np.stack(tails, axis=-1)


def cold_pairs(failures: float, spares: Array) -> Array:
    """The same for cold spares at a constant rate, given the failures to expect: Poisson tails."""
    from scipy.special import gammainc, gammaincc

    return np.stack([gammainc(spares + 1, failures), gammaincc(spares + 1, failures)], axis=-1)


def cold_rate(parts: Iterable[Part]) -> float | None:
    """The total rate of components that have constant rates and do not age while they wait."""
    total = 0.0
    for part in parts:
        if not isinstance(part, Component) or part.dormancy or part.repair:
            return None
        life = part._life
        law, speed = (life.law, life.speed) if isinstance(life, Scaled) else (life, 1)
        if not isinstance(law, Exponential):
            return None
        total += float(law.rate) * float(speed)
    return total


def solved(model: Model, t: float | None) -> Array:
    """(fails, works) of a model that has no closed form here."""
    return pair_at(System._of(model), t)
