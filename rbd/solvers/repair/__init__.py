"""Markov chains for parts that are repaired, or that age by laws other than the exponential.

`layout` says what a state holds, `behaviour` what follows from a failure or a repair, `ageing`
how fast parts wear, and `symmetry` which states are alike. `generator` lists the states, `chains`
solves them, `refinement` improves the phases that stand for ages, and `laws` makes the results
leaves of the static structure. `sizes` tells early that a chain is too large. `alternation` and
`cycles` serve the components that need no chain.
"""

from rbd.solvers.repair.laws import ageing_law

__all__ = ["ageing_law"]
