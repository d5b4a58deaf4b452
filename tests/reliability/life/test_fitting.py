"""Fits against closed forms, and against SciPy's distributions and its own optimiser."""

import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

from core.calc.registry import calculate
from core.errors import Refused

FAILED = [21, 42, 68, 36, 18, 49, 16, 22, 74, 18, 55, 31]
SUSPENDED = [30, 60, 80, 80]
GROUPED = {"units": 60, "times": [20, 40, 50, 80], "failed": [7, 25, 25, 52]}
SCIPY = {
    "exponential": lambda rate: stats.expon(scale=1 / rate),
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "rayleigh": lambda scale: stats.rayleigh(scale=scale / math.sqrt(2)),
    "normal": lambda mean, sd: stats.norm(mean, sd),
    "truncated_normal": lambda mean, sd: stats.truncnorm(-mean / sd, np.inf, mean, sd),
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=math.exp(mu)),
    "gamma": lambda shape, rate: stats.gamma(shape, scale=1 / rate),
}


def fitted(**document):
    return calculate({"kind": "life_data", **document}, ["reliability"])


def of_times(law):
    return law.logpdf(FAILED).sum() + law.logsf(SUSPENDED).sum()


def of_groups(law):
    return np.log(np.diff([0, *law.cdf(GROUPED["times"]), 1])) @ [7, 18, 0, 27, 8]


@pytest.mark.parametrize("name", SCIPY)
@pytest.mark.parametrize(
    ("data", "likelihood"),
    [({"failures": FAILED, "suspensions": SUSPENDED}, of_times), ({"grouped": GROUPED}, of_groups)],
)
def test_no_nearby_parameters_are_likelier_than_the_estimate(name, data, likelihood):
    result = fitted(law=name, compare=False, times=[25], **data)
    estimate = np.array(list(result["parameters"].values()))
    law = SCIPY[name](*estimate)
    assert result["log_likelihood"] == approx(likelihood(law), abs=1e-8)
    for step in (*np.eye(len(estimate)) * 1e-5, *np.eye(len(estimate)) * -1e-5):
        assert likelihood(SCIPY[name](*estimate * (1 + step))) < likelihood(law)
    assert (result["mttf"], result["gamma_life"]) == approx((law.mean(), law.isf(0.9)))
    assert result["at"]["lower"] < result["at"]["reliability"] == approx([law.sf(25)])


def test_the_weibull_shape_solves_its_profile_equation():
    times = np.array(FAILED + SUSPENDED, float)
    aim = np.log(FAILED).mean()
    shape = optimize.brentq(lambda b: np.average(np.log(times), weights=times**b) - 1 / b - aim, 0.1, 10)
    result = fitted(law="weibull", failures=FAILED, suspensions=SUSPENDED)
    assert result["parameters"]["shape"] == approx(shape, rel=1e-7)


def test_a_complete_normal_sample_has_the_textbook_standard_errors():
    result = fitted(law="normal", failures=FAILED, confidence=0.95)
    mean, sd, z = np.mean(FAILED), np.std(FAILED), 1.959964
    assert result["bounds"]["mean"] == approx([mean - z * sd / 12**0.5, mean + z * sd / 12**0.5], rel=1e-5)
    assert result["bounds"]["sd"] == approx(sd * np.exp([-z / 24**0.5, z / 24**0.5]), rel=1e-5)


@pytest.mark.parametrize(("suspensions", "freedom"), [([], 24), (SUSPENDED, 26)])
def test_a_constant_rate_has_chi_square_bounds(suspensions, freedom):
    result = fitted(law="exponential", failures=FAILED, suspensions=suspensions)
    expected = stats.chi2.ppf([0.05, 0.95], [24, freedom]) / (2 * sum(FAILED + suspensions))
    assert result["bounds"]["rate"] == approx(expected)
    assert result["mttf_bounds"] == approx(1 / expected[::-1])


def test_the_erlang_shape_is_the_best_whole_number():
    def likelihood(shape):
        return stats.gamma(shape, scale=np.mean(FAILED) / shape).logpdf(FAILED).sum()

    assert fitted(law="erlang", failures=FAILED)["parameters"]["shape"] == max(range(1, 20), key=likelihood)


@pytest.mark.parametrize("criterion", ["aicc", "bic"])
def test_the_law_that_made_the_data_ranks_first(criterion):
    result = fitted(failures=np.random.default_rng(1).lognormal(7, 1.2, 400).tolist(), criterion=criterion)
    assert result["law"] == "lognormal"
    assert [fit[criterion] for fit in result["fits"]] == approx(
        sorted(fit[criterion] for fit in result["fits"])
    )
    assert "truncated_normal" in result["unfitted"]


def test_equal_times_leave_only_the_laws_of_one_parameter():
    result = fitted(failures=[50, 50, 50])
    assert {fit["law"] for fit in result["fits"]} == {"exponential", "rayleigh"}
    assert set(result["unfitted"].values()) == {"no_scatter"}


def test_a_count_stands_for_so_many_rows():
    records = [{"time": 10, "count": 3}, {"time": 25}, {"time": 30, "status": "suspension", "count": 2}]
    assert fitted(records=records) == fitted(failures=[10, 25, 10, 10], suspensions=[30, 30])


def test_suspensions_adjust_the_empirical_curve_and_the_ranks():
    seen = fitted(failures=[10, 30, 40], suspensions=[20, 40])["empirical"]
    assert seen["reliability"] == approx([4 / 5, 4 / 5 * 2 / 3, 4 / 5 * 2 / 3 / 2])
    assert seen["plotting_positions"] == approx([(rank - 0.3) / 5.4 for rank in (1, 2.25, 3.5)])


def test_a_small_failure_probability_keeps_its_digits():
    result = fitted(law="weibull", failures=FAILED, times=[1e-9])
    shape, scale = result["parameters"].values()
    assert result["at"]["unreliability"] == approx([(1e-9 / scale) ** shape], rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("document", "field"),
    [
        ({"suspensions": [10, 20]}, "failures"),
        ({"failures": [5, 0]}, "failures[1]"),
        ({"records": [{"time": 0}]}, "records[0].time"),
        ({"failures": [5, 5], "law": "weibull"}, "law"),
        ({"failures": [5], "grouped": GROUPED}, "grouped"),
        ({"grouped": {"units": 3, "times": [9], "failed": [3]}}, "failures"),
        ({"grouped": GROUPED | {"units": 50}}, "grouped.failed[3]"),
    ],
)
def test_data_that_fit_nothing_are_refused_at_their_place(document, field):
    with pytest.raises(Refused) as refusal:
        fitted(**document)
    assert refusal.value.field == field


@settings(max_examples=25, deadline=None)
@given(st.lists(st.floats(1e-12, 1e15), min_size=1, max_size=6), st.lists(st.floats(0, 1e15), max_size=4))
def test_any_times_give_a_result_that_json_can_hold(failures, suspensions):
    result = fitted(failures=failures, suspensions=suspensions)
    json.dumps(result, allow_nan=False)
    rate = next(fit for fit in result["fits"] if fit["law"] == "exponential")["parameters"]["rate"]
    assert rate == approx(len(failures) / sum(failures + suspensions), rel=1e-6, abs=0)


def test_a_maximum_on_a_curved_ridge_is_found():
    # The expected values maximise the profile likelihood of mean/sd, by SciPy's bounded search.
    result = fitted(law="truncated_normal", compare=False, failures=[10, 91], suspensions=[100] * 58)
    assert result["parameters"] == approx({"mean": 664.165, "sd": 1730.53}, rel=1e-4)
