"""Random models with standby blocks, and their answers from a plain chain in mpmath.

A state names every failed component and every running unit: nothing is merged or forgotten, and
nothing here uses the reducer or a solver.
"""

from collections import defaultdict
from itertools import product

import mpmath
from hypothesis import strategies as st
from truth import has_failed, networks

from rbd import And, AtLeast, Component, KofN, Network, Parallel, Series, Standby, Voter

mp = mpmath.mp.clone()
mp.dps = 150


def number(value):
    return mp.mpf(str(value))


def inside_out(part, seen):
    if part not in seen:
        for each in part.parts:
            inside_out(each, seen)
        seen.append(part)
    return seen


class PlainChain:
    """A state is the set of failed parts, and the running units of each standby block."""

    def __init__(self, top):
        self.top = top
        self.parts = inside_out(top, [])
        components = [part for part in self.parts if isinstance(part, Component)]
        self.timed = [each for each in components if hasattr(each.law, "rate")]
        fixed = [each for each in components if each not in self.timed]
        running = {p: frozenset(p.units[: p.active]) for p in self.parts if isinstance(p, Standby)}
        self.initial = defaultdict(mp.mpf)
        for draws in product([False, True], repeat=len(fixed)):
            down = {each for each, is_down in zip(fixed, draws, strict=True) if is_down}
            fails = {each: number(each.law.fails) for each in fixed}
            chance = mp.fprod(q if each in down else 1 - q for each, q in fails.items())
            for state, share in self.consequences(down, running):
                if chance * share:
                    self.initial[state] += chance * share
        self.rates = {}
        pending = list(self.initial)
        while pending:
            state = pending.pop()
            if state is not None and state not in self.rates:
                self.rates[state] = self.moves(state)
                pending += self.rates[state]

    def consequences(self, down, running):
        ways = [(frozenset(down), running, mp.mpf(1))]
        for part in self.parts:
            ways = [after for way in ways for after in self.update(part, *way)]
        return [
            (None if self.top in down else (down, tuple(running.items())), chance)
            for down, running, chance in ways
        ]

    def update(self, part, down, running, chance):
        if isinstance(part, Component) or part in down:
            yield down, running, chance
        elif not isinstance(part, Standby):
            inputs = tuple(Component(str(index)) for index in range(len(part.parts)))
            names = {str(index) for index, each in enumerate(part.parts) if each in down}
            failed = has_failed(part._with(parts=inputs), names)
            yield down | {part} if failed else down, running, chance
        else:
            now = [unit for unit in part.units if unit not in down][: part.active]
            is_part = isinstance(part.switch, Component)
            each = number(int(part.switch not in down) if is_part else part.switch)
            success = each ** len(set(now) - running[part]) if len(now) == part.active else 0
            if success != 0:
                yield down, running | {part: frozenset(now)}, chance * success
            if success != 1:
                yield down | {part}, running | {part: frozenset()}, chance * (1 - success)

    def moves(self, state):
        down, running = state[0], dict(state[1])
        speeds = defaultdict(mp.mpf)

        def ask(part, speed, waiting):
            if isinstance(part, Component):
                if waiting and part.dormancy is not None:
                    speed = number(part.dormancy)
                speeds[part] = max(speeds[part], speed)
            elif not isinstance(part, Standby):
                for each in part.parts:
                    ask(each, speed, waiting)
            elif part not in down:
                for each in part.parts:
                    if each in running[part] or each is part.switch:
                        ask(each, speed, waiting)
                    elif each not in down:
                        ask(each, speed * number(part.dormancy), True)

        ask(self.top, mp.mpf(1), False)
        moves = defaultdict(mp.mpf)
        for each in self.timed:
            rate = number(each.law.rate) * number(each.duty) * speeds[each]
            if rate and each not in down:
                for target, chance in self.consequences(down | {each}, running):
                    moves[target] += rate * chance
        return moves

    def solve(self):
        """The reliability as {a: c}, for the sum of c·exp(−a·t).

        Each state's rate is moved by a different 1e-30 of itself, so that no two are equal.
        """
        curves = {state: defaultdict(mp.mpf) for state in self.rates}
        reliability = defaultdict(mp.mpf)
        for state in sorted(self.rates, key=lambda state: len(state[0])):
            scale = 1 + mp.mpf("1e-30") * len(state[0])
            leaving = scale * mp.mpf(mp.nstr(mp.fsum(self.rates[state].values()), 100))
            curve = {a: c / (leaving - a) for a, c in curves[state].items()}
            curve[leaving] = self.initial.get(state, 0) - mp.fsum(curve.values())
            for a, c in curve.items():
                reliability[a] += c
                for target, rate in self.rates[state].items():
                    if target is not None:
                        curves[target][a] += scale * rate * c
        return reliability


class Truth:
    def __init__(self, top):
        self.terms = PlainChain(top).solve()

    def at(self, t):
        """Reliability, unreliability and density, where noise below 1e-70 counts as 0."""
        terms = {a: c * mp.exp(-a * t) if a else c for a, c in self.terms.items()}
        works = mp.fsum(terms.values())
        density = mp.fsum(a * c for a, c in terms.items())
        return [float(mp.chop(value, tol=1e-70)) for value in (works, 1 - works, density)]

    def mttf(self):
        if self.terms.get(0, 0) > 1e-70:
            return float("inf")
        return float(mp.fsum(c / a for a, c in self.terms.items() if a))


@st.composite
def components(draw, name):
    if draw(st.integers(0, 4)) == 4:
        return Component(name, unreliability=draw(st.sampled_from([0.1, 0.1, 1e-9, 0.5, 0, 1])))
    return Component(
        name,
        rate=draw(st.sampled_from([1, 1, 1, 2, 0.3, 1.000000001, 1e-6, 500, 0])),
        dormancy=draw(st.sampled_from([None, None, None, None, 0, 0.4, 1])),
        duty=draw(st.sampled_from([1, 1, 1, 0.5])),
    )


@st.composite
def standby_models(draw, most=6):
    """Standby blocks and static ones, nested freely, with parts in several places."""
    leaves = [draw(components(f"c{index}")) for index in range(draw(st.integers(3, most)))]
    pool, unused = list(leaves), list(leaves)
    kinds = [Standby, Series, Parallel, Standby, And, KofN, AtLeast, Voter, Network]
    steps = draw(st.lists(st.sampled_from(kinds), min_size=1, max_size=4))
    steps.insert(draw(st.integers(0, len(steps))), Standby)
    for kind in steps:
        size = draw(st.integers(2, 3))
        fresh = unused[: size - draw(st.integers(0, 2))]
        others = draw(st.permutations([part for part in pool if part not in fresh]))
        parts = draw(st.permutations(fresh + others[: size - len(fresh)]))
        if kind is Standby:
            switches = [1, 1, 0.9, 0.999999999999, 0, *(c for c in leaves if c not in parts)]
            part = Standby(
                *parts,
                active=draw(st.integers(1, size - 1)),
                dormancy=draw(st.sampled_from([0, 0, 0.25, 1])),
                switch=draw(st.sampled_from(switches)),
            )
        elif kind is Network:
            part = draw(networks(list(parts), most_nodes=4, most_links=6))
        elif kind in (KofN, AtLeast):
            part = kind(draw(st.integers(1, size)), *parts)
        else:
            part = Voter(*parts[1:], k=1, voter=parts[0]) if kind is Voter else kind(*parts)
        unused = [each for each in unused if each not in part.parts] + [part]
        pool.append(part)
    return draw(st.sampled_from([Series, Parallel, Standby]))(*draw(st.permutations(unused)))
