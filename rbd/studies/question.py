"""The measure that a study asks of each variant."""

import math
from typing import NamedTuple

import numpy as np

from rbd.errors import ModelError, one_of
from rbd.laws.chance import as_times
from rbd.laws.parameters import Value, is_symbolic, probability
from rbd.laws.traced import Traced
from rbd.render import numbers
from rbd.system import System

#: Without a time, these are asked in the long run.
STATE = ("availability", "unavailability", "failure_frequency")
#: These take no time, and are times themselves.
TIMELESS = ("mttf", "mtbf", "mttr", "std", "life")
PROBABILITIES = (
    *("reliability", "unreliability", "availability", "unavailability"),
    *("mean_unavailability", "readiness"),
)
MEASURES = (*PROBABILITIES, *TIMELESS, "density", "hazard", "failure_frequency", "sil")
#: As a float, 1 − 1e-21 is 1, so the chance of failing is kept beside the chance of working.
OPPOSITES = {"reliability": "unreliability", "availability": "unavailability"}
_NAMES = {"std": "Standard deviation of the life"}
_NAMES |= {each: each.upper() for each in ("mttf", "mtbf", "mttr", "sil")}


class Question(NamedTuple):
    #: The name of a method of `System`.
    of: str
    #: It may be a traced number, such as the mission time, and then varies with the model.
    t: Value
    r: Value

    def answer(self, system: System, t: Value) -> tuple[float, float]:
        """The measure at a variant's own time, and its risk: the opposite chance, or itself."""
        arguments = [self.r] if self.of == "life" else [] if t is None else [float(t)]
        value = float(getattr(system, self.of)(*arguments))
        opposite = OPPOSITES.get(self.of)
        return value, float(getattr(system, opposite)(*arguments)) if opposite else value

    def heading(self, system: System, is_time_varied: bool) -> str:
        """Such as "Unreliability at 1000 h"."""
        unit = system.time_unit
        name = _NAMES.get(self.of) or self.of.replace("_", " ").capitalize()
        if self.of == "life":
            name += f" to a reliability of {self.r}"
        elif is_time_varied:
            name += " at the mission time"
        elif self.t is not None and self.t < math.inf:
            name += f" at {numbers.number(self.t, 12)} {unit}"
        elif self.of not in TIMELESS and system._solution.timed:
            name += " in the long run"
        if self.of in (*PROBABILITIES, "sil"):
            return name
        return f"{name} ({unit})" if self.of in TIMELESS else f"{name} (per {unit})"


def question(system: System, of: str, t: Value, r: Value) -> Question:
    """The checked question. Where it needs a time and has none, it takes the mission time."""
    if not isinstance(system, System):
        hint = "; wrap it as System(...)" if hasattr(system, "parts") else ""
        raise ModelError(f"a study takes a System, not {type(system).__name__}{hint}")
    one_of("of", of, MEASURES)
    if (r is None) == (of == "life"):
        raise ModelError(
            "the life needs r, the reliability that is left by then, such as 0.9"
            if r is None
            else f"r goes with the life, not with the {of}"
        )
    if of in TIMELESS:
        if t is not None:
            raise ModelError(f"the {of} takes no time; leave it out")
        if is_symbolic(r) or isinstance(r, Traced):
            raise ModelError(f"r must be a plain number, not the varying {r}")
        if r is not None:
            probability(r, "r")
        return Question(of, None, r)
    if t is None and of not in STATE:
        is_needed = system._solution.timed or of not in ("reliability", "unreliability")
        t = system.mission_time if is_needed else None
        if is_needed and t is None:
            raise ModelError(f"the {of} depends on time; give a time")
    if t is not None:
        times = as_times(t)
        if np.ndim(t):
            raise ModelError("a study takes one time")
        t = t if isinstance(t, Traced) else float(times[0])
    return Question(of, t, None)


def shown(of: str, value: float, risk: float) -> str:
    """A measure's value as people read it."""
    if of not in PROBABILITIES:
        return numbers.number(value)
    return numbers.probability(value, risk if of in OPPOSITES else None)
