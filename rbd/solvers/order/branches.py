"""One of the modules that a trigger couples, given the moment at which the trigger fails."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import coo_array

from rbd.budget import OutOfTime
from rbd.errors import LimitError, UnsupportedError
from rbd.laws.chance import Array
from rbd.model.part import Part
from rbd.model.rules import FunctionalDependency, Rule
from rbd.solvers.markov.behaviour.translation import Cue
from rbd.solvers.markov.chain import Chain
from rbd.solvers.markov.evolution import Evolution
from rbd.solvers.markov.listing import Listing
from rbd.solvers.markov.process import Process
from rbd.solvers.markov.transient import Transient

_MOST_STATES = 150


class Branch:
    """A chain whose rates are complex: the imaginary parts are where the trigger takes a state."""

    def __init__(self, chain: Chain) -> None:
        rows = [{to: r.real for to, r in row.items() if r.real} for row in chain.rates]
        self.size = size = chain.failed + 1
        self.leaving = [sum(row.values()) for row in rows if row]
        rates, jumps = np.zeros((2, size, size))
        jumps[-1, -1] = 1
        untriggered = set(chain.initial)
        for state in chain.forward_order:
            if state in untriggered:
                untriggered.update(rows[state])
                for target, rate in chain.rates[state].items():
                    rates[state, target], jumps[target, state] = rate.real, rate.imag
                # Where the trigger has stopped mattering, it changes nothing.
                jumps[state, state] = not jumps[:, state].any()
        start = np.zeros(size)
        start[list(chain.initial)] = list(chain.initial.values())
        landings = np.flatnonzero(jumps.any(axis=1)).tolist()
        self._before = Evolution(Process(coo_array(rates), start), jumps[landings], rough=False)
        self._after = [Transient(Chain({state: 1.0}, rows)) for state in landings[:-1]]

    def at(self, before: Array, after: Array) -> Array:
        """Reliability, unreliability and density, so long `after` a trigger at each `before`."""
        *weights, failed = self._before.at(before)
        values = np.zeros((3, len(before)))
        values[1] = failed
        for weight, transient in zip(weights, self._after, strict=True):
            values += weight * transient.at(after)
        return values


def branch_of(module: Part, rules: Sequence[Rule], dependents: Sequence[Part]) -> Branch | None:
    """None where its chain is long, or leaves the order of the dependents open."""
    cued = *rules, FunctionalDependency(Cue(), *dependents)
    try:
        chain, choices = Listing(module, cued).chain(_MOST_STATES)
    except OutOfTime:
        raise
    except (LimitError, UnsupportedError):
        return None
    return None if choices else Branch(chain)
