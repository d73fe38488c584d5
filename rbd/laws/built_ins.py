"""Open-PSA's built-in probabilities, with its order of arguments. Any of them may be an array."""

from typing import Any, NamedTuple

import numpy as np

from rbd.laws.chance import Array, Chance


def exponential(rate: Any, t: Any) -> Chance:
    return _decay(_exposure(rate, t))


def weibull(scale: Any, shape: Any, location: Any, t: Any) -> Chance:
    return _decay((np.maximum(t - location, 0) / scale) ** shape)


def glm(probability: Any, rate: Any, repair_rate: Any, t: Any) -> Chance:
    """Down at the start with `probability`, then failing and repaired at constant rates."""
    total = rate + repair_rate
    start, settled = exponential(total, np.where(total > 0, t, 0))
    up, down = (each / np.where(total > 0, total, 1) for each in (repair_rate, rate))
    return Chance((1 - probability) * start + up * settled, probability * start + down * settled)


class Testing(NamedTuple):
    """The arguments of the full periodic test, in Open-PSA's order. See `PeriodicTest`."""

    rate: Any
    test_rate: Any
    repair_rate: Any
    interval: Any
    first: Any
    test_failure: Any = 0.0
    duration: Any = 0.0
    available: Any = True
    coverage: Any = 1.0
    restart_failure: Any = 0.0

    @classmethod
    def of(cls, rate: Any, *rest: Any) -> "Testing":
        """From any of the three forms, without the time. The shortest repairs at once."""
        return cls(rate, *{2: (rate, np.inf), 3: (rate,)}.get(len(rest), ()), *rest)


def periodic_test(*arguments: Any) -> Chance:
    """A chain over working, failed unnoticed and in repair, with one matrix for each phase."""
    test, t = Testing.of(*arguments[:-1]), arguments[-1]
    cycles, since = np.divmod(np.maximum(t - test.first, 0), test.interval)
    # At the moment of a test that takes no time, the test is still to come.
    due = (since == 0) & (cycles > 0) & (test.duration == 0)
    cycles, since = cycles - due, np.where(due, test.interval, since)

    works, fails = _tested(test, cycles, since)
    untested = exponential(test.rate, t)
    return Chance(
        np.where(t <= test.first, untested.works, np.minimum(works, 1)),
        np.where(t <= test.first, untested.fails, np.minimum(fails, 1)),
    )


def _tested(test: Testing, cycles: Any, since: Any) -> Chance:
    """The chance after some whole intervals and a time since the start of the next test."""
    instant = np.all(test.duration == 0)
    flawless = (test.coverage == 1) & (test.test_failure == 0) & (test.restart_failure == 0)
    if instant and np.all(flawless & np.isinf(test.repair_rate)):
        return exponential(test.rate, since)
    if any(map(np.ndim, test)):
        state = _before_test(test, cycles)
    else:
        distinct, positions = np.unique(cycles, return_inverse=True)
        state = _before_test(test, distinct)[positions.reshape(np.shape(cycles))]
    testing = _in_test(test, 0.0 if instant else np.minimum(since, test.duration))
    during = _moved(state, testing)
    after = _moved(during, _in_service(test, np.maximum(since - test.duration, 0)))
    in_test = np.asarray((since <= test.duration) & (test.duration > 0))
    now = np.where(in_test[..., None], during, after)
    works, fails = now[..., 0], now[..., 1] + now[..., 2]
    # Only a part that came to the test in repair is spared it, and so stays in service.
    blocked = in_test & np.logical_not(test.available)
    return Chance(
        np.where(blocked, state[..., 2] * testing[..., 2, 0], works),
        np.where(blocked, fails + state[..., 0] * testing[..., 0, 0], fails),
    )


def _before_test(test: Testing, cycles: Any) -> Array:
    """The chance of each state after whole intervals, by repeated squaring."""
    cycle = _in_test(test, test.duration) @ _in_service(test, test.interval - test.duration)
    state = _in_service(test, test.first)[..., 0, :] * np.ones((*np.shape(cycles), 1))
    while (cycles > 0).any():
        cycles, odd = np.divmod(cycles, 2)
        state = np.where(odd[..., None], _moved(state, cycle), state)
        cycle = cycle @ cycle
        # Squaring doubles any rounding error in the row sums.
        cycle /= cycle.sum(axis=-1, keepdims=True)
    return state


def _moved(state: Array, matrix: Array) -> Array:
    return np.einsum("...i,...ij->...j", state, matrix)


def _in_service(test: Testing, t: Any) -> Array:
    return _matrix((*exponential(test.rate, t), 0), (0, 1, 0), _from_repair(test, t))


def _in_test(test: Testing, t: Any) -> Array:
    lasts, breaks = exponential(test.test_rate, t)
    breaks = test.test_failure + (1 - test.test_failure) * breaks
    missed = 1 - test.coverage
    return _matrix(
        ((1 - test.test_failure) * lasts, breaks * missed, breaks * test.coverage),
        (0, missed, test.coverage),
        _from_repair(test, t),
    )


def _from_repair(test: Testing, t: Any) -> tuple[Any, Any, Any]:
    """Where a part in repair is after a time t: working, failed again, or still in repair."""
    instant = np.isinf(test.repair_rate)
    failing, mending = _exposure(test.rate, t), _exposure(np.where(instant, 0, test.repair_rate), t)
    slow, gap = np.minimum(failing, mending), np.abs(failing - mending)
    lag = _lag(gap)
    works = mending * np.exp(-slow) * np.where(gap < 1, 1 - lag, -np.expm1(-gap) / np.fmax(gap, 1))
    # Both stages are over: the law of two slow stages, and what the faster one adds to it.
    early = -np.minimum(slow, 1)
    two_slow = np.where(
        slow < 1, early * np.exp(early) * _lag(early), -np.expm1(-slow) - slow * np.exp(-slow)
    )
    again = two_slow + slow * np.exp(-slow) * lag
    fresh = _decay(failing)
    works, again = np.where(instant, fresh.works, works), np.where(instant, fresh.fails, again)
    bad = test.restart_failure
    return (1 - bad) * works, again + bad * works, np.where(instant, 0, np.exp(-mending))


def _lag(x: Any) -> Any:
    """1 − (1 − exp(−x)) / x for x ≥ −1, by its series where the difference would cancel."""
    near, far, series = np.minimum(x, 1), np.maximum(x, 1), 0.0
    for n in range(20, 1, -1):
        series = near / n * (1 - series)
    return np.where(x < 1, series, 1 + np.expm1(-far) / far)


def _exposure(rate: Any, t: Any) -> Any:
    """rate·t, kept finite so that its product with exp(−rate·t) is 0 and not NaN."""
    with np.errstate(over="ignore"):
        return np.minimum(np.multiply(rate, t), 1e300)


def _decay(exponent: Any) -> Chance:
    return Chance(np.exp(-exponent), -np.expm1(-exponent))


def _matrix(*rows: tuple[Any, Any, Any]) -> Array:
    cells = np.stack(np.broadcast_arrays(*(cell for row in rows for cell in row)), axis=-1)
    return cells.reshape(*cells.shape[:-1], 3, 3)
