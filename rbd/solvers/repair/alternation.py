"""Up times and repairs that take turns, whose long run needs only their means."""

from functools import cached_property

import numpy as np

from rbd.errors import LimitError, UnsupportedError
from rbd.laws.chance import Array
from rbd.laws.exponential import Exponential
from rbd.laws.fixed import Fixed
from rbd.model.component import Component
from rbd.model.model import Model
from rbd.reduction.repair import series_terms
from rbd.solvers.doubts import WORST_ERROR, doubt
from rbd.solvers.repair.cycles import TOLERANCE, UNSEEN, Cycles, Turn
from rbd.solvers.repair.laws import Availability


class Alternation(Availability):
    """A component that is repaired on its own, or a series that stops for each repair."""

    def __init__(self, model: Model, title: str) -> None:
        super().__init__(model, title)
        #: The life and the repair of each component.
        self.turns = [(c._life, c.repair) for c in model.components if c._life and c.repair]
        #: The greatest estimated error of the renewal equation's answers so far.
        self._worst = 0.0

    @staticmethod
    def describes(model: Model) -> bool:
        components = model.components
        return (
            (model.stop_when_down or len(components) == 1)
            and not model.rules
            and set(series_terms(model.top)) == set(components)
            and all(each.law and each.law._timed and each.repair for each in components)
        )

    @property
    def _method(self) -> str:  # type: ignore[override]
        if self.chains.order:
            return self.chains.method()
        if self._worst:
            return "renewal equation"
        if self.turns[1:]:
            kind = "Markov chain" if self.chains.is_exact else "phase-type Markov chain"
            return f"closed form in the long run, {kind} at a time"
        return (
            ""
            if self.chains.is_exact
            else "closed form in the long run, renewal equation at a time"
        )

    @property
    def _error(self) -> float:  # type: ignore[override]
        return max(self.chains.error, self._worst)

    @cached_property
    def _cycles(self) -> Cycles:
        return Cycles(*map(Turn, self.turns[0]))

    @cached_property
    def _means(self) -> Array | None:
        """Of each life and repair; None where the turns may come to an end."""
        means = np.array([[law._mttf() for law in turn] for turn in self.turns])
        if ((means > 0) & np.isfinite(means)).all():
            return means
        if not self.chains.is_exact:
            raise UnsupportedError(
                f"a life or a repair in {self.chains.title} has no finite mean, which the long "
                "run needs; give a time"
            )
        return None

    def _long_run(self) -> Array:
        if self._means is None:
            return super()._long_run()
        lives, repairs = self._means.T
        down = (repairs / lives).sum()
        return np.asarray(np.array([[1], [down], [(1 / lives).sum()]]) / (1 + down))

    def _transient(self, times: Array, rows: slice) -> Array:
        (life, repair), *others = self.turns
        if not (others or self.chains.is_exact):
            return self._renewed(times, rows)
        if others or not (isinstance(life, Exponential) and isinstance(repair, Exponential)):
            return super()._transient(times, rows)
        if not life.rate:
            return np.outer([1, 0, 0], np.ones(len(times)))[rows]
        total = life.rate + repair.rate
        with np.errstate(over="ignore"):
            up = (repair.rate + life.rate * np.exp(-total * times)) / total
            down = life.rate / total * -np.expm1(-total * times)
        return np.array([up, down, life.rate * up])[rows]

    def _renewed(self, times: Array, rows: slice) -> Array:
        with self.chains.named():
            value, error = (each[rows] for each in self._cycles.at(times))
            lost = (error > 1e-4 * value) & (error < self._cycles.unseen[rows])
            worst = float((error / np.maximum(value, 1e-300))[~lost].max(initial=TOLERANCE))
            if not worst <= WORST_ERROR:
                raise LimitError(f"its renewal equation has not settled to {WORST_ERROR:.0%}")
        if lost.any():
            # With no name, so that a thousand components give one warning.
            doubt(
                "a repaired component's chance or frequency is all but 0 at some of these times; "
                f"its error there is absolute, up to {UNSEEN:g}, and may exceed the value"
            )
        self._worst = max(self._worst, worst)
        return value

    def _readiness(self, times: Array) -> Array:
        """While the series is up, each life is one of an endless row, apart from the others."""
        if self._means is None:
            return super()._readiness(times)
        ready = np.full(len(times), self._long_run()[0, 0])
        for life, _ in self.turns:
            is_ageless = isinstance(life, Exponential)
            ready *= life._chance(times).works if is_ageless else Turn(life).remaining(times)
        return ready

    def _down_for_ever(self) -> float:
        return super()._down_for_ever() if self._means is None else 0.0

    def _landmarks(self) -> list[float]:
        return [time for turn in self.turns for law in turn for time in law._landmarks()]


class SingleRepair(Availability):
    """A component that may be down at the start, is repaired once, and never fails again."""

    def __init__(self, model: Model, title: str) -> None:
        super().__init__(model, title)
        (component,) = model.components
        assert component.law and component.repair
        self._start, self._repair = component.law, component.repair

    @staticmethod
    def describes(model: Model) -> bool:
        top = model.top
        return isinstance(top, Component) and isinstance(top.law, Fixed) and not model.rules

    @property
    def _method(self) -> str:  # type: ignore[override]
        return self._repair._method

    @property
    def _error(self) -> float:  # type: ignore[override]
        return self._repair._error

    def _readings(self, times: Array, rows: slice) -> Array:
        (works, fails), (going, over) = self._start._chance(times), self._repair._chance(times)
        return np.array([works + fails * over, fails * going, np.zeros(len(times))])[rows]

    def _down_for_ever(self) -> float:
        return float(self._chance(np.array([np.inf])).fails[0])

    def _readiness(self, times: Array) -> Array:
        return self._chance(np.full(len(times), np.inf)).works
