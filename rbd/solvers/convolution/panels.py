"""How adaptive interpolation and quadrature cut the panels that are not yet resolved."""

import numpy as np

from rbd.laws.chance import Array

_HALVES = np.array([[0, 1 / 2, 1]] * 2)
_GRADED = np.array([[0, 1 / 32, 1 / 8, 1 / 2, 1], [0, 1 / 2, 7 / 8, 31 / 32, 1]])
_ROUNDS_OF_HALVING = 4


def cuts(coefficients: Array, rounds_done: int) -> Array:
    """For each row of coefficients of orthogonal polynomials, the shares at which to cut its panel.

    What several halvings leave unresolved is a kink, a jump or a pole. The last coefficients keep
    their sign if it is at the right end and alternate if it is at the left, so the cuts can close
    in on it.
    """
    is_right = (coefficients[:, -1] > 0) == (coefficients[:, -2] > 0)
    shares: Array = (_HALVES if rounds_done < _ROUNDS_OF_HALVING else _GRADED)[is_right.astype(int)]
    return shares
