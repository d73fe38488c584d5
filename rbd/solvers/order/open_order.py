"""The answers of a group in which the order of simultaneous failures changes the law."""

from typing import NoReturn

import numpy as np

from rbd.laws.chance import Array, Chance
from rbd.solvers.order.decisions import Decisions
from rbd.solvers.order.ties import OrderError, agreed, pessimism


class OpenOrder:
    """Gives a value where every order agrees on it, or where `pessimism` asks for an extreme."""

    def __init__(self, decisions: Decisions, title: str) -> None:
        from rbd.solvers.order.extremes import Extreme

        self._decisions, self._title = decisions, title
        self._curves = [Extreme(decisions, is_worst) for is_worst in (False, True)]

    def chance(self, times: Array) -> Chance:
        if (is_worst := pessimism.get()) is not None:
            return self._curves[is_worst].at(times)
        best, worst = (curve.at(times) for curve in self._curves)
        fails = agreed(
            best.fails.squeeze(), worst.fails.squeeze(), "its unreliability", self._title
        )
        works = agreed(best.works.squeeze(), worst.works.squeeze(), "its reliability", self._title)
        return Chance(np.atleast_1d(works), np.atleast_1d(fails))

    def mttf(self) -> float:
        if (is_worst := pessimism.get()) is not None:
            return self._decisions.mttf(is_worst)
        best, worst = map(self._decisions.mttf, (False, True))
        return float(agreed(best, worst, "its mttf", self._title))

    def refuse(self, measure: str) -> NoReturn:
        raise OrderError(
            f"the order of simultaneous failures in {self._title} changes its {measure}, which has "
            "no least and greatest value; ask for the unreliability"
        )
