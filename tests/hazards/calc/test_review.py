from datetime import date

import pytest

from hazards.calc.presets import preset
from hazards.calc.review import Harm, may_lower, may_remove, supported

TODAY = date(2027, 3, 15)
LIKELIHOOD = preset("rating").likelihood


@pytest.mark.parametrize(
    ("today", "accident", "allowed"),
    [
        (TODAY, TODAY, False),
        (TODAY, date(2026, 3, 15), False),
        (TODAY, date(2026, 3, 14), True),
        (date(2028, 2, 29), date(2027, 2, 28), False),
        (date(2028, 2, 29), date(2027, 2, 27), True),
        (date(2029, 2, 28), date(2028, 2, 29), False),
        (date(2029, 3, 1), date(2028, 2, 29), True),
    ],
)
def test_an_accident_bars_lowering_up_to_its_anniversary(today, accident, allowed):
    verdict = may_lower(LIKELIHOOD, 4, [accident], ["A guard"], today)
    assert (verdict.allowed, verdict.floor) == (allowed, 3 if allowed else 4)


def test_nothing_drops_below_one_or_without_a_measure():
    assert not may_lower(LIKELIHOOD, 1, [], ["A guard"], TODAY).allowed
    assert not may_lower(LIKELIHOOD, 4, [], [], TODAY).allowed


@pytest.mark.parametrize(
    ("now", "before", "accidents", "allowed"),
    [
        (1, 1, [], True),
        (2, 1, [], False),
        (1, 2, [], False),
        (1, None, [], False),
        (1, 1, [date(2024, 3, 15)], False),
        (1, 1, [date(2024, 3, 14)], True),
    ],
)
def test_a_hazard_leaves_after_two_years_at_one_and_three_without_an_accident(
    now, before, accidents, allowed
):
    assert may_remove(now, before, accidents, TODAY).allowed == allowed


OLD, RECENT = date(2024, 3, 14), date(2024, 3, 15)


@pytest.mark.parametrize(
    ("likelihood", "record", "expected"),
    [
        (2, [], (1, None)),
        (1, [Harm(OLD, 4, True)], (2, 4)),
        (1, [Harm(RECENT, 3, True)], (4, 3)),
        (5, [], (3, None)),
        (3, [Harm(RECENT, 2, False)], (3, 2)),
        (3, [Harm(RECENT, 5, True)], (5, 5)),
        (8, [Harm(OLD, 9, True)], (6, 9)),
        (6, [Harm(RECENT, 4, True)], (7, 4)),
        (6, [Harm(RECENT, 9, True)], (8, 9)),
        (9, [], (9, None)),
    ],
)
def test_the_record_proposes_the_published_likelihood(likelihood, record, expected):
    assert supported(likelihood, record, TODAY) == expected
