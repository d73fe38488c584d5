"""Planning the importance sampling of a system whose failure is rare."""

import math
from collections import defaultdict
from collections.abc import Container, Mapping
from itertools import islice

import numpy as np

from rbd.laws.chance import Array
from rbd.solvers.kernels.histories import Draws, Plant
from rbd.solvers.simulation.codes import Form, Kind, Score
from rbd.solvers.simulation.cuts import Cut, CutSearch
from rbd.solvers.simulation.program import Program
from rbd.solvers.simulation.rows import indices, packed
from rbd.solvers.simulation.sampling import SEARCH
from rbd.solvers.simulation.study import Biasing, Guide, Study, Tally, stream

_MOST_CUTS = 600
# A long history branches at about this many of its outages, but at no less than this share.
_BRANCHES, _LEAST_BRANCH_CHANCE = 16, 0.03


def can_bias(program: Program) -> bool:
    """Whether every rare way to fail can be made likely; else an interval could miss one."""
    return not (program.has(Kind.CHAIN) or (program.has_coins and program.repaired))


def biasing_for(study: Study, natural: Tally, seed: int) -> Biasing:
    """`natural` is a pilot of the same study without biasing."""
    program = study.program
    draws = Draws(program.laws, stream(seed, SEARCH))
    window = float(study.times[-1])
    if study.score is Score.CYCLE:
        window = natural.scores[1].total / natural.runs
    lives = zip(program.life.tolist(), (window * program.top_speed).tolist(), strict=True)
    hazards = np.array([draws.hazard_at(law, age) for law, age in lives])
    first = -np.expm1(-hazards)
    outages = _usual_outages(program, draws)
    repaired = (program.repair >= 0) & (program.forms != Form.FIXED)
    # Roughly: how often a leaf fails in the window, and the chance that it is down at a moment.
    spans = np.array([draws.age_at(law, 1.0) for law in program.life.tolist()]) / program.top_speed
    with np.errstate(all="ignore"):
        often = np.where(hazards > 1, np.fmax(1, window / spans), first)
        down = np.where(repaired, np.fmin(first, often * outages / window), first)
    search = CutSearch(Plant(program, draws), down, program.has_coins, stream(seed, SEARCH, 1))
    cuts = search.cuts

    # A history forces what stays down and one part that starts an outage; a branch, the others.
    opening: dict[Cut, float] = defaultdict(float)
    for cut, coins in cuts.items():
        lasting = [leaf for leaf in cut if not repaired[leaf]]
        if len(lasting) == len(cut):
            opening[cut] += coins
        for leaf in (each for each in cut if repaired[each]):
            others = math.prod(down[each] for each in cut if repaired[each] and each != leaf)
            opening[(*lasting, leaf)] += coins * others * min(often[leaf] / first[leaf], 1e9)
    branch_chance = 1.0
    if study.score is not Score.STATE and natural.outages:
        branch_chance = min(
            1, max(_BRANCHES * natural.runs / natural.outages, _LEAST_BRANCH_CHANCE)
        )
    branching = {cut: coins for cut, coins in cuts.items() if repaired[list(cut)].any()}
    usual = 3 * float(outages[np.isfinite(outages)].max(initial=0))
    # Going down the tree reaches every cut of plain gates, but not these.
    hidden = program.has(Kind.NETWORK, Kind.DEPENDENCY)
    margin = _margin(_weights(cuts, down), search.finds) if hidden else 1.0
    guides = _guide(opening, first, cuts), _guide(branching, down, cuts)
    return Biasing(guides[0], window, guides[1], branch_chance, usual, margin)


def _weights(worths: Mapping[Cut, float], chances: Array) -> dict[Cut, float]:
    """The rough chance of each cut, the greatest first."""
    weights = {cut: worth * float(chances[list(cut)].prod()) for cut, worth in worths.items()}
    return dict(sorted(weights.items(), key=lambda each: -each[1]))


def _margin(weights: Mapping[Cut, float], finds: Mapping[Cut, int]) -> float:
    """Allows for the cuts left off the list, and for twice those that the search has missed.

    Those are judged by the weight found once and twice, as in Chao's count of unseen species.
    """
    once, twice = (sum(w for cut, w in weights.items() if finds[cut] == n) for n in (1, 2))
    listed = sum(islice(weights.values(), _MOST_CUTS))
    if not listed or (once > listed / 2 and not twice):
        return math.inf
    missed = once * max(1, once / (2 * twice) if twice else 1)
    return (sum(weights.values()) + 2 * missed) / listed


def _usual_outages(program: Program, draws: Draws) -> Array:
    repairs = [0.0 if law < 0 else draws.age_at(law, 1.0) for law in program.repair.tolist()]
    return np.array(repairs) + program.interval / 2


def _guide(worths: Mapping[Cut, float], chances: Array, cuts: Container[Cut]) -> Guide:
    """The weightiest cuts, and for each leaf a tilt by its share in all that were found."""
    weights = _weights(worths, chances)
    total = sum(weights.values()) or 1.0
    tilt = np.full(len(chances), 0.5 / len(chances))
    for cut, weight in weights.items():
        tilt[list(cut)] += 0.7 * weight / total
    kept = list(weights)[:_MOST_CUTS]
    worth = np.array([worths[cut] for cut in kept], float)
    return Guide(*packed(kept), worth, indices(cut in cuts for cut in kept), np.minimum(tilt, 0.8))
