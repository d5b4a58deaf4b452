import math

import pytest
from scipy import stats

from tests.reliability.calc.trees import close, codes, exponential, gate, run, single, top, tree

LOGNORMAL = {"distribution": "lognormal", "error_factor": 3}
SIGMA = math.log(3) / stats.norm.ppf(0.95)


@pytest.mark.parametrize(
    ("spread", "law"),
    [
        (LOGNORMAL, stats.lognorm(SIGMA, scale=0.01 * math.exp(-(SIGMA**2) / 2))),
        ({"distribution": "uniform", "low": 0.005, "high": 0.015}, stats.uniform(0.005, 0.01)),
        ({"distribution": "normal", "sd": 0.001}, stats.norm(0.01, 0.001)),
        ({"distribution": "gamma", "sd": 0.005}, stats.gamma(4, scale=0.0025)),
        ({"distribution": "beta", "sd": stats.beta(5, 495).std()}, stats.beta(5, 495)),
    ],
)
def test_the_percentiles_of_one_event_are_those_of_its_distribution(spread, law):
    result = run(single({"probability": 0.01, "uncertainty": spread}, samples=50_000))
    found = result["uncertainty"]
    assert result["probability"] == 0.01
    assert [found["percentiles"][key] for key in ("5", "50", "95")] == close(law.ppf([0.05, 0.5, 0.95]), 0.03)
    assert (found["mean"], found["sd"]) == close((0.01, law.std()), 0.03)
    assert sum(found["histogram"]["counts"]) == 50_000


def test_the_seed_decides_the_draws():
    document = single(exponential(1e-4, uncertainty=LOGNORMAL), time=100)
    assert run(document, seed=1) == run(document, seed=1) != run(document, seed=2)


def test_a_longer_drawn_life_lowers_the_probability():
    spread = {"distribution": "uniform", "low": 500, "high": 1500}
    event = {"law": "weibull", "shape": 2, "scale": 1000, "uncertainty": spread}
    found = run(single(event, time=100, samples=20_000))["uncertainty"]
    assert found["percentiles"]["95"] == close(1 - math.exp(-((100 / 550) ** 2)), 0.02)


def test_events_that_share_a_parameter_vary_together():
    parameters = {"q": {"value": {"op": "uniform-deviate", "args": [0, 1]}}}
    events = dict.fromkeys("AB", {"expression": {"parameter": "q"}})  # noqa: RUF024
    result = run(tree({"T": gate("and", "A", "B")}, events, parameters=parameters, samples=20_000))
    assert result["probability"] == 0.25
    assert result["uncertainty"]["mean"] == close(1 / 3, 0.02)


def test_draws_reach_through_a_priority_gate():
    narrow = exponential(1e-3, uncertainty={"distribution": "normal", "sd": 1e-5})
    document = tree({"T": gate("priority_and", "A", "B")}, dict.fromkeys("AB", narrow), time=500, samples=400)
    found = run(document)["uncertainty"]
    assert found["mean"] == close(top(document), 0.005)
    assert found["sd"] > 0


def test_draws_above_one_are_clipped_and_reported():
    result = run(single({"probability": 0.6, "uncertainty": LOGNORMAL}))
    assert result["uncertainty"]["percentiles"]["99"] == 1
    assert "samples_clipped" in codes(result)
