"""A user's script, which must pass `mypy --strict` against the installed package."""

import rbd
from rbd import Component, Part, Series, Standby, System, Weibull

pumps: list[Component] = Component("pump", Weibull(scale=11000, shape=1.1)).copies(2)
top: Part = Series(Component("grid", rate=2e-5), Standby(*pumps))
station: System = System(top)
hours: float = station.mttf()
cuts: int = station.minimal_cuts().count()
slope: float = station.importance(1000)["grid"].birnbaum
lower, upper = station.bounds(1000)
station.draw("station.svg", probabilities=True, t=1000)
again: System = rbd.load("station.yaml")

# --strict reports an ignore that is not needed, so these mistakes must be seen.
Series("grid")  # type: ignore[arg-type]
station.reliablity(1000)  # type: ignore[attr-defined]
