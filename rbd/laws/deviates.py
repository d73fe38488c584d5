"""Numbers that are known only as a distribution."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any, Self

import numpy as np

from rbd.errors import ModelError, about
from rbd.laws.chance import Array
from rbd.laws.parameters import checked, finite, is_symbolic, non_negative, positive
from rbd.laws.traced import Traced


class Uncertain(Traced):
    """A number with a distribution. It stands for its mean wherever one value is needed.

    One object is one draw: components that share it vary together.
    """

    def __new__(cls, *_: object) -> Self:
        raise ModelError("name the distribution, as in Uncertain.lognormal(1e-4, 3)")

    @classmethod
    def uniform(cls, low: float, high: float) -> Self:
        """Any value between `low` and `high`, each as likely."""
        with about("a uniform distribution"):
            if not _finite(low, "low") < _finite(high, "high"):
                raise ModelError(f"low must be below high, and {low} is not below {high}")
        return cls._drawn("uniform", low, high)

    @classmethod
    def normal(cls, mean: float, std: float) -> Self:
        """The normal distribution with this mean and standard deviation."""
        with about("a normal distribution"):
            _finite(mean, "mean")
            positive(std, "std")
        return cls._drawn("normal", mean, std)

    @classmethod
    def lognormal(cls, mean: float, error_factor: float, level: float = 0.95) -> Self:
        """By its mean, not its median. The quantile at `level` is `error_factor` medians."""
        with about("a lognormal distribution"):
            positive(mean, "mean")
            checked(error_factor, "error_factor", "above 1", lambda x: x > 1)
            checked(level, "level", "above 0.5 and below 1", lambda x: 0.5 < x < 1)
        return cls._drawn("lognormal", mean, error_factor, level)

    @classmethod
    def gamma(cls, shape: float, scale: float) -> Self:
        """The gamma distribution with mean shape·scale."""
        with about("a gamma distribution"):
            positive(shape, "shape")
            positive(scale, "scale")
        return cls._drawn("gamma", shape, scale)

    @classmethod
    def beta(cls, alpha: float, beta: float) -> Self:
        """The beta distribution with mean alpha / (alpha + beta)."""
        with about("a beta distribution"):
            positive(alpha, "alpha")
            positive(beta, "beta")
        return cls._drawn("beta", alpha, beta)

    @classmethod
    def histogram(cls, boundaries: Iterable[float], weights: Iterable[float]) -> Self:
        """A bin, chosen in proportion to its weight, then any value between its boundaries."""
        with about("a histogram"):
            if not (isinstance(boundaries, Iterable) and isinstance(weights, Iterable)):
                raise ModelError("boundaries and weights must be lists of numbers")
            boundaries, weights = list(boundaries), list(weights)
            if len(boundaries) != len(weights) + 1:
                raise ModelError(
                    f"{len(weights)} weights need {len(weights) + 1} boundaries, "
                    f"not {len(boundaries)}"
                )
            if not all(a < b for a, b in pairwise(_finite(x, "a boundary") for x in boundaries)):
                raise ModelError("the boundaries must rise")
            if not sum(non_negative(weight, "a weight") for weight in weights):
                raise ModelError("some weight must be above 0")
        return cls._drawn("histogram", *boundaries, *weights)

    @classmethod
    def _drawn(cls, kind: str, *arguments: Any) -> Self:
        numbers = [_finite(each, f"each number of a {kind} distribution") for each in arguments]
        return cls._of(_finite(_mean(kind, *numbers), "the mean"), kind, arguments)

    def _again(self, *arguments: Any) -> Any:
        return _mean(self.operation, *arguments)

    def _quantile(self, u: Array, *arguments: Any) -> Array:
        """The values below which the shares `u` lie, for numbers or arrays as arguments."""
        from scipy import special

        match self.operation, arguments or tuple(map(float, self.arguments)):
            case "uniform", (low, high):
                return low + u * (high - low)
            case "normal", (mean, std):
                return mean + std * special.ndtri(u)
            case "lognormal", (mean, error_factor, level):
                sigma = np.log(error_factor) / special.ndtri(level)
                return mean * np.exp(sigma * (special.ndtri(u) - sigma / 2))
            case "gamma", (shape, scale):
                return scale * special.gammaincinv(shape, u)
            case "beta", (alpha, beta):
                return special.betaincinv(alpha, beta, u)
            case _, numbers:
                return _histogram_quantile(u, _bins(numbers))


def _finite(value: Any, name: str) -> float:
    if is_symbolic(value):
        raise ModelError(f"{name} must be a number, not {value}")
    return finite(value, name)


def _mean(kind: str, *numbers: Any) -> Any:
    if kind == "histogram":
        bins = _bins(numbers)
        return sum((a + b) * weight for a, b, weight in bins) / (2 * sum(w for *_, w in bins))
    a, b = numbers[:2]
    if kind == "beta":
        return a / (a + b)
    return (a + b) / 2 if kind == "uniform" else a * b if kind == "gamma" else a


def _bins(numbers: tuple[Any, ...]) -> list[tuple[Any, Any, Any]]:
    """Each bin's start, end and weight, from a histogram's flat arguments."""
    count = len(numbers) // 2
    return list(zip(numbers[:count], numbers[1 : count + 1], numbers[count + 1 :], strict=True))


def _histogram_quantile(u: Array, bins: list[tuple[Any, Any, Any]]) -> Array:
    left = u * sum(weight for *_, weight in bins)
    values = bins[0][0]
    for start, end, weight in bins:
        filled = np.where(
            weight > 0, np.clip(left / np.where(weight > 0, weight, 1), 0, 1), left > 0
        )
        values = values + (end - start) * filled
        left = left - weight
    return values
