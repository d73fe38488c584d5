"""`fit`: from the lives of tested units to a law for a component."""

import math
from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from functools import partial
from types import MappingProxyType
from typing import Any

from rbd.data import empirical
from rbd.data.estimates import (
    Estimate,
    File,
    confidence_level,
    each_of,
    fields,
    is_file,
    normal_margin,
    suspension_times,
)
from rbd.data.families import FAMILIES, family_name
from rbd.data.fits import Fit, FittedLaw
from rbd.data.life_tables import Reading, read_sample, refuse_on_test
from rbd.data.likelihood import Maximum, maximum
from rbd.data.sample import (
    Count,
    Sample,
    checked_count,
    checked_life,
    sample_of_counts,
    sample_of_lives,
)
from rbd.errors import ModelError, UnsupportedError, about, listed
from rbd.laws.law import Law
from rbd.laws.parameters import whole

#: With fewer failures, intervals from the curvature of the likelihood are noticeably too narrow.
_FEW = 20
#: By the usual rule, data cannot choose between laws whose AICs differ by less.
_CLOSE = 2
_NO_PEAK = "the search did not converge, as the likelihood has no clear peak for these data"


def fit(
    lives: File | Iterable[float] | None = None,
    *,
    suspended: Iterable[float] | None = None,
    counts: Iterable[Sequence[float]] | None = None,
    on_test: int | None = None,
    laws: str | Iterable[str] | None = None,
    confidence: float = 0.95,
    time_unit: str | None = None,
) -> Fit:
    """Estimate the reliability from a life test, and fit laws by maximum likelihood.

    `lives` is a table's file, or the times to failure; `suspended` are then the times of units
    that had not failed. Or give `counts` as (start, end, failures) for each interval, with the
    number `on_test` if some survived. `laws` names the families to try; the default is all.
    """
    level, names = confidence_level(confidence), _families(laws)
    on_test = None if on_test is None else whole(on_test, "on_test", least=1)
    reading = _read(lives, suspended, counts, on_test, time_unit)
    sample = reading.sample
    with about(reading.file) if reading.file else nullcontext():
        _require_enough(sample, names, level)
        maxima = {name: maximum(FAMILIES[name], sample) for name in names}
        fits = [_fitted(name, each, level) for name, each in maxima.items() if each]
        if not fits:
            raise UnsupportedError(f"no fit of {listed(names, 7)}: {_NO_PEAK}; try another law")
    fits.sort(key=lambda each: round(each.aic, 6))
    mean, variance = empirical.moments(sample)
    notes = [f"no {name} fit: {_NO_PEAK}" for name, each in maxima.items() if not each]
    return Fit(
        count=int(sample.at_risk[0]),
        failures=int(sample.failures.sum()),
        mean=mean,
        variance=variance,
        points=empirical.kaplan_meier(sample),
        bins=empirical.bins(sample),
        fits=tuple(fits),
        confidence=level,
        time_unit=reading.time_unit,
        notes=(*_cautions(reading, fits, mean), *notes),
        _sample=sample,
    )


def _families(laws: str | Iterable[str] | None) -> list[str]:
    if laws is None:
        return list(FAMILIES)
    names = [laws] if isinstance(laws, str | type) else each_of(laws, "laws", lambda each: each)
    if not names:
        raise ModelError("laws is empty; name a law, or leave it out to try all")
    return list(dict.fromkeys(map(family_name, names)))


def _read(
    lives: Any, suspended: Any, counts: Any, on_test: int | None, unit: str | None
) -> Reading:
    if (lives is None) == (counts is None):
        raise ModelError("give either lives, as a list or a table's file, or counts")
    if suspended is not None and (counts is not None or is_file(lives)):
        raise ModelError("suspended goes with a list of lives; other data state their own")
    if is_file(lives):
        return read_sample(lives, on_test, unit)
    if counts is not None:
        return Reading(sample_of_counts(_counts(counts), on_test), unit or "h", on_test=on_test)
    refuse_on_test(on_test)
    units = each_of(lives, "lives", partial(checked_life, failed=True))
    if suspended is not None:
        times = suspension_times(suspended, len(units))
        units += each_of(times, "suspended", partial(checked_life, failed=False))
    return Reading(sample_of_lives(units), unit or "h")


def _counts(rows: Any) -> list[Count]:
    counts: list[Count] = []

    def add(row: Any) -> None:
        start, end, failures, left = fields(row, "start", "end", "failures", "suspended", least=3)
        counts.append(checked_count(start, end, failures, left, counts[-1].end if counts else None))

    each_of(rows, "counts", add)
    return counts


def _require_enough(sample: Sample, names: Sequence[str], confidence: float) -> None:
    failures = int(sample.failures.sum())
    if not failures:
        least = sample.exposure / -math.log1p(-confidence)
        raise ModelError(
            "too little data for a fit: no unit has failed; if the rate is constant, the MTTF is "
            f"at least {least:.6g} at {100 * confidence:.10g} % confidence, one-sided"
        )
    times = sample.ends[sample.failures > 0]
    # Times that differ only by rounding are equal.
    if times[-1] > times[0] * (1 + 1e-12) or all(FAMILIES[name].size == 1 for name in names):
        return
    if failures == 1:
        cause = "there is only one failure"
    elif sample.is_grouped:
        cause = f"all {failures:,} failures are in one interval"
    else:
        cause = f"all {failures:,} lives are equal"
    raise ModelError(
        f"too little data for a fit: {cause}, which shows no spread; add data, or ask for the "
        "exponential law alone if the rate is known to be constant"
    )


def _fitted(name: str, peak: Maximum, confidence: float) -> FittedLaw:
    law, margin, height = peak.law, normal_margin(confidence), peak.log_likelihood

    def positive(measure: Any) -> Estimate:
        error = peak.standard_error(lambda law: math.log(measure(law)))
        return Estimate._by_logarithm(measure(law), margin * error)

    def parameter(key: str) -> Estimate:
        if key != "mu":
            return positive(lambda law: law._parameters[key])
        mu = law._parameters[key]
        reach = margin * peak.standard_error(lambda law: law._parameters[key])
        return Estimate(mu, mu - reach, mu + reach)

    parameters = MappingProxyType({key: parameter(key) for key in law._parameters})
    aic = 2 * len(parameters) - 2 * height
    return FittedLaw(name, law, parameters, positive(Law.mttf), height, aic)


def _cautions(reading: Reading, fits: Sequence[FittedLaw], mean: float | None) -> Iterable[str]:
    sample = reading.sample
    failures = int(sample.failures.sum())
    if sample.is_grouped and reading.on_test is None and not sample.suspended.any():
        yield "every unit is taken to have failed; if some survived, give the number on test"
    if mean is None:
        yield (
            "no mean or variance of the data: some units outlived the last failure; "
            "a fitted law's MTTF reaches beyond the test"
        )
    if failures < _FEW:
        yield f"with fewer than {_FEW} failures the intervals are rough, and tend to be too narrow"
    if close := [each.name for each in fits[1:] if each.aic < fits[0].aic + _CLOSE]:
        yield (
            f"the data hardly tell {fits[0].name} from {', '.join(close)} (AIC within {_CLOSE}); "
            "their tails may differ widely"
        )
