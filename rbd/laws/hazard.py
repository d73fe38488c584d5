"""A law given by its hazard, as an expression or a function of time."""

import copy
import math
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import cached_property
from typing import Any, Self

import numpy as np

from rbd.errors import ModelError, UnsupportedError, about
from rbd.laws.chance import Array
from rbd.laws.hazard_integral import TOLERANCE, HazardIntegral
from rbd.laws.law import HazardLaw
from rbd.laws.parameters import Value, exact, is_symbolic, non_negative


class Hazard(HazardLaw):
    """R(t) = exp(−∫₀ᵗ hazard), for a sympy expression in a symbol named t, or a function of t."""

    _method = "quadrature of the hazard"
    _error = 10 * TOLERANCE
    _owner = ""

    def __init__(self, hazard: Value | Callable[[float], float]) -> None:
        self._parameters = {"hazard": hazard}
        self._is_function = callable(hazard) and not hasattr(hazard, "free_symbols")
        if isinstance(hazard, str):
            raise ModelError(
                "a hazard must be a function of t or a sympy expression, not text; "
                'write it as in Hazard(2e-8 * sympy.Symbol("t"))'
            )
        if not self._is_function:
            non_negative(hazard, "a hazard")
        self._curve = _Curve(hazard, self._is_function)

    def _owned_by(self, owner: str) -> Self:
        twin = copy.copy(self)
        twin._owner = owner
        return twin

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Hazard) and self._curve is other._curve

    def __hash__(self) -> int:
        return id(self._curve)

    def _named(self) -> AbstractContextManager[None]:
        return about(self._owner) if self._owner else nullcontext()

    def _symbols(self) -> set[Any]:
        return {symbol for symbol in super()._symbols() if symbol.name != "t"}

    def _hazard(self, times: Array) -> Array:
        hazards, finite = np.full(times.shape, np.nan), np.isfinite(times)
        with self._named():
            hazards[finite] = self._curve(times[finite])
        return hazards

    def _cumulative_hazard(self, times: Array) -> Array:
        """Infinite from where the reliability has underflowed."""
        with self._named():
            return self._curve.integral.up_to(times)

    def _further(self, age: float, times: Array) -> Array:
        with self._named():
            return HazardIntegral(self._curve, self._curve.corners, age).up_to(times)

    def _landmarks(self) -> list[float]:
        # A hazard that is wrong only later must not spoil a question about earlier times.
        with suppress(ModelError):
            self._curve.integral.extend(math.inf, enough=1)
        return sorted({*self._curve.corners, *self._curve.integral.landmarks()})

    def _formula(self, t: Any) -> Any:
        import sympy

        if self._is_function:
            with self._named():
                raise UnsupportedError(
                    "a hazard that is a Python function has no formula; give a sympy expression"
                )
        age, end = sympy.Dummy("u", positive=True), sympy.Dummy("t", positive=True)
        hazard = _in_terms_of(exact(self._parameters["hazard"]), age)
        return sympy.exp(-sympy.integrate(hazard, (age, 0, end), conds="none").subs(end, t))


class _Curve:
    """The hazard on arrays, checked wherever it is evaluated."""

    def __init__(self, given: Any, is_function: bool) -> None:
        self._given, self._is_function = given, is_function

    def __reduce__(self) -> tuple[Any, ...]:
        return _Curve, (self._given, self._is_function)

    @cached_property
    def _function(self) -> Callable[[Any], Any]:
        if self._is_function:
            return self._given
        if not is_symbolic(self._given):
            return lambda t: np.full(np.shape(t), float(self._given))
        import sympy

        t = sympy.Dummy("t")
        return sympy.lambdify(t, _in_terms_of(self._given, t), ["scipy", "numpy"])

    @cached_property
    def corners(self) -> list[float]:
        """The times at which a piecewise expression changes its piece, where they are plain."""
        if not is_symbolic(self._given):
            return []
        import sympy

        t = sympy.Dummy("t", real=True)
        hazard = _in_terms_of(self._given, t)
        tests = [each.lhs - each.rhs for each in hazard.atoms(sympy.Rel)]
        tests += [each.args[0] for each in hazard.atoms(sympy.Heaviside, sympy.Abs)]
        lines = [each for each in tests if each.diff(t).is_number and each.diff(t) != 0]
        roots = [-each.subs(t, 0) / each.diff(t) for each in lines]
        return sorted({float(root) for root in roots if root.is_number and root.is_positive})

    @cached_property
    def integral(self) -> HazardIntegral:
        return HazardIntegral(self, self.corners)

    def __call__(self, times: Array) -> Array:
        with np.errstate(all="ignore"):
            values = self._at_once(times)
            if values is None:
                values = np.array([self._at(time) for time in times.tolist()], np.float64)
        if (wrong := ~(values >= 0)).any():
            first = np.flatnonzero(wrong)[times[wrong].argmin()]
            raise ModelError(
                f"the hazard is {values[first]:g} at t = {times[first]:g}, but it must be a "
                "number, 0 or more"
            )
        return values

    def _at_once(self, times: Array) -> Array | None:
        """The values, if the function takes arrays. One with `if` or `math.exp` does not."""
        if len(times) < 2:
            return None
        try:
            values = np.asarray(self._function(times.copy()))
        except Exception:  # Asked for one time, it shows whether more than arrays is at fault.
            return None
        is_fit = values.shape == times.shape and values.dtype.kind in "fiu"
        return values.astype(np.float64) if is_fit else None

    def _at(self, time: float) -> float:
        try:
            value = self._function(np.float64(time))
            if isinstance(value, str | bytes) or np.iscomplexobj(value):
                raise TypeError(f"it gave {value!r}")
            return float(value)
        except (OverflowError, ZeroDivisionError):
            return math.inf
        except (TypeError, ValueError, NameError) as error:
            raise ModelError(f"the hazard has no value at t = {time:g}: {error}") from error


def _in_terms_of(expression: Any, time: Any) -> Any:
    """The expression with `time` for every symbol named t, whatever is assumed of that."""
    return expression.xreplace({each: time for each in expression.free_symbols if each.name == "t"})
