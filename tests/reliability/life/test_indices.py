"""The life table, the operating log, and stress against strength, against figures worked by hand."""

import math

import pytest
from pytest import approx
from scipy import stats

from core.calc.registry import calculate
from core.errors import Refused
from reliability.calc.life.operation import OperatingLog, lives

ENTRIES = [
    {"item": "A", "up": 100, "down": 4},
    {"item": "B", "up": 300, "down": 6},
    {"item": "A", "up": 150, "event": "maintenance", "down": 20},
    {"item": "A", "up": 50, "down": 5},
    {"item": "B", "up": 300, "event": "other", "down": 1000},
]
STEEL = {"mean": 690, "sd": 34.5}


def run(kind, **document):
    return calculate({"kind": kind, **document}, ["reliability"])


@pytest.mark.parametrize("counts", [{"failed": [2, 10, 10]}, {"failed": [2, 8, 0], "cumulative": False}])
def test_the_hazard_is_over_the_mean_number_of_survivors(counts):
    result = run("life_table", units=10, times=[100, 150, 200], **counts)
    assert result["reliability"] == [0.8, 0, 0]
    assert result["density"] == approx([2 / 1000, 8 / 500, 0])
    assert result["hazard"] == approx([2 / 900, 8 / 200, None])


def test_a_log_gives_the_operating_and_cost_indices():
    cost, upgrade = (
        {"price": 50, "running_cost": 150, "service_life": 80},
        {"price": 10, "target": 1200, "exponent": 1.5},
    )
    result = run("operating_log", entries=ENTRIES, time=30, cost=cost, upgrade=upgrade)
    expected = {"mtbf": 300, "mean_repair_time": 5, "availability": 300 / 305, "downtime": 5 / 305}
    expected |= {"technical_use": 900 / 935, "readiness": 300 / 305 * math.exp(-0.1)}
    expected |= {"cost_index": 2.5, "price_of_reliability": 80}
    assert {key: result[key] for key in expected} == approx(expected)
    assert result["mtbf_bounds"] == approx(1800 / stats.chi2.ppf([0.95, 0.05], [8, 6]))
    assert [item["mtbf"] for item in result["items"]] == [150, 600]


def test_meter_readings_give_the_same_as_runs():
    readings = [entry | {"up": up} for entry, up in zip(ENTRIES, [100, 300, 250, 300, 600], strict=True)]
    assert run("operating_log", entries=readings, meter=True) == run("operating_log", entries=ENTRIES)


def test_a_log_without_failures_gives_only_a_lower_bound():
    result = run("operating_log", entries=[{"up": 1000, "event": "other"}], time=5)
    assert (result["mtbf"], result["availability"]) == (None, None)
    assert result["mtbf_bounds"] == [approx(1000 / math.log(20)), "inf"]


def test_a_life_runs_on_through_maintenance_and_the_last_is_suspended():
    found = [(row["time"], row["status"]) for row in lives(OperatingLog(entries=ENTRIES))]
    assert found == [(100, "failure"), (200, "failure"), (300, "failure"), (300, "suspension")]


def test_a_small_chance_of_breaking_keeps_its_digits():
    result = run("stress_strength", strength={"mean": 200, "sd": 8}, stress={"mean": 100, "cv": 0.06})
    assert result["unreliability"] == approx(stats.norm.sf(10), rel=1e-12, abs=0)


@pytest.mark.parametrize("scatter", [{"sd": 30}, {"cv": 0.2}])
def test_the_strength_found_reaches_the_target(scatter):
    stress = {"mean": 300, "sd": 40}
    mean = run("stress_strength", find="strength", target=0.9999, strength=scatter, stress=stress)[
        "strength"
    ]["mean"]
    sd = scatter.get("sd") or 0.2 * mean
    assert stats.norm.sf((mean - 300) / math.hypot(sd, 40)) == approx(1e-4)


@pytest.mark.parametrize(("part", "factor", "power"), [("rod", 1, 2), ("shaft", 2000, 3)])
def test_the_radius_found_reaches_the_target(part, factor, power):
    case = {"part": part, "strength": STEEL, "load": {"mean": 17800, "sd": 445}, "radius_cv": 0.005}
    radius = run("stress_strength", find="radius", target=0.9999, **case)["radius"]
    stress = factor * 17800 / (math.pi * radius**power)
    spread = math.hypot(34.5, stress * 0.025, stress * power * 0.005)
    assert stats.norm.sf((690 - stress) / spread) == approx(1e-4)
    assert run("stress_strength", radius=radius, **case)["unreliability"] == approx(1e-4)


@pytest.mark.parametrize(
    ("kind", "document", "field"),
    [
        ("life_table", {"units": 9, "times": [2, 2], "failed": [1, 2]}, "times[1]"),
        ("life_table", {"units": 9, "times": [1, 2], "failed": [3, 2]}, "failed[1]"),
        ("life_table", {"units": 9, "times": [1, 2], "failed": [3]}, "failed"),
        ("operating_log", {"entries": [{"up": 5}]}, "entries[0].down"),
        ("operating_log", {"entries": [{"up": 0, "down": 1}]}, "entries"),
        ("operating_log", {"entries": ENTRIES, "meter": True}, "entries[3].up"),
        (
            "stress_strength",
            {"strength": {"mean": 2, "sd": 0}, "stress": {"mean": 1, "sd": 0}},
            "strength.sd",
        ),
        ("stress_strength", {"strength": STEEL, "stress": STEEL, "target": 0.9}, "target"),
        (
            "stress_strength",
            {"find": "strength", "strength": {"cv": 0.4}, "stress": STEEL, "target": 0.999},
            "target",
        ),
    ],
)
def test_impossible_figures_are_refused_at_their_place(kind, document, field):
    with pytest.raises(Refused) as refusal:
        run(kind, **document)
    assert refusal.value.field == field
