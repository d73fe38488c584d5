"""Random models with repair, and their answers from one plain chain in mpmath.

A state lists the failed components in the order of their failures, and the running units of
each group. Nothing is merged, split or forgotten, and nothing here uses the reducer or a solver.
"""

from collections import defaultdict
from itertools import product

import mpmath
from hypothesis import strategies as st
from standby_truth import inside_out
from truth import has_failed, networks

from rbd import AtLeast, Component, KofN, LoadRule, Network, Parallel, Series, Standby, Voter

mp = mpmath.mp.clone()
mp.dps = 160
#: A Laplace transform at so small a point gives the long run and the mean.
SMALL = mp.mpf("1e-70")


class Truth:
    def __init__(self, top, rules=(), crews=None, stop_when_down=False):
        self.top, self.rules, self.crews, self.stop = top, rules, crews, stop_when_down
        self.parts = inside_out(top, [])
        self.components = [part for part in self.parts if isinstance(part, Component)]
        self.groups = [part for part in self.parts if isinstance(part, Standby)]
        fixed = [each for each in self.components if not hasattr(each.law, "rate")]
        running = {group: frozenset(group.units[: group.active]) for group in self.groups}
        self.down, self.start, self.rates = {}, defaultdict(mp.mpf), {}
        for draws in product([False, True], repeat=len(fixed)):
            failed = [each for each, drawn in zip(fixed, draws, strict=True) if drawn]
            chances = (each.law.fails if each in failed else each.law.works for each in fixed)
            self.start[self.state(failed, running)] += mp.fprod(chances)
        pending = list(self.start)
        while pending:
            if (state := pending.pop()) not in self.rates:
                self.rates[state] = self.moves(state)
                pending += self.rates[state]
        self.up = {state for state in self.rates if top not in self.down[state]}

    def state(self, failed, running):
        down, running = set(failed), dict(running)
        for part in self.parts:
            if isinstance(part, Standby):
                kept = [unit for unit in running[part] if unit not in down]
                spares = [unit for unit in part.units if unit not in down and unit not in kept]
                running[part] = frozenset((kept + spares)[: part.active])
                if len(running[part]) < part.active:
                    down.add(part)
            elif part.parts:
                inputs = tuple(Component(str(index)) for index in range(len(part.parts)))
                names = {str(index) for index, each in enumerate(part.parts) if each in down}
                if has_failed(part._with(parts=inputs), names):
                    down.add(part)
        queue = tuple(each for each in failed if each.repair and self.crews)
        state = frozenset(failed), queue, tuple(running.items())
        self.down[state] = down
        return state

    def moves(self, state):
        failed, queue, running = state
        down, speeds = self.down[state], defaultdict(mp.mpf)

        def ask(part, speed, waiting):
            if isinstance(part, Component):
                own = waiting and part.dormancy is not None
                speeds[part] = max(speeds[part], mp.mpf(part.dormancy) if own else speed)
            elif part not in self.groups:
                for each in part.parts:
                    ask(each, speed, waiting)
            else:
                mended = any(getattr(each, "repair", None) for each in inside_out(part, []))
                for unit in part.units:
                    if mended or not {part, unit} & down:
                        waits = unit not in dict(running)[part]
                        ask(unit, speed * part.dormancy if waits else speed, waiting or waits)

        if not (self.stop and self.top in down):
            ask(self.top, mp.mpf(1), False)
        for rule in self.rules:
            if rule.while_failed in {None, *down} and rule.while_working not in down:
                for each in inside_out(rule.part, []):
                    speeds[each] *= rule.factor
        order = [*queue, *(failed - set(queue))]
        moves = defaultdict(mp.mpf)
        for each in self.components:
            if each not in failed:
                if rate := speeds[each] * getattr(each.law, "rate", 0) * each.duty:
                    moves[self.state([*order, each], running)] += rate
            elif each.repair and (not self.crews or each in queue[: self.crews]):
                moves[self.state([x for x in order if x is not each], running)] += each.repair.rate
        return moves

    def at(self, t, start=None, stops=False):
        """The distribution at t by its Taylor series; with `stops`, no down state is left."""
        term = dict(self.start if start is None else start)
        total, count = defaultdict(mp.mpf, term), 0
        while count < 12 or max(map(abs, term.values()), default=0) > 1e-60:
            count += 1
            before, term = term, defaultdict(mp.mpf)
            for state, chance in before.items():
                for target, rate in (
                    self.rates[state].items() if not stops or state in self.up else ()
                ):
                    flow = chance * rate * t / count
                    term[target] += flow
                    term[state] -= flow
            for state, change in term.items():
                total[state] += change
        return total

    def transform(self, states):
        """The Laplace transform at SMALL of the chances of `states`, until they are left."""
        rows = {state: defaultdict(mp.mpf, {None: self.start.get(state, 0)}) for state in states}
        for state in states:
            rows[state][state] = SMALL + mp.fsum(self.rates[state].values())
            for target in self.rates[state].keys() & rows.keys():
                rows[target][state] = -self.rates[state][target]
        order = sorted(states, key=lambda state: -len(state[0]))
        for index, pivot in enumerate(order):
            for other in order[index + 1 :]:
                if factor := rows[other].pop(pivot, 0) / rows[pivot][pivot]:
                    for column, value in rows[pivot].items():
                        if column != pivot:
                            rows[other][column] -= factor * value
        found = {}
        for state in reversed(order):
            known = mp.fsum(x * found[c] for c, x in rows[state].items() if c in found)
            found[state] = (rows[state][None] - known) / rows[state][state]
        return found

    def long_run(self):
        return {state: SMALL * value for state, value in self.transform(self.rates).items()}

    def mttf(self):
        mean = mp.fsum(self.transform(self.up).values())
        return float(mean) if mean < 1e50 else float("inf")

    def readings(self, chances):
        """The chances of up and down, and the rate of going down. Noise counts as 0."""
        ups = [(state, chance) for state, chance in chances.items() if state in self.up]
        down = mp.fsum(chance for state, chance in chances.items() if state not in self.up)
        flow = mp.fsum(
            chance * rate
            for state, chance in ups
            for target, rate in self.rates[state].items()
            if target not in self.up
        )
        values = mp.fsum(chance for _, chance in ups), down, flow
        return [float(mp.chop(value, tol=1e-45)) for value in values]

    def causes(self, t):
        found = defaultdict(mp.mpf)
        for state, chance in self.at(t, stops=True).items():
            if state not in self.up:
                found[frozenset(each.name for each in state[0])] += chance
        return {cause: float(chance) for cause, chance in found.items()}


@st.composite
def component_data(draw):
    if draw(st.integers(0, 9)) == 9:
        return {"unreliability": draw(st.sampled_from([0.25, 0.5]))}
    return {
        "rate": draw(st.sampled_from([1, 0.25, 1e-6, 2])),
        "mttr": draw(st.sampled_from([0.5, 0.5, 4, 0.25, None])),
        "dormancy": draw(st.sampled_from([None, None, None, 0, 0.5])),
        "duty": draw(st.sampled_from([1, 1, 0.5])),
    }


@st.composite
def repaired_models(draw, most=4):
    """The arguments of a `System`. There are few kinds of component, so many are alike."""
    kinds = draw(st.lists(component_data(), min_size=1, max_size=3))
    kinds[0] = {"rate": 1, **kinds[0], "mttr": 0.5, "unreliability": None}
    count = draw(st.integers(2, most))
    leaves = [
        Component(f"c{i}", **draw(st.sampled_from(kinds)) if i else kinds[0]) for i in range(count)
    ]
    pool, unused = list(leaves), list(leaves)
    blocks = st.sampled_from([Standby, Series, Parallel, Standby, KofN, AtLeast, Voter, Network])
    for kind in draw(st.lists(blocks, max_size=3)):
        size = draw(st.integers(2, min(3, len(pool))))
        fresh = unused[: size - draw(st.sampled_from([0, 0, 1]))]
        others = draw(st.permutations([part for part in pool if part not in fresh]))
        parts = draw(st.permutations(fresh + others[: size - len(fresh)]))
        if kind is Standby:
            dormancy = draw(st.sampled_from([0, 0.25, 1]))
            part = Standby(*parts, active=draw(st.integers(1, size - 1)), dormancy=dormancy)
        elif kind is Network:
            part = draw(networks(list(parts), most_nodes=4, most_links=5))
        elif kind in (KofN, AtLeast):
            part = kind(draw(st.integers(1, size)), *parts)
        else:
            part = Voter(*parts[1:], k=1, voter=parts[0]) if kind is Voter else kind(*parts)
        unused = [each for each in unused if each not in part.parts] + [part]
        pool.append(part)
    top = draw(st.sampled_from([Parallel, Series, Standby]))(*draw(st.permutations(unused)))
    rules = []
    for _ in range(draw(st.sampled_from([0, 0, 1, 2]))):
        one, other = draw(st.permutations(inside_out(top, [])))[:2]
        factor = draw(st.sampled_from([2, 0, 0.5]))
        condition = draw(st.sampled_from(["while_failed", "while_working"]))
        rules.append(LoadRule(one, factor, **{condition: other}))
        if draw(st.booleans()):
            rules.append(LoadRule(other, factor, **{condition: one}))
    crews = draw(st.sampled_from([None, 1, 2]))
    return {"top": top, "rules": rules, "crews": crews, "stop_when_down": draw(st.booleans())}
