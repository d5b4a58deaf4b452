"""An example of each kind in this package. Every figure is invented."""

from typing import Any

from core.demo import say
from core.models import Unit, User
from core.services import analyses

_BEARINGS = (2100, 3350, 4020, 4700, 5180, 5900, 6350, 6900, 7480, 8100, 8650, 9700)
_RUNS = (
    (610, "failure", 9),
    (720, "maintenance", 16),
    (340, "failure", 5),
    (1150, "failure", 14),
    (480, "other", None),
)


def load(user: User, organisation: Unit) -> None:
    about = say("Учебный пример: все данные вымышлены.", "A teaching example: all data are invented.")
    for kind, title, document in _examples():
        values = {"kind": kind, "unit": organisation, "title": title, "description": about}
        analyses.create(user, values | {"document": document})


def _examples() -> list[tuple[str, str, dict[str, Any]]]:
    records = [{"time": time, "status": "failure", "count": 1} for time in _BEARINGS]
    records += [
        {"time": time, "status": "suspension", "count": count} for time, count in ((5000, 2), (10000, 6))
    ]
    lamps = {"units": 200, "times": [500, 1000, 1500, 2000, 2500, 3000], "failed": [6, 23, 52, 87, 121, 150]}
    entries = [
        {
            "item": say("Насос", "Pump") + f" {pump}",
            "up": up * pump,
            "event": event,
            "down": down and down + pump,
        }
        for pump in (1, 2)
        for up, event, down in _RUNS
    ]
    cost = {"price": 450_000, "running_cost": 1_200_000, "service_life": 60_000}
    rod = {"find": "radius", "part": "rod", "target": 0.9999, "radius_cv": 0.005}
    rod |= {"strength": {"mean": 520, "sd": 31}, "load": {"mean": 42_000, "sd": 3500}}
    seal = {"element": {"law": "weibull", "shape": 2.4, "scale": 12_000}, "times": [1000, 4000, 8760]}
    return [
        ("element", say("Торцевое уплотнение насоса", "Pump face seal"), seal),
        (
            "life_data",
            say("Подшипники вентиляторов", "Fan bearings"),
            {"records": records, "times": [2000, 4000]},
        ),
        ("life_data", say("Испытание сигнальных ламп", "Test of signal lamps"), {"grouped": lamps}),
        (
            "operating_log",
            say("Насосы оборотной воды", "Cooling water pumps"),
            {"entries": entries, "time": 24, "cost": cost},
        ),
        ("stress_strength", say("Тяга подвески", "Hanger rod"), rod),
    ]
