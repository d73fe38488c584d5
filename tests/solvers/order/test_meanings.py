"""Dynamic gates and rules against closed forms, one meaning at a time."""

import math

import mpmath
import numpy as np
import pytest
import sympy
from dynamic_truth import bounds

from rbd import (
    And,
    AtLeast,
    Component,
    Erlang,
    FailureSequence,
    FunctionalDependency,
    LimitError,
    LoadRule,
    LogNormal,
    MutualExclusion,
    Or,
    OrderError,
    PeriodicTest,
    PriorityAnd,
    PriorityOr,
    Spare,
    System,
    UnsupportedError,
    Weibull,
)
from rbd.model.model import Model
from rbd.reduction.unordered import unordered

a, b, c, d = (Component(name, rate=1) for name in "abcd")
x, y = (Component(name, rate=0) for name in "xy")
p, q = (Component(name, unreliability=0.5) for name in "pq")
hot = Component("hot", rate=1, dormancy=1)
E = math.exp(-1)
Q = 1 - E


def close(expected, rel=1e-12):
    return pytest.approx(expected, rel=rel, abs=0)


def erlang(phases, t):
    return float(mpmath.gammainc(phases, 0, t, regularized=True))


CASES = {
    "priority and": (PriorityAnd(a, b), [], 0.19978820044686402),
    "three in order": (PriorityAnd(a, b, c), [], Q**3 / 6),
    "priority or": (PriorityOr(a, b, c), [], (1 - E**3) / 3),
    "a tie is in order": (PriorityAnd(Or(a, x), Or(a, y)), [], Q),
    "unless exclusive": (PriorityAnd(Or(a, x), Or(a, y), inclusive=False), [], 0),
    "a tie at the start": (PriorityAnd(p, q), [], 0.25),
    "an exclusive tie at the start": (PriorityOr(p, q, inclusive=False), [], 0.25),
    "a shared spare": (Or(Spare(a, c), Spare(b, c)), [], erlang(2, 2)),
    "the first claim holds": (And(Spare(a, x), Spare(b, x)), [], 0),
    "a drawn spare before a shared one": (And(Spare(a, p, hot), hot), [], Q**2 / 2),
    "a primary is taken": (Or(Spare(a, x), Spare(x, y)), [], Q),
    "a claim wakes a subtree": (Spare(a, Or(b, c)), [], Q**2),
    "a sleeping gate claims but does not wake": (
        Spare(x, Spare(hot, b)),
        [],
        0,
    ),
    "a cold Erlang spare stays new": (Spare(a, Component("e", Erlang(3, 1))), [], erlang(4, 1)),
    "the trigger comes first": (PriorityAnd(a, x), [FunctionalDependency(a, x)], Q),
    "so the dependent is late": (PriorityAnd(x, a), [FunctionalDependency(a, x)], 0),
    "one coin for all": (And(x, y), [FunctionalDependency(a, x, y, probability=0.3)], 0.3 * Q),
    "a cycle": (And(a, b), [FunctionalDependency(a, b), FunctionalDependency(b, a)], 1 - E**2),
    "a sleeping trigger": (Or(Spare(a, b), x), [FunctionalDependency(b, x)], erlang(2, 1)),
    "a gate outside the tree claims too": (
        Spare(a, x),
        [FunctionalDependency(Spare(b, x), y)],
        Q**2 / 2,
    ),
    "a sequence": (And(a, b, c), [FailureSequence(a, b, c)], erlang(3, 1)),
    "a barred dependent waits": (x, [FunctionalDependency(a, x), FailureSequence(b, x)], Q**2),
    "an exclusion": (a, [MutualExclusion(a, b)], (1 - E**2) / 2),
    "load sharing": (
        And(a, b),
        [LoadRule(a, 2, while_failed=b), LoadRule(b, 2, while_failed=a)],
        erlang(2, 2),
    ),
    "an order that changes nothing": (
        Or(And(PriorityAnd(x, y), b), And(PriorityAnd(y, x), hot)),
        [FunctionalDependency(a, x, y), *(LoadRule(each, 0, while_working=a) for each in (b, hot))],
        erlang(2, 1),
    ),
}


@pytest.mark.parametrize(("top", "rules", "expected"), CASES.values(), ids=CASES)
def test_meanings(top, rules, expected):
    assert System(top, rules=rules).unreliability(1) == close(expected)


def test_small_chances_keep_their_digits():
    assert System(PriorityAnd(a, b, c)).unreliability(1e-30) == close(1e-90 / 6)


def test_formulas():
    fast, slow = sympy.symbols("fast slow", positive=True)
    first, second = Component("first", rate=fast), Component("second", rate=slow)
    system = System(And(first, second), rules=[FailureSequence(first, second)])
    assert sympy.simplify(system.formula("mttf") - 1 / fast - 1 / slow) == 0
    formula = System(PriorityAnd(a, b)).formula("unreliability")
    assert float(formula.subs(dict.fromkeys(formula.free_symbols, 1))) == close(Q**2 / 2)


class TestOpenOrder:
    system = System(PriorityAnd(x, y), rules=[FunctionalDependency(a, x, y)])

    def test_the_error_carries_both_values(self):
        with pytest.raises(OrderError, match=r"between 0 and 0\.6321206") as caught:
            self.system.unreliability(1)
        assert (caught.value.lower, caught.value.upper) == (0, close(Q))

    def test_the_mttf_too(self):
        with pytest.raises(OrderError) as caught:
            self.system.mttf()
        assert (caught.value.lower, caught.value.upper) == (close(1), math.inf)

    def test_the_life_too(self):
        with pytest.raises(OrderError) as caught:
            self.system.life(0.5)
        assert (caught.value.lower, caught.value.upper) == (close(math.log(2), 1e-9), math.inf)

    def test_there_is_an_answer_where_all_orders_agree(self):
        assert self.system.unreliability(0) == 0

    @pytest.mark.parametrize("question", [lambda s: s.density(1), lambda s: s.formula("mttf")])
    def test_nothing_picks_an_order(self, question):
        with pytest.raises(UnsupportedError, match="order of simultaneous failures"):
            question(self.system)

    def test_the_range_is_that_of_the_system(self):
        system = System(And(self.system.top, b), rules=[FunctionalDependency(a, x, y)])
        assert bounds(system, 1) == [0, close(Q**2)]

    def test_a_race_for_a_spare(self):
        top = And(Spare(Or(a, x), b), Or(Spare(Or(a, y), b), p))
        assert bounds(System(top), 1) == close([erlang(2, 1), (Q + erlang(2, 1)) / 2], rel=1e-9)

    def test_the_worst_order_depends_on_the_time_left(self):
        quick, sharp = Component("quick", rate=1), Component("sharp", Erlang(4, 8))
        first, second = PriorityAnd(x, y), PriorityAnd(y, x)
        top = Or(And(first, quick), And(second, sharp))
        rules = [FunctionalDependency(a, x, y)]
        rules += [LoadRule(each, 0, while_working=a) for each in (quick, sharp)]

        def expected(pick):
            def flow(s):
                return math.exp(s - 2) * pick(-math.expm1(-s), erlang(4, 8 * s))

            crossing = mpmath.findroot(lambda s: -math.expm1(-s) - erlang(4, 8 * s), 0.3)
            return float(mpmath.quad(flow, [0, crossing, 2]))

        found = bounds(System(top, rules=rules), 2)
        assert found == close([expected(min), expected(max)], rel=1e-7)


class TestOtherLaws:
    @pytest.mark.parametrize("t", [1e-12, 0.5, 4])
    @pytest.mark.parametrize("shape", [0.5, 2.5])
    def test_like_units_fail_in_each_order_equally_often(self, shape, t):
        units = Component("unit", Weibull(1, shape)).copies(3)
        fails = -math.expm1(-(t**shape))
        assert System(PriorityAnd(*units)).unreliability(t) == close(fails**3 / 6, rel=1e-8)
        assert System(PriorityOr(*units)).unreliability(t) == close(
            -math.expm1(-3 * t**shape) / 3, rel=1e-8
        )

    def test_unlike_laws(self):
        first, second = Component("w", Weibull(2, 3, 0.25)), Component("l", LogNormal(0, 0.5))
        system = System(PriorityAnd(first, second))
        expected = mpmath.quad(
            lambda s: (
                -mpmath.expm1(-(((s - 0.25) / 2) ** 3)) * mpmath.npdf(mpmath.log(s), 0, 0.5) / s
            ),
            [0.25, 1, 2],
        )
        assert system.unreliability(2) == close(float(expected), rel=1e-8)
        assert "numerical" in system.explain()

    def test_a_module_beside_a_tangle(self):
        worn = Component("worn", Weibull(1, 2))
        system = System(Or(PriorityAnd(a, b), And(a, worn)))
        assert system.unreliability(1) == close(Q * Q + E * Q**2 / 2)


class TestSize:
    def test_like_gates_with_one_spare_are_counted(self):
        gates = [Spare(unit, c) for unit in a.copies(60)]
        system = System(AtLeast(2, *gates))
        # The first failure takes the spare, and from then on sixty units run.
        assert system.mttf() == close(1 / 60 + 1 / 60 + 1 / 59)
        assert "Markov chain of 5 states" in system.explain()

    def test_like_modules_under_one_trigger_are_counted(self):
        modules = Spare(a, b).copies(30)
        rule = FunctionalDependency(c, *(module.parts[0] for module in modules))
        expected = mpmath.quad(lambda s: math.exp(-s) * (erlang(2, 3) + late(s)) ** 30, [0, 3])
        expected += math.exp(-3) * erlang(2, 3) ** 30
        assert System(And(*modules), rules=[rule]).unreliability(3) == close(expected, rel=1e-9)

    def test_like_units_that_share_a_load_are_counted(self):
        units = a.copies(16)
        rules = [LoadRule(u, 1.1, while_failed=v) for u in units for v in units if u is not v]
        system = System(And(*units), rules=rules)
        assert system.mttf() == close(sum(1 / ((16 - down) * 1.1**down) for down in range(16)))
        assert "Markov chain of 17 states" in system.explain()

    def test_a_common_supply_is_conditioned_on(self):
        pairs = And(Or(Spare(a, c), d), Or(Spare(b, c), d)).copies(20, shared=[d])
        alone = System(And(Spare(a, c), Spare(b, c))).unreliability(5)
        system = System(And(*pairs))
        assert system.reliability(5) == close(math.exp(-5) * (1 - alone**20), rel=1e-10)
        assert "conditioning" in system.explain()

    def test_large_modules_under_a_priority_gate_need_no_product(self):
        module = And(*(Component(f"c{index}", rate=1 + index / 10) for index in range(14)))
        fails = System(module).unreliability(2)
        system = System(PriorityAnd(*module.copies(3)))
        assert system.unreliability(2) == close(fails**3 / 6, rel=1e-8)

    def test_like_groups_are_solved_once(self):
        system = System(And(*PriorityAnd(a, b).copies(50)))
        assert len(set(system._solution.laws)) == 1

    @pytest.mark.parametrize("chance", [1, 0.25])
    def test_a_static_dependency_needs_no_chain(self, chance):
        units = [Component(f"c{index}", rate=1 + index / 100) for index in range(200)]
        system = System(And(*units), rules=[FunctionalDependency(a, *units, probability=chance)])
        alone = np.prod([-math.expm1(-each.law.rate) for each in units])
        assert system.unreliability(1) == close(chance * Q + (1 - chance * Q) * alone)
        assert "Markov" not in system.explain()

    def test_depth_needs_no_recursion(self):
        top = a
        for unit in Component("unit", rate=1).copies(1200):
            top = Spare(top, unit)
        assert System(top).mttf() == close(1201)

    def test_a_large_chain_is_refused_with_a_way_forward(self):
        units = [Component(f"c{index}", rate=1 + index) for index in range(40)]
        bank = Spare(*units, dormancy=0.5, name="bank")
        system = System(bank, rules=[LoadRule(units[0], 2, while_failed=a)])
        with pytest.raises(LimitError, match=r'"bank" is too large.*100,000 states.*simulate\('):
            system.unreliability(1)


def late(s):
    """What a trigger at s adds to the chance that a cold pair has failed by t = 3."""
    return math.exp(-s) * (-math.expm1(s - 3) - erlang(2, 3 - s))


def test_a_module_keeps_its_rules_when_it_is_solved_alone():
    worn = Component("worn", Weibull(1, 2))
    tree = Or(PriorityAnd(a, b), And(a, Or(worn, And(x, y))))
    rules = [FunctionalDependency(c, x, y)]
    tested = Component("tested", PeriodicTest(0, 10))
    found = System(Or(tree, tested), rules=rules).unavailability(1)
    assert found == close(Q * (1 - E**2) + E**2 * Q**2 / 2)


def test_a_forbidden_failure_from_the_start_is_refused():
    with pytest.raises(UnsupportedError, match="failed from the start"):
        System(Or(p, q), rules=[MutualExclusion(p, q)]).unreliability()


def test_sets_that_ignore_order():
    model = Model(Or(PriorityAnd(a, b), PriorityOr(c, a)), rules=(FunctionalDependency(d, b),))
    cuts = System(unordered(model)).minimal_cuts()
    assert set(cuts) == {frozenset("c"), frozenset("ab"), frozenset("ad")}
    with pytest.raises(UnsupportedError, match='compete for component "c"'):
        unordered(Model(Or(Spare(a, c), Spare(b, c))))
