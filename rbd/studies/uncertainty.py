"""How uncertain a result is, given the distributions of a model's numbers."""

from __future__ import annotations

import math
import os
import secrets
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from rbd.budget import memory_limit, out_of_memory
from rbd.errors import ModelError, ModelWarning
from rbd.laws.chance import Array, shaped_like
from rbd.laws.parameters import whole
from rbd.markup import html_table
from rbd.studies.question import OPPOSITES, question, shown
from rbd.studies.sampling import Cube, Sampling
from rbd.studies.spreading import pieces

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from rbd.system import System

SAMPLES = 10_000
PERCENTS = (5, 50, 95)
# The results, their risks, and a joined and a sorted copy of each.
_BYTES_PER_SAMPLE = 64
_MOST_NAMED = 3


@dataclass(frozen=True, repr=False, eq=False)
class Uncertainty:
    """The distribution of a measure over the uncertain values of a model."""

    of: str
    #: None where the measure takes no time, and where the time is uncertain.
    time: float | None
    #: The measure with every uncertain value at its mean, which is not the mean of the measure.
    nominal: float
    mean: float
    std: float
    #: Of `mean`, from sampling.
    standard_error: float
    #: The measure in each sample.
    results: Array
    samples: int
    seed: int
    #: How many samples had a probability outside 0..1, which then counted as 0 or 1.
    clipped: int
    _heading: str
    #: For a chance of working, that of failing; else the results again.
    _risks: Array
    _nominal_risk: float

    def percentile(self, percent: ArrayLike) -> Any:
        """The value that this percentage of the samples stays below: 50 is the median."""
        return shaped_like(percent, _percentiles(self._sorted[0], _percents(percent)))

    @cached_property
    def _sorted(self) -> tuple[Array, Array]:
        return np.sort(self.results), np.sort(self._risks)

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write the result of each sample, one to a row."""
        from rbd.formats.tables import write_csv

        write_csv(path, zip([self.of, *self.results.tolist()]))

    def _rows(self, percents: Sequence[float] = PERCENTS) -> list[tuple[str, str]]:
        values, risks = (
            self.percentile(percents),
            _percentiles(self._sorted[1], 100 - _percents(percents)),
        )
        return [
            ("Nominal", shown(self.of, self.nominal, self._nominal_risk)),
            ("Mean", shown(self.of, self.mean, float(self._risks.mean()))),
            ("Standard error of the mean", f"{self.standard_error:.2g}"),
            ("Standard deviation", f"{self.std:.4g}"),
            *(
                (f"Percentile {percent:.12g}", shown(self.of, value, risk))
                for percent, value, risk in zip(percents, values, risks, strict=True)
            ),
        ]

    def __repr__(self) -> str:
        _, mean, error, _, low, _, high = (text for _, text in self._rows())
        return (
            f"<Uncertainty of the {self.of}: mean {mean} ± {error}, 90 % within {low} .. {high}, "
            f"from {self.samples:,} samples, seed {self.seed}>"
        )

    def _repr_html_(self) -> str:
        return html_table(["", self._heading], self._rows())


def uncertainty(
    system: System,
    of: str = "unreliability",
    t: float | None = None,
    *,
    r: float | None = None,
    samples: int = SAMPLES,
    seed: int | None = None,
    executor: Executor | None = None,
) -> Uncertainty:
    """The mean, spread and percentiles of the measure that the method named `of` gives.

    Each `Uncertain` number is drawn once for each of the `samples`, by Latin hypercube, and each
    sample is solved exactly. `r` is the argument of `life`. A seed gives the same result on any
    number of workers.
    """
    asked = question(system, of, t, r)
    if of == "sil":
        raise ModelError('a SIL is a band and has no mean; ask for "mean_unavailability"')
    samples = whole(samples, "samples", least=2)
    if samples * _BYTES_PER_SAMPLE > memory_limit():
        raise out_of_memory(f"keeping the results of {samples:.3g} samples", "take fewer")
    seed = secrets.randbits(32) if seed is None else whole(seed, "seed", least=0)
    study = Sampling(system, asked, samples, seed)
    if not study.distributions:
        raise ModelError(
            "nothing in the model is uncertain; give a number as a distribution, such as "
            "Uncertain.lognormal(1e-4, 3), or {lognormal: {mean: 1e-4, error_factor: 3}} in YAML"
        )
    heading = asked.heading(system, study.is_time_varied)
    nominal, nominal_risk = asked.answer(system, asked.t)
    cubes: list[Cube] = list(pieces(study, executor))
    results, risks = np.concatenate([cube.answers for cube in cubes]).T.copy()
    results.flags.writeable = False
    # The spread is the same on both sides of a chance, and the smaller side has its digits.
    side = int(of in OPPOSITES and risks.mean() < 0.5)
    std, error = _spread([cube.answers[:, side] for cube in cubes])
    clipped = sum(cube.clipped for cube in cubes)
    if clipped:
        _warn_of_clipping(cubes, clipped, samples)
    if np.all(results == results[0]) and np.all(risks == risks[0]):
        cause = f"the uncertain values have no effect: the {of} is {results[0]:g} in every sample"
        warnings.warn(cause, ModelWarning, stacklevel=2)
    time = None if asked.t is None or study.is_time_varied else float(asked.t)
    figures = nominal, float(results.mean()), std, error
    return Uncertainty(
        of, time, *figures, results, samples, seed, clipped, heading, risks, nominal_risk
    )


def _spread(cubes: list[Array]) -> tuple[float, float]:
    """The standard deviation, and the standard error of the mean.

    The samples of one hypercube are not independent, but the hypercubes are.
    """
    values = np.concatenate(cubes)
    scale = float(np.abs(values).max())
    if scale in (0, math.inf):
        return scale, scale
    # Scaled, since the square of 1e-200 is 0.
    values = values / scale
    gaps = np.array([(cube / scale - values.mean()).sum() for cube in cubes]) / len(values)
    variance = (gaps**2).sum() * len(cubes) / (len(cubes) - 1)
    return scale * float(values.std(ddof=1)), scale * math.sqrt(variance)


def _warn_of_clipping(cubes: list[Cube], clipped: int, samples: int) -> None:
    titles = list(dict.fromkeys(title for cube in cubes for title in cube.culprits))
    more = f" and {len(titles) - _MOST_NAMED:,} more" * (len(titles) > _MOST_NAMED)
    warnings.warn(
        f"in {clipped:,} of {samples:,} samples a probability was outside 0..1 and was taken as "
        f"0 or 1, which shifts its mean: {', '.join(titles[:_MOST_NAMED])}{more}; "
        "a beta distribution stays inside",
        ModelWarning,
        stacklevel=3,
    )


def _percents(percent: ArrayLike) -> Array:
    percents = np.ravel(percent)
    if percents.dtype.kind not in "iuf" or not ((percents >= 0) & (percents <= 100)).all():
        raise ModelError(f"a percentile is asked by a number from 0 to 100, not {percent!r}")
    return percents.astype(np.float64)


def _percentiles(ordered: Array, percents: Array) -> Array:
    """Each sample stands at the middle of its stratum. Infinite results stay infinite."""
    places = np.clip(percents / 100 * len(ordered) - 0.5, 0, len(ordered) - 1)
    low, high = ordered[np.floor(places).astype(int)], ordered[np.ceil(places).astype(int)]
    with np.errstate(invalid="ignore"):
        return np.where(low == high, low, low + places % 1 * (high - low))
