"""A vote as two-input conjunctions, for the solvers that know no other gate."""

from collections.abc import Callable, Sequence

from rbd.reduction.plan import FAILED, WORKS


def counted_to(k: int, inputs: Sequence[int], both: Callable[[int, int], int]) -> int:
    """The literal of "at least k of the inputs", where `both` conjoins two literals."""
    reached = [FAILED] + [WORKS] * k
    for index, literal in enumerate(inputs):
        # Counts that the inputs still to come cannot lift to k are not kept up.
        for count in range(min(k, index + 1), max(0, k - len(inputs) + index), -1):
            one_more = both(literal, reached[count - 1])
            reached[count] = both(reached[count] ^ 1, one_more ^ 1) ^ 1
    return reached[k]
