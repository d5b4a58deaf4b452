"""The demo plant's components and its motor burn-out tree. Every figure is invented."""

from typing import Any

from core.demo import say
from core.models import Unit, User
from core.services import analyses, records
from reliability.models import Component


def load(user: User, organisation: Unit) -> None:
    source = say("Вымышленные данные для примера", "Invented figures, for the example only")
    for values in _components():
        records.create(user, Component, values | {"unit": organisation, "source": source})
    about = say(
        "Учебный пример: все вероятности вымышлены и относятся к одному году работы.",
        "A teaching example: all probabilities are invented and refer to one year of work.",
    )
    title = say("Перегорание электродвигателя", "Motor burn-out")
    values = {"kind": "fault_tree", "unit": organisation, "title": title, "description": about}
    analyses.create(user, values | {"document": _motor(source)})


def _components() -> list[dict[str, Any]]:
    electric, process = say("Электрооборудование", "Electrical"), say("Насосы и арматура", "Pumps and valves")
    rows = [
        (
            electric,
            say("Электродвигатель", "Electric motor"),
            say("Пробой обмотки", "Winding fault"),
            8e-6,
            24,
        ),
        (electric, say("Контактор", "Contactor"), say("Сваривание контактов", "Welded contacts"), 1e-6, 2),
        (process, say("Насос центробежный", "Centrifugal pump"), say("Останов", "Stops"), 3e-5, 12),
    ]
    keys = ("group", "name", "failure_mode", "rate", "repair_time")
    valve = {"name": say("Клапан предохранительный", "Relief valve"), "probability": 2e-3}
    valve |= {"group": process, "failure_mode": say("Не открывается", "Fails to open")}
    return [dict(zip(keys, row, strict=True), error_factor=3) for row in rows] + [valve]


def _motor(source: str) -> dict[str, Any]:
    gates = {
        "T": ("or", "A1 B1", say("Электродвигатель перегорел", "The motor burns out")),
        "B1": ("or", "B2 A2", say("Обмотка перегрелась", "The winding overheats")),
        "B2": ("and", "B3 B4", say("Длительный сверхток в обмотке", "Lasting overcurrent in the winding")),
        "B3": ("or", "A3 A4 A5", say("Ток выше допустимого", "The current exceeds its limit")),
        "B4": ("or", "A6 A7", say("Защита не отключила двигатель", "The protection does not trip")),
    }
    events = {
        "A1": (0.001, say("Заводской дефект изоляции", "Factory defect in the insulation")),
        "A2": (0.002, say("Отказ вентилятора охлаждения", "The cooling fan fails")),
        "A3": (0.01, say("Заклинивание подшипника", "A bearing seizes")),
        "A4": (0.02, say("Обрыв фазы питания", "A supply phase is lost")),
        "A5": (0.03, say("Перегрузка приводимого механизма", "The driven machine is overloaded")),
        "A6": (0.05, say("Тепловое реле не сработало", "The thermal relay does not act")),
        "A7": (0.04, say("Контакты пускателя сварились", "The starter's contacts weld")),
    }
    spread = {"distribution": "lognormal", "error_factor": 3}
    return {
        "top": "T",
        "time": 8760,
        "gates": {
            name: {"op": op, "inputs": inputs.split(), "label": label}
            for name, (op, inputs, label) in gates.items()
        },
        "events": {
            name: {"probability": chance, "label": label, "source": source, "uncertainty": spread}
            for name, (chance, label) in events.items()
        },
    }
