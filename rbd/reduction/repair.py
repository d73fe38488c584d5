"""How a model with repair falls into independent parts.

Availability composes under any static gate. The time to the first failure composes only in
series, since a repair elsewhere undoes a failure that has not yet brought the system down.
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar, cast

from rbd.model.blocks import Series, Voter
from rbd.model.component import Component
from rbd.model.gates import failures_needed
from rbd.model.model import Model
from rbd.model.part import Part, rewritten, walk
from rbd.model.repair import unrepaired
from rbd.model.rules import Rule
from rbd.reduction.groups import description

Key = TypeVar("Key", bound=Hashable)


def name_of(top: Part) -> str:
    return top.name or description(top)


def sharing_crews(model: Model) -> list[Component]:
    """The components that may have to wait for a crew: all that are repaired, or none."""
    repaired = [each for each in model.components if each.repair is not None]
    return repaired if model.crews and model.crews < len(repaired) else []


def series_terms(top: Part) -> list[Part]:
    """Parts that must all work for the top to work, split as far as they go."""
    series = {part for part in walk([top]) if failures_needed(part) == 1}
    others = set(walk([top])) - series
    terms = [part for part in walk([top], others) if part in others]
    for index, term in enumerate(terms):
        if isinstance(term, Voter) and term.voter is not None:
            terms.append(term.voter)
            terms[index] = term._with(parts=term.channels, name=None)
    return list(dict.fromkeys(terms))


def until_first_failure(model: Model) -> Model:
    """The model without what happens only once it is down.

    That is the stop, and the repair of any component whose failure alone fails it.
    """
    fatal = set(series_terms(model.top))
    new = rewritten(
        [model.top, *model.rules], lambda p: unrepaired(p) if p in fatal and not p.parts else p
    )
    rules = tuple(cast("Rule", new[rule]) for rule in model.rules)
    return replace(model, top=new[model.top], rules=rules, stop_when_down=False)


def series_modules(model: Model) -> list[Model]:
    """Models that are independent of each other, and in series make up this one."""
    if model.stop_when_down:
        return [model]
    terms = series_terms(model.top)
    modules = []
    for inside, rules in _clusters(terms, model):
        top = Series(*inside) if len(inside) > 1 else inside[0]
        modules.append(replace(model, top=model.top if inside == terms else top, rules=rules))
    return modules


def rules_by_part(parts: Sequence[Part], model: Model) -> dict[Part, tuple[Rule, ...]]:
    """The rules that bear on each part, through other rules and shared crews as well."""
    return {part: rules for inside, rules in _clusters(parts, model) for part in inside}


def _clusters(parts: Sequence[Part], model: Model) -> Iterator[tuple[list[Part], tuple[Rule, ...]]]:
    """The parts that share components, rules or crews, each set with its rules."""
    queueing = set(sharing_crews(model))
    uses = {
        part: ["crews" if each in queueing else each for each in walk([part]) if not each.parts]
        for part in (*parts, *model.rules)
    }
    for members in joined(uses):
        if inside := [part for part in members if part._nests]:
            yield inside, tuple(part for part in members if isinstance(part, Rule))


def joined(uses: Mapping[Key, Iterable[Hashable]]) -> list[list[Key]]:
    """The keys, in sets that hang together by the things that they use. Order is kept."""
    users: dict[Hashable, list[Key]] = {}
    for key, things in uses.items():
        for thing in things:
            users.setdefault(thing, []).append(key)
    leader: dict[Key, Key] = {}
    sets: dict[Key, list[Key]] = {}
    for key in uses:
        pending = [key]
        while pending:
            if (each := pending.pop()) not in leader:
                leader[each] = key
                pending += [user for thing in uses[each] for user in users.pop(thing, ())]
        sets.setdefault(leader[key], []).append(key)
    return list(sets.values())
