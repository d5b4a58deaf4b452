from core.services import analyses

PUMP = {"law": "exponential", "rate": 0.01, "repair_rate": 0.1}
PUMPS = {"elements": {"A": PUMP, "B": PUMP}, "structure": {"parallel": ["A", "B"]}, "times": [100]}
DUPLEX = {
    "states": {"both": "up", "one": "up", "none": "down"},
    "order": ["both", "one", "none"],
    "initial": "both",
    "transitions": [["both", "one", 0.02], ["one", "none", 0.01], ["one", "both", 0.1], ["none", "one", 0.1]],
    "times": [100],
}


def stored(world, kind, document, title="Pumps"):
    values = {"kind": kind, "unit": world.bay, "title": title, "document": document}
    return analyses.create(world.root, values)
