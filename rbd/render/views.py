"""The same system in another notation. These parts serve only to be drawn."""

from collections import Counter

from rbd.errors import LimitError, UnsupportedError
from rbd.model.blocks import KofN, Parallel, Series, Standby
from rbd.model.component import Component
from rbd.model.conversion import to_fault_tree
from rbd.model.dynamic import Spare
from rbd.model.gates import And, AtLeast, Or
from rbd.model.lowering import changed
from rbd.model.model import Model
from rbd.model.part import Part
from rbd.render.numbers import count
from rbd.solvers.solution import Solution

_MOST_SETS = 500


def as_blocks(model: Model) -> Model:
    """With AND, OR and voting gates as blocks. No block says what the other gates do."""
    return changed(model, _block)


def _block(part: Part) -> Part:
    if isinstance(part, AtLeast):
        k = len(part.parts) - part.k + 1
        return KofN(k, *part.parts, name=part.name, label=part.label)
    if isinstance(part, And | Or):
        kind = Parallel if isinstance(part, And) else Series
        return kind(*part.parts, name=part.name, label=part.label)
    return part


def as_tree(model: Model) -> Model:
    """With blocks as gates, but for the standby groups that no spare gate describes."""
    model = to_fault_tree(model)
    uses = Counter(each for part in model.parts for each in part.parts)

    def gate(part: Part) -> Part:
        if (
            isinstance(part, Standby)
            and (part.active, part.switch) == (1, 1)
            and all(isinstance(unit, Component) and uses[unit] == 1 for unit in part.units)
        ):
            return Spare(*part.units, dormancy=part.dormancy, name=part.name, label=part.label)
        return part

    return changed(model, gate)


def of_sets(solution: Solution, cuts: bool) -> Model:
    """The minimal cuts in series, each a parallel group; or the minimal paths in parallel."""
    from rbd.measures.sets import minimal_sets

    noun = "cuts" if cuts else "paths"
    if not solution.plan.coherent:
        raise UnsupportedError(f"with negations, no diagram of minimal {noun} is equivalent")
    family = minimal_sets(solution, cuts=cuts, max_order=None, expand=False)
    if (total := family.count()) > _MOST_SETS:
        raise LimitError(
            f"there are {count(total)} minimal {noun}, and a diagram holds {_MOST_SETS}; "
            f"list the most probable with `rbd {noun}`, or draw those of one named part"
        )
    boxes = {name: Component(name, label=part.label) for name, part in solution.plan.elements}
    rank = {name: index for index, name in enumerate(boxes)}
    sets = sorted((sorted(map(rank.__getitem__, each)) for each in family), key=_small_first)
    if not (sets and sets[0]):
        raise UnsupportedError(
            f"no component decides whether the system works, so it has no diagram of {noun}"
        )
    outer, inner = (Series, Parallel) if cuts else (Parallel, Series)
    parts = list(boxes.values())
    groups = [inner(*(parts[i] for i in each)) if each[1:] else parts[each[0]] for each in sets]
    return Model(outer(*groups))


def _small_first(members: list[int]) -> tuple[int, list[int]]:
    return len(members), members
