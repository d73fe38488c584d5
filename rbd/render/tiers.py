"""Setting subtrees side by side, so that a short one may stand over the foot of its neighbour."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

# Deeper tiers count as one, which keeps the work for each subtree constant.
_MOST_TIERS = 7
_HEADROOM = 14


class Tier(NamedTuple):
    """The rectangle around one level of a subtree."""

    left: float
    right: float
    top: float
    bottom: float

    def moved(self, x: float, y: float) -> "Tier":
        return Tier(self.left + x, self.right + x, self.top + y, self.bottom + y)

    def joined(self, other: "Tier") -> "Tier":
        left, top = min(self.left, other.left), min(self.top, other.top)
        return Tier(left, max(self.right, other.right), top, max(self.bottom, other.bottom))


def side_by_side(subtrees: Sequence[list[Tier]], gap: float) -> tuple[list[float], list[Tier]]:
    """How far to the right each subtree stands, and the tiers of them all."""
    offsets, row = [0.0], subtrees[0]
    for tiers in subtrees[1:]:
        offset = gap + max(
            old.right - new.left
            for old in row
            for new in tiers
            if old.top < new.bottom + _HEADROOM and new.top < old.bottom + _HEADROOM
        )
        offsets.append(offset)
        pairs = zip_longest(row, (each.moved(offset, 0) for each in tiers))
        row = [old.joined(new) if old and new else old or new for old, new in pairs]
    return offsets, row


def stacked(head: Tier, below: list[Tier]) -> list[Tier]:
    tiers = [head, *below]
    if len(tiers) > _MOST_TIERS:
        tiers[-2:] = [tiers[-2].joined(tiers[-1])]
    return tiers
