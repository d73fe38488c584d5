"""Counting the sets of a family, in all and by size, with exact integers."""

from rbd.budget import checkpoint, memory_limit, out_of_memory
from rbd.solvers.zdd.family import FIRST_ELEMENT, Family


def totals(family: Family) -> list[int]:
    """How many sets each of the numbered families holds."""
    counts = [0] + [1] * (family.first - 1)
    for head, low, high in family.nodes:
        counts.append(counts[low] + counts[head] * counts[high])
    return counts


class Sizes:
    """For each family, the polynomial Σ x^size over its sets.

    A polynomial is its least power and one integer, the value of the rest at x = 2^width
    (Kronecker's substitution), so adding and multiplying take one integer operation each.
    """

    def __init__(self, family: Family, largest_count: int) -> None:
        self._bytes = largest_count.bit_length() // 8 + 1
        self._width = width = 8 * self._bytes
        self._least = least = [0, 0] + [1] * (family.first - FIRST_ELEMENT)
        self._packed = packed = [0] + [1] * (family.first - 1)
        room = 8 * memory_limit()
        for index, (head, low, high) in enumerate(family.nodes):
            size, value = least[head] + least[high], packed[head] * packed[high]
            if not value:
                size, value = least[low], packed[low]
            elif packed[low] and size >= least[low]:
                size, value = least[low], packed[low] + (value << width * (size - least[low]))
            elif packed[low]:
                value += packed[low] << width * (least[low] - size)
            least.append(size)
            packed.append(value)
            room -= value.bit_length()
            if room < 0:
                raise out_of_memory("counting the sets by order", "count() needs less")
            if not index & 0x3FF:
                checkpoint("counting sets", index / len(family.nodes))

    def counts(self, family: int) -> dict[int, int]:
        """The number of sets of each size that occurs, from small to large."""
        value, step = self._packed[family], self._bytes
        digits = value.to_bytes(value.bit_length() // 8 + 1, "little")
        counts = (
            int.from_bytes(digits[i : i + step], "little") for i in range(0, len(digits), step)
        )
        return {size: count for size, count in enumerate(counts, self._least[family]) if count}

    def span(self, family: int) -> range:
        """The sizes from the least to the greatest."""
        least = self._least[family]
        return range(least, least - -self._packed[family].bit_length() // self._width)

    def has(self, family: int, size: int) -> bool:
        place = size - self._least[family]
        return place >= 0 and bool(
            self._packed[family] >> self._width * place & ~(-1 << self._width)
        )
