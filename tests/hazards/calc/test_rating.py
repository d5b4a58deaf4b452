from fractions import Fraction
from itertools import product

import pytest

from config import DOMAIN_APPS
from core.calc.documents import validate
from core.calc.registry import calculate
from core.errors import Refused
from hazards.calc.presets import preset
from hazards.calc.rating import rate, rate_residual
from hazards.calc.scheme import Scheme


def calc(kind, **document):
    return calculate({"kind": kind, **document}, DOMAIN_APPS)


def four(**changes):
    return calc("rating", **{"hours": 1, "workers": 1, "likelihood": 1, "severity": 1} | changes)


@pytest.mark.parametrize(
    ("hours", "points"),
    [(0, 1), (0.99, 1), (1, 2), (2.5, 3), (7.99, 8), (8, 9), (8.01, 10), (24, 10), ("0,5", 1)],
)
def test_duration_is_whole_hours_plus_one_and_ten_past_eight(hours, points):
    assert four(hours=hours)["duration_rating"] == points


def test_headcount_changes_points_at_the_published_limits():
    limits = [1, 3, 5, 10, 20, 50, 100, 200]
    assert [four(workers=n)["headcount_rating"] for n in limits] == [1, 2, 3, 4, 5, 6, 7, 8]
    assert [four(workers=n + 1)["headcount_rating"] for n in limits] == [2, 3, 4, 5, 6, 7, 8, 9]


def test_every_four_factor_score_falls_in_its_band():
    for values in product(range(1, 11), range(1, 10), range(1, 10), range(1, 10)):
        rated = rate(preset("rating"), dict(zip(preset("rating").by_key, values, strict=True)))
        score = values[0] * values[1] * values[2] * values[3]
        assert (rated.score, rated.level) == (score, 1 + sum(score > top for top in (15, 50, 200, 600)))
        assert rated.fatal == (values[3] == 9)


def test_every_nine_point_class_follows_its_share():
    for q, p in product(range(1, 10), repeat=2):
        share = Fraction(q * p, 81)
        expected = 1 + (share >= Fraction(7, 10)) + (share > Fraction(8, 10))
        assert calc("nine_point", likelihood=q, severity=p)["class"] == expected


def test_every_fine_kinney_score_is_exact_and_a_boundary_takes_the_higher_level():
    scales = ("0.1 0.2 0.5 1 3 6 10", "0.5 1 2 3 6 10", "1 3 7 15 40 100")
    for a, b, c in product(*(map(Fraction, scale.split()) for scale in scales)):
        result = calc("fine_kinney", likelihood=float(a), exposure=float(b), consequence=float(c))
        assert result["score"] == float(a * b * c)
        assert result["level"] == sum(a * b * c >= start for start in (0, 20, 70, 200, 400))


def test_every_cell_of_the_five_by_five_follows_its_product():
    tops = {2: "negligible", 6: "low", 12: "medium", 16: "high", 25: "critical"}
    for y, x in product(range(1, 6), repeat=2):
        assert calc("matrix", likelihood=y, severity=x)["level"] == next(
            v for t, v in tops.items() if y * x <= t
        )


@pytest.mark.parametrize(
    ("frequency", "row", "levels"),
    [
        (1.001, 1, "high high high medium"),
        (1, 2, "high high medium low"),
        (0.1, 2, "high high medium low"),
        (1e-2, 3, "high high low low"),
        (1e-4, 4, "high high low low"),
        (1e-6, 5, "high medium negligible negligible"),
        (9.9e-7, 6, "medium medium negligible negligible"),
    ],
)
def test_the_frequency_matrix_is_the_published_one(frequency, row, levels):
    results = [
        calc("frequency_matrix", frequency=frequency, severity=s)
        for s in ("catastrophic", "major", "serious", "minor")
    ]
    assert [(r["row"], r["level"]) for r in results] == [(row, level) for level in levels.split()]
    assert [r["fatal_possible"] for r in results] == [True, False, False, False]


@pytest.mark.parametrize(
    "bad",
    [
        {"hours": -1},
        {"hours": 24.5},
        {"workers": 0},
        {"workers": 2.5},
        {"severity": True},
        {"likelihood": "often"},
        {"hour": 1},
    ],
)
def test_a_bad_value_is_refused_by_name(bad):
    with pytest.raises(Refused) as caught:
        four(**bad)
    assert [caught.value.field] == list(bad)


def test_a_bad_consequence_is_refused_under_the_documents_own_key():
    with pytest.raises(Refused) as caught:
        calc("fine_kinney", likelihood=1, exposure=1, consequence=2)
    assert caught.value.field == "consequence"


def test_points_that_contradict_the_hours_are_refused():
    with pytest.raises(Refused, match="gives 7 on this scale, not 2"):
        rate(preset("rating"), {"hours": 6, "duration": 2, "headcount": 1, "likelihood": 1, "severity": 1})


def test_a_forecast_keeps_the_factors_that_it_leaves_blank():
    now = {"duration": 7, "hours": 6, "headcount": 2, "likelihood": 4, "severity": 3}
    assert rate_residual(preset("rating"), now, {"likelihood": ""}) is None
    assert rate_residual(preset("rating"), now, {"likelihood": 2}).score == 84
    assert rate_residual(preset("rating"), now, {"hours": 0.5}).score == 24


@pytest.mark.parametrize(
    ("key", "spoil"),
    [
        ("rating", lambda d: d["bands"].pop(0)),
        ("rating", lambda d: d["bands"][2].update(start=1)),
        ("rating", lambda d: d["bands"][4].update(level=1)),
        ("rating", lambda d: d["factors"][0]["steps"].pop(0)),
        ("rating", lambda d: d["factors"][3]["steps"].reverse()),
        ("matrix", lambda d: d["cells"][0].pop()),
        ("matrix", lambda d: d["factors"][0]["steps"][1].update(value=1)),
    ],
)
def test_a_scheme_that_could_not_rate_every_hazard_rightly_is_refused(key, spoil):
    definition = preset(key).model_dump(mode="json")
    spoil(definition)
    with pytest.raises(Refused):
        validate(Scheme, definition)
