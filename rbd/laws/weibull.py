"""The Weibull law in its usual forms, and Rayleigh's, which is one of them."""

import math
from typing import Any

import numpy as np

from rbd.errors import ModelError
from rbd.laws.chance import Array, Chance
from rbd.laws.law import HazardLaw
from rbd.laws.parameters import Value, checked, exact, is_symbolic, non_negative, positive


class Weibull(HazardLaw):
    """R(t) = exp(−((t − location)/scale)^shape). Nothing fails before `location`."""

    def __init__(self, scale: Value, shape: Value, location: Value = 0) -> None:
        self.scale = positive(scale, "scale")
        self.shape = positive(shape, "shape")
        self.location = non_negative(location, "location")
        self._parameters = {"scale": scale, "shape": shape}
        # Only the default is left out: a parameter that is 0 today may be swept.
        if type(location) is not int or location:
            self._parameters["location"] = location

    @classmethod
    def from_mean(cls, mean: Value, cv: Value) -> "Weibull":
        """The law with this mean and this coefficient of variation, std/mean."""
        if is_symbolic(cv):
            raise ModelError("cv must be a number, since the shape has no formula in it")
        shape = _shape_for(checked(cv, "cv", "between 1e-6 and 1e6", lambda x: 1e-6 <= x <= 1e6))
        law = Weibull(positive(mean, "mean") / math.gamma(1 + 1 / shape), shape)
        law._constructor, law._parameters = "from_mean", {"mean": mean, "cv": cv}
        return law

    @classmethod
    def from_coefficient(cls, coefficient: Value, shape: Value) -> "Weibull":
        """The law written as R(t) = exp(−coefficient·t^shape)."""
        factor, power = positive(coefficient, "coefficient"), positive(shape, "shape")
        try:
            law = Weibull(factor ** (-1 / power), shape)
        except OverflowError:
            raise ModelError(f"coefficient {coefficient} gives a scale above 1e308") from None
        law._constructor = "from_coefficient"
        law._parameters = {"coefficient": coefficient, "shape": shape}
        return law

    def _cumulative_hazard(self, times: Array) -> Array:
        return cumulative_hazards(times, self.scale, self.shape, self.location)

    def _hazard(self, times: Array) -> Array:
        return hazards(times, self.scale, self.shape, self.location)

    def _further(self, age: float, times: Array) -> Array:
        worn = age - self.location
        if worn <= 0:
            return cumulative_hazards(times, self.scale, self.shape, -worn)
        with np.errstate(over="ignore", invalid="ignore"):
            share = -np.expm1(-self.shape * np.log1p(times / worn))
            return share * cumulative_hazards(times, self.scale, self.shape, -worn)

    def _inverse(self, fails: Array, works: Array) -> Array:
        with np.errstate(over="ignore"):
            lives = self.scale * Chance(works, fails).cumulative_hazard ** (1 / self.shape)
        return np.where(fails > 0, self.location + lives, 0.0)

    def _landmarks(self) -> list[float]:
        return [self.location, self.location + self.scale] if self.location else [self.scale]

    def _mttf(self) -> float:
        return self.location + self._mean_wear()

    def _mean_wear(self) -> float:
        try:
            return self.scale * math.gamma(1 + 1 / self.shape)
        except OverflowError:
            return math.inf

    def _std(self) -> float:
        with np.errstate(over="ignore"):
            return float(self._mean_wear() * np.sqrt(np.expm1(_log_spread(self.shape))))

    def _in_symbols(self) -> tuple[Any, Any, Any]:
        """The scale, shape and location for formulas."""
        given = {name: exact(value) for name, value in self._parameters.items()}
        if self._constructor == "from_coefficient":
            return given["coefficient"] ** (-1 / given["shape"]), given["shape"], 0
        if self._constructor == "from_mean":
            import sympy

            shape = sympy.Float(self.shape)
            return given["mean"] / sympy.gamma(1 + 1 / shape), shape, 0
        return given["scale"], given["shape"], given.get("location", 0)

    def _formula(self, t: Any) -> Any:
        import sympy

        if self._constructor == "from_coefficient":
            coefficient, shape = map(exact, self._parameters.values())
            return sympy.exp(-coefficient * _power(t, shape))
        scale, shape, location = self._in_symbols()
        wear = (sympy.Max(t - location, 0) if location != 0 else t) / scale
        return sympy.exp(-_power(wear, shape), evaluate=False)

    def _mttf_formula(self) -> Any:
        import sympy

        if self._constructor == "from_mean":
            return exact(self._parameters["mean"])
        scale, shape, location = self._in_symbols()
        return location + scale * sympy.gamma(1 + 1 / shape)


class Rayleigh(Weibull):
    """R(t) = exp(−t²/2σ²): the hazard grows in proportion to the age."""

    def __init__(self, sigma: Value) -> None:
        self.sigma = positive(sigma, "sigma")
        super().__init__(self.sigma * math.sqrt(2), 2)
        self._parameters = {"sigma": sigma}

    def _in_symbols(self) -> tuple[Any, Any, Any]:
        import sympy

        return exact(self._parameters["sigma"]) * sympy.sqrt(2), sympy.Integer(2), 0


def cumulative_hazards(times: Array, scale: Any, shape: Any, location: Any) -> Array:
    """The parameters may be arrays, which evaluates many laws at once."""
    with np.errstate(over="ignore"):
        return (np.maximum(times - location, 0) / scale) ** shape


def hazards(times: Array, scale: Any, shape: Any, location: Any) -> Array:
    with np.errstate(over="ignore", divide="ignore"):
        rates = shape / scale * (np.maximum(times - location, 0) / scale) ** (shape - 1)
    return np.where(times < location, 0.0, rates)


def _power(base: Any, exponent: Any) -> Any:
    """Unevaluated, or sympy would take the root of each prime; a long fraction stays a decimal."""
    import sympy

    if exponent.is_Rational and exponent.q > 1000:
        exponent = sympy.Float(exponent)
    return sympy.Pow(base, exponent, evaluate=bool(exponent.is_Integer))


def _log_spread(shape: float) -> float:
    """ln(1 + cv²), which is ln Γ(1 + 2x) − 2 ln Γ(1 + x) at x = 1/shape."""
    x = 1 / shape
    if x > 0.05:
        return math.lgamma(1 + 2 * x) - 2 * math.lgamma(1 + x)
    from scipy.special import zeta

    # The first-order terms cancel, so the series leaves them out.
    k = np.arange(2, 20)
    return float((zeta(k) * (2.0**k - 2) / k * (-x) ** k).sum())


def _shape_for(cv: float) -> float:
    if cv == 1:
        return 1.0
    target, low, high = math.log1p(cv**2), 0.5 / (1 + cv), 2 + 2 / cv
    while low < (middle := math.sqrt(low * high)) < high:
        low, high = (middle, high) if _log_spread(middle) > target else (low, middle)
    return high
