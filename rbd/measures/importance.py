"""How much each component matters to the failure of the system."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from rbd.errors import ModelError
from rbd.solvers.sensitivity import sensitivity
from rbd.solvers.solution import Solution
from rbd.solvers.zdd.sharing import CutShares

MEASURES = ("birnbaum", "criticality", "fussell_vesely", "diagnostic", "raw", "rrw")


@dataclass(frozen=True)
class Importance:
    """With Q the chance that the system is down, and Q₁ and Q₀ that if the component is down or up.

    A ratio of 0 to 0 is None.
    """

    #: q, the chance that the component is down.
    probability: float
    #: Q₁ − Q₀.
    birnbaum: float
    #: (Q₁ − Q₀)·q / Q.
    criticality: float | None
    #: Q₁·q / Q: the chance that the component is down, given that the system is.
    diagnostic: float | None
    #: Risk achievement worth, Q₁ / Q.
    raw: float | None
    #: Risk reduction worth, Q / Q₀; infinite for a component that is in every cut.
    rrw: float | None
    _share: Callable[[], float | None] = field(repr=False, compare=False)

    @property
    def fussell_vesely(self) -> float | None:
        """The chance that some minimal cut with the component has failed, over Q.

        None with negations. It needs the cuts, and so is worked out only when asked for.
        """
        return self._share()


class Importances(Mapping[str, Importance]):
    """By name, the most critical first. A dynamic group is one entry."""

    def __init__(self, by_name: dict[str, Importance]) -> None:
        self._by_name = by_name

    def __getitem__(self, name: str) -> Importance:
        return self._by_name[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_name)

    def __len__(self) -> int:
        return len(self._by_name)

    def __repr__(self) -> str:
        return repr(self._by_name)

    def _repr_html_(self) -> str:
        from rbd.markup import html_table

        columns = [each for each in ("probability", *MEASURES) if each != "fussell_vesely"]
        rows = ([name, *(getattr(each, key) for key in columns)] for name, each in self.items())
        return html_table(["component", *columns], rows)


def importance(solution: Solution, t: float | None) -> Importances:
    if t is not None and np.ndim(t):
        raise ModelError("importance is found for one time, not for several")
    plan, elements = solution.plan, solution.element_pairs(t)
    found = sensitivity(solution.structure, elements)
    top = float(found.table[0, plan.top])
    shares = CutShares(solution.structure, found.table[0], found.local[0, :, 0])
    coherent = plan.coherent

    def share(index: int) -> float | None:
        return min(1.0, shares.chance(index) / top) if coherent and top else None

    columns = elements[0, :, 0], found.birnbaum[0], found.if_failed[0, :, 0]
    rows = np.stack([*columns, found.if_working[0, :, 0]], axis=1).tolist()
    entries = {
        plan.elements[index].name: Importance(
            q,
            slope,
            _ratio(slope * q, top),
            _ratio(min(if_failed * q, top), top),
            _ratio(if_failed, top),
            _ratio(top, if_working),
            partial(share, index),
        )
        for index, (q, slope, if_failed, if_working) in enumerate(rows)
    }
    # Rounded, so that the names and not the last digits decide between equals.
    rank = {name: -float(f"{each.criticality or 0:.10e}") for name, each in entries.items()}
    return Importances({name: entries[name] for name in sorted(rank, key=lambda x: (rank[x], x))})


def _ratio(above: float, below: float) -> float | None:
    return above / below if below else math.inf if above else None
