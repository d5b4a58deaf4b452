"""Operating and cost indices from a log of runs and stops.

With r failures: MTBF T = up/r, mean repair time Tв = repair/r, availability Кг = T/(T + Tв), downtime
Кп = 1 − Кг, operational readiness Ког = Кг·exp(−t/T), technical use Кти = up/(up + repair + maintenance).
The bounds on T and the readiness assume a constant failure rate. With no failure there is no estimate of T,
only its lower bound. Cost: Кэ = (price + running cost)/service life, and Q = Q₀·(T/T₀)^a.
"""

import math
from collections import defaultdict
from typing import Annotated, Literal

from pydantic import Field, StrictBool

from core.calc.documents import Document, Kind, Number, Result, Strict
from core.errors import Refused
from core.i18n import gettext as _
from reliability.calc.life.exposure import rate_bounds
from reliability.calc.life.figures import MOST_ENTRIES, Amount, Confidence, Time


class Entry(Strict):
    """A run and the stop that ended it. The length of an `other` stop counts in no index."""

    item: Annotated[str, Field(max_length=300)] = ""
    up: Amount
    event: Literal["failure", "maintenance", "other"] = "failure"
    down: Amount | None = None


class Cost(Strict):
    price: Amount
    running_cost: Amount
    service_life: Time


class Upgrade(Strict):
    price: Amount
    mtbf: Time | None = None  # that of the log unless given
    target: Time
    exponent: Annotated[Number, Field(ge=0.5, le=1.5)] = 1


class OperatingLog(Document):
    entries: Annotated[list[Entry], Field(min_length=1, max_length=MOST_ENTRIES)]
    # True if `up` is the reading of the item's hour meter, which started at zero.
    meter: StrictBool = False
    time: Amount | None = None
    confidence: Confidence = 0.9
    cost: Cost | None = None
    upgrade: Upgrade | None = None


def runs(log: OperatingLog) -> dict[str, list[Entry]]:
    """Each item's entries, with `up` as the time since its previous stop."""
    found: dict[str, list[Entry]] = defaultdict(list)
    readings: dict[str, float] = defaultdict(float)
    for at, entry in enumerate(log.entries):
        if entry.down is None and entry.event != "other":
            raise Refused(_("Give the length of the stop."), f"entries[{at}].down")
        if log.meter and entry.up < readings[entry.item]:
            raise Refused(_("The reading of an hour meter cannot fall."), f"entries[{at}].up")
        up = entry.up - readings[entry.item] if log.meter else entry.up
        readings[entry.item] = entry.up
        found[entry.item].append(entry.model_copy(update={"up": up}))
    return found


def lives(log: OperatingLog) -> list[Result]:
    """The times between failures as `life_data` records. A repair renews the item; maintenance does not."""
    records = []
    for entries in runs(log).values():
        age = 0.0
        for entry in entries:
            age = float(f"{age + entry.up:.12g}")
            if entry.event == "failure":
                records.append({"time": age, "status": "failure", "count": 1})
                age = 0
        if age:
            records.append({"time": age, "status": "suspension", "count": 1})
    return records


def _indices(entries: list[Entry]) -> Result:
    up = math.fsum(entry.up for entry in entries)
    repair, maintenance = (
        math.fsum(entry.down or 0 for entry in entries if entry.event == event)
        for event in ("failure", "maintenance")
    )
    failures = sum(entry.event == "failure" for entry in entries)
    known = failures and up + repair
    return {
        "failures": failures,
        "up_time": up,
        "repair_time": repair,
        "maintenance_time": maintenance,
        "mtbf": up / failures if failures else None,
        "mean_repair_time": repair / failures if failures else None,
        "availability": up / (up + repair) if known else None,
        "downtime": repair / (up + repair) if known else None,
        "technical_use": up / (up + repair + maintenance) if up + repair + maintenance else None,
    }


def operating_log(log: OperatingLog) -> Result:
    """
    >>> operating_log(OperatingLog(entries=[{"up": 90, "down": 10}]))["availability"]
    0.9
    """
    items = runs(log)
    found = _indices([entry for entries in items.values() for entry in entries])
    if found["up_time"] < 1e-12:
        raise Refused(_("The log holds no working time."), "entries")
    censored = any(entries[-1].event != "failure" for entries in items.values())
    low, high = rate_bounds(found["failures"], found["up_time"], log.confidence, censored)
    found |= {"confidence": log.confidence, "mtbf_bounds": [1 / high, 1 / low if low else math.inf]}
    found["items"] = [{"item": item} | _indices(entries) for item, entries in items.items()]
    if log.time is not None and found["mtbf"]:
        found["reliability"] = math.exp(-log.time / found["mtbf"])
        found["readiness"] = found["availability"] * found["reliability"]
    if cost := log.cost:
        found["cost_index"] = (cost.price + cost.running_cost) / cost.service_life
    if upgrade := log.upgrade:
        if not (mtbf := upgrade.mtbf or found["mtbf"]):
            raise Refused(_("A value is required."), "upgrade.mtbf")
        found["price_of_reliability"] = upgrade.price * (upgrade.target / mtbf) ** upgrade.exponent
    return found


OPERATING_LOG = Kind(OperatingLog, operating_log)
