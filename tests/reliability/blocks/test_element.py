"""One element's life against SciPy's distributions and closed forms."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from core.errors import Refused
from tests.reliability.blocks.diagrams import solved
from tests.reliability.blocks.test_calculation import close, exponential

TIMES = np.array([1e-6, 40.0, 300.0])
LAWS = [
    (exponential(0.01, quantity=3), stats.expon(scale=100 / 3)),
    (
        {"law": "exponential", "modes": [{"rate": 0.04, "share": 0.25}, {"rate": 0, "share": 0.75}]},
        stats.expon(scale=100),
    ),
    ({"law": "weibull", "shape": 0.2, "scale": 100}, stats.weibull_min(0.2, scale=100)),
    ({"law": "rayleigh", "scale": 100}, stats.weibull_min(2, scale=100)),
    ({"law": "normal", "mean": 300, "sd": 30}, stats.norm(300, 30)),
    ({"law": "truncated_normal", "mean": 100, "sd": 200}, stats.truncnorm(-0.5, np.inf, 100, 200)),
    ({"law": "lognormal", "mu": 4, "sigma": 5}, stats.lognorm(5, scale=math.exp(4))),
    ({"law": "gamma", "shape": 0.5, "rate": 0.01}, stats.gamma(0.5, scale=100)),
    (exponential(0.01, standby={"spares": 2, "working": 2}), stats.gamma(3, scale=50)),
    (exponential(0.01, standby={"spares": 2, "idle_rate": 0.01}), stats.exponweib(3, 1, scale=100)),
    ({"law": "erlang", "shape": 2, "rate": 0.01, "standby": {"spares": 1}}, stats.gamma(4, scale=100)),
    ({"law": "normal", "mean": 150, "sd": 15, "standby": {"spares": 1}}, stats.norm(300, 15 * 2**0.5)),
    ({"law": "weibull", "shape": 1, "scale": 100, "standby": {"spares": 1}}, stats.gamma(2, scale=100)),
]


def life(element, **more):
    return solved({"element": element, "times": TIMES.tolist()} | more, "element")


@pytest.mark.parametrize(("element", "law"), LAWS)
def test_every_law_and_option_has_the_figures_of_its_distribution(element, law):
    result = life(element, gamma_percent=99.9)
    assert result["reliability"] == close(law.sf(TIMES), 1e-6)
    assert result["unreliability"] == close(law.cdf(TIMES), 1e-6)
    assert result["density"] == close(law.pdf(TIMES), 1e-5)
    assert result["hazard"] == close(law.pdf(TIMES) / law.sf(TIMES), 1e-5)
    assert (result["mttf"], result["gamma_life"]) == close((law.mean(), law.ppf(0.001)), 1e-6)


def test_an_imperfect_switch_shows_in_the_density_from_the_start():
    result = life(exponential(0.01, standby={"spares": 1, "switch": 0.9}))
    assert result["density"] == close(0.01 * np.exp(-TIMES / 100) * (0.1 + 0.9 * TIMES / 100))
    assert result["mttf"] == close(190)


def test_a_worn_part_keeps_the_digits_of_a_short_further_time():
    result = life({"law": "weibull", "shape": 2, "scale": 100}, age=500)
    assert result["unreliability"] == close(-np.expm1(-(1000 * TIMES + TIMES**2) / 1e4))
    assert result["mttf"] == close(integrate.quad(lambda t: math.exp(-(1000 * t + t * t) / 1e4), 0, 500)[0])


def test_the_hazard_is_still_right_where_no_part_survives():
    assert life({"law": "erlang", "shape": 2, "rate": 10})["hazard"][2] == close(10 * 3000 / 3001)


def test_a_part_that_never_fails_lives_for_ever_and_an_impossible_age_is_refused():
    assert life(exponential(0))["mttf"] == "inf"
    with pytest.raises(Refused, match="no element survives"):
        life(exponential(1), age=1e4)


def test_a_repaired_part_has_an_availability():
    assert life(exponential(0.01, repair_rate=0.09))["availability"] == close(0.9 + 0.1 * np.exp(-TIMES / 10))


def test_cold_spares_of_a_narrow_law_add_their_lives():
    # A hundred standard deviations from zero, the cut leaves a normal law, whose sums are normal.
    element = {"law": "truncated_normal", "mean": 100, "sd": 1, "standby": {"spares": 2}}
    times, law = [280, 299, 320], stats.norm(300, 3**0.5)
    result = life(element, times=times)
    assert result["unreliability"] == close(law.cdf(times), 1e-6)
    assert result["reliability"] == close(law.sf(times), 1e-6)
    assert result["density"] == close(law.pdf(times), 1e-6)
    sharp = life({"law": "weibull", "shape": 25, "scale": 100, "standby": {"spares": 2}})
    assert sharp["mttf"] == close(300 * math.gamma(1.04), 1e-7)


def test_the_hazard_of_a_standby_group_is_still_right_where_none_survives():
    assert life(exponential(10, standby={"spares": 1}))["hazard"][2] == close(10 * 3000 / 3001)


def test_an_age_beyond_the_checked_tail_of_a_convolution_is_refused():
    with pytest.raises(Refused, match="no element survives"):
        life({"law": "weibull", "shape": 1, "scale": 1, "standby": {"spares": 1}}, age=300)
