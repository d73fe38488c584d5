"""How a chain ends, and after how long, by eliminating its states one at a time."""

import math
from typing import NamedTuple

from rbd.budget import checkpoint
from rbd.solvers.markov.chain import Chain


class Ending(NamedTuple):
    #: The chance that the chain never fails, and the chance that it does.
    works: float
    fails: float
    #: The mean time until it fails or settles among states that cannot fail.
    duration: float
    #: Infinite if there are such states, even where the chance of reaching them underflows.
    mttf: float


def ending(chain: Chain) -> Ending:
    """Grassmann, Taksar and Heyman's elimination, which only adds, multiplies and divides.

    A way back to the same state is dropped and the rate of leaving is summed afresh from what
    remains, so nothing cancels however stiff the chain is. Without cycles the cost is linear.
    """
    failed, safe, start = chain.failed, chain.failed + 1, chain.failed + 2
    rows = [*map(dict, chain.rates), {}, {}, dict(chain.initial)]
    # A stay in a state lasts stay[state] divided by the sum of its row.
    stay = [1.0] * failed + [0.0] * 3
    sources: list[set[int]] = [set() for _ in rows]
    for state, row in enumerate(rows):
        for target in row:
            sources[target].add(state)

    ahead = set(chain.forward_order)
    behind = [state for state in reversed(range(failed)) if state not in ahead]
    for done, state in enumerate(chain.forward_order + behind, 1):
        if not done % 1024 or len(sources[state]) * len(rows[state]) > 1000:
            checkpoint("eliminating the states of a Markov chain", done / failed)
        row = rows[state]
        if not row:
            row, stay[state] = {safe: 1.0}, 0.0
        # Rates that have all underflowed still lead somewhere.
        total = math.fsum(row.values()) or math.ulp(0.0)
        for target in row:
            sources[target].discard(state)
        for source in sources[state]:
            into = rows[source]
            weight = into.pop(state)
            if weight:
                stay[source] += weight * (stay[state] / total)
            for target, rate in row.items():
                if target != source:
                    into[target] = into.get(target, 0.0) + weight * (rate / total)
                    sources[target].add(source)

    works, fails = rows[start].get(safe, 0.0), rows[start].get(failed, 0.0)
    mttf = math.inf if safe in rows[start] else stay[start]
    return Ending(works / (works + fails), fails / (works + fails), stay[start], mttf)
