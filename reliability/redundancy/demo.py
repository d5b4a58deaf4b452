"""Two redundancy studies for the demo plant. Every figure is invented."""

from core.demo import say
from core.models import Unit, User
from core.services import analyses
from reliability.redundancy.form import USUAL_VARIANTS


def load(user: User, organisation: Unit) -> None:
    rows = [
        (say("Датчик газа", "Gas sensor"), 4e-5, 3, 12_000),
        (say("Контроллер", "Controller"), 2e-5, 1, 85_000),
        (say("Вентилятор", "Fan"), 9e-5, 1, 40_000),
    ]
    keys = ("name", "rate", "quantity", "cost")
    others = [
        {"method": "sliding", "idle": 0.2, "switch": 0.98},
        {"method": "voting", "spares": 2, "voter": 0.999},
    ]
    ventilation = {
        "time": 2000,
        "elements": [dict(zip(keys, row, strict=True), law="exponential") for row in rows],
        "variants": [*USUAL_VARIANTS, *others],
        "target": {"reliability": 0.98},
    }
    examples = {
        say("Резервирование аварийной вентиляции", "Backing up the emergency ventilation"): ventilation,
        say("Контакты реле блокировки", "Interlock relay contacts"): {
            "contacts": {"open": 0.02, "short": 0.005}
        },
    }
    about = say("Учебный пример: все числа вымышлены.", "A teaching example: all figures are invented.")
    for title, document in examples.items():
        values = {"kind": "redundancy", "unit": organisation, "title": title, "description": about}
        analyses.create(user, values | {"document": document})
