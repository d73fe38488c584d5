"""Merge states that differ only in which of several like shared parts is which.

Unshared parts have no names to begin with, but shared ones have their bits. So a state is written
out with its bits in an order that its structure suggests, and states that then read the same are
one. A poor order can miss a merge, and can never make a wrong one.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple, TypeAlias

from rbd.solvers.markov.behaviour.claims import Claimant, Offer
from rbd.solvers.markov.behaviour.ghosts import Haunted, Keep
from rbd.solvers.markov.behaviour.influences import Coin, Dependent, Load, Loaded
from rbd.solvers.markov.behaviour.priority import Priority
from rbd.solvers.markov.behaviour.scope import Scope
from rbd.solvers.markov.behaviour.sharing import Hold, Use
from rbd.solvers.markov.behaviour.standby import Queue, Spares
from rbd.solvers.markov.behaviour.static import Mesh, Vote
from rbd.solvers.markov.behaviour.terms import Shared, Table, Term, bits

#: A term, a load, or a bit with the term that the pool has for it.
_Node: TypeAlias = Term | Load | tuple[Shared, Term]
_ROUNDS, _ROUNDS_AT_START = 3, 20
#: The search is given up if next to none of the first so many states have merged.
_TRIAL = 40


class _Anatomy(NamedTuple):
    #: All that has nothing to do with bits, as a number.
    label: int
    #: The bits that it mentions, and the nodes inside it, each with its role. Like roles commute.
    bits: list[tuple[int, Shared]]
    inside: list[tuple[int, _Node]]


class Symmetry:
    """Gives one representative for all the like states of a group's outermost scope."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._anatomies: dict[_Node, _Anatomy] = {}
        self._numbers: dict[Hashable, int] = {}
        self._first: dict[int, Term] = {}
        self._known: dict[Term, Term] = {}

    def is_promising(self, start: Term) -> bool:
        """Whether some of the shared parts look alike."""
        if not isinstance(start, Scope) or len(start.pool) < 2:
            return False
        colours = self._colours(self._nodes(start), _ROUNDS_AT_START)
        return len(set(colours.values())) < len(colours)

    def representative(self, state: Term) -> Term:
        if not isinstance(state, Scope):
            return state
        if state not in self._known:
            if len(self._first) > max(_TRIAL, 0.95 * len(self._known)):
                return state
            nodes = self._nodes(state)
            colours = self._colours(nodes, _ROUNDS)
            # Like modules number their bits alike, so ties are broken alike in all of them.
            order = sorted(colours, key=lambda bit: (colours[bit], bit))
            ranks = {bit: rank for rank, bit in enumerate(order)}
            text: dict[_Node, int] = {}
            for node, anatomy in nodes.items():
                text[node] = self._number(_reading(anatomy, ranks, text))
            self._known[state] = self._first.setdefault(text[state], state)
        return self._known[state]

    def _number(self, value: Hashable) -> int:
        return self._numbers.setdefault(value, len(self._numbers))

    def _colours(self, nodes: dict[_Node, _Anatomy], rounds: int) -> dict[Shared, int]:
        """Tell the bits apart by the places in which they stand, and by what stands there too."""
        colours = {bit: 0 for anatomy in nodes.values() for _, bit in anatomy.bits}
        for _ in range(rounds):
            self._table.spend(4 * len(nodes))
            looks: dict[_Node, int] = {}
            for node, anatomy in nodes.items():
                looks[node] = hash(_reading(anatomy, colours, looks))
            places = dict.fromkeys(nodes, 0)
            kinds, colours = len(set(colours.values())), dict.fromkeys(colours, 0)
            for node, anatomy in reversed(nodes.items()):
                place = hash((places[node], looks[node]))
                for role, bit in anatomy.bits:
                    colours[bit] += hash((role, place)) ** 2
                for role, each in anatomy.inside:
                    places[each] += hash((role, place)) ** 2
            if len(set(colours.values())) in (kinds, len(colours)):
                break
        return colours

    def _nodes(self, scope: Scope) -> dict[_Node, _Anatomy]:
        """The nodes of a scope, each after those inside it."""
        inside: list[_Node] = [scope.top, *scope.pool, *scope.bans]
        held = sum(bit for bit, _ in scope.pool) | scope.top.wakes
        for _, term in scope.pool:
            held |= term.wakes
        # Bans and entries are of different types, so they can share a role.
        root = _Anatomy(
            self._number(Scope),
            _marked([role & held for role in scope.roles]),
            [(int(position > 0), each) for position, each in enumerate(inside)],
        )
        found: dict[_Node, _Anatomy] = {}
        path: list[_Node] = list(inside)
        while path:
            node = path[-1]
            if node not in self._anatomies:
                self._anatomies[node] = self._anatomy(node)
            anatomy = self._anatomies[node]
            if missing := [each for _, each in anatomy.inside if each not in found]:
                path += missing
            else:
                found[path.pop()] = anatomy
        found[scope] = root
        return found

    def _anatomy(self, node: _Node) -> _Anatomy:
        label, masks, row, bag = _dissected(node)
        inside: list[tuple[int, _Node]] = list(enumerate(row))
        inside += [(-count, each) for each, count in bag]
        return _Anatomy(self._number((type(node).__name__, label)), _marked(masks), inside)


def _marked(masks: Sequence[Shared]) -> list[tuple[int, Shared]]:
    return [(role, bit) for role, mask in enumerate(masks) for bit in bits(mask)]


def _reading(anatomy: _Anatomy, names: dict[Shared, int], inner: dict[_Node, int]) -> Hashable:
    return (
        anatomy.label,
        tuple(sorted([(role, names[bit]) for role, bit in anatomy.bits])),
        tuple(sorted([(role, inner[each]) for role, each in anatomy.inside])),
    )


def _dissected(
    node: _Node,
) -> tuple[Hashable, Sequence[Shared], Sequence[_Node], Sequence[tuple[_Node, int]]]:
    """A node's own data, its bits, the row of nodes in it, and the bag of nodes in it."""
    match node:
        case Load():
            return node.factor, (node.since, node.until), (), ()
        case (bit, term):
            return None, (bit,), (term,), ()
        case Term(needs=0, wakes=0):
            return node, (), (), ()
        case Use():
            return node.marks, (node.needs,), (), ()
        case Hold():
            return None, (node.held,), (node.unit,), ()
        case Offer():
            return None, (node.wakes,), (node.unit,), ()
        case Keep():
            return node.dormancy, (node.wakes,), (), ()
        case Coin():
            return (node.works, node.fails), (node.needs,), (), ()
        case Dependent():
            return node.is_ordered, (node.triggers,), (node.life,), ()
        case Loaded():
            return None, (), (node.life,), [(load, 1) for load in node.loads]
        case Vote():
            return node.k, (), (), node.members
        case Mesh():
            return node.arcs, (), node.members, ()
        case Priority():
            return (node.needs_all, node.inclusive), (), node.members, ()
        case Haunted():
            return None, (), (node.term,), node.ghosts
        case Queue():
            return node.count, (), (node.first, node.rest), ()
        case Claimant():
            return node.dormancy, (), (node.unit, node.waiting), ()
        case Spares():
            return node.policy, (), (node.waiting, node.switch), node.running
    raise TypeError(f"no anatomy is known for {node!r}")
