"""The laws that can be fitted, all in the same two coordinates, so that one search serves."""

import math
import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from rbd.errors import ModelError, quoted, suggestion
from rbd.laws.chance import Array
from rbd.laws.dn import DN
from rbd.laws.exponential import Exponential
from rbd.laws.gamma import Gamma
from rbd.laws.law import Law
from rbd.laws.normal import LogNormal, TruncatedNormal
from rbd.laws.weibull import Rayleigh, Weibull

_LOG_ROOT_2PI = math.log(2 * math.pi) / 2


class Family(NamedTuple):
    #: The number of parameters.
    size: int
    #: The law from a typical life of the sample, the logarithm of a factor on that, and a
    #: relative spread. Near 0 the last two mean about the same in every family.
    build: Callable[[float, float, float], Law]
    #: Written out, since the density of an outlier may be too small for a float.
    log_density: Callable[[Any, Array], Array]


def _exponential(law: Exponential, times: Array) -> Array:
    return math.log(law.rate) - law.rate * times


def _weibull(law: Weibull, times: Array) -> Array:
    z = law.shape * np.log(times / law.scale)
    return np.log(law.shape / times) + z - np.exp(z)


def _lognormal(law: LogNormal, times: Array) -> Array:
    return -(law._score(times) ** 2) / 2 - np.log(law.sigma * times) - _LOG_ROOT_2PI


def _gamma(law: Gamma, times: Array) -> Array:
    if law.shape < 1000:
        return law._log_density(times) + math.log(law.rate)
    # Stirling's series takes out the large terms, which would cancel.
    excess = times * law.rate / law.shape - 1
    peak = math.log(law.shape) / 2 - _LOG_ROOT_2PI - 1 / (12 * law.shape) + law.shape**-3 / 360
    return peak + law.shape * (np.log1p(excess) - excess) - np.log(times)


def _truncated_normal(law: TruncatedNormal, times: Array) -> Array:
    from scipy.special import log_ndtr

    if law.mu < 0:  # The two terms below would cancel.
        return np.log(law._hazard(times)) - law._cumulative_hazard(times)
    divisor = log_ndtr(law.mu / law.sigma) + math.log(law.sigma) + _LOG_ROOT_2PI
    return -(((times - law.mu) / law.sigma) ** 2) / 2 - divisor


def _dn(law: DN, times: Array) -> Array:
    x, a, _ = law._arguments(times)
    return np.log(law._peak(x)) - a**2


#: By their keys in a model file.
FAMILIES = {
    "exponential": Family(1, lambda t, x, _: Exponential(math.exp(-x) / t), _exponential),
    "weibull": Family(2, lambda t, x, s: Weibull(t * math.exp(x), 1 / s), _weibull),
    "rayleigh": Family(1, lambda t, x, _: Rayleigh(t * math.exp(x)), _weibull),
    "lognormal": Family(2, lambda t, x, s: LogNormal(math.log(t) + x, s), _lognormal),
    "gamma": Family(2, lambda t, x, s: Gamma(s**-2, s**-2 * math.exp(-x) / t), _gamma),
    "truncated_normal": Family(
        2, lambda t, x, s: TruncatedNormal(t * (1 + x), t * s), _truncated_normal
    ),
    "dn": Family(2, lambda t, x, s: DN(t * math.exp(x), s), _dn),
}


def family_name(name: object) -> str:
    """The key of a family, from its name in any spelling or from the law's class."""
    letters = re.sub(r"[\s_-]", "", getattr(name, "__name__", str(name)).lower())
    key = next((each for each in FAMILIES if each.replace("_", "") == letters), letters)
    if key not in FAMILIES:
        # By its letters, "normal" is nearer to "lognormal", which is another law altogether.
        near = "truncated_normal" if key in ("normal", "gauss", "gaussian") else key
        hint = suggestion(near, FAMILIES) or f"; choose from {', '.join(FAMILIES)}"
        raise ModelError(f"{quoted(name)} is not a law that can be fitted{hint}")
    return key
