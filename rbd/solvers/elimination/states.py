"""What a table must remember about a conjunction that it holds only in part.

A table stands for some of the circuit's wires. Of one gate it may hold some input wires, whose
conjunction is `own`, and some of the wires that use the gate's value. `rest` is the conjunction
of the inputs outside. So a wide gate needs no chain of small ones: its inputs are joined in
whatever order is cheapest, and no entry is ever negative.
"""

from itertools import product

import numpy as np

#: How much of a gate a table holds; the kernels use the same numbers.
CLOSED, SOME_INPUTS, SOME_USES, SOME_OF_BOTH, ALL_INPUTS, ALL_USES = HOLDINGS = range(6)
#: A gate's value is free, or fixed for one slice of the work.
FREE, FALSE, TRUE = MODES = range(3)


def _state(holding: int, own: int, rest: int) -> int:
    value = own & rest
    return (0, own, value, own + value, value, rest)[holding]


def _tables() -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    sizes = np.zeros((3, 6), np.int32)
    places = np.full((3, 6, 3), -1, np.int32)
    counts = np.zeros((3, 6, 6, 6), np.int32)
    terms = np.zeros((3, 6, 6, 6, 8, 3), np.int32)
    for mode in MODES:
        cases = [each for each in product((0, 1), repeat=3) if mode in (FREE, FALSE + min(each))]
        states = [sorted({_state(h, x & y, z) for x, y, z in cases}) for h in HOLDINGS]
        for holding, each in enumerate(states):
            sizes[mode, holding] = len(each)
            places[mode, holding, each] = range(len(each))
        for a, b, c in product(HOLDINGS[1:], HOLDINGS[1:], HOLDINGS):
            # A side that holds no input adds nothing to the conjunction.
            least = a == SOME_USES, b == SOME_USES, c in (CLOSED, ALL_INPUTS)
            found = {
                (
                    states[c].index(_state(c, x & y, z)),
                    states[a].index(_state(a, x, y & z)),
                    states[b].index(_state(b, y, x & z)),
                )
                for x, y, z in cases
                if x >= least[0] and y >= least[1] and z >= least[2]
            }
            counts[mode, a, b, c] = len(found)
            if found:
                terms[mode, a, b, c, : len(found)] = sorted(found)
    return sizes, places, counts, terms


#: By mode and holding: the number of states, and the index of each state or -1. By mode and the
#: holdings of two tables and of their join: how many products the join sums, and for each product
#: the indices (join, first, second).
SIZES, PLACES, TERM_COUNTS, TERMS = _tables()
