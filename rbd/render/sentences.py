"""What each step of a reduction says, and the rule that it applies."""

from collections.abc import Sequence

from rbd.model.blocks import Standby
from rbd.model.chain import MarkovChain
from rbd.model.component import Component
from rbd.model.part import Part
from rbd.reduction.plan import FAILED, WORKS, Core, Mesh, Parity, Step

_MOST_SHOWN = 8


def group_sentence(group: Part, kind: str, inputs: Sequence[str], result: str) -> str:
    if isinstance(group, MarkovChain):
        return f"{result} is a Markov chain of {len(group.states):,} states: solved as a whole"
    units = group.units if isinstance(group, Standby) else ()
    if units and all(isinstance(unit, Component) for unit in units):
        who = f"{joined_names([str(unit.name) for unit in units])} in standby"
        if len(group.parts) > len(units):
            who += f", switched by {group.parts[-1].name},"
        verb = "make" if len(units) > 1 else "makes"
    elif kind == "standby":
        who, verb = f"{joined_names(inputs)}, tied together by standby,", "make"
    else:
        who, verb = f"{joined_names(inputs)}, whose histories are tied together,", "make"
    return f"{who} {verb} {result}: solved as a whole, because the order of failures matters"


def step_sentence(step: Step, names: Sequence[str], result: str) -> tuple[str, str]:
    """The kind of a step, and its sentence."""
    # The order of a network's or a core's inputs means nothing, so they go in the model's order.
    shown = sorted(step.inputs) if isinstance(step, Core | Mesh) else step.inputs
    who = joined_names([_called(each, names) for each in shown])
    works = [_chance(each, names) for each in step.inputs]
    fails = [_chance(each ^ 1, names) for each in step.inputs]
    size = len(step.inputs)
    if isinstance(step, Core):
        kind, how = "core", ", which shared parts tie together,"
        rule = "P(the structure works), solved as a whole"
    elif isinstance(step, Mesh) and (bridge := _bridge(step)):
        kind, how = "bridge", " in a bridge"
        up_in, low_in, across, up_out, low_out = bridge
        joined = [f"(1 − {_product([fails[i], fails[j]])})" for i, j in (bridge[:2], bridge[3:])]
        lines = [f"(1 − {works[i]}·{works[j]})" for i, j in ((up_in, up_out), (low_in, low_out))]
        apart = f"(1 − {_product(lines)})"
        rule = f"{_product([works[across], *joined])} + {_product([fails[across], apart])}"
    elif isinstance(step, Mesh):
        kind, how = "network", " in a network"
        rule = "P(some path from source to target works)"
    elif isinstance(step, Parity):
        kind, how = "xor", " under an exclusive or"
        rule = f"{_product(works)} + {_product(fails)}"
    elif step.k == 1:
        kind, how, rule = "series", " in series", _product(works)
    elif step.k == size:
        kind, how, rule = "parallel", " in parallel", f"1 − {_product(fails)}"
    else:
        needed = size - step.k + 1
        kind, how = "k-of-n", f", of which {needed} must work,"
        rule = f"P(at least {needed} of the {size:,} work)"
        if size == 3:
            a, b, c = works
            pairs = " + ".join(map(_product, ([a, b], [a, c], [b, c])))
            rule = f"{pairs} − 2·{_product(works)}"
    return kind, f"{who}{how} make{'s' * (size == 1)} {result}: {symbol(result)} = {rule}"


def _bridge(mesh: Mesh) -> tuple[int, ...] | None:
    """If the mesh is a plain bridge, its inputs: two from the source, one across, two onwards."""
    links, nodes = mesh.wiring
    at = {(min(u, v), max(u, v)): i for u, v, i, one_way in links if i is not None and not one_way}
    shape = [(0, 2), (0, 3), (2, 3), (1, 2), (1, 3)]
    if nodes or len(links) != len(shape) or set(at) != set(shape):
        return None
    return tuple(at[ends] for ends in shape)


def _called(literal: int, names: Sequence[str]) -> str:
    if literal == FAILED:
        return "a broken wire"
    return f"(not {names[literal >> 1]})" if literal & 1 else names[literal >> 1]


def symbol(name: str) -> str:
    """The reliability of a name, in braces where it could be read as arithmetic."""
    return f"R_{name}" if name.replace("_", "").isalnum() else f"R_{{{name}}}"


def _chance(literal: int, names: Sequence[str]) -> str:
    """The chance that a literal has not failed, as a factor."""
    if literal in (WORKS, FAILED):
        return str(1 - literal)
    works = symbol(names[literal >> 1])
    return f"(1 − {works})" if literal & 1 else works


def _product(factors: Sequence[str]) -> str:
    if len(factors) > _MOST_SHOWN:
        factors = [*factors[:3], "…", factors[-1]]
    return ("" if all(each[0] in "(…" for each in factors) else "·").join(factors)


def joined_names(names: Sequence[str]) -> str:
    if len(names) > _MOST_SHOWN:
        return f"{', '.join(names[:3])}, … and {names[-1]} ({len(names):,} in all)"
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))
