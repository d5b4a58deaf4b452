import math

import numpy as np
import pytest
from scipy import integrate, linalg, stats

from tests.reliability.calc.trees import close, exponential, run, single, top

LAWS = [
    ({"law": "exponential", "rate": 1e-3}, stats.expon(scale=1e3)),
    ({"law": "weibull", "shape": 2.5, "scale": 900}, stats.weibull_min(2.5, scale=900)),
    ({"law": "weibull", "shape": 0.5, "scale": 900}, stats.weibull_min(0.5, scale=900)),
    ({"law": "rayleigh", "scale": 900}, stats.rayleigh(scale=900 / math.sqrt(2))),
    ({"law": "truncated_normal", "mean": 400, "sd": 300}, stats.truncnorm(-4 / 3, np.inf, 400, 300)),
    ({"law": "lognormal", "mu": 7, "sigma": 0.6}, stats.lognorm(0.6, scale=math.exp(7))),
    ({"law": "gamma", "shape": 2.5, "rate": 5e-3}, stats.gamma(2.5, scale=200)),
    ({"law": "erlang", "shape": 3, "rate": 5e-3}, stats.gamma(3, scale=200)),
    ({"law": "normal", "mean": 1000, "sd": 120}, stats.norm(1000, 120)),
]


@pytest.mark.parametrize(("event", "law"), LAWS)
def test_each_law_keeps_both_tails(event, law):
    times = [0, 1, 500, 4000]
    result = run(single(event, times=times))
    assert result["curve"] == {"times": times, "probability": close(law.cdf(times).tolist())}
    assert result["complement"] == close(law.sf(4000))


def test_the_truncated_normal_law_is_precise_just_after_zero():
    event, law = LAWS[4]
    assert top(single(event, time=1e-15)) == close(law.pdf(0) * 1e-15)


def test_repair_gives_the_unavailability():
    expected = linalg.expm(np.array([[-1e-3, 1e-3], [0.1, -0.1]]) * 20)[0, 1]
    assert top(single(exponential(1e-3, repair_rate=0.1), time=20)) == close(expected)
    assert top(single(exponential(1e-3, repair_rate=0.1, quantity=3), time=20)) == close(
        1 - (1 - expected) ** 3
    )


def test_quantity_keeps_tiny_probabilities():
    assert top(single({"probability": 1e-20, "quantity": 7})) == close(7e-20)
    assert run(single({"reliability": 1e-20, "quantity": 2}))["complement"] == close(1e-40)


def test_duty_modes_add_their_exposures():
    modes = [{"rate": 1e-3, "share": 0.25}, {"rate": 1e-5, "share": 0.75}]
    assert top(single({"law": "exponential", "modes": modes}, time=400)) == close(1 - math.exp(-0.1 - 0.003))


@pytest.mark.parametrize("idle", [0, 1e-15, 3e-4, 1e-3])
@pytest.mark.parametrize(("working", "switch"), [(1, 1), (3, 0.9), (2, 0)])
def test_exponential_standby_follows_its_state_graph(idle, working, switch):
    rates = np.zeros((4, 4))
    for gone in range(3):
        rates[gone, gone + 1] += working * 1e-3 * switch + (2 - gone) * idle
        rates[gone, 3] += working * 1e-3 * (1 - switch)
    states = linalg.expm((rates - np.diag(rates.sum(axis=1))) * 900)[0]
    standby = {"spares": 2, "working": working, "idle_rate": idle, "switch": switch}
    result = run(single(exponential(1e-3, standby=standby), time=900), only=["probability"])
    assert (result["probability"], result["complement"]) == close((states[3], states[:3].sum()))


def test_standby_keeps_tiny_probabilities():
    assert top(single(exponential(1e-10, standby={"spares": 2}), time=1)) == close(1e-30 / 6)
    assert top(single(exponential(1e-10, standby={"spares": 2, "idle_rate": 1e-10}), time=1)) == close(1e-30)


@pytest.mark.parametrize(("event", "law"), LAWS[1:7])
def test_cold_standby_of_other_laws_is_a_convolution(event, law):
    times = [30, 1500]
    both = [
        integrate.quad(lambda u, t=t: law.pdf(u) * law.cdf(t - u), 0, t, epsabs=0, epsrel=1e-8)[0]
        for t in times
    ]
    result = run(single(event | {"standby": {"spares": 1, "switch": 1}}, times=times), only=["curve"])
    assert result["curve"]["probability"] == close(both, 1e-6)


def test_many_convolutions_keep_both_tails():
    event = {"law": "weibull", "shape": 1, "scale": 100, "standby": {"spares": 4}}
    result = run(single(event, times=[0, 0.001, 400, 6000]), only=["curve"])
    assert result["curve"]["probability"] == close(stats.gamma(5).cdf([0, 1e-5, 4, 60]).tolist(), 1e-6)
    assert result["complement"] == close(stats.gamma(5).sf(60), 1e-6)
