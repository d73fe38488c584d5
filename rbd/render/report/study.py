"""What all sections of a report share: the model, the time, and the list of what is left out."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeVar

from rbd.budget import OutOfTime, seconds_left, within
from rbd.errors import ModelError, RbdError
from rbd.model.model import Model
from rbd.render.marks import when
from rbd.solvers.lifetime import Lifetime
from rbd.solvers.solution import Solution

T = TypeVar("T")

#: What one section beside the answer may take.
SECTION_SECONDS = 20


class Omission(NamedTuple):
    section: str
    what: str
    reason: str


@dataclass
class Study:
    model: Model
    solve: Callable[[], Solution]
    #: None where nothing depends on time, or no time is known.
    t: float | None
    omissions: list[Omission] = field(default_factory=list)

    @cached_property
    def solution(self) -> Solution:
        return self.solve()

    @cached_property
    def lifetime(self) -> Lifetime:
        return Lifetime(self.solution)

    @property
    def when(self) -> str:
        return when(self.solution, self.t)

    def require_time(self) -> None:
        if self.t is None and self.solution.timed:
            raise ModelError("a time is needed; give one, or a mission_time in the model")

    def attempt(
        self, section: str, what: str, work: Callable[[], T], seconds: float = SECTION_SECONDS
    ) -> T | None:
        """The result of the work; or None, with the reason kept for the reader."""
        try:
            with within(seconds):
                return work()
        except OutOfTime as error:
            if seconds_left() <= 0:
                # The deadline of whoever called has passed, and not just this one.
                raise
            self.omit(section, what, f"{error} (the report allows it {seconds:g} s)")
        except RbdError as error:
            self.omit(section, what, str(error))
        return None

    def omit(self, section: str, what: str, reason: str) -> None:
        self.omissions.append(Omission(section, what, reason))
