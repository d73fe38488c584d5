"""Random static structures, and their answers by exhaustive search in exact arithmetic.

Nothing here uses the reducer or a solver.
"""

from fractions import Fraction
from itertools import combinations
from math import prod

from hypothesis import strategies as st

from rbd import And, AtLeast, Component, KofN, Network, Not, Or, Parallel, Series, Voter, Xor

CHANCES = st.sampled_from([0.5, 0.1, 0.25, 0.9, 0.37, 0.013, 1e-9, 0.999999999999])


def has_failed(part, down):
    """Whether the part has failed when exactly the components named in `down` have."""
    if isinstance(part, Component):
        return part.name in down
    if isinstance(part, Network):
        return not _connected(part, down)
    failed = [has_failed(each, down) for each in part.parts]
    match part:
        case Series() | Or():
            return any(failed)
        case Parallel() | And():
            return all(failed)
        case KofN():
            return failed.count(False) < part.k
        case AtLeast():
            return failed.count(True) >= part.k
        case Voter():
            voter_failed = part.voter is not None and failed[-1]
            return voter_failed or failed[: len(part.channels)].count(False) < part.k
        case Not():
            return not failed[0]
        case Xor():
            return failed[0] != failed[1]
    raise TypeError(part)


def _connected(network, down):
    def works(part):
        return part is None or not has_failed(part, down)

    alive = {node for node, part in network.nodes.items() if works(part)}
    arcs = [(u, v) for u, v, part in network.links if works(part)]
    if not network.directed:
        arcs += [(v, u) for u, v in arcs]
    reached = {network.source} & alive
    while more := {v for u, v in arcs if u in reached and v in alive} - reached:
        reached |= more
    return network.target in reached


def components_of(part):
    if isinstance(part, Component):
        return {part.name: part}
    return {name: leaf for each in part.parts for name, leaf in components_of(each).items()}


class TruthTable:
    def __init__(self, top):
        self.components = components_of(top)
        self.names = frozenset(self.components)
        self.failed = {
            frozenset(down): has_failed(top, down)
            for size in range(len(self.names) + 1)
            for down in combinations(sorted(self.names), size)
        }

    def chances(self):
        """Each component's fixed unreliability, as the decimal that was typed."""
        return {name: Fraction(str(each.law.fails)) for name, each in self.components.items()}

    def unreliability(self, chances=None):
        q = chances or self.chances()
        return sum(
            prod(q[name] if name in down else 1 - q[name] for name in self.names)
            for down, failed in self.failed.items()
            if failed
        )

    def cuts(self):
        return _minimal([down for down, failed in self.failed.items() if failed])

    def paths(self):
        return _minimal([self.names - down for down, failed in self.failed.items() if not failed])


def _minimal(sets):
    kept = set()
    for each in sorted(sets, key=len):
        if not any(other <= each for other in kept):
            kept.add(each)
    return kept


@st.composite
def networks(draw, parts, most_nodes=5, most_links=9):
    nodes = st.integers(0, draw(st.integers(1, most_nodes - 1)))
    maybe = st.sampled_from([*parts, None])
    links = draw(st.lists(st.tuples(nodes, nodes, maybe), min_size=3, max_size=most_links))
    ends = sorted({0, 1, *(end for link in links for end in link[:2])})
    linked = sorted({end for link in links for end in link[:2]})
    fallible = draw(st.dictionaries(st.sampled_from(linked), maybe, max_size=2))
    return Network(links, 0, 1, draw(st.booleans()), nodes=dict.fromkeys(ends) | fallible)


@st.composite
def structures(draw, negations=False, most=7, component=None):
    """A mix of blocks, gates and networks in which parts are shared freely.

    `component(draw, name)` makes a leaf; by default one with a fixed probability.
    """
    component = component or (lambda draw, name: Component(name, unreliability=draw(CHANCES)))
    pool = [component(draw, f"c{index}") for index in range(draw(st.integers(3, most)))]
    unused = list(pool)
    kinds = [Series, Parallel, And, Or, KofN, AtLeast, Voter, Network]
    kinds += [Not, Xor] * negations
    for _ in range(draw(st.integers(2, 7))):
        kind = draw(st.sampled_from(kinds))
        size = {Not: 1, Xor: 2}.get(kind) or draw(st.integers(2, 3 if len(pool) < 4 else 4))
        # Parts that nothing uses yet go first, so that most of the pool ends up under the top.
        fresh = unused[: draw(st.integers(1, size))]
        others = draw(st.permutations([part for part in pool if part not in fresh]))
        parts = fresh + others[: size - len(fresh)]
        if kind is Network:
            part = draw(networks(parts + others[:3]))
        elif kind in (KofN, AtLeast):
            part = kind(draw(st.integers(1, size)), *parts)
        elif kind is Voter:
            part = Voter(*parts[1:], voter=parts[0]) if size > 2 else Voter(*parts)
        else:
            part = kind(*parts)
        unused = [each for each in unused if each not in part.parts] + [part]
        pool.append(part)
    if len(unused) == 1:
        return unused[0]
    return KofN(draw(st.integers(1, len(unused))), *unused)
