"""What a worker needs in order to run histories, and what it sends back."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from rbd.budget import checkpoint
from rbd.errors import LimitError, UnsupportedError
from rbd.laws.chance import Array
from rbd.solvers.kernels import COMPILED
from rbd.solvers.kernels.histories import Histories
from rbd.solvers.simulation.codes import Score
from rbd.solvers.simulation.program import Program
from rbd.solvers.simulation.rows import Indices

TASK = "simulating"
#: A history is given up after so many events, which takes some seconds.
MOST_EVENTS = 100_000_000 if COMPILED else 2_000_000


class Guide(NamedTuple):
    """Sets of leaves to force, each with a factor on its chance, and each leaf's tilted chance."""

    cut_start: Indices
    members: Indices
    worth: Array
    #: Whether a set is a cut, and not only the start of one.
    is_whole: Indices
    tilt: Array


class Biasing(NamedTuple):
    #: For the first lives of a history, which are aimed at this window.
    opening: Guide
    window: float
    #: For the branches that leave it at this share of its outages.
    branching: Guide
    branch_chance: float
    #: The window of a branch whose repair has not begun.
    usual_outage: float
    #: The factor by which failure may be likelier, through cuts that nothing forces.
    margin: float


@dataclass(frozen=True, eq=False)
class Study:
    program: Program
    score: Score
    #: Rising. A history ends at the last.
    times: Array
    biasing: Biasing | None = None
    most_events: int = MOST_EVENTS


class Sums(NamedTuple):
    """Of one score over all histories."""

    total: float
    squares: float
    peak: float

    def plus(self, other: Sums) -> Sums:
        return Sums(
            self.total + other.total, self.squares + other.squares, max(self.peak, other.peak)
        )


NOTHING = Sums(0.0, 0.0, 0.0)


@dataclass
class Tally:
    """Its size does not depend on the number of histories, but for the causes that are found."""

    runs: int = 0
    scores: list[Sums] = field(default_factory=list)
    #: The sum of the products of the first two scores.
    cross: float = 0.0
    #: By the numbers of the leaves that were down, as the bytes of `Indices`.
    causes: dict[bytes, Sums] = field(default_factory=dict)
    #: Histories that ran without bias, and how many of them were ever down.
    natural: int = 0
    failed: int = 0
    outages: int = 0
    events: int = 0
    ties: int = 0
    #: By leaf.
    failures: Array = field(default_factory=lambda: np.zeros(1))
    #: By listed cut: the draws that held only it, their weight, and how many scored.
    records: Array = field(default_factory=lambda: np.zeros((1, 3)))
    #: The `margin` of the biasing.
    margin: float = 1.0

    def add(self, other: Tally) -> None:
        before = self.scores or [NOTHING] * len(other.scores)
        self.scores = [a.plus(b) for a, b in zip(before, other.scores, strict=True)]
        for cause, sums in other.causes.items():
            self.causes[cause] = self.causes.get(cause, NOTHING).plus(sums)
        self.runs += other.runs
        self.cross += other.cross
        self.natural += other.natural
        self.failed += other.failed
        self.outages += other.outages
        self.events += other.events
        self.ties += other.ties
        self.failures = self.failures + other.failures
        self.records = self.records + other.records


class Endless(LimitError):
    """A history did not come to its end."""


def stream(seed: int, *place: int) -> list[int]:
    """The first state of the random numbers for one place in a simulation."""
    return np.random.SeedSequence(seed, spawn_key=place).generate_state(4, np.uint64).tolist()


def run_chunk(study: Study, state: list[int], runs: int) -> Tally:
    """Its result depends on nothing but its arguments, so a lost chunk can be run again."""
    histories = Histories(study, state, lambda: checkpoint(TASK))
    if not histories.run(runs):
        raise Endless(
            f"a history had not ended after {study.most_events:,} events, so the time that it "
            "needs is too long or infinite; ask for the unreliability or the unavailability at an "
            "earlier time"
        )
    if histories.plant.conflicts:
        raise UnsupportedError(
            "parts that have failed from the start break a sequence or a mutual exclusion; "
            "give those parts rates in place of fixed probabilities"
        )
    columns = (
        np.asarray(each).tolist() for each in (histories.sums, histories.squares, histories.peaks)
    )
    return Tally(
        runs,
        [Sums(*each) for each in zip(*columns, strict=True)],
        histories.cross,
        {cause: Sums(*sums) for cause, sums in histories.causes.items()},
        histories.natural,
        histories.failed,
        histories.outages,
        histories.plant.events,
        histories.plant.ties,
        np.array(histories.plant.failures),
        histories.records(),
    )
