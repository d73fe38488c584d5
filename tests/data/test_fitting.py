import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import rbd
from rbd import Component, ModelError, System, UnsupportedError, fit

LIVES = [520, 650, 600, 620, 550, 570, 630, 500, 530, 640]
COUNTS = [1, 7, 8, 2, 0, 4, 0, 6, 7, 4, 7, 4]
Z = stats.norm.ppf(0.975)
#: scipy's family, and its shapes and scale from our parameters.
PEERS = {
    "exponential": (stats.expon, lambda rate: (1 / rate,)),
    "rayleigh": (stats.rayleigh, lambda sigma: (sigma,)),
    "weibull": (stats.weibull_min, lambda scale, shape: (shape, scale)),
    "lognormal": (stats.lognorm, lambda mu, sigma: (sigma, math.exp(mu))),
    "gamma": (stats.gamma, lambda shape, rate: (shape, 1 / rate)),
    "dn": (stats.invgauss, lambda mean, cv: (cv**2, mean / cv**2)),
}


def values(fitted):
    return {name: each.value for name, each in fitted.parameters.items()}


def test_counts_with_survivors():
    result = fit(counts=[(0, 2000, 150), (2000, 3000, 100)], on_test=2000)
    assert [each.reliability for each in result.points] == approx([0.925, 0.875])
    assert result.points[1].standard_error == approx(math.sqrt(0.875 * 0.125 / 2000))
    assert result.bins[1][3:] == approx((5e-5, 5.405e-5), rel=1e-4)
    assert (result.count, result.failures, result.mean) == (2000, 250, None)
    # Two parameters can meet two points.
    assert result["weibull"].law.reliability([2000, 3000]) == approx([0.925, 0.875])


def test_mean_and_variance():
    result = fit(LIVES)
    assert (result.count, result.mean, result.variance) == (10, 581, approx(2943.33, abs=0.005))
    assert sum(each.density * (each.end - each.start) for each in result.bins) == approx(1)
    assert [each.aic for each in result.fits] == sorted(each.aic for each in result.fits)
    assert len(result.fits) == 7


def test_mean_of_counts():
    result = fit(counts=[(10 * i, 10 * i + 10, n) for i, n in enumerate(COUNTS)])
    assert result.mean == approx(64.4)
    assert result.variance == approx(np.repeat(np.arange(5, 120, 10), COUNTS).var(ddof=1))
    assert result.bins[2].hazard == approx(8 / (42 * 10))
    assert "number on test" in result.notes[0]


def test_closed_forms_of_estimates_and_intervals():
    result, logs, root = fit(LIVES), np.log(LIVES), math.sqrt(10)

    def around(value, error):
        return approx(value * np.exp([0, -Z * error, Z * error]), rel=1e-5)

    assert result["exponential"].law.rate == approx(1 / 581, rel=1e-10)
    assert result["exponential"].mttf == around(581, 1 / root)
    mu, sigma = result["lognormal"].parameters.values()
    assert mu == approx(logs.mean() + Z * logs.std() / root * np.array([0, -1, 1]))
    assert sigma == around(logs.std(), 1 / math.sqrt(20))
    cv = math.sqrt(581 * np.mean(1 / np.array(LIVES)) - 1)
    assert result["DN"].law.cv == approx(cv)
    assert result["dn"].parameters["mean"] == around(581, cv / root)


def test_intervals_with_suspensions_follow_the_observed_information():
    failed, left = np.array(LIVES), np.array([300, 610, 700, 700])
    fitted = fit(failed, suspended=left, laws="weibull", confidence=0.9)["weibull"]
    # The Hessian in ln scale and ln shape, at the peak.
    shape = fitted.law.shape
    z = shape * np.log(np.r_[failed, left] / fitted.law.scale)
    cross = -shape * (z @ np.exp(z))
    covariance = np.linalg.inv([[10 * shape**2, cross], [cross, 10 + z**2 @ np.exp(z)]])
    reach = [math.log(each.upper / each.value) for each in fitted.parameters.values()]
    assert reach == approx(stats.norm.ppf(0.95) * np.sqrt(covariance.diagonal()), rel=1e-4)


@pytest.mark.parametrize("name", PEERS)
@settings(max_examples=6, deadline=None, derandomize=True)
@given(seed=st.integers(0, 10**6), shape=st.floats(1.5, 6), grouped=st.booleans())
def test_agrees_with_scipy(name, seed, shape, grouped):
    lives, limits = np.random.default_rng(seed).weibull(shape, (2, 60)) * [[1000], [1300]]
    failed, left = lives[lives <= limits], limits[lives > limits]
    if grouped:
        edges = np.linspace(0, 1200, 9)
        counts = list(zip(edges, edges[1:], np.histogram(lives, edges)[0], strict=False))
        result = fit(counts=counts, on_test=60, laws=name)
        intervals = [(a, b) for a, b, n in counts for _ in range(n)]
        data = stats.CensoredData(interval=intervals, right=[1200] * (60 - len(intervals)))
    else:
        result = fit(failed, suspended=left, laws=name)
        data = stats.CensoredData(failed, right=left)
    family, convert = PEERS[name]
    ours = convert(**values(result[name]))
    *shapes, _, scale = family.fit(
        data, *(1.3 * x for x in ours[:-1]), floc=0, scale=ours[-1] * 0.8
    )
    assert ours == approx((*shapes, scale), rel=1e-3)
    peer = family(*shapes, scale=scale)
    if grouped:
        height = np.log(np.diff(peer.cdf(intervals))).sum() + peer.logsf(data._right).sum()
    else:
        height = peer.logpdf(failed).sum() + peer.logsf(left).sum()
    assert result[name].aic == approx(2 * len(ours) - 2 * height, abs=1e-4)


@pytest.mark.parametrize("mu", [-0.5, 0.5, 3])
def test_truncated_normal_is_the_peak_of_scipys_likelihood(mu):
    lives = stats.truncnorm(-mu, np.inf, mu).rvs(500, random_state=1)
    limit = np.quantile(lives, 0.95)
    failed = lives[lives <= limit]
    fitted = fit(failed, suspended=[limit] * 25, laws="truncated normal").fits[0]

    def height(mu, sigma):
        peer = stats.truncnorm(-mu / sigma, np.inf, mu, sigma)
        return peer.logpdf(failed).sum() + 25 * peer.logsf(limit)

    peak = np.array([fitted.law.mu, fitted.law.sigma])
    assert fitted.log_likelihood == approx(height(*peak))
    for step in 1e-4 * np.array([(1, 0), (-1, 0), (0, 1), (0, -1)]):
        assert height(*peak + step) < fitted.log_likelihood


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(st.integers(1, 12), min_size=2), st.lists(st.integers(0, 14)))
def test_kaplan_meier_agrees_with_scipy(failed, left):
    result = fit(failed, suspended=left, laws="exponential")
    peer = stats.ecdf(stats.CensoredData(failed, right=left)).sf
    for point in result.points:
        assert point.reliability == approx(peer.evaluate(point.time))
        assert point.reliability + point.unreliability == approx(1)
    for each in result.bins:
        before, after = peer.evaluate([each.start, each.end])
        assert each.hazard == approx((1 - after / before) / (each.end - each.start))
    assert sum(each.failures for each in result.bins) == len(failed)
    assert result.law.rate == approx(len(failed) / sum(failed + left))
    assume(result.mean is None)
    lower = peer.confidence_interval(0.1).low
    for point in result.points:
        margin = stats.norm.ppf(0.55) * point.standard_error
        assert point.reliability - margin == approx(lower.evaluate(point.time))


def test_mean_with_suspensions_is_the_area_under_the_curve():
    assert fit([1, 3, 4], suspended=[2]).mean == approx(1 + 0.75 * 2 + 0.375)


def test_plotting_positions_are_johnsons():
    times, chances = fit([1, 3, 4], suspended=[2])._positions
    assert times.tolist() == [1, 3, 4]
    assert chances == approx((np.array([1, 7 / 3, 11 / 3]) - 0.3) / 4.4)


@pytest.mark.parametrize("factor", [1e-9, 1e12])
def test_the_unit_of_time_does_not_matter(factor):
    plain, scaled = fit(LIVES), fit(np.array(LIVES) * factor)
    for each in plain.fits:
        assert np.array(scaled[each.name].mttf) / factor == approx(each.mttf, rel=1e-5)


def test_a_very_narrow_sample_and_an_outlier():
    narrow = fit(1000 + np.array(LIVES) * 1e-6)
    assert [each.law.std() for each in narrow.fits[1:5]] == approx([51.468e-6] * 4, rel=1e-3)
    lives = np.r_[np.linspace(999, 1001, 3000), 1]
    assert fit(lives, laws="lognormal").law.sigma == approx(np.log(lives).std())


def test_every_fit_goes_into_a_component_and_a_file(tmp_path):
    for each in fit(LIVES).fits:
        path = tmp_path / "model.yaml"
        path.write_text(f"components:\n  a: {each.yaml}\nsystem: a\n")
        direct = System(Component("a", each.law))
        assert rbd.load(path).unreliability(500) == approx(direct.unreliability(500))


def test_a_likelihood_without_a_peak_gives_no_fit():
    # A truncated normal is never wider than an exponential law.
    lives = [1, 2, 5, 30, 200, 3000]
    result = fit(lives)
    assert "truncated_normal" not in [each.name for each in result.fits]
    assert "no truncated_normal fit" in result._repr_html_()
    with pytest.raises(UnsupportedError, match="did not converge"):
        result["truncated_normal"]
    with pytest.raises(UnsupportedError, match="did not converge"):
        fit(lives, laws="truncated_normal")
    with pytest.raises(UnsupportedError, match="did not converge"):
        fit(counts=[(0, 1, 5), (1, 2, 5)], laws="weibull")


def test_one_failure_gives_a_constant_rate_on_request():
    assert fit([100], suspended=[300, 600], laws="exponential").law.rate == approx(1e-3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "either lives"),
        ({"lives": []}, "too little data"),
        ({"lives": [5]}, "only one failure"),
        ({"lives": [5, 5, 5]}, "all 3 lives are equal"),
        ({"lives": [0.3, 0.1 + 0.2]}, "all 2 lives are equal"),
        ({"lives": [], "suspended": [1000] * 3}, "MTTF is at least 1001.42 at 95 %"),
        ({"lives": [1, 0]}, r"lives\[1\]: a life of 0"),
        ({"lives": [1, -2]}, r"lives\[1\]: .*0 or more, not -2"),
        ({"lives": [1, math.nan]}, r"lives\[1\]"),
        ({"lives": 5}, "must be a list"),
        ({"lives": {1: 3, 2: 4}}, "must be a list"),
        ({"lives": LIVES, "suspended": [True] * 10}, r"suspended\[0\]"),
        ({"lives": LIVES, "on_test": 20}, "list the survivors"),
        ({"lives": LIVES, "laws": ["weibul"]}, 'did you mean "weibull"'),
        ({"lives": LIVES, "confidence": 95}, "such as 0.95"),
        ({"counts": [1, 2]}, r"counts\[0\]: give \(start, end"),
        ({"counts": [(0, 1, 9)]}, "in one interval"),
        ({"counts": [(0, 1, 2), (2, 3, 1)]}, "without gaps"),
        ({"counts": [(1, 1, 2)]}, "must end after"),
        ({"counts": [(0, 1, 2), (1, 2, 3)], "on_test": 4}, "add up to 5"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(ModelError, match=message):
        fit(**arguments)


def test_flags_are_not_taken_for_times_of_suspension():
    with pytest.raises(ModelError, match="not a flag for each unit"):
        fit([100, 200, 300], suspended=np.array([0, 1, 0]))
    with pytest.raises(ModelError, match="not a flag for each unit"):
        rbd.estimate_availability([100, 200], [1, 2], suspended=[False, True])
    assert fit([0.3, 0.7], suspended=[1, 1], laws="exponential").law.mttf() == approx(1.5)


def test_a_law_by_its_class_or_a_near_name():
    assert fit(LIVES, laws=rbd.TruncatedNormal).fits[0].name == "truncated_normal"
    with pytest.raises(ModelError, match='did you mean "truncated_normal"'):
        fit(LIVES, laws="normal")
