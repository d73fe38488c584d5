"""For each measure: which histories to run, whether to bias them, and how to read their sums."""

import math
from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from rbd.errors import LimitError, UnsupportedError
from rbd.laws.chance import Array
from rbd.solvers.simulation import horizons
from rbd.solvers.simulation.biasing import biasing_for, can_bias
from rbd.solvers.simulation.codes import Score
from rbd.solvers.simulation.intervals import (
    Interval,
    effective_hits,
    mean,
    ratio,
    share,
    time_share,
)
from rbd.solvers.simulation.program import Program
from rbd.solvers.simulation.sampling import Effort, pilot, sampled
from rbd.solvers.simulation.study import NOTHING, Endless, Study, Sums, Tally

#: By time, by cause, or under None where there is one value.
Intervals: TypeAlias = dict[Hashable, Interval]

# Failure counts as rare where no more than this share of the pilot's histories meet it.
_RARE = 0.004
# With fewer, the scatter of weighted scores says too little about their mean.
_TRUSTED_HITS = 10
# Lives of more events than this are better cut into cycles.
_LONG_LIFE = 1000
_LONGER = 4
_PER_FAILURE = ("mttr", "mtbf", "failure_frequency")
_ENDLESS = Interval(math.inf, math.inf, math.inf)


class Finding(NamedTuple):
    intervals: Intervals
    methods: list[str]
    runs: int = 0
    events: int = 0
    ties: int = 0
    #: The relative error that a precision is held against.
    error: float = 0.0


def joined(findings: list[Finding]) -> Finding:
    return Finding(
        {key: interval for each in findings for key, interval in each.intervals.items()},
        list(dict.fromkeys(method for each in findings for method in each.methods)),
        max((each.runs for each in findings), default=0),
        sum(each.events for each in findings),
        sum(each.ties for each in findings),
        max((each.error for each in findings), default=0.0),
    )


def chances(program: Program, effort: Effort, score: Score, times: Array) -> Finding:
    """The chance of a FAILURE by each of the rising times, or of being down (STATE) at them.

    Times at which it is rare are each biased in a run of their own.
    """

    def at(some: Array, biased: bool) -> Finding:
        def read(tally: Tally) -> Intervals:
            found = [_chance(sums, tally, biased) for sums in tally.scores]
            return dict(zip(some.tolist(), found, strict=False))

        return _found(Study(program, score, some), effort, biased, read)

    trial = pilot(Study(program, score, times), effort.seed)
    hits = np.array([sums.total for sums in trial.scores[: len(times)]]) / trial.runs
    known = (times == 0) & horizons.starts_alike(program)
    rare = (hits <= _RARE) & can_bias(program) & ~known
    findings = []
    for index in np.flatnonzero(rare).tolist():
        finding = at(times[[index]], True)
        (found,) = finding.intervals.values()
        plain = max(
            share(trial.scores[index].total, trial.runs).upper, share(0, finding.runs).upper
        )
        # Few outages are aimed well at one instant, and then plain histories say more.
        if score == Score.STATE and found.error > 1 and found.upper > plain:
            rare[index] = False
        else:
            findings.append(finding)
    if not (rare | known).all():
        findings.insert(0, at(times[~(rare | known)], False))
    if known.any():
        value = float(hits[0])
        method = [] if findings else ["nothing is left to chance at time 0"]
        findings.append(Finding({0.0: Interval(value, value, value)}, method))
    return joined(findings)


def causes(program: Program, effort: Effort, time: float) -> Finding:
    """By the leaves that are down at the first failure. Under None: a cause that was not seen."""
    study = Study(program, Score.CAUSES, np.array([time]))
    biased = _is_rare(study, effort)

    def read(tally: Tally) -> Intervals:
        each_cause = [(None, NOTHING), *tally.causes.items()]
        return {cause: _chance(sums, tally, biased) for cause, sums in each_cause}

    def error(tally: Tally) -> float:
        likeliest = max(tally.causes.values(), default=NOTHING)
        return _chance(likeliest, tally, biased).error

    return _found(study, effort, biased, read, error=error)


def mean_life(program: Program, effort: Effort) -> Finding:
    if horizons.may_never_fail(program):
        return Finding({None: _ENDLESS}, ["the system outlives every part that is sure to fail"])
    study = Study(program, Score.LIFE, np.array([math.inf]))
    if horizons.regenerates(program) and _has_long_lives(study, effort):

        def per_failure(tally: Tally) -> Intervals:
            failures, lengths = tally.scores
            return {None: _per_failure(lengths, failures, tally.cross, tally)}

        cycles = replace(study, score=Score.CYCLE)
        detail = " of cycles from new to as good as new"
        return _found(cycles, effort, can_bias(program), per_failure, detail)

    def read(tally: Tally) -> Intervals:
        lives = tally.scores[1]
        if not math.isfinite(lives.total):
            return {None: _ENDLESS}
        if not lives.total and horizons.starts_alike(program):
            return {None: Interval(0.0, 0.0, 0.0)}
        if effective_hits(lives) < _TRUSTED_HITS:
            # A few lives are a poor guide to their scatter, and to how long one can be.
            lives = Sums(lives.total, lives.squares + lives.peak**2, _LONGER * lives.peak)
        return {None: mean(lives, tally.runs)}

    return _found(study, effort, False, read)


def _has_long_lives(study: Study, effort: Effort) -> bool:
    try:
        trial = pilot(replace(study, most_events=20 * _LONG_LIFE), effort.seed)
    except Endless:
        return True
    return trial.events > _LONG_LIFE * trial.runs


def average(program: Program, effort: Effort, of: str, end: float) -> Finding:
    """A measure of the time up and down from 0 to `end`, or in the long run for infinity."""
    begin, detail = 0.0, ""
    if math.isinf(end):
        if not program.repaired:
            raise UnsupportedError(f"the {of} needs parts that are repaired; ask for the mttf")
        begin, end = horizons.long_run(program, effort.seed)
        detail = f", averaged from time {begin:.3g} to {end:.3g}"
    study = Study(program, Score.AVERAGE, np.array([begin, end]))
    biased, length = _is_rare(study, effort), end - begin
    longest, most = horizons.outages(program, begin, end)

    def down_share(tally: Tally) -> Interval:
        down = tally.scores[0]
        shares = Sums(down.total / length, down.squares / length**2, down.peak / length)
        if biased:
            return _weighted_chance(shares, tally)
        if effective_hits(shares) < _TRUSTED_HITS:
            found = time_share(shares, tally.runs, 1.0, 1.0)
        else:
            unseen = longest > shares.peak
            found = time_share(shares, tally.runs, longest.max(), float(most[unseen].sum()))
        return found.at_most(share(tally.failed, tally.runs).upper)

    def read(tally: Tally) -> Intervals:
        (down, failures), runs = tally.scores, tally.runs
        if of in _PER_FAILURE and down.peak > length / 2 and not failures.total:
            raise UnsupportedError(
                f"in the long run the system stays down, so it has no {of}; give every part a "
                "repair time, or ask for the mttf"
            )
        if of == "mttr":
            found = _per_failure(down, failures, tally.cross, tally)
            if biased:
                return {None: found}
            unseen = max(0.0, down_share(tally).upper * length - mean(down, runs).upper)
            return {None: found._replace(upper=found.upper + unseen * runs / failures.total)}
        if of == "mtbf":
            squares = length * (length * runs - 2 * down.total) + down.squares
            up = Sums(length * runs - down.total, squares, length)
            return {None: _per_failure(up, failures, length * failures.total - tally.cross, tally)}
        if of == "failure_frequency":
            _require_failures(failures, runs)
            found = mean(failures, runs).times(1 / length)
            return {None: found._replace(upper=found.upper * tally.margin)}
        return {None: down_share(tally)}

    def error(tally: Tally) -> float:
        is_blank = of in _PER_FAILURE and not tally.scores[1].total
        return math.inf if is_blank else _error(read(tally)[None], effort)

    return _found(study, effort, biased, read, detail, error)


def _error(interval: Interval, effort: Effort) -> float:
    return (interval.opposite if effort.of_opposite else interval).error


def _is_rare(study: Study, effort: Effort) -> bool:
    trial = pilot(study, effort.seed)
    return can_bias(study.program) and trial.failed <= _RARE * trial.runs


def _found(
    study: Study,
    effort: Effort,
    biased: bool,
    read: Callable[[Tally], Intervals],
    detail: str = "",
    error: Callable[[Tally], float] | None = None,
) -> Finding:
    def worst(tally: Tally) -> float:
        return error(tally) if error else max(_error(each, effort) for each in read(tally).values())

    trial = pilot(study, effort.seed)
    method = "direct simulation"
    if biased:
        study = replace(study, biasing=biasing_for(study, trial, effort.seed))
        trial = pilot(study, effort.seed)
        method = "importance sampling"
    tally = sampled(study, effort, trial, worst)
    # Only now, since more runs would not narrow it.
    tally.margin = study.biasing.margin if study.biasing else 1.0
    return Finding(
        read(tally), [method + detail], tally.runs, tally.events, tally.ties, worst(tally)
    )


def _chance(sums: Sums, tally: Tally, biased: bool) -> Interval:
    if not biased:
        return share(sums.total, tally.runs)
    value, lower, upper = _weighted_chance(sums, tally)
    # A cut that was forced in vain, as by the wrong order or timing, may yet fail the system.
    tries, weights, hits = tally.records.T
    barren = (hits < _TRUSTED_HITS) & (4 * hits < tries)
    unseen = (weights[barren] * np.minimum(1, (4 + hits[barren]) / tries[barren])).sum()
    return Interval(value, lower, upper + float(unseen) / tally.runs).at_most(1.0)


def _weighted_chance(sums: Sums, tally: Tally) -> Interval:
    """For a chance that is no greater than that of a history ever being down."""
    value, lower, upper = mean(sums, tally.runs)
    # The histories that ran without bias give a bound that holds whatever the weights are.
    ceiling = share(tally.failed, tally.natural).upper if tally.natural else 1.0
    ceiling = max(ceiling, upper if upper < math.inf else value)
    if effective_hits(sums) >= _TRUSTED_HITS:
        ceiling = min(ceiling, upper * tally.margin)
    return Interval(value, lower, ceiling).at_most(1.0)


def _per_failure(above: Sums, failures: Sums, cross: float, tally: Tally) -> Interval:
    _require_failures(failures, tally.runs)
    if above.total <= 0:
        return Interval(0.0, 0.0, math.inf)
    found = ratio(above, failures, cross, tally.runs)
    return found._replace(lower=found.lower / tally.margin)


def _require_failures(failures: Sums, runs: int) -> None:
    if not failures.total:
        raise LimitError(f"the system did not fail in {runs:,} histories; ask for more runs")
