"""Solved chains as laws, so that the static structure around them sees plain leaves."""

import math
from abc import abstractmethod
from functools import cached_property
from typing import Any

import numpy as np

from rbd.errors import LimitError, UnsupportedError
from rbd.laws.chance import Array, Chance
from rbd.laws.law import Law
from rbd.laws.moments import standard_deviation
from rbd.model.model import Model
from rbd.model.part import Part
from rbd.reduction.groups import rules_of
from rbd.solvers.doubts import probing
from rbd.solvers.markov.evolution import Evolution
from rbd.solvers.repair.chains import FLOW, TAIL, UP, Chains, Solved
from rbd.solvers.repair.generator import Span
from rbd.solvers.repair.refinement import Settled

_FLOW = slice(FLOW, FLOW + 1)


def ageing_law(group: Part, model: Model, title: str) -> Law:
    """The time to failure of one of the model's groups, whatever its laws and load rules."""
    return FirstFailure(
        Model(group, rules=rules_of(group, model), mission_time=model.mission_time), title
    )


class GeneratedLaw(Law):
    """The work is left to the first question. Errors are those of the answers given so far."""

    def __init__(self, chains: Chains) -> None:
        self.chains = chains

    @abstractmethod
    def _sample(self) -> None:
        """Answer a typical question."""

    def _sampled(self) -> Chains:
        chains = self.chains
        if not (chains.symbols or chains.is_exact or chains.order):
            with probing():
                if time := chains.model.mission_time:
                    self._chance(np.array([float(time)]))
                else:
                    self._sample()
        return chains

    @property
    def _method(self) -> str:  # type: ignore[override]
        return self._sampled().method()

    @property
    def _error(self) -> float:  # type: ignore[override]
        return self._sampled().error

    def _chance(self, times: Array) -> Chance:
        return Chance(*np.minimum(self.chains.at(times), 1))

    def _density(self, times: Array) -> Array:
        return np.asarray(self.chains.at(times, _FLOW)[0])

    def _landmarks(self) -> list[float]:
        chains = self.chains
        with chains.named():
            if not chains.is_exact:
                return sorted(chains.ages.landmarks)
            process = chains.solved().process
            rates = process.leaving[process.leaving > 0]
            times = {1 / rates.max(), 1 / rates.min(), process.stays.sum()} if rates.size else set()
        return sorted(float(time) for time in times if 0 < time < math.inf)

    def _symbols(self) -> set[Any]:
        return set(self.chains.symbols)

    def __repr__(self) -> str:
        return f"<law of {self.chains.title}>"


class FirstFailure(GeneratedLaw):
    """The time to the first failure of a model, while its parts are being repaired."""

    def __init__(self, model: Model, title: str) -> None:
        super().__init__(Chains(model, title, Span.FIRST_FAILURE))

    def _sample(self) -> None:
        self._mttf()

    def _lifelong(self) -> Solved:
        return self.chains.settle("life", lambda solved: _ending(solved)[1:]).answer

    def _mttf(self) -> float:
        solved = self._lifelong()
        with self.chains.named():
            works, _, duration = _ending(solved)
        lasting = (solved.process.recurrent & ~solved.failed).any()
        return math.inf if works or (lasting and self.chains.is_exact) else float(duration)

    def _inverse(self, fails: Array, works: Array) -> Array:
        with probing():
            times = super()._inverse(fails, works)
        self._chance(times[np.isfinite(times)])
        return times

    def _whole_life(self) -> Law:
        """The same law from one fit for all times, which is what its moments need."""
        return self if self.chains.is_exact else _WholeLife(self)

    def _require_spread(self) -> None:
        with self.chains.named("ask for the times of given reliabilities instead"):
            if not (self.chains.is_exact or self.chains.ages.have_spreads):
                raise LimitError("its spread lies in a tail that is too long for phases")

    def _std(self) -> float:
        self._require_spread()
        return standard_deviation(self._whole_life())

    def _formula(self, t: Any) -> Any:
        from rbd.solvers.repair.symbolic import reliability_of

        return reliability_of(self.chains, t)

    def _mttf_formula(self) -> Any:
        from rbd.solvers.repair.symbolic import mttf_of

        return mttf_of(self.chains)


def _ending(solved: Solved) -> Array:
    """The chances of lasting for ever and of failing, and the mean time until that is decided."""
    limit = solved.process.long_run
    return np.array([limit @ ~solved.failed, limit @ solved.failed, solved.process.stays.sum()])


class _WholeLife(FirstFailure):
    def __init__(self, law: FirstFailure) -> None:
        self.chains = law.chains

    @cached_property
    def _settled(self) -> Settled[Solved]:
        """The mean alone may settle long before the shape of the curve does."""
        times = self._lifelong().process.stays.sum() * np.geomspace(1 / 16, 4, 13)
        return self.chains.settle(
            "curve", lambda each: np.append(each.evolution.at(times)[UP] + 0.1, _ending(each)[2])
        )

    @property
    def _error(self) -> float:  # type: ignore[override]
        return float(self._settled.errors.max())

    def _readings(self, times: Array) -> Array:
        solved = self._settled.answer
        with self.chains.named():
            # No chance is left in a chain after thousands of times its mean duration.
            over = times > 5000 * solved.process.stays.sum()
            return solved.evolution.at(np.where(over, np.inf, times))

    def _chance(self, times: Array) -> Chance:
        return Chance(*np.minimum(self._readings(times)[:2], 1))

    def _density(self, times: Array) -> Array:
        return np.asarray(self._readings(times)[FLOW])


class Availability(GeneratedLaw):
    """Whether a repaired part is up at t. Its "density" is the frequency of its failures."""

    _monotone = False

    def __init__(self, model: Model, title: str) -> None:
        super().__init__(Chains(model, title, Span.ENDLESS))

    def _sample(self) -> None:
        self._chance(np.array([np.inf]))

    def _lifelong(self) -> Solved:
        return self.chains.settle(
            "long run", lambda each: each.evolution.at(np.array([np.inf]))[:, 0]
        ).answer

    def _long_run(self) -> Array:
        solved = self._lifelong()
        with self.chains.named():
            return solved.evolution.at(np.array([np.inf]))

    def _readings(self, times: Array, rows: slice) -> Array:
        values = np.empty((3, len(times)))[rows]
        endless = np.isinf(times)
        if endless.any():
            values[:, endless] = self._long_run()[rows]
        if not endless.all():
            values[:, ~endless] = self._transient(times[~endless], rows)
        return values

    def _transient(self, times: Array, rows: slice) -> Array:
        return self.chains.at(times, rows)

    def _chance(self, times: Array) -> Chance:
        return Chance(*np.minimum(self._readings(times, slice(2)), 1))

    def _density(self, times: Array) -> Array:
        return np.asarray(self._readings(times, _FLOW)[0])

    def _down_for_ever(self) -> float:
        """The chance that in the end no repair brings it back."""
        process, failed, _ = self._lifelong()
        return float(process.long_run @ ~np.isin(process.classes, process.classes[~failed]))

    def _readiness(self, times: Array) -> Array:
        """The chance of being up in the long run, and staying up for each of the times."""

        def lasting(solved: Solved) -> Array:
            process = solved.process.stopped(solved.failed, solved.process.long_run)
            up = 1.0 * ~solved.failed[None]
            return np.asarray(Evolution(process, up, not self.chains.is_exact).at(times)[0])

        settled = self.chains.settle(times.tobytes(), lambda each: np.maximum(lasting(each), TAIL))
        with self.chains.named():
            found = np.minimum(lasting(settled.answer), 1)
        errors = settled.errors.max() * np.maximum(1, 2 * TAIL / found.clip(1e-300))
        self.chains.account_for("the readiness of {}", times, errors)
        return found

    def _formula(self, t: Any) -> Any:
        raise UnsupportedError(f"{self.chains.title} is repaired, and has no formula in time")
