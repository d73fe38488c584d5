"""A whole description: the top part, and what holds for the system around it."""

from dataclasses import dataclass, field

from rbd.errors import ModelError, quoted
from rbd.laws.parameters import is_symbolic, non_negative, whole
from rbd.model.component import Component
from rbd.model.part import Part, walk
from rbd.model.rules import Rule


@dataclass(frozen=True, eq=False)
class Model:
    """What a model file holds, and what a `System` analyses."""

    top: Part
    name: str | None = None
    rules: tuple[Rule, ...] = ()
    crews: int | None = None
    stop_when_down: bool = False
    time_unit: str = "h"
    mission_time: float | None = None
    #: Every part once, each after the parts inside it; last, those that only rules refer to.
    parts: list[Part] = field(init=False, repr=False)
    #: Every named part, components and rules included, in the same order.
    named: dict[str, Part] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        if not (isinstance(self.top, Part) and self.top._nests):
            raise ModelError(
                f"a system is made of one component, block or gate, not {type(self.top).__name__}"
            )
        if self.name is not None and not isinstance(self.name, str):
            raise ModelError(f"the system's name must be text, not {self.name!r}")
        if not (isinstance(self.time_unit, str) and self.time_unit.strip()):
            raise ModelError(f'time_unit must be a word such as "h", not {self.time_unit!r}')
        if not isinstance(self.stop_when_down, bool):
            raise ModelError(f"stop_when_down must be true or false, not {self.stop_when_down!r}")
        for rule in self.rules:
            if not isinstance(rule, Rule):
                raise ModelError(f"{rule!r} is not a rule, such as a LoadRule")
        if len(set(self.rules)) < len(self.rules):
            raise ModelError("the rules list one rule twice")
        if self.crews is not None:
            self.__dict__["crews"] = whole(self.crews, "crews", least=1)
        if self.mission_time is not None:
            if is_symbolic(self.mission_time):
                raise ModelError(f"mission_time must be a number, not {self.mission_time}")
            self.__dict__["mission_time"] = non_negative(self.mission_time, "mission_time")
        parts = walk([self.top, *(part for rule in self.rules for part in rule.parts)])
        self.__dict__.update(parts=parts, named=_by_name([*parts, *self.rules]))

    @property
    def components(self) -> list[Component]:
        return [part for part in self.parts if isinstance(part, Component)]


def _by_name(parts: list[Part]) -> dict[str, Part]:
    named: dict[str, Part] = {}
    for part in parts:
        if part.name is not None and named.setdefault(part.name, part) is not part:
            raise ModelError(
                f"two different parts are named {quoted(part.name)}; rename one, "
                "or use one object in both places if they are the same thing"
            )
    return named
