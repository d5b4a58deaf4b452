"""Injury rates."""


def frequency_rate(accidents: int, headcount: int) -> float | None:
    """Кч: registered accidents in the period per 1,000 workers. None with no headcount.

    >>> frequency_rate(3, 600)
    5.0
    """
    return 1000 * accidents / headcount if headcount else None


def severity_rate(days_lost: int, accidents: int) -> float | None:
    """Кт: days lost per accident. Deaths have no days lost, so pass only the other accidents."""
    return days_lost / accidents if accidents else None
