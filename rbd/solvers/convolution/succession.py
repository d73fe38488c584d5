"""One running unit and the spares that follow it: any laws, any dormancy, any switch.

The solver follows the moment at which the units so far are used up. The next spare is either dead
by then, and the need passes on at once, or it runs on from the age that it has reached. Every
term is a sum of products of probabilities and densities, so tiny results keep their digits.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from rbd.budget import OutOfTime
from rbd.errors import LimitError
from rbd.laws.chance import Array, Chance
from rbd.laws.law import Law
from rbd.laws.parameters import Value, complement
from rbd.solvers.convolution.group import GroupLaw, at_the_ends, gained
from rbd.solvers.convolution.integral import over_switch_times
from rbd.solvers.convolution.table import Table
from rbd.solvers.convolution.tabulation import seeds_around, tabulate
from rbd.solvers.convolution.units import Spare, misfit, table_of

#: Two chances of one law that are closer in time than this share are not subtracted.
_BRIEF = 1e-5
_MOST_SEEDS = 60


class _Need(NamedTuple):
    """When the next spare is needed, with every switch-over so far passed by chance.

    A switch component is left out: it has served all the switch-overs if it serves the last.
    """

    at_start: float
    later: Table


class _Ending(NamedTuple):
    """When the group fails."""

    at_start: float
    later: Table
    never: float
    #: The spares that have a chance to run.
    used: list[Spare]
    error: float


class Succession(GroupLaw):
    """`switch` is the chance that a switch-over succeeds, or the law of a component."""

    _method = "numerical convolution"

    def __init__(self, title: str, first: Law, spares: Sequence[Spare], switch: Value) -> None:
        self._first, self._spares = first, spares
        self._switch: Law | None = switch if isinstance(switch, Law) else None
        self._success = 1.0 if self._switch else switch
        laws = [first, *(spare.law for spare in spares), *filter(None, [self._switch])]
        speeds = [speed for spare in spares for _, speed in spare.speeds]
        super().__init__(title, laws, [self._success, *speeds])

    @cached_property
    def _ending(self) -> _Ending:
        try:
            return _ending(self._first, tuple(self._spares), self._success, self._switch)
        except OutOfTime:
            raise
        except LimitError as error:
            raise LimitError(
                f"{self._title} cannot be integrated: {error}; try "
                'simulate("unreliability", t, runs=100000, seed=1)'
            ) from None

    @property
    def _table(self) -> Table:
        return self._ending.later

    def _estimated_error(self) -> float:
        return self._ending.error

    def _chance(self, times: Array) -> Chance:
        before, after = self._table.split(times)
        after[times > self._table.horizon] = 0
        fails, works = self._ending.at_start + before, self._ending.never + after
        # The smaller side has the digits, and the larger then makes the sum exactly 1.
        is_early = fails < works
        return Chance(np.where(is_early, 1 - fails, works), np.where(is_early, fails, 1 - works))

    def _density(self, times: Array) -> Array:
        return np.where(times > self._table.horizon, 0, self._table.density(times))

    def _landmarks(self) -> list[float]:
        return sorted({*self._table.peaks.tolist(), *self._table.breaks.tolist()})

    def _mttf(self) -> float:
        # No table can tell a tail that just has no mean from one that just has.
        return math.inf if math.inf in (law._mttf() for law in self._runners) else super()._mttf()

    def _std(self) -> float:
        return math.inf if math.inf in (law._std() for law in self._runners) else super()._std()

    @property
    def _runners(self) -> set[Law]:
        return {self._first, *(spare.law for spare in self._ending.used)}


@lru_cache(maxsize=64)
def _ending(first: Law, spares: tuple[Spare, ...], success: float, switch: Law | None) -> _Ending:
    """Kept, since the copies of a group ask the same question."""
    start, end = at_the_ends(first)
    needs = [_Need(start.fails[0], table_of(first))]
    for spare in spares:
        needs.append(_next_need(needs[-1], spare, success))
    steps = list(zip(needs, spares, strict=False))
    miss = complement(success)
    ready, stuck = np.ravel(switch._chance(np.zeros(1))) if switch else (1.0, 0.0)

    at_start = ready * needs[-1].at_start + stuck * needs[0].at_start
    never, used = end.works[0], []
    for need, spare in steps:
        alive, lasting = (chance.works[0] for chance in at_the_ends(spare.law))
        at_start += miss * need.at_start * alive
        if success * alive * ready * (need.at_start + need.later.mass) > 0:
            used.append(spare)
        if lasting:
            never += success * lasting * (need.at_start * ready + _served(need.later, switch))

    def flow(times: Array) -> tuple[Array, Array]:
        values, errors = needs[-1].later.flow(times), np.zeros(len(times))
        if switch is None:
            for need, spare in steps:
                values += miss * need.later.flow(times) * spare.chance(times).works
            return values, errors
        works, fails = switch._chance(times)
        values = values * works + needs[0].later.flow(times) * fails
        for need, spare in steps:
            lost, error = _run_out(need, spare, times, switch)
            values, errors = values + lost, errors + error
        return values, errors

    tables = [need.later for need in needs]
    later = tables[-1]
    if switch or miss:
        marks = [np.r_[each.peaks, each.breaks] for each in tables]
        later = tabulate(flow, _seeds(np.concatenate(marks), tables))
    inputs = [table_of(law) for spare in spares for law, _ in spare.speeds]
    error = sum(table.error for table in [*inputs, *{*tables, later}])
    error += sum(law._error for law in [first, switch, *(spare.law for spare in spares)] if law)
    error += misfit(later, 1 - at_start - never, 1e-15 + (error + 1e-12) * (never - end.works[0]))
    return _Ending(at_start, later, never, used, error)


@lru_cache(maxsize=256)
def _next_need(need: _Need, spare: Spare, success: float) -> _Need:
    """Kept, since a sliding group asks about each shorter stock of its spares too."""

    def flow(times: Array) -> tuple[Array, Array]:
        values, errors = _run_out(need, spare, times)
        skipped = need.later.flow(times) * spare.chance(times).fails
        return skipped + success * values, success * errors

    earlier, clocks = need.later, spare.clocks()
    marks = [earlier.peaks, earlier.breaks]
    for table, speed, _ in clocks:
        for waits, ages in [(earlier.peaks, table.peaks), (earlier.breaks, table.breaks)]:
            marks += [
                np.add.outer((1 - speed) * waits, ages).ravel(),
                ages[: int(need.at_start > 0)],
            ]
    later = tabulate(flow, _seeds(np.concatenate(marks), [earlier, *(each[0] for each in clocks)]))
    return _Need(need.at_start * spare.chance(np.zeros(1)).fails[0], later)


def _run_out(
    need: _Need, spare: Spare, times: Array, switch: Law | None = None
) -> tuple[Array, Array]:
    """The flow of the spare's failures while it runs, and the error of that.

    With `switch`, only those count at which the switch has failed since it brought the spare in.
    """
    factors: list[Callable[[Array, Array], Array]] = [spare.flow]
    clocks = [(need.later, 1.0, 0.0), *spare.clocks()]
    if switch:
        factors.append(lambda waits, runs: _fails_during(switch, waits, runs))
        clocks.append((table_of(switch), 1.0, 0.0))
    values, errors = over_switch_times(
        lambda waits, runs: [need.later.flow(waits), *(each(waits, runs) for each in factors)],
        clocks,
        times,
    )
    if need.at_start:
        at_once = np.prod([each(np.zeros(len(times)), times) for each in factors], axis=0)
        values += need.at_start * at_once
    return values, errors


def _fails_during(law: Law, waits: Array, runs: Array) -> Array:
    starts, spans = waits.ravel(), runs.ravel()
    with np.errstate(over="ignore"):
        chances = gained(law._chance(starts), law._chance(starts + spans))
    brief = spans < _BRIEF * starts
    middles = starts[brief] + spans[brief] / 2
    chances[brief] = table_of(law).flow(middles) * (spans[brief] / middles)
    return chances.reshape(waits.shape)


def _served(later: Table, switch: Law | None) -> float:
    """The chance that the need arises after t = 0, and finds the switch working."""
    if switch is None:
        return later.mass

    def flow(times: Array) -> tuple[Array, Array]:
        return later.flow(times) * switch._chance(times).works, np.zeros(len(times))

    return tabulate(flow, later.edges).mass


def _seeds(marks: Array, tables: list[Table]) -> Array:
    """Where to look first for the sum of lives with these tables."""
    marks = np.unique(marks)
    tables = [table for table in tables if table.mass] or tables
    return seeds_around(
        np.concatenate([marks[:: 1 + len(marks) // _MOST_SEEDS], *(x.slivers for x in tables)]),
        min(table.edges[0] for table in tables),
        sum(table.edges[-1] for table in tables),
    )
