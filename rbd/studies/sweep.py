"""A measure over a range of one of a model's numbers."""

from __future__ import annotations

import math
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from rbd.budget import checkpoint
from rbd.design.questions import flag
from rbd.errors import LimitError, ModelError, ModelWarning, about, quoted
from rbd.laws.chance import Array
from rbd.laws.parameters import Value, finite, is_symbolic
from rbd.markup import html_table
from rbd.render.numbers import number
from rbd.studies.question import question, shown
from rbd.studies.spreading import Study, pieces
from rbd.studies.targets import Target, target
from rbd.studies.variants import Variants

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from matplotlib.axes import Axes

    from rbd.system import System

MOST_VALUES = 1_000_000
_MOST_PIECES = 200
_MOST_IN_REPR = 12
#: Results that differ by less than this share differ by rounding alone.
_ROUNDING = 1e-14


@dataclass(frozen=True, repr=False, eq=False)
class Sweep:
    """A measure for each value of a parameter. Iterating gives (value, result) pairs."""

    parameter: str
    of: str
    #: None where the measure takes no time, and where the time is what varies.
    time: float | None
    values: Array
    results: Array
    #: Of the values and of the results, with their units.
    _headings: tuple[str, str]
    #: For a chance of working, that of failing; else the results again.
    _risks: Array

    def __len__(self) -> int:
        return len(self.values)

    def __iter__(self) -> Iterator[tuple[float, float]]:
        return zip(self.values.tolist(), self.results.tolist(), strict=True)

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write a row of names, then each value and its result with all their digits."""
        from rbd.formats.tables import write_csv

        write_csv(path, [(self.parameter, self.of), *self])

    def plot(self, *, ax: Axes | None = None) -> Axes:
        """Plot the measure against the parameter, on the axes `ax` or on new ones."""
        from rbd.render.plots.sweeps import sweep

        return sweep(ax, self.values.tolist(), {"": self.results.tolist()}, *self._headings)

    def _rows(self) -> Iterator[tuple[str, str]]:
        # Enough digits that different values look different.
        distinct = set(self.values.tolist())
        digits = next(
            (n for n in (6, 12) if len({f"{x:.{n}g}" for x in distinct}) == len(distinct)), 17
        )
        for (value, result), risk in zip(self, self._risks.tolist(), strict=True):
            yield number(value, digits), shown(self.of, result, risk)

    def __repr__(self) -> str:
        pairs = [f"{value}: {result}" for value, result in islice(self._rows(), _MOST_IN_REPR)]
        more = [f"and {len(self) - len(pairs):,} more"] * (len(self) > len(pairs))
        return f"<Sweep of the {self.of} by {self.parameter}: {', '.join(pairs + more)}>"

    def _repr_html_(self) -> str:
        return html_table(self._headings, self._rows())


@dataclass(eq=False)
class _Sweeping(Study):
    task = "sweeping"
    parameter: str
    cold: bool
    values: list[Value]

    @cached_property
    def target(self) -> Target:
        return target(self.system._model, self.question.t, self.parameter, self.cold)

    @cached_property
    def _variants(self) -> Variants:
        return Variants(self.system, self.target.renumbers)

    @property
    def count(self) -> int:
        return min(len(self.values), _MOST_PIECES)

    def piece(self, index: int) -> list[tuple[float, float]]:
        start, end = (len(self.values) * each // self.count for each in (index, index + 1))
        return list(map(self._answer, range(start, end)))

    def _answer(self, index: int) -> tuple[float, float]:
        checkpoint(self.task, index / len(self.values))
        value = self.values[index]
        with about(f"with {self.parameter} = {number(float(value), 12)}"):
            model, t = self.target.at(value)
            return self.question.answer(self._variants.system(model), t)


def sweep(
    system: System,
    parameter: Any,
    values: Iterable[Value],
    of: str = "unreliability",
    t: float | None = None,
    *,
    r: float | None = None,
    cold: bool = False,
    executor: Executor | None = None,
) -> Sweep:
    """The measure that the method named `of` gives, for each of the `values` of a parameter.

    `parameter` is a `Parameter` or a sympy symbol, or the name of one; an argument of one part, as
    in `"pump.rate"`; or `"pump.spares"`, the number of spares that a component gets. These are
    hot unless `cold` is set. `r` is the argument of `life`.
    """
    name = getattr(parameter, "name", parameter)
    asked = question(system, of, t, r)
    study = _Sweeping(system, asked, name, flag(cold, "cold"), _checked(values))
    varied = study.target
    answers = np.array([answer for piece in pieces(study, executor) for answer in piece])
    results, risks = answers.T.copy()
    numbers: Any = np.array(study.values, np.float64 if varied.renumbers else np.int64)
    results.flags.writeable = numbers.flags.writeable = False
    if len(set(study.values)) > 1 and _is_flat(results) and _is_flat(risks):
        _tell_flat(name, of, float(results[0]), float(risks[0]), varied)
    units = {1: f" ({system.time_unit})", -1: f" (per {system.time_unit})"}
    headings = name + units.get(varied.dimension or 0, ""), asked.heading(system, varied.moves_time)
    time = None if asked.t is None or varied.moves_time else float(asked.t)
    return Sweep(name, of, time, numbers, results, headings, risks)


def _checked(values: Iterable[Value]) -> list[Value]:
    if isinstance(values, str | bytes | Mapping) or not np.iterable(values):
        raise ModelError(f"values must be a list, a range or an array of numbers, not {values!r}")
    given = list(islice(values, MOST_VALUES + 1))
    if not given:
        raise ModelError("a sweep needs at least one value")
    if len(given) > MOST_VALUES:
        raise LimitError(f"a sweep takes at most {MOST_VALUES:,} values")
    if symbols := [each for each in given if is_symbolic(each)]:
        raise ModelError(f"each value must be a number, not {symbols[0]}")
    plain = [float(finite(each, "each value")) for each in given]
    # A decimal keeps the digits that a float would lose.
    return [
        x if isinstance(x, Decimal | Fraction) else y for x, y in zip(given, plain, strict=True)
    ]


def _is_flat(results: Array) -> bool:
    return math.isclose(results.min(), results.max(), rel_tol=_ROUNDING)


def _tell_flat(name: str, of: str, result: float, risk: float, varied: Target) -> None:
    """An error, but for a measure that moves in steps: there a flat stretch is an answer."""
    cause = f"the {of} is {shown(of, result, risk)} at every value of {quoted(name)}"
    if not (varied.is_stepwise or of == "sil"):
        raise ModelError(f"{cause}, which has no effect on it; vary something else, or more widely")
    warnings.warn(cause, ModelWarning, stacklevel=3)
