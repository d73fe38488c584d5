"""What every lifetime law answers. A solved group or a whole system is a law as well."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rbd.errors import ModelError, UnsupportedError, listed
from rbd.laws.chance import Array, Chance, as_times, shaped_like
from rbd.laws.parameters import Value, is_symbolic


class Law(ABC):
    """The distribution of a time to failure.

    The underscored methods are what a law implements and what solvers call. They take a flat
    array of checked times, which may hold 0 and infinity, and need numeric parameters.
    """

    #: The constructor's arguments as they were given, for files and formulas.
    _parameters: Mapping[str, Value] = MappingProxyType({})
    #: False where the chance is the same at every time.
    _timed = True
    #: How the values are found, in words for `explain()`; empty for a plain closed form.
    _method = ""
    #: Estimated relative error of the values; 0 where they are exact but for rounding.
    _error = 0.0

    @abstractmethod
    def _chance(self, times: Array) -> Chance:
        """Reliability and unreliability, each to full relative precision."""

    @abstractmethod
    def _density(self, times: Array) -> Array:
        """The derivative of the unreliability."""

    @abstractmethod
    def _landmarks(self) -> list[float]:
        """Times around which the reliability changes; they tell quadrature where to look."""

    def _formula(self, t: Any) -> Any:
        """The reliability as a sympy expression in the symbol `t`."""
        raise UnsupportedError(f"{self!r} has no closed form")

    def _mttf(self) -> float:
        from rbd.laws.moments import mean_life

        return mean_life(self)

    def _symbols(self) -> set[Any]:
        """The sympy symbols that stand where numbers are needed."""
        values = self._parameters.values()
        return {symbol for value in values if is_symbolic(value) for symbol in value.free_symbols}

    def _require_numbers(self) -> None:
        if symbols := self._symbols():
            raise ModelError(
                f"a number needs values for the symbols {listed(sorted(map(str, symbols)))}; "
                "give them values, or ask for a formula"
            )

    def _times(self, t: ArrayLike | None) -> Array:
        """The times of a user's question, once it is known that numbers can be given."""
        self._require_numbers()
        if t is not None:
            return as_times(t)
        if self._timed:
            raise ModelError("the answer depends on time; give a time")
        return np.zeros(1)

    def reliability(self, t: ArrayLike | None = None) -> Any:
        """The chance of no failure up to t: a float, or an array for an array of times."""
        return shaped_like(t, self._chance(self._times(t)).works)

    def unreliability(self, t: ArrayLike | None = None) -> Any:
        """The chance of a failure by t, to full relative precision however small it is."""
        return shaped_like(t, self._chance(self._times(t)).fails)

    def mttf(self) -> float:
        """The mean time to failure; infinite where failure may never come."""
        self._require_numbers()
        return self._mttf()

    def __repr__(self) -> str:
        arguments = ", ".join(f"{name}={value}" for name, value in self._parameters.items())
        return f"{type(self).__name__}({arguments})"
