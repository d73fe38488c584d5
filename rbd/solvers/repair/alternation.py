"""Up times and repairs that take turns, whose long run needs only their means."""

from functools import cached_property

import numpy as np

from rbd.errors import UnsupportedError
from rbd.laws.chance import Array
from rbd.laws.exponential import Exponential
from rbd.model.model import Model
from rbd.reduction.repair import series_terms
from rbd.solvers.repair.laws import Availability


class Alternation(Availability):
    """A component that is repaired on its own, or a series that stops for each repair."""

    def __init__(self, model: Model, title: str) -> None:
        super().__init__(model, title)
        #: The life and the repair of each component.
        self.turns = [(c._life, c.repair) for c in model.components if c._life and c.repair]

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
        if not self.chains.is_exact:
            return "closed form in the long run, phase-type Markov chain at a time"
        return "closed form in the long run, Markov chain at a time" if self.turns[1:] else ""

    @property
    def _error(self) -> float:  # type: ignore[override]
        return self.chains.error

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
        if others or not (isinstance(life, Exponential) and isinstance(repair, Exponential)):
            return super()._transient(times, rows)
        if not life.rate:
            return np.outer([1, 0, 0], np.ones(len(times)))[rows]
        total = life.rate + repair.rate
        with np.errstate(over="ignore"):
            up = (repair.rate + life.rate * np.exp(-total * times)) / total
            down = life.rate / total * -np.expm1(-total * times)
        return np.array([up, down, life.rate * up])[rows]

    def _down_for_ever(self) -> float:
        return super()._down_for_ever() if self._means is None else 0.0

    def _landmarks(self) -> list[float]:
        return [time for turn in self.turns for law in turn for time in law._landmarks()]
