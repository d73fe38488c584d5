"""What `fit` returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from rbd.data import empirical
from rbd.data.empirical import Bin, Point
from rbd.data.estimates import Estimate
from rbd.data.families import family_name
from rbd.data.presentation import html_result, yaml_entry
from rbd.data.sample import Sample
from rbd.errors import UnsupportedError, quoted
from rbd.laws.chance import Array
from rbd.laws.law import Law

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class FittedLaw:
    """One family's law of greatest likelihood."""

    #: The family's key in a model file.
    name: str
    law: Law
    parameters: Mapping[str, Estimate]
    mttf: Estimate
    log_likelihood: float
    aic: float

    @property
    def yaml(self) -> str:
        """The data of a component in a model file."""
        return "{" + f"{self.name}: {yaml_entry(self.law._parameters)}" + "}"

    def __repr__(self) -> str:
        return f"<fit {self.yaml[1:-1]}, AIC {self.aic:.2f}>"

    def _repr_html_(self) -> str:
        rows = [(name, *each) for name, each in {**self.parameters, "MTTF": self.mttf}.items()]
        return html_result([self.name, "Estimate", "Lower", "Upper"], rows, ())


@dataclass(frozen=True, repr=False, eq=False)
class Fit:
    """What a life test shows. `law` is the best law, and `result["weibull"]` one family's fit."""

    #: The number of units, failed or not.
    count: int
    failures: int
    #: Of the data themselves; None while units outlive the last failure.
    mean: float | None
    variance: float | None
    points: tuple[Point, ...]
    bins: tuple[Bin, ...]
    #: Those that converged, from the lowest AIC up.
    fits: tuple[FittedLaw, ...]
    confidence: float
    time_unit: str
    notes: tuple[str, ...]
    _sample: Sample

    @property
    def law(self) -> Law:
        return self.fits[0].law

    @property
    def _positions(self) -> tuple[Array, Array]:
        """The times and unreliabilities that stand for the data on probability paper."""
        return empirical.plotting_positions(self._sample)

    def plot(self, *, paper: str | None = None, ax: "Axes | None" = None) -> "Axes":
        """The data and the three best fits on probability paper; by default the best law's."""
        from rbd.render.plots.paper import PAPERS, probability_paper

        if paper is None:
            paper = self.fits[0].name if self.fits[0].name in PAPERS else "weibull"
        laws = {f"{x.name} (AIC {x.aic:.1f})": x.law.unreliability for x in self.fits[:3]}
        return probability_paper(ax, *self._positions, laws, self.time_unit, paper=paper)

    def __getitem__(self, name: str) -> FittedLaw:
        key = family_name(name)
        for each in self.fits:
            if each.name == key:
                return each
        causes = (note for note in self.notes if note.startswith(f"no {key} fit"))
        raise UnsupportedError(next(causes, f"{quoted(key)} was not among the laws to fit"))

    def __repr__(self) -> str:
        best = self.fits[0].yaml[1:-1]
        return f"<{self.count:,} units, {self.failures:,} failed; best of {len(self.fits)}: {best}>"

    def _repr_html_(self) -> str:
        level = f"{100 * self.confidence:.10g} %"
        headings = ["Law", "AIC", "Parameter", "Estimate", f"Lower ({level})", "Upper"]
        rows = [
            (*(("", "") if index else (each.name, each.aic)), name, *estimate)
            for each in self.fits
            for index, (name, estimate) in enumerate(each.parameters.items())
        ]
        return html_result(headings, rows, self.notes)
