"""The front of a series, parallel or k-of-n step, built up one input at a time.

A partial design is known by the distribution of the number of its inputs that have failed. One
that costs no more than another, and is no likelier to reach any count that can still decide the
vote, is as good whatever follows. In series and in parallel only one such count is left.
"""

from collections.abc import Sequence

import numpy as np

from rbd.design.questions import hazards
from rbd.design.search.fronts import BATCH, Effort, Front, Indices, undominated
from rbd.laws.chance import Array

#: Past so many partial designs with several counts, branching and bounding does better.
_MOST_PARTIAL = 3000
_BLOCK = 256
#: The same spares on like parts in another order differ by rounding alone.
_ALIKE = 1 + 1e-14


def vote_front(k: int, inputs: Sequence[Front], budget: float, effort: Effort) -> Front | None:
    """The front of a step that fails with k of its inputs; None if it has too many states."""
    # The columns are the counts from `low` on; the first and the last stand for all beyond too.
    costs, counts, low = np.zeros(1), np.ones((1, 1)), 0
    trail: tuple[Front, ...] = ()
    for done, front in enumerate(inputs, 1):
        is_full, is_short = done > k, k - (len(inputs) - done) - 1 > low
        low += is_short
        picks = np.empty((0, 2), np.intp)
        new_costs, new_counts = np.empty(0), np.empty((0, counts.shape[1] + 1 - is_full - is_short))
        size = max(1, BATCH // counts.size)
        for start in range(0, len(front.costs), size):
            totals = costs[:, None] + front.costs[start : start + size]
            old, own = np.nonzero(totals <= budget)
            added = _with_input(counts[old], front.pairs[own + start], is_full, is_short)
            picks = np.concatenate([picks, np.stack([old, own + start], axis=1)])
            new_costs = np.concatenate([new_costs, totals[old, own]])
            new_counts = np.concatenate([new_counts, added])
            if (kept := _worth_keeping(new_costs, new_counts, effort)) is None:
                return None
            picks, new_costs, new_counts = picks[kept], new_costs[kept], new_counts[kept]
        costs, counts = new_costs, new_counts
        # After the last input two columns are left: fewer than k have failed, or not.
        pairs = counts[:, [-1, 0]]
        trail = (Front(costs, pairs, (*trail, front), picks if trail else picks[:, 1:]),)
    return trail[0]


def _with_input(counts: Array, pairs: Array, is_full: bool, is_short: bool) -> Array:
    """The distributions with one more input, with the ends merged that no longer differ."""
    new = np.zeros((len(counts), counts.shape[1] + 1))
    new[:, :-1] = counts * pairs[:, 1:]
    new[:, 1:] += counts * pairs[:, :1]
    if is_full:
        new[:, -2] += new[:, -1]
    if is_short:
        new[:, 1] += new[:, 0]
    return new[:, int(is_short) : new.shape[1] - is_full]


def _worth_keeping(costs: Array, counts: Array, effort: Effort) -> Indices | None:
    reached = np.cumsum(counts[:, :0:-1], axis=1)[:, ::-1]
    risks = hazards(np.stack([reached, np.cumsum(counts[:, :-1], axis=1)], axis=-1))
    if risks.shape[1] == 1:
        return effort.thinned(undominated(costs, risks[:, 0]))
    order = np.lexsort((risks.sum(axis=1), costs))
    kept = order[:0]
    for start in range(0, len(order), _BLOCK):
        block = order[start : start + _BLOCK]
        block = block[~_beats(risks[kept], risks[block]).any(axis=0)]
        block = block[~np.triu(_beats(risks[block], risks[block]), 1).any(axis=0)]
        kept = np.concatenate([kept, block])
        if len(kept) > _MOST_PARTIAL or (start and effort.is_spent()):
            return None
    return kept


def _beats(ones: Array, others: Array) -> np.ndarray:
    """For each of the ones and each of the others, whether the one is no worse in any column."""
    beats = np.ones((len(ones), len(others)), bool)
    for one, other in zip(ones.T, others.T * _ALIKE, strict=True):
        beats &= one[:, None] <= other
    return beats
