"""From the parts and rules of a group to the term that it starts in."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from rbd.laws.exponential import Exponential
from rbd.laws.fixed import Fixed
from rbd.laws.parameters import Value, complement, exact, is_symbolic
from rbd.laws.scaled import scaled
from rbd.model.blocks import Standby, Voter
from rbd.model.component import Component
from rbd.model.dynamic import PriorityAnd, PriorityGate, Spare
from rbd.model.gates import failures_needed
from rbd.model.network import Network
from rbd.model.part import Part
from rbd.model.rules import FailureSequence, FunctionalDependency, LoadRule, MutualExclusion, Rule
from rbd.solvers.markov.behaviour.claims import claimant, offer
from rbd.solvers.markov.behaviour.ghosts import haunted, keep
from rbd.solvers.markov.behaviour.influences import Coin, Load, dependent, loaded
from rbd.solvers.markov.behaviour.layout import Layout
from rbd.solvers.markov.behaviour.priority import priority
from rbd.solvers.markov.behaviour.scope import Roles, Scope
from rbd.solvers.markov.behaviour.sharing import hold, use
from rbd.solvers.markov.behaviour.standby import Policy, Sealed, queue, spares
from rbd.solvers.markov.behaviour.static import Arc, Draw, Leaf, mesh, phases, series, vote
from rbd.solvers.markov.behaviour.terms import DOWN, FRESH, UP, Shared, Table, Term
from rbd.solvers.markov.behaviour.witness import Watch, witness


def erlang_phases(component: Component) -> int | None:
    """The number of exponential phases in its life; None if it is not made of such."""
    law = component.law
    if isinstance(law, Exponential):
        return 1
    from rbd.laws.gamma import Gamma

    if isinstance(law, Gamma) and not is_symbolic(law.shape) and law.shape == int(law.shape):
        return int(law.shape)
    return None


class Cue(Component):
    """A trigger whose moment is left open. Its rate is i, which keeps its moves from all others."""

    def __init__(self) -> None:
        super().__init__("cue", rate=1)


@dataclass
class _Draft:
    """A scope in the making."""

    bits: dict[Part, Shared] = field(default_factory=dict)
    pool: list[tuple[Shared, Term]] = field(default_factory=list)
    bans: list[Term] = field(default_factory=list)
    offered: Shared = 0
    outside: Shared = 0

    def bit(self, part: Part) -> Shared:
        return self.bits.setdefault(part, 1 << len(self.bits))


class Translation:
    """`start` is the group before anything is drawn; settling it gives the initial states.

    Rates and chances are floats, or with `symbolic` exact sympy expressions.
    """

    def __init__(self, group: Part, rules: Sequence[Rule], table: Table, symbolic: bool) -> None:
        self._table, self._symbolic = table, symbolic
        self._number: Callable[[Value], Value] = exact if symbolic else float
        self._layout = layout = Layout(group, rules)
        self._drafts: dict[Part, _Draft] = defaultdict(_Draft)
        #: What stands for each part in the parts around it.
        self._terms: dict[Part, Term] = {}
        #: The shared parts that each part reaches without passing a block that has spares.
        self._held: dict[Part, Shared] = {}
        self._influences: dict[Part, list[Rule]] = defaultdict(list)
        for rule in rules:
            if isinstance(rule, LoadRule):
                for component in layout.loaded[rule]:
                    self._influences[component].append(rule)
            elif isinstance(rule, FunctionalDependency) and rule.probability != 0:
                for each in rule.dependents:
                    self._influences[each].append(rule)
        #: The parts in which something may happen even while they are cold spares.
        self._restless = layout.offered | layout.watched | self._influences.keys()
        #: The bit of each part that a `Watch` among the rules asks for.
        self.witnessed: dict[Part, Shared] = {}

        for part in layout.parts:
            self._build(part)
            if part in layout.closed:
                if part in layout.watched:
                    self._share(part, part)
                self._enclose(part)
            self._place(part)
        self.start = self._terms[group]

    def _build(self, part: Part) -> None:
        if not self._restless.isdisjoint(part.parts):
            self._restless.add(part)
        term = self._term(part)
        # Like every failure at t = 0, a certain one waits for the draw, so that it is a tie.
        self._terms[part] = self._table.make(Draw, 0, 1, UP) if term is DOWN else term
        held = 0
        if not isinstance(part, Standby | Spare):
            tree = self._layout.tree
            for each in part.parts:
                # A gate outside the tree watches the parts in it, and does not wake them.
                held |= self._held[each] if part in tree or each not in tree else 0
        self._held[part] = held

    def _place(self, part: Part) -> None:
        """Move a part to the pool if it has several places, or has to outlive the one it has."""
        layout = self._layout
        parents = layout.parents[part]
        if part in layout.closed:
            # Rules that reach into a module are all inside it.
            is_shared = sum(parent in layout.tree for parent in parents) > 1
        elif part in layout.watched or len(parents) > 1:
            is_shared = True
        elif isinstance(part, Spare):
            is_shared = bool(self._terms[part].wakes) and part not in layout.exposed
        else:
            is_unit = isinstance(parents[0], Standby)
            is_shared = isinstance(part, Standby) and bool(self._terms[part].wakes) and not is_unit
        if is_shared:
            self._share(part, layout.around[part])

    def _share(self, part: Part, module: Part) -> None:
        draft = self._drafts[module]
        bit = draft.bit(part)
        draft.pool.append((bit, self._terms[part]))
        self._terms[part] = use(self._table, bit)
        self._held[part] |= bit

    def _enclose(self, module: Part) -> None:
        """Add the module's rules and outside parts, and make it a scope if it shares anything."""
        layout, table = self._layout, self._table
        for guest in layout.guests.get(module, ()):
            if isinstance(guest, Watch):
                self.witnessed = {each: self._drafts[module].bit(each) for each in guest.parts}
                pending = sum(self.witnessed.values())
                self._terms[module] = witness(table, self._terms[module], pending)
                continue
            if isinstance(guest, Rule):
                self._add_rule(guest, self._drafts[module])
                continue
            self._build(guest)
            self._place(guest)
            if not layout.parents[guest]:
                self._drafts[module].outside |= self._held[guest]
        draft = self._drafts.pop(module, None)
        if draft and draft.pool:
            top = haunted(table, self._terms[module], [(keep(table, self._held[module]), 1)])
            roles = Roles(draft.offered, draft.outside)
            scope = table.make(Scope, top, tuple(draft.pool), tuple(draft.bans), roles, 0)
            self._terms[module], self._held[module] = scope, 0

    def _add_rule(self, rule: Rule, draft: _Draft) -> None:
        table = self._table
        if isinstance(rule, FunctionalDependency):
            if rule.probability not in (0, 1):
                coin = table.make(Coin, draft.bit(rule.trigger), *self._odds(rule.probability))
                draft.pool.append((draft.bit(rule), coin))
        elif isinstance(rule, MutualExclusion):
            draft.bans.append(vote(table, 2, {self._terms[each]: 1 for each in rule.parts}))
        elif isinstance(rule, FailureSequence):
            for earlier, later in pairwise(self._terms[each] for each in rule.parts):
                draft.bans.append(priority(table, False, False, (later, earlier)))

    def _odds(self, chance: Value) -> tuple[Value, Value]:
        """The chances that something does not happen and that it does."""
        number = self._number(chance)
        return 1 - number if self._symbolic else complement(chance), number

    def _term(self, part: Part) -> Term:
        table = self._table
        terms = [self._terms[each] for each in part.parts]
        if isinstance(part, Component):
            return self._influenced(part, self._component(part))
        if isinstance(part, Standby):
            return self._standby(part)
        if isinstance(part, Spare):
            return self._spare(part)
        if isinstance(part, PriorityGate):
            needs_all = isinstance(part, PriorityAnd)
            members = terms if needs_all else [terms[0], series(table, terms[1:])]
            return priority(table, needs_all, part.inclusive, tuple(members))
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
        law, table = component.law, self._table
        if isinstance(component, Cue):
            return table.make(Leaf, 1j, 0, 0)
        if isinstance(law, Fixed):
            works, fails = law.works, law.fails
            if self._symbolic:
                works = law._formula(None)
                fails = 1 - works
            return UP if fails == 0 else table.make(Draw, works, fails, UP)
        count = erlang_phases(component)
        assert law is not None
        assert count is not None
        phase = scaled(Exponential(law._parameters["rate"]), component.duty)
        rate = self._number(phase._parameters["rate"])
        if rate == 0:
            return UP
        if component.dormancy is None:
            return phases(table, table.make(Leaf, rate, 0, 0), count)
        if component.dormancy != 0:
            self._restless.add(component)
        leaf = table.make(Leaf, 0, rate, rate * self._number(component.dormancy))
        return phases(table, leaf, count)

    def _influenced(self, component: Component, life: Term) -> Term:
        if component not in self._influences:
            return life
        draft = self._drafts[self._layout.home(component)]
        loads, triggers = [], 0
        for rule in self._influences[component]:
            if isinstance(rule, FunctionalDependency):
                triggers |= draft.bit(rule.trigger if rule.probability == 1 else rule)
            elif isinstance(rule, LoadRule) and not isinstance(component.law, Fixed):
                ends = rule.while_failed, rule.while_working
                since, until = (0 if each is None else draft.bit(each) for each in ends)
                loads.append(Load(self._number(rule.factor), since, until))
        life = loaded(self._table, life, tuple(loads))
        return dependent(self._table, life, triggers, component in self._layout.ordered)

    def _standby(self, block: Standby) -> Term:
        switch, succeeds = UP, block.switch
        if isinstance(succeeds, Part):
            switch, succeeds = self._unit(succeeds), 1
        misses, succeeds = self._odds(succeeds)
        policy = Policy(self._number(block.dormancy), succeeds, misses)
        running = self._table.bag(Counter(map(self._unit, block.units[: block.active])))
        waiting = self._queue(block.units[block.active :], block.dormancy == 0)
        return spares(self._table, policy, running, waiting, switch)

    def _spare(self, gate: Spare) -> Term:
        table, dormancy = self._table, self._number(gate.dormancy)
        primary = gate.parts[0]
        free = [each for each in gate.parts[1:] if each not in self._layout.primaries]
        # Only a plain standby block can open a sealed spare.
        may_seal = gate.dormancy == 0 and not any(self._held[each] for each in free)
        waiting = self._queue(free, may_seal, self._drafts[self._layout.home(gate)])
        term = claimant(table, dormancy, self._terms[primary], waiting, self._held[primary])
        resting = [(keep(table, self._held[each], dormancy), 1) for each in gate.parts[1:]]
        return haunted(table, term, resting)

    def _unit(self, part: Part) -> Term:
        return hold(self._table, self._terms[part], self._held[part])

    def _queue(self, units: Sequence[Part], may_seal: bool, claims: _Draft | None = None) -> Term:
        table, waiting = self._table, DOWN
        for unit in reversed(units):
            term = self._unit(unit)
            if claims and unit in self._layout.offered:
                claims.offered |= claims.bit(unit)
                term = hold(table, offer(table, claims.bit(unit)), self._held[unit])
            elif (
                may_seal
                and term.marks & FRESH
                and not (term.wakes | term.needs or unit in self._restless)
            ):
                term = table.make(Sealed, term)
            waiting = queue(table, term, 1, waiting)
        return waiting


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
