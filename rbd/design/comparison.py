"""Alternative designs side by side."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from numpy.typing import ArrayLike

from rbd.budget import OutOfTime, checkpoint
from rbd.design.questions import as_system, included, one_time, pair_at, ratio, shown
from rbd.design.redundancy import ages, copied, require_sparable, with_spares
from rbd.errors import LimitError, ModelError, ModelWarning, UnsupportedError, about, listed, quoted
from rbd.laws.chance import Array
from rbd.laws.parameters import whole
from rbd.markup import html_table
from rbd.system import System

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_HEADINGS = ("Design", "Reliability", "Unreliability", "Gain", "MTTF", "Gain")


class Alternative(NamedTuple):
    """One design. Its gains are factors against the first, and above 1 where it is better."""

    reliability: float
    unreliability: float
    #: None where both are 0.
    unreliability_gain: float | None
    #: None where nothing depends on time, or where it is out of reach.
    mttf: float | None
    mttf_gain: float | None
    system: System


class Comparison(Mapping[str, Alternative]):
    """The alternatives by name, in the order given."""

    def __init__(self, alternatives: dict[str, Alternative], time: float | None) -> None:
        self._alternatives = alternatives
        self._time = time

    @property
    def time(self) -> float | None:
        return self._time

    def plot(
        self, of: str = "reliability", t: ArrayLike | None = None, *, ax: Axes | None = None
    ) -> Axes:
        """A curve for each design; t is the end of the time axis, or its points."""
        from rbd.render.plots.systems import plot_alternatives

        solutions = {name: each.system._solution for name, each in self.items()}
        return plot_alternatives(solutions, of, t, ax)

    def __getitem__(self, name: str) -> Alternative:
        return self._alternatives[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._alternatives)

    def __len__(self) -> int:
        return len(self._alternatives)

    def __repr__(self) -> str:
        pairs: dict[str, Any] = {name: (each[1], each[0]) for name, each in self.items()}
        inside = ", ".join(f"{quoted(name)} {shown(pair)}" for name, pair in pairs.items())
        return f"<Comparison of reliability: {inside}>"

    def _repr_html_(self) -> str:
        return html_table(_HEADINGS, ((name, *each[:-1]) for name, each in self.items()))


def compare(systems: Any, t: float | None = None, *, copies: int | None = None) -> Comparison:
    """Reliability and MTTF of several designs, with the gain of each against the first.

    `systems` is a mapping from names to systems, parts or laws, or a list of those with names.
    One system alone is compared with `copies` (by default 2) of the whole and of each component,
    hot and cold.
    """
    time = one_time(t)
    if isinstance(systems, Iterable) and not isinstance(systems, str):
        if copies is not None:
            raise ModelError("copies goes with one system, whose redundant forms are compared")
        named = _named(systems)
        pairs = {name: _pair(name, system, time) for name, system in named.items()}
    else:
        count = 2 if copies is None else whole(copies, "copies", least=2)
        named, pairs = _redundant_forms(as_system(systems), time, count)
    mttfs = {name: _mttf(name, system) for name, system in named.items()}
    first = next(iter(named))

    def alternative(name: str) -> Alternative:
        fails, works = map(float, pairs[name])
        mttf, base = mttfs[name], mttfs[first]
        longer = None if mttf is None or base is None else ratio(mttf, base)
        safer = ratio(float(pairs[first][0]), fails)
        return Alternative(works, fails, safer, mttf, longer, named[name])

    return Comparison({name: alternative(name) for name in named}, time)


def _named(systems: Iterable[Any]) -> dict[str, System]:
    if isinstance(systems, Mapping):
        entries = [(str(name), as_system(each)) for name, each in systems.items()]
    else:
        entries = [
            (getattr(each, "name", None) or f"design {number}", as_system(each))
            for number, each in enumerate(systems, 1)
        ]
    named: dict[str, System] = {}
    for name, system in entries:
        if name in named:
            raise ModelError(f"two designs are named {quoted(name)}; give a mapping with new names")
        named[name] = system
    if not named:
        raise ModelError("there is nothing to compare; give at least one system")
    units = dict.fromkeys(each.time_unit for each in named.values() if each._solution.timed)
    if len(units) > 1:
        raise ModelError(f"the designs count time in {listed(units)}; give them one time unit")
    return named


def _redundant_forms(
    system: System, time: float | None, copies: int
) -> tuple[dict[str, System], dict[str, Array]]:
    model = system._model
    components = included(model, ())
    named, pairs = {"as it is": system}, {"as it is": pair_at(system, time)}
    for cold in (False, True)[: 1 + ages(model.top)]:
        for scope in ("whole system", "each part"):
            name = f"{scope}, {'cold' if cold else 'hot'}"
            try:
                if scope == "whole system":
                    form = System._of(copied(model, copies, cold))
                else:
                    require_sparable(model, components)
                    spares = {each.name: copies - 1 for each in components}
                    form = System._of(with_spares(model, spares, cold))
                pairs[name], named[name] = pair_at(form, time), form
            except (UnsupportedError, LimitError) as error:
                _warn(f"{quoted(name)} is left out", error)
    return named, pairs


def _pair(name: str, system: System, time: float | None) -> Array:
    checkpoint("comparing designs")
    with about(name):
        return pair_at(system, time)


def _mttf(name: str, system: System) -> float | None:
    checkpoint("comparing designs")
    try:
        return system.mttf() if system._solution.timed else None
    except (UnsupportedError, LimitError) as error:
        _warn(f"no MTTF for {quoted(name)}", error)
        return None


def _warn(missing: str, error: Exception) -> None:
    if isinstance(error, OutOfTime):
        raise error
    warnings.warn(f"{missing}: {error}", ModelWarning, 4)
