"""A fixed share of another law's probability, as common-cause factors define their events."""

from typing import Any

import numpy as np

from rbd.errors import UnsupportedError
from rbd.laws.chance import Array, Chance
from rbd.laws.law import Law
from rbd.laws.parameters import Value, complement, exact, probability


class Share(Law):
    """Q(t) = share · law.Q(t).

    It stops short of 1 although the member that it describes is sure to fail in the end. So it
    refuses an infinite time, and with that every measure which rests on the far tail.
    """

    def __init__(self, law: Law, share: Value) -> None:
        self.law = law
        self.share = probability(share, "share")
        self._parameters = {"law": law, "share": share}
        self._timed, self._monotone = law._timed, law._monotone
        self._method, self._error = law._method, law._error

    def _chance(self, times: Array) -> Chance:
        if self._timed and self._monotone and np.isinf(times).any():
            raise no_long_run()
        works, fails = self.law._chance(times)
        return Chance(works + complement(self.share) * fails, self.share * fails)

    def _density(self, times: Array) -> Array:
        return self.share * self.law._density(times) if self.share else np.zeros(times.shape)

    def _inverse(self, fails: Array, works: Array) -> Array:
        times = np.where(fails > 0, np.inf, 0.0)
        reached = fails < self.share
        within = fails[reached]
        times[reached] = self.law._inverse(within / self.share, (self.share - within) / self.share)
        return times

    def _landmarks(self) -> list[float]:
        return self.law._landmarks()

    def _formula(self, t: Any) -> Any:
        return 1 - exact(self._parameters["share"]) * (1 - self.law._formula(t))

    def _mttf(self) -> float:
        raise no_long_run()

    def _symbols(self) -> set[Any]:
        return self.law._symbols() | super()._symbols()


def no_long_run() -> UnsupportedError:
    return UnsupportedError(
        "common-cause factors split the probability of failing within a mission, so they give no "
        "mean life or long run; ask at a given time, or make the common cause a component of its "
        "own, in series"
    )
