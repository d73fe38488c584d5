"""The DN method of avionics practice, which stands in for a whole structure with one DN law."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NoReturn

from rbd.errors import UnsupportedError
from rbd.laws.dn import DN
from rbd.laws.law import Law
from rbd.model.blocks import Standby, Voter
from rbd.model.component import Component
from rbd.model.gates import failures_needed
from rbd.model.model import Model
from rbd.model.network import Network
from rbd.model.part import Part, walk

_BRIDGE_MEAN = 2.68
_BRIDGE_CV = 0.707


@dataclass(frozen=True, repr=False)
class DNMethod:
    """The method's law beside the true one. The method can be far off, in either direction."""

    approximate: DN
    exact: Law

    def __repr__(self) -> str:
        mean, exact = self.approximate.mean, self.exact.mttf()
        return (
            f"DN method: mean {mean:.6g}, cv {self.approximate.cv:.6g}\n"
            f"exact: mean {exact:.6g}, cv {self.exact.std() / exact:.6g}\n"
            f"The method's mean is off by {mean / exact - 1:+.1%}."
        )


def dn_method(model: Model, exact: Law) -> DNMethod:
    if model.rules:
        _refuse("a system with rules")
    parts = walk([model.top])
    places = Counter(each for part in parts for each in part.parts)
    for part, uses in places.items():
        if uses > 1:
            _refuse(f"{part._title}, which serves in several places")
    laws: dict[Part, DN] = {}
    for part in parts:
        laws[part] = _law_of(part, [laws[each] for each in part.parts])
    return DNMethod(laws[model.top], exact)


def _law_of(part: Part, inner: Sequence[DN]) -> DN:
    if isinstance(part, Component):
        if not isinstance(part.law, DN) or part._life is None:
            _refuse(f"{part._title}, whose law is not DN")
        if part.repair is not None:
            _refuse(f"{part._title}, which is repaired")
        part._life._require_numbers()
        return DN(part.law.mean / part.duty, part.law.cv)
    if isinstance(part, Voter):
        count = len(part.channels)
        return _series([_vote(part, part.k, inner[:count]), *inner[count:]])
    if isinstance(part, Standby):
        return _standby(part, inner)
    if isinstance(part, Network) and _is_bridge(part):
        chain = _series(inner)
        return DN(_BRIDGE_MEAN * chain.mean, _BRIDGE_CV * chain.cv)
    if (failures := failures_needed(part)) is None:
        _refuse(part._title)
    return _vote(part, len(inner) - failures + 1, inner)


def _series(laws: Sequence[DN]) -> DN:
    weights = [law.mean**-2 for law in laws]
    mean = math.fsum(weights) ** -0.5
    spread = math.fsum(weight * law.cv**2 for weight, law in zip(weights, laws, strict=True))
    return DN(mean, mean * math.sqrt(spread))


def _vote(part: Part, needed: int, laws: Sequence[DN]) -> DN:
    count = len(laws)
    if needed == count:
        return _series(laws)
    unit = _common(part, laws)
    if needed == 1:
        return DN(unit.mean * math.sqrt(count), unit.cv / math.sqrt(count))
    return DN(unit.mean * (count - needed + 1) / math.sqrt(needed), unit.cv / math.sqrt(needed))


def _standby(block: Standby, laws: Sequence[DN]) -> DN:
    if block.switch != 1:
        _refuse(f"{block._title}, whose switch can fail")
    own = [each.dormancy for each in walk(block.units) if isinstance(each, Component)]
    dormancies = {block.dormancy if each is None else each for each in own}
    if dormancies == {1} or block.active == len(laws):
        return _vote(block, block.active, laws)
    if dormancies != {0} or block.active > 1:
        _refuse(f"{block._title}, whose spares are warm or sliding")
    unit = _common(block, laws)
    return DN(unit.mean * len(laws), unit.cv / math.sqrt(len(laws)))


def _common(part: Part, laws: Sequence[DN]) -> DN:
    first = laws[0]
    if not all(math.isclose(x.mean, first.mean) and math.isclose(x.cv, first.cv) for x in laws):
        _refuse(f"{part._title}, whose redundant units differ")
    return first


def _is_bridge(network: Network) -> bool:
    """Whether five parts join the two ends and two more nodes, in every way but end to end."""
    ends = frozenset([network.source, network.target])
    pairs = {frozenset(link[:2]) for link in network._links}
    return (
        not network.directed
        and len(network._links) == len(network.parts) == len(pairs) == 5
        and list(network._nodes.values()) == [None] * 4
        and all(len(pair) == 2 and pair != ends for pair in pairs)
    )


def _refuse(subject: str) -> NoReturn:
    raise UnsupportedError(
        f"the DN method is not defined for {subject}; mttf() and reliability() do not need it"
    )
