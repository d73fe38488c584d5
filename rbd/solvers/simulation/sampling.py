"""Running a study in chunks, each with random numbers of its own.

The chunks depend only on the study and the seed, and are added up in their order. So the result
is the same, to the last bit, on any number of workers.
"""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import closing
from typing import NamedTuple

from rbd.budget import memory_limit, out_of_memory
from rbd.solvers.simulation.codes import Score
from rbd.solvers.simulation.study import TASK, Study, Tally, run_chunk, stream
from rbd.solvers.workers import in_order

# Work is counted in events, and in leaves drawn at the start of a history.
_CHUNK_WORK = 1_000_000
_PILOT_WORK = 300_000
_PILOT_RUNS = 2048
_FEWEST_RUNS, _USUAL_RUNS = 100, 100_000
_USUAL_WORK = 3e8
# A run to a precision stops here, whether it has reached it or not.
_MOST_WORK = 2e10
_BYTES_PER_CAUSE = 500
# The streams of a seed.
_MAIN, _PILOT, SEARCH = range(3)


class Effort(NamedTuple):
    """How much to simulate, and where."""

    runs: int | None
    precision: float | None
    seed: int
    executor: Executor | None
    #: Whether the precision is meant for 1 minus the chance that is estimated.
    of_opposite: bool = False


def _work(study: Study, tally: Tally) -> int:
    return tally.events + tally.runs * study.program.leaves


def pilot(study: Study, seed: int) -> Tally:
    """A few histories to plan by. They count for nothing else, so planning biases no result."""
    tally = Tally()
    while tally.runs < _PILOT_RUNS and _work(study, tally) < _PILOT_WORK:
        tally.add(run_chunk(study, stream(seed, _PILOT, tally.runs), tally.runs or 1))
        if _is_endless(study, tally):
            break
    return tally


def _is_endless(study: Study, tally: Tally) -> bool:
    return study.score in (Score.LIFE, Score.CYCLE) and math.isinf(tally.scores[1].total)


def sampled(study: Study, effort: Effort, trial: Tally, error: Callable[[Tally], float]) -> Tally:
    """The runs that were asked for, or rounds of them until `error` is within the precision.

    `trial` is the study's pilot.
    """
    work = _work(study, trial) / trial.runs
    size = math.ceil(_CHUNK_WORK / work)
    tally = Tally()

    def run(runs: int) -> None:
        firsts = range(tally.runs, tally.runs + runs, size)
        chunks = (
            (study, stream(effort.seed, _MAIN, first), min(size, firsts.stop - first))
            for first in firsts
        )
        with closing(in_order(run_chunk, chunks, len(firsts), TASK, effort.executor)) as results:
            for result in results:
                tally.add(result)
                if len(tally.causes) * _BYTES_PER_CAUSE > memory_limit():
                    raise out_of_memory("the list of failure causes", "ask for fewer runs")

    if effort.precision is None:
        run(effort.runs or max(_FEWEST_RUNS, min(_USUAL_RUNS, int(_USUAL_WORK / work))))
        return tally
    most = effort.runs or max(_FEWEST_RUNS, int(_MOST_WORK / work))
    run(min(most, max(_FEWEST_RUNS, trial.runs)))
    while tally.runs < most and (excess := error(tally) / effort.precision) > 1:
        if math.isinf(excess) and not effort.runs and _work(study, tally) > _USUAL_WORK / 10:
            # Nothing has been seen, and a value of 0 has no relative precision.
            break
        # The error falls with the root of the runs; a rough estimate of it is not trusted far.
        wanted = math.ceil(tally.runs * 1.1 * min(excess, 4) ** 2)
        run(min(most, wanted) - tally.runs)
    return tally
