"""Markov models for the demo plant, one of them built from a block diagram. Every figure is invented."""

from core.demo import say
from core.models import Unit, User
from core.services import analyses
from core.worksheets import Json
from reliability.markov.services import generate


def load(user: User, organisation: Unit) -> None:
    both, one = say("Оба насоса исправны", "Both pumps sound"), say("Один в ремонте", "One under repair")
    none = say("Оба отказали", "Both have failed")
    pumps = [[both, one, 2e-3], [one, none, 1e-3], [one, both, 0.05], [none, one, 0.05]]
    sound, spare = say("Всё исправно", "All sound"), say("Работает резерв", "On the spare")
    switch, warm = say("Отказал переключатель", "Switch lost"), say("Нет охлаждения", "No cooling")
    wagon = [[sound, spare, 1e-3], [sound, switch, 2e-4], [spare, warm, 1e-3], [switch, warm, 1e-3]]
    examples = [
        (
            say("Два насоса и одна ремонтная бригада", "Two pumps and one repair crew"),
            [both, one, none],
            pumps,
        ),
        (
            say("Холодильная установка с резервом", "Refrigerator with a spare"),
            [sound, spare, switch, warm],
            wagon,
        ),
    ]
    about = say("Учебный пример: все интенсивности вымышлены.", "A teaching example: all rates are invented.")
    for title, names, transitions in examples:
        states = dict.fromkeys(names, "up") | {names[-1]: "down"}
        document = {"states": states, "order": names, "initial": names[0], "transitions": transitions}
        values = {"kind": "markov", "unit": organisation, "title": title, "description": about}
        analyses.create(user, values | {"document": document | {"times": [24, 500, 2000]}})
    values = {"kind": "block_diagram", "unit": organisation, "description": about}
    values["title"] = say("Компрессорная: нужны два из трёх", "Compressors: two of three are needed")
    diagram = analyses.create(user, values | {"document": _compressors()})
    generate(user, diagram, {"crews": 1, "discipline": "shared"}, None, None)


def _compressors() -> Json:
    figures = {"law": "exponential", "rate": 4e-4, "repair_rate": 0.05}
    elements = {name: figures | {"label": say(f"Компрессор {name}", f"Compressor {name}")} for name in "123"}
    return {"time": 720, "elements": elements, "structure": {"at_least": 2, "of": list(elements)}}
