"""Random dynamic models, and their answers from a chain in which nothing is merged or forgotten.

A state names every failed part and every claim. `Truth` uses neither the reducer nor a solver.
"""

import random
from collections import defaultdict
from functools import cache
from itertools import pairwise, permutations, product
from math import prod
from typing import NamedTuple

import numpy as np
from scipy.integrate import solve_ivp
from scipy.sparse import csr_array
from truth import has_failed

from rbd import (
    And,
    AtLeast,
    Component,
    Erlang,
    FailureSequence,
    FunctionalDependency,
    LoadRule,
    MutualExclusion,
    Network,
    Or,
    OrderError,
    PriorityAnd,
    PriorityOr,
    Spare,
    Standby,
)
from rbd.model.part import walk


def bounds(system, t):
    """The least and the greatest unreliability that rbd finds."""
    try:
        return [system.unreliability(t)] * 2
    except OrderError as error:
        return [error.lower, error.upper]


class State(NamedTuple):
    down: frozenset = frozenset()
    #: Priority gates whose inputs have failed out of order.
    spoilt: frozenset = frozenset()
    #: (gate, input) for every claim ever made, and for every unit that a standby block has started.
    claims: frozenset = frozenset()
    #: (component, number) for every phase that is over.
    phases: frozenset = frozenset()
    doomed: frozenset = frozenset()


class BarredAtStart(Exception):
    pass


class Truth:
    """`bounds(t)` is the least and the greatest unreliability over all orders."""

    def __init__(self, top, rules=()):
        self.top, self.rules = top, rules
        self.parts = walk([top, *(part for rule in rules for part in rule.parts)])
        self.tree = set(walk([top]))
        self.gates = [part for part in self.parts if isinstance(part, Spare)]
        components = [part for part in self.parts if isinstance(part, Component)]
        self.timed = [each for each in components if hasattr(each.law, "rate")]
        self.instant = cache(self.instant)
        self.after = cache(self.after)
        #: ("state", [(node, rate)]), ("chance", [(node, chance)]) or ("choice", [node]).
        self.nodes, self.numbers, self.pending = [("state", [])], {}, []

        claims = {(gate, gate.parts[0]) for gate in self.gates}
        blocks = [part for part in self.parts if isinstance(part, Standby)]
        claims |= {(block, unit) for block in blocks for unit in block.units[: block.active]}
        fixed = [each for each in components if each not in self.timed]
        draws = []
        for fails in product([False, True], repeat=len(fixed)):
            down = frozenset(each for each, it in zip(fixed, fails, strict=True) if it)
            if chance := prod(x.law.fails if x in down else x.law.works for x in fixed):
                node, allowed = self.instant(State(claims=frozenset(claims)), down)
                if allowed < 1 - 1e-12:
                    raise BarredAtStart
                draws.append((node, chance))
        self.start = self.node("chance", draws)
        while self.pending:
            state = self.pending.pop()
            self.nodes[self.numbers[state]] = "state", self.moves(state)

    def node(self, kind, edges):
        if len(edges) == 1:
            return edges[0] if kind == "choice" else edges[0][0]
        self.nodes.append((kind, edges))
        return len(self.nodes) - 1

    def instant(self, state, failing):
        """The node that these failures lead to, and the chance that they are allowed."""
        options = {}
        for gates in permutations(self.gates):
            ways = [(state._replace(down=state.down | failing), 1.0)]
            for part in walk([*gates, *self.parts]):
                ways = [(new, p * q) for old, p in ways for new, q in self.update(part, old, state)]
            ways = [(new, p) for new, p in ways if p and self.allowed(new.down)]
            options[frozenset(ways)] = ways
        allowed = sum(p for _, p in ways)
        if not allowed:
            return None, 0
        nodes = []
        for ways in options.values():
            tossed = [(s, p * q / allowed) for new, p in ways for s, q in self.toss(new, state)]
            nodes.append(self.node("chance", [(self.after(s), p) for s, p in tossed]))
        return self.node("choice", nodes), allowed

    def allowed(self, down):
        for rule in self.rules:
            failed = [each in down for each in rule.parts]
            if isinstance(rule, MutualExclusion) and sum(failed) > 1:
                return False
            if isinstance(rule, FailureSequence) and any(b > a for a, b in pairwise(failed)):
                return False
        return True

    def toss(self, state, before):
        ways = [(state.doomed, 1.0)]
        for rule in self.rules:
            if isinstance(rule, FunctionalDependency) and rule.trigger in state.down - before.down:
                coin = [(set(rule.dependents), rule.probability), (set(), 1 - rule.probability)]
                ways = [(doomed | more, p * q) for doomed, p in ways for more, q in coin if q]
        return [(state._replace(doomed=doomed - state.down), p) for doomed, p in ways]

    def after(self, state):
        if self.top in state.down:
            return 0
        steps = [self.instant(state, frozenset([each])) for each in state.doomed]
        if options := list({node for node, allowed in steps if allowed}):
            return self.node("choice", options)
        self.numbers[state] = len(self.nodes)
        self.nodes.append(None)
        self.pending.append(state)
        return self.numbers[state]

    def update(self, part, state, before):
        down = state.down
        if isinstance(part, Component) or part in down or part in state.spoilt:
            return [(state, 1)]
        failed = state._replace(down=down | {part})
        mine = {unit for gate, unit in state.claims if gate is part}
        if isinstance(part, Spare):
            taken = {unit for gate, unit in state.claims if isinstance(gate, Spare)}
            free = [unit for unit in part.parts if unit not in taken and unit not in down]
            if mine - down:
                return [(state, 1)]
            return [
                (state._replace(claims=state.claims | {(part, free[0])}) if free else failed, 1)
            ]
        if isinstance(part, Standby):
            now = [unit for unit in part.units if unit not in down][: part.active]
            each = part.switch not in down if isinstance(part.switch, Component) else part.switch
            success = each ** len(set(now) - mine) if len(now) == part.active else 0
            claims = state.claims | {(part, unit) for unit in now}
            return [(state._replace(claims=claims), success), (failed, 1 - success)]
        flags = [each in down for each in part.parts]
        if isinstance(part, PriorityAnd | PriorityOr):
            is_tie = sum(each in down - before.down for each in part.parts) > 1
            if isinstance(part, PriorityAnd):
                is_spoilt, is_down = any(b > a for a, b in pairwise(flags)), all(flags)
            else:
                is_spoilt, is_down = any(flags) and not flags[0], flags[0]
            if is_spoilt or (is_tie and not part.inclusive):
                return [(state._replace(spoilt=state.spoilt | {part}), 1)]
        else:
            inputs = tuple(Component(str(index)) for index in range(len(flags)))
            names = {str(index) for index, flag in enumerate(flags) if flag}
            is_down = has_failed(part._with(parts=inputs), names)
        return [(failed if is_down else state, 1)]

    def speeds(self, state):
        speeds = defaultdict(float)

        def ask(part, speed, waiting):
            if isinstance(part, Component):
                own = part.dormancy if waiting and part.dormancy is not None else speed
                speeds[part] = max(speeds[part], own)
            for each in part.parts:
                if not isinstance(part, Spare | Standby):
                    if part in self.tree or each not in self.tree:
                        ask(each, speed, waiting)
                elif isinstance(part, Standby) and {part, each} & state.down:
                    continue
                elif (part, each) in state.claims or each is getattr(part, "switch", None):
                    ask(each, speed, waiting)
                else:
                    ask(each, speed * part.dormancy, True)

        for root in set(self.parts).difference(*(part.parts for part in self.parts)) | {self.top}:
            ask(root, 1.0, False)
        for rule in self.rules:
            if isinstance(rule, LoadRule) and rule.while_working not in state.down:
                holds = rule.while_failed is None or rule.while_failed in state.down
                for each in walk([rule.part]) if holds else ():
                    speeds[each] *= rule.factor
        return speeds

    def moves(self, state):
        speeds, moves = self.speeds(state), []
        for each in self.timed:
            rate = each.law.rate * each.duty * speeds[each]
            over = sum(component is each for component, _ in state.phases)
            if not rate or each in state.down:
                continue
            if over + 1 < getattr(each.law, "shape", 1):
                later = state._replace(phases=state.phases | {(each, over)})
                moves.append((self.after(later), rate))
                continue
            node, allowed = self.instant(state, frozenset([each]))
            moves += [(node, rate * allowed)] if allowed else []
        return moves

    def bounds(self, t):
        is_open = any(kind == "choice" for kind, _ in self.nodes)
        least = self.extreme(t, min)
        return least, self.extreme(t, max) if is_open else least

    def extreme(self, t, pick):
        """Bellman's equation, backward from the end of the mission."""
        size = len(self.nodes)
        moves = [
            (rate, source, target)
            for source, (kind, edges) in enumerate(self.nodes)
            for target, rate in (edges if kind == "state" else ())
        ]
        rates, *places = zip(*moves, (0, 0, 0), strict=True)
        matrix = csr_array((rates, places), shape=(size, size))
        leaving = matrix.sum(axis=1)
        timeless = [(at, *node) for at, node in enumerate(self.nodes) if node[0] != "state"]

        def filled(values):
            values = values.tolist()
            for at, kind, edges in timeless:
                if kind == "choice":
                    values[at] = pick(values[node] for node in edges)
                else:
                    values[at] = sum(values[node] * chance for node, chance in edges)
            return np.array(values)

        def slope(_, values):
            return matrix @ filled(values) - leaving * values

        start = np.eye(1, size)[0]
        found = solve_ivp(slope, (0, t), start, "DOP853", rtol=1e-10, atol=1e-14)
        return filled(found.y[:, -1])[self.start]


def random_model(seed, most=6):
    """A top and rules in which everything nests and is shared freely."""
    rng = random.Random(seed)

    def component(name):
        kind, dormancy = rng.random(), rng.choice([None, None, None, 0, 0.4, 1])
        if kind < 0.15:
            return Component(name, unreliability=rng.choice([0.3, 0.3, 0.5, 0, 1]))
        if kind < 0.25:
            return Component(name, Erlang(2, 3), dormancy=dormancy, duty=rng.choice([1, 0.5]))
        return Component(name, rate=rng.choice([1, 1, 1, 2, 0.3, 0]), dormancy=dormancy)

    leaves = [component(f"c{index}") for index in range(rng.randint(3, most))]
    pool, unused = list(leaves), list(leaves)

    def gate(kinds):
        size, kind = rng.choice([2, 2, 3]), rng.choice(kinds)
        parts = rng.sample(unused, min(len(unused), size - rng.choice([0, 0, 1, 1, 2])))
        earlier = [part for part in pool if isinstance(part, Spare)]
        if kind is Spare and earlier and (spare := earlier[-1].parts[-1]) not in parts:
            parts = [*parts[: size - 1], spare]
        parts = rng.sample([part for part in pool if part not in parts], size - len(parts)) + parts
        if kind is Spare:
            part = Spare(*parts, dormancy=rng.choice([0, 0.25, 1]))
        elif kind is Standby:
            switch = rng.choice([1, 1, 0.8, *(each for each in leaves[:2] if each not in parts)])
            active, dormancy = rng.randint(1, size - 1), rng.choice([0, 0.5])
            part = Standby(*parts, active=active, dormancy=dormancy, switch=switch)
        elif kind is Network:
            part = Network([(0, 1, parts[0]), (0, 2, parts[1]), (2, 1, parts[-1])], 0, 1)
        elif kind in (PriorityAnd, PriorityOr):
            part = kind(*parts, inclusive=rng.random() < 0.7)
        else:
            part = AtLeast(2, *parts) if kind is AtLeast else kind(*parts)
        unused[:] = [each for each in unused if each not in part.parts] + [part]
        pool.append(part)

    kinds = [Spare, Spare, Spare, PriorityAnd, PriorityAnd, PriorityOr, And, Or, Or, AtLeast]
    for _ in range(rng.randint(1, 4)):
        gate([*kinds, Standby, Network])
    inputs = [part for part in unused if part is pool[-1] or rng.random() < 0.8]
    top = rng.choice([And, And, Or, PriorityAnd, Spare])(*rng.sample(inputs, len(inputs)))

    def rule():
        kind, (first, second, third) = rng.random(), rng.sample(pool, 3)
        if kind < 0.55:
            others = [each for each in leaves if each is not first]
            dependents = rng.sample(others, rng.randint(1, 2))
            return FunctionalDependency(first, *dependents, probability=rng.choice([1, 1, 0.6]))
        if kind < 0.75:
            failed, working = rng.choice([(second, None), (None, second), (second, third)])
            return LoadRule(first, rng.choice([0, 3]), while_failed=failed, while_working=working)
        parts = rng.sample(rng.choice([leaves, leaves, pool]), rng.choice([2, 2, 3]))
        return rng.choice([FailureSequence, FailureSequence, MutualExclusion])(*parts)

    return top, tuple(rule() for _ in range(rng.choice([0, 1, 1, 2, 3])))
