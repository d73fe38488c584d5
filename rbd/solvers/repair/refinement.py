"""Fit laws with more and more phases until an answer settles, and say how far it has."""

import math
from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from rbd.budget import OutOfTime
from rbd.errors import LimitError, UnsupportedError
from rbd.laws.chance import Array
from rbd.laws.phases import Phases, fitter_of
from rbd.model.part import walk
from rbd.solvers.repair.clocks import Clocks
from rbd.solvers.repair.generator import Graph
from rbd.solvers.repair.layout import Layout

Answer = TypeVar("Answer")

TOLERANCE = 2e-4
#: Beyond this order fits take seconds, and the tolerance grows with their cost.
_CHEAP_ORDER = 11
_ORDERS = (1, 2, 3, 4, 6, 8, 11, 15, 20, 28, 40)
#: No chain is begun that promises more states than this, or than the second if within 1 %.
_STATES = 50_000, 12_000
#: What rough solutions of a chain can promise at best.
_LEAST_ERROR = 1e-6
#: A fit that is off by more than this, in the logarithm, has nothing to do with its law.
_LOST = 0.5


class Settled(NamedTuple, Generic[Answer]):
    answer: Answer
    order: int
    #: The estimated relative error of each row of the numbers.
    errors: Array


class Ages:
    """The ages at which each fitted law has to be right."""

    def __init__(self, layout: Layout, clocks: Clocks) -> None:
        self._fitters, self._uneven, self._is_repair = [], [], []
        uneven = set(walk([*layout.gates, *(rule.part for rule in layout.loads)]))
        for law, users in clocks.fitted.values():
            try:
                self._fitters.append(fitter_of(law))
            except UnsupportedError as error:
                raise UnsupportedError(f"the law of {users[0][0]._title}: {error}") from None
            self._is_repair.append(users[0][1])
            self._uneven.append(not uneven.isdisjoint(each for each, _ in users))
        self.is_life = ~np.array(self._is_repair, bool)

        def typical(repairs: bool) -> list[float]:
            laws = (each.repair if repairs else each._life for each in layout.components)
            return [float(law.life(0.5)) for law in laws if law is not None and law._timed]

        self._lives, self._repairs = typical(repairs=False), typical(repairs=True)
        self._repairs += [1 / float(r) for each in layout.chains for *_, r in each.transitions if r]
        self.landmarks = [time for time in self._lives + self._repairs if 0 < time < math.inf]
        dormancies = [each.dormancy for each in (*layout.gates, *layout.components)]
        factors = [rule.factor for rule in layout.loads]
        self._slowest = min([1, *(speed for speed in dormancies + factors if speed)])
        boosts = dict.fromkeys(layout.model.parts, 1.0)
        for rule in layout.loads:
            for part in walk([rule.part]):
                boosts[part] *= max(1, rule.factor)
        self._fastest = max(boosts.values())

    @property
    def have_spreads(self) -> bool:
        """Whether the fits reach far enough for the second moment of every law."""
        return all(fitter.has_spread for fitter in self._fitters)

    def fits(self, order: int, end: float) -> list[Phases]:
        """For questions about times from a quarter of `end` up to it."""
        fits = []
        for fitter, uneven, is_repair in zip(
            self._fitters, self._uneven, self._is_repair, strict=True
        ):
            youngest = min(end / 4, fitter.median if is_repair else min(self._lives))
            if uneven and not is_repair:
                # A spare may have to last no longer than the repair of what it stands in for.
                youngest = min([youngest * self._slowest, *self._repairs])
            fits.append(fitter.fit(order, youngest, end * (1 if is_repair else self._fastest)))
        return fits


def refine(
    ages: Ages,
    end: float,
    graph: Callable[[int], Graph],
    solve: Callable[[tuple[float, ...], int], Answer],
    question: Callable[[Answer], tuple[Array, Array]],
) -> Settled[Answer]:
    """`question` gives rows of numbers, and the sizes below which their errors are absolute.

    The error is twice the last change. Since two answers may agree by chance, the change before,
    shrunk as the fits have improved, counts instead where it is greater.
    """
    best: Settled[Answer] | None = None
    values = change = np.empty(0)
    misfits, drift = np.array([math.inf]), np.zeros(1)
    sizes: list[tuple[int, int]] = []
    for order in _ORDERS:
        if best and _promised(sizes, order) > _STATES[bool(best.errors[:2].max() < 0.01)]:
            break
        try:
            sizes.append((order, len(graph(order).states)))
            if order == 1:
                continue
            fits = ages.fits(order, end)
            answer = solve(tuple(rate for fit in fits for rate in fit.onward + fit.out), order)
            before, (values, floors) = values, question(answer)
        except OutOfTime:
            raise
        except LimitError:
            if best is None:
                raise
            break
        earlier, misfits = misfits, np.array([fit.misfit for fit in fits])
        worse, misfit = earlier.max(), misfits.max()
        errors = np.full(len(values), math.inf)
        if before.size:
            with np.errstate(invalid="ignore"):
                gaps = np.where(values == before, 0, abs(values - before))
                sizes_now = np.maximum(np.minimum(values, before), floors + 1e-290)
                latest = np.nan_to_num(gaps / sizes_now, nan=math.inf).max(axis=1)
            gain = min(misfit / worse, 0.8) if worse else 0
            errors = latest * max(1, gain / (1 - gain))
            errors = 2 * np.maximum(errors, change * gain if change.size else misfit)
            # A fit that is stuck leaves the answer still, and wrong, unless only means count.
            # Even a faint response is then added up, over all the orders that gained nothing.
            stuck = misfits[misfits > 0.7 * earlier].max(initial=0)
            drift = drift + latest if stuck else np.zeros(1)
            errors = np.maximum(errors, 2 * np.where(latest > 1e-3 * stuck, stuck, 0))
            errors = np.maximum(errors, 2 * np.minimum(drift, stuck))
            if end < math.inf:
                # Up to a time, more than its mean counts of a life, so one that the fit has lost
                # cannot be excused by a still answer.
                lost = misfits[ages.is_life & (misfits > _LOST)]
                errors = np.maximum(errors, lost.max(initial=0))
            change = latest
        best = Settled(answer, order, np.maximum(errors, _LEAST_ERROR))
        # A rate of failure, in the third row, settles later and is not waited for.
        if max(*errors[:2], *errors[3:], 0) < TOLERANCE * max(1, order / _CHEAP_ORDER) ** 3:
            break
    assert best is not None
    return best


def _promised(sizes: list[tuple[int, int]], order: int) -> float:
    """The states of the next chain, which grow like a power of the order."""
    (low, small), (high, large) = sizes[-2:]
    return float(large * (order / high) ** (math.log(large / small) / math.log(high / low)))
