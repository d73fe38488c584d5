"""The state graph of a Markov chain: as a list, as equations and as a picture."""

import os
from dataclasses import dataclass, replace
from typing import Any

import sympy

from rbd.errors import LimitError, ModelError, quoted, suggestion
from rbd.laws.parameters import Value, is_symbolic
from rbd.measures.formulas.printing import as_text
from rbd.model.model import Model
from rbd.model.repair import is_repaired
from rbd.reduction.repair import rules_by_part
from rbd.render.numbers import counted, number
from rbd.solvers.order.named_chain import NamedChain, has_named_chain
from rbd.solvers.repair.chains import Chains
from rbd.solvers.repair.elements import title_of
from rbd.solvers.repair.generator import Span
from rbd.solvers.repair.outline import State, Transition, outline
from rbd.solvers.solution import Solution

_SPANS = {"availability": Span.ENDLESS, "reliability": Span.KINDS_OF_CAUSE}
_MOST_TO_DRAW = 150


@dataclass(frozen=True, repr=False)
class StateGraph:
    """Print it to read it."""

    #: "availability" if the chain goes on through failures; "reliability" if the first ends it.
    of: str
    states: tuple[State, ...]
    transitions: tuple[Transition, ...]
    notes: tuple[str, ...]

    @property
    def equations(self) -> tuple[Any, ...]:
        """Kolmogorov's forward equations in sympy; `P0(t)` is the chance of the state `S0`."""
        t = sympy.Symbol("t")
        chance = {each.name: sympy.Function(_chance_of(each.name))(t) for each in self.states}
        return tuple(
            sympy.Eq(
                chance[name].diff(t),
                sympy.Add(*(rate * chance[source] for source, rate in inflow))
                - leaving * chance[name],
                evaluate=False,
            )
            for name, (inflow, leaving) in self._balances().items()
        )

    def _balances(self) -> dict[str, tuple[list[tuple[str, Value]], Value]]:
        """For each state, what flows in from where, and its rate of leaving."""
        inflow: dict[str, list[tuple[str, Value]]] = {each.name: [] for each in self.states}
        leaving: dict[str, Value] = dict.fromkeys(inflow, 0)
        for source, target, rate in self.transitions:
            inflow[target].append((source, rate))
            leaving[source] += rate
        return {name: (inflow[name], leaving[name]) for name in inflow}

    def _equation_lines(self) -> list[str]:
        def term(rate: Value, name: str) -> str:
            text = rate_text(rate)
            return f"{f'({text})' if isinstance(rate, sympy.Add) else text}*{_chance_of(name)}"

        lines = []
        for name, (inflow, leaving) in self._balances().items():
            right = " + ".join(term(rate, source) for source, rate in inflow)
            if leaving != 0:
                right += f"{' - ' if right else '-'}{term(leaving, name)}"
            lines.append(f"d{_chance_of(name)}/dt = {right or 0}")
        return lines

    def _summary(self) -> str:
        down = sum(not each.up for each in self.states)
        return (
            f"{counted(len(self.states), 'state')} ({down:,} down) and "
            f"{counted(len(self.transitions), 'transition')}, for the {self.of}"
        )

    def __repr__(self) -> str:
        states = [
            f"{each.name} ({'up' if each.up else 'down'}): {each.description}"
            for each in self.states
        ]
        moves = [f"{a} -> {b}: {rate_text(rate)}" for a, b, rate in self.transitions]
        return "\n".join([self._summary(), *states, *moves, *self._equation_lines(), *self.notes])

    def to_dot(self) -> str:
        """The graph in Graphviz's DOT. Down states are red and doubled, first states bold."""
        from rbd.render.dot import _literal

        lines = [
            "digraph states {",
            "rankdir=LR; nodesep=0.4;",
            'node [shape=box, style="rounded,filled", fontname=Helvetica, fontsize=11];',
            "edge [fontname=Helvetica, fontsize=10, arrowsize=0.8];",
        ]
        for each in self.states:
            label = _literal("\n".join([each.name, *each.description.split("; ")]))
            look = 'fillcolor="#eaf1f8"' if each.up else 'fillcolor="#f8dcd9", peripheries=2'
            lines.append(
                f"{each.name} [label={label}, {look}, penwidth={1 + (each.initial != 0)}];"
            )
        place = {each.name: index for index, each in enumerate(self.states)}
        for source, target, rate in self.transitions:
            label = _literal(rate_text(rate))
            if place[source] < place[target]:
                lines.append(f"{source} -> {target} [label={label}];")
            else:
                # Written forwards, so that a way back does not upset the order of the states.
                look = 'dir=back, color="#2f7d4f", fontcolor="#2f7d4f"'
                lines.append(f"{target} -> {source} [label={label}, {look}];")
        return "\n".join([*lines, "}", ""])

    def draw(self, path: str | os.PathLike[str]) -> None:
        """Write the graph as .svg, .png, .pdf or .dot."""
        from rbd.render.graphviz import write_picture

        is_text = os.fspath(path).lower().endswith((".dot", ".gv"))
        if len(self.states) > _MOST_TO_DRAW and not is_text:
            raise LimitError(
                f"a picture of {len(self.states):,} states could not be read, and the limit is "
                f"{_MOST_TO_DRAW}; draw a smaller part, or write a .dot file"
            )
        write_picture(self.to_dot(), path)


def rate_text(rate: Value) -> str:
    return as_text(rate) if is_symbolic(rate) else number(rate)


def _chance_of(state: str) -> str:
    return "P" + state[1:]


def state_graph(solution: Solution, part: str | None = None, of: str | None = None) -> StateGraph:
    if of is not None and (not isinstance(of, str) or of not in _SPANS):
        hint = suggestion(of, _SPANS)
        raise ModelError(f'of must be "availability" or "reliability", not {quoted(of)}{hint}')
    model = solution.model if part is None else _on_its_own(solution, part)
    if of is None:
        ageing = (
            p for p in model.parts if not p.parts and getattr(getattr(p, "law", p), "_timed", True)
        )
        recovers = any(map(is_repaired, model.parts)) and all(map(is_repaired, ageing))
        of = "availability" if recovers else "reliability"
    title = "the system" if part is None else title_of(model.top)
    if of == "reliability" and has_named_chain(model):
        chain = NamedChain(model, title, "ask for the states of a smaller part")
        states, transitions, notes = chain.outline()
    else:
        states, transitions, notes = outline(Chains(model, title, _SPANS[of]))
    if model is not solution.model:
        notes += (f"{quoted(part)} is taken on its own: always in service, with all the crews",)
    return StateGraph(of, states, transitions, notes)


def _on_its_own(solution: Solution, name: str) -> Model:
    model = solution.model
    if not isinstance(name, str):
        raise ModelError(f"part must be the name of a part, not {name!r}")
    parts = {key: each for key, each in model.named.items() if each._nests}
    if name not in parts:
        parts |= dict(solution.plan.elements) | dict(solution.independent.plan.elements)
    if name not in parts:
        raise ModelError(f"no part is named {quoted(name)}{suggestion(name, parts)}")
    top = parts[name]
    if top is model.top:
        return model
    rules = rules_by_part([top], replace(model, crews=None))[top]
    return replace(model, top=top, rules=rules, stop_when_down=False)
