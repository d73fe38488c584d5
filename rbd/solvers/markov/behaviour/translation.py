"""From the parts of a group to the term that it starts in."""

from collections import Counter
from collections.abc import Callable
from typing import Any

from rbd.laws.exponential import Exponential
from rbd.laws.fixed import Fixed
from rbd.laws.parameters import Value, complement, exact
from rbd.model.blocks import Standby, Voter
from rbd.model.component import Component
from rbd.model.gates import failures_needed
from rbd.model.network import Network
from rbd.model.part import Part, walk
from rbd.reduction.groups import modules
from rbd.solvers.markov.behaviour.sharing import Scope, Use, hold
from rbd.solvers.markov.behaviour.standby import Policy, Sealed, queue, spares
from rbd.solvers.markov.behaviour.static import Arc, Draw, Leaf, mesh, series, vote
from rbd.solvers.markov.behaviour.terms import DOWN, NOTHING, UP, Shared, Table, Term


class Translation:
    """`start` is the group before anything is drawn; settling it gives the initial states.

    Rates and chances are floats, or with `symbolic` exact sympy expressions.
    """

    def __init__(self, group: Part, table: Table, symbolic: bool) -> None:
        self._table, self._symbolic = table, symbolic
        self._number: Callable[[Value], Value] = exact if symbolic else float
        #: What stands for each part in the parts around it.
        self._terms: dict[Part, Term] = {}
        #: The shared parts that each part reaches through static blocks alone.
        self._held: dict[Part, Shared] = {}
        #: The parts that hold a component which ages even in a cold group.
        self._restless: set[Part] = set()

        parts, closed = walk([group]), modules(group)
        scope_of = _shared_parts(parts, closed)
        pools: dict[Part, list[tuple[int, Term]]] = {}
        steering: dict[Part, set[int]] = {}
        for part in parts:
            if not self._restless.isdisjoint(part.parts):
                self._restless.add(part)
            term = self._term(part)
            if term is DOWN:
                # Like every failure at t = 0, it waits for the draw, which makes the switch-overs.
                term = table.make(Draw, 0, 1, UP)
            held = NOTHING
            if not part._dynamic:
                held = held.union(*(self._held[each] for each in part.parts))
                table.spend(len(held))
            if part in pools:
                pool, steers = tuple(pools[part]), frozenset(steering.get(part, ()))
                term, held = table.make(Scope, hold(table, term, held), pool, steers, True), NOTHING
            if part in scope_of:
                number = len(pools.setdefault(scope_of[part], []))
                pools[scope_of[part]].append((number, term))
                if part._dynamic:
                    steering.setdefault(scope_of[part], set()).add(number)
                term, held = table.make(Use, number), held | {number}
            self._terms[part], self._held[part] = term, held
        self.start = self._terms[group]

    def _term(self, part: Part) -> Term:
        table = self._table
        terms = [self._terms[each] for each in part.parts]
        if isinstance(part, Component):
            return self._component(part)
        if isinstance(part, Standby):
            return self._standby(part)
        if isinstance(part, Network):
            return mesh(table, _arcs(part), terms)
        if isinstance(part, Voter):
            count = len(part.channels)
            channels = vote(table, count - part.k + 1, dict(Counter(terms[:count])))
            return series(table, [channels, *terms[count:]])
        k = failures_needed(part)
        assert k is not None
        return series(table, terms) if k == 1 else vote(table, k, dict(Counter(terms)))

    def _component(self, component: Component) -> Term:
        law = component._life
        if isinstance(law, Fixed):
            works, fails = law.works, law.fails
            if self._symbolic:
                works = law._formula(None)
                fails = 1 - works
            return UP if fails == 0 else self._table.make(Draw, works, fails, UP)
        assert isinstance(law, Exponential)
        rate = self._number(law._parameters["rate"])
        if rate == 0:
            return UP
        if component.dormancy is None:
            return self._table.make(Leaf, rate, 0, 0)
        if component.dormancy != 0:
            self._restless.add(component)
        return self._table.make(Leaf, 0, rate, rate * self._number(component.dormancy))

    def _standby(self, block: Standby) -> Term:
        table = self._table
        units = [hold(table, self._terms[unit], self._held[unit]) for unit in block.units]
        switch, succeeds = UP, block.switch
        if isinstance(succeeds, Part):
            switch, succeeds = self._terms[succeeds], 1
        succeeds = self._number(succeeds)
        misses = 1 - succeeds if self._symbolic else complement(succeeds)
        policy = Policy(self._number(block.dormancy), succeeds, misses)

        waiting = DOWN
        for unit, term in reversed(list(zip(block.units, units, strict=True))[block.active :]):
            is_cold = block.dormancy == 0 and unit not in self._restless
            if is_cold and term.undrawn and not term.wakes:
                term = table.make(Sealed, term)
            waiting = queue(table, term, 1, waiting)
        return spares(table, policy, table.bag(Counter(units[: block.active])), waiting, switch)


def _shared_parts(parts: list[Part], closed: set[Part]) -> dict[Part, Part]:
    """The parts whose state a scope keeps, each with the smallest module around it.

    These are the parts with several places, and the standby blocks that use such parts: those
    go on setting their pace after the static branch around them has failed.
    """
    around: dict[Part, Part] = {}
    shared: dict[Part, Part] = {}
    for part in reversed(parts):
        module = part if part in closed else around[part]
        for each in part.parts:
            if each in around or (each._dynamic and each not in closed and not part._dynamic):
                shared[each] = module
            around[each] = module
    return shared


def _arcs(network: Network) -> tuple[Arc, ...]:
    numbers: dict[Any, int] = {network.source: 0, network.target: 1}
    arcs = []
    for u, v, position in network._links:
        through = {position, network._nodes[u], network._nodes[v]}
        needed = tuple(sorted(each for each in through if each is not None))
        ends = numbers.setdefault(u, len(numbers)), numbers.setdefault(v, len(numbers))
        for start, end in [ends] if network.directed else [ends, ends[::-1]]:
            # No path needs to go back to the source or on from the target.
            if start not in (1, end) and end != 0:
                arcs.append(Arc(start, end, needed))
    return tuple(arcs)
