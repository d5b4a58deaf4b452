"""The demo plant's fire-water supply: a bridge, a vote and a standby group. Every figure is invented."""

from typing import Any

from core.demo import say
from core.models import Unit, User
from core.services import analyses


def load(user: User, organisation: Unit) -> None:
    about = say("Учебный пример: все данные вымышлены.", "A teaching example: all figures are invented.")
    title = say("Противопожарное водоснабжение", "Fire-water supply")
    values = {"kind": "block_diagram", "unit": organisation, "title": title, "description": about}
    analyses.create(user, values | {"document": _water_supply()})


def _water_supply() -> dict[str, Any]:
    sensor = {"law": "exponential", "rate": 8e-6}
    pump = {"law": "weibull", "shape": 1.8, "scale": 30000}
    pipe = {"law": "exponential", "rate": 5e-6}
    supply = {"law": "exponential", "rate": 2e-5, "standby": {"spares": 1, "switch": 0.98}}
    parts = [
        (say("Электропитание с резервом", "Power with a standby"), supply),
        *((say(f"Датчик давления {at}", f"Pressure sensor {at}"), sensor) for at in (1, 2, 3)),
        *((say(f"Насос {at}", f"Pump {at}"), pump) for at in (1, 2)),
        (say("Перемычка", "Cross-connection"), pipe),
        *((say(f"Водовод {at}", f"Water main {at}"), pipe) for at in (1, 2)),
    ]
    source = say("Вымышленные данные для примера", "Invented figures, for the example only")
    start, end = say("вход", "in"), say("выход", "out")
    links = [[start, "a", "5"], [start, "b", "6"], ["a", "b", "7"], ["a", end, "8"], ["b", end, "9"]]
    bridge = {"network": {"source": start, "sink": end, "links": links}}
    return {
        "time": 8760,
        "times": [720, 4380, 8760, 17520],
        "elements": {
            str(at): figures | {"label": label, "source": source}
            for at, (label, figures) in enumerate(parts, 1)
        },
        "structure": {"series": ["1", {"at_least": 2, "of": ["2", "3", "4"]}, bridge]},
    }
