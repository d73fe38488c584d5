"""Variable orders. No one rule is good for every tree, so several are raced."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from rbd.reduction.plan import Core
from rbd.solvers.diagram import Diagram


def orders(core: Core, meshes: dict[int, Diagram]) -> Iterator[list[int]]:
    """Distinct orders of the core's input positions, the most promising first."""
    first = len(core.inputs) + 1
    below: list[Sequence[int]] = [()] * first
    weight = [1.0] * first
    for slot, gate in enumerate(core.gates, first):
        slots = [literal >> 1 for literal in gate.inputs]
        below.append([slots[each] for each in meshes[slot].order] if slot in meshes else slots)
        weight.append(sum([weight[each] for each in slots]))
    uses = Counter(each for slots in below for each in slots)
    rules: list[Callable[[int], object]] = [
        lambda slot: (weight[slot], -uses[slot]),
        lambda slot: (-weight[slot], -uses[slot]),
        lambda slot: (-uses[slot], weight[slot]),
        lambda slot: 0,
    ]
    seen = []
    for rule in rules:
        order = _depth_first(below, first, rule, meshes)
        if order not in seen:
            seen.append(order)
            yield order


def _depth_first(
    below: list[Sequence[int]], first: int, rule: Callable[..., object], fixed: dict[int, Diagram]
) -> list[int]:
    order = []
    seen = {0}
    pending = [len(below) - 1]
    while pending:
        slot = pending.pop()
        if slot in seen:
            continue
        seen.add(slot)
        if slot < first:
            order.append(slot - 1)
        else:
            inputs = below[slot] if slot in fixed else sorted(below[slot], key=rule)  # type: ignore[arg-type]
            pending.extend(reversed(inputs))
    return order
