"""The data that a report rests on, as the model gives them."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from rbd.laws.deviates import Uncertain
from rbd.laws.law import Law
from rbd.laws.traced import Parameter, ancestry
from rbd.model.chain import MarkovChain
from rbd.model.component import Component
from rbd.model.house import HouseEvent
from rbd.model.model import Model
from rbd.model.part import Part
from rbd.model.rules import Rule
from rbd.render.numbers import count, given
from rbd.render.report.study import Study
from rbd.render.rules import rule_sides, rule_words

_MOST_ROWS = 5000


class Table(NamedTuple):
    title: str
    headings: list[str]
    rows: list[list[str]]


def input_tables(study: Study) -> list[Table]:
    """Without the tables and the columns that would be empty."""
    model = study.model
    headings = ["Name", "Description", "Failure", "Repair", "Use"]
    tables = [
        Table("Settings", ["Setting", "Value"], _settings(model)),
        Table("Components", headings, [_component(x, model.time_unit) for x in model.components]),
        Table("Parameters", ["Name", "Value"], _parameters(model)),
        *(_chain(part, model.time_unit) for part in model.parts if isinstance(part, MarkovChain)),
        Table("Rules", ["Name", "Set off by", "Acts on", "Effect"], list(map(_rule, model.rules))),
    ]
    kept = []
    for title, headings, rows in tables:
        if len(rows) > _MOST_ROWS:
            rest = f"{count(len(rows) - _MOST_ROWS)} more rows of “{title}”"
            study.omit("input", rest, "they are in the model's file")
        if used := [index for index in range(len(headings)) if any(row[index] for row in rows)]:
            cells = [[row[index] for index in used] for row in rows[:_MOST_ROWS]]
            kept.append(Table(title, [headings[index] for index in used], cells))
    return kept


def _settings(model: Model) -> list[list[str]]:
    rows = []
    if model.mission_time is not None:
        rows.append(["Mission time", f"{given(model.mission_time)} {model.time_unit}"])
    if any(component.repair is not None for component in model.components):
        rows.append(["Repair crews", "unlimited" if model.crews is None else str(model.crews)])
        rows.append(
            [
                "While the system is down",
                "nothing ages" if model.stop_when_down else "parts go on ageing",
            ]
        )
    return rows


def _component(component: Component, unit: str) -> list[str]:
    data = {key: _datum(key, value, unit) for key, value in component._given.items()}
    repair = data.pop("repair", "") or data.pop("mttr", "")
    failure = "".join(data.values()) or "no data"
    if isinstance(component, HouseEvent):
        failure = f"house event, {'true' if component.failed else 'false'}"
    use = [f"duty {_value(component.duty)}"] * (component.duty != 1)
    if component.dormancy is not None:
        use.append(f"dormancy {_value(component.dormancy)}")
    return [component.name, component.label or "", failure, repair, ", ".join(use)]


def _datum(key: str, value: Any, unit: str) -> str:
    if key in ("law", "repair"):
        return _value(value)
    if key in ("mttf", "mttr"):
        return f"{key.upper()} {_value(value)} {unit}"
    return f"{key} {_value(value)}" + f" per {unit}" * (key == "rate")


def _value(value: Any) -> str:
    if isinstance(value, Parameter):
        return f"{given(value)} ({value.name})"
    if isinstance(value, Uncertain):
        spread = ", ".join(map(given, value.arguments))
        return f"{given(value)} (the mean of {value.operation}: {spread})"
    if isinstance(value, Law):
        if type(value).__repr__ is not Law.__repr__:
            return repr(value)
        arguments = [f"{key} {_value(each)}" for key, each in value._parameters.items()]
        return f"{type(value).__name__}: {', '.join(arguments)}"
    if hasattr(value, "dist"):
        arguments = [*map(given, value.args), *(f"{k}={given(x)}" for k, x in value.kwds.items())]
        return f"scipy.stats.{value.dist.name}({', '.join(arguments)})"
    return given(value)


def _parameters(model: Model) -> list[list[str]]:
    values: list[Any] = []
    for component in model.components:
        values += [*component._given.values(), component.duty, component.dormancy]
    for value in values:
        if isinstance(value, Law):
            values += value._parameters.values()
    named = (each for each in ancestry(values) if isinstance(each, Parameter))
    return [[name, value] for name, value in {x.name: given(x) for x in named}.items()]


def _chain(chain: MarkovChain, unit: str) -> Table:
    def state(name: str) -> str:
        return f"{name} ({'up' if name in chain.up else 'down'})"

    rows = [[state(old), state(new), _value(rate)] for old, new, rate in chain.transitions]
    title = " ".join(filter(None, ("Markov chain", chain.name)))
    return Table(
        f"{title}, starting in {chain.initial}", ["From", "To", f"Rate (per {unit})"], rows
    )


def _rule(rule: Rule) -> list[str]:
    causes, targets = rule_sides(rule)
    setting_off = "; ".join(f"{role}: {_names([part])}" for role, part in causes.items())
    return [rule.name or "", setting_off, _names(targets), ": ".join(rule_words(rule))]


def _names(parts: Iterable[Part]) -> str:
    return ", ".join(part.name or part._title for part in parts)
