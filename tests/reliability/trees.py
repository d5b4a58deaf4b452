"""Small trees whose answers can be worked out by hand."""

import json

from core.services import analyses, records
from reliability.models import Component

OPEN_PSA = """<?xml version="1.0"?>
<opsa-mef>
  <define-fault-tree name="Cooling">
    <define-gate name="top"><or><basic-event name="pump"/><basic-event name="valve"/></or></define-gate>
  </define-fault-tree>
  <model-data>
    <define-parameter name="lambda"><float value="1e-5"/></define-parameter>
    <define-basic-event name="pump">
      <exponential><mul><parameter name="lambda"/><float value="2"/></mul><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="valve"><float value="0.1"/></define-basic-event>
  </model-data>
</opsa-mef>"""


def cooling(power=0.1, **more):
    """Power, or both pumps: with the usual figures 1 − 0.9 × (1 − 0.2 × 0.3) = 0.154."""
    return {
        "top": "T",
        "gates": {
            "T": {"op": "or", "inputs": ["W", "P"], "label": "No cooling"},
            "P": {"op": "and", "inputs": ["P1", "P2"]},
        },
        "events": {
            "W": {"probability": power, "label": "Power cut", "source": "Grid report"},
            "P1": {"probability": 0.2},
            "P2": {"probability": 0.3},
        },
    } | more


def single(**event):
    return {"top": "T", "time": 1000, "gates": {"T": {"op": "or", "inputs": ["A"]}}, "events": {"A": event}}


def wide(count=1300, chance=0.001):
    """Too large for a web request: 1 − (1 − chance)^count."""
    events = {f"E{number}": {"probability": chance} for number in range(count)}
    return {"top": "T", "gates": {"T": {"op": "or", "inputs": [*events]}}, "events": events}


def stored(world, document=None, title="Cooling", unit=None):
    values = {"kind": "fault_tree", "unit": unit or world.bay, "title": title}
    return analyses.create(world.root, values | {"document": document or cooling()})


def posted(document, version=1, **more):
    return {"document": json.dumps(document), "version": version, **more}


def component(world, name="Pump", unit=None, **values):
    usual = {"unit": unit or world.shop, "name": name, "rate": 2e-5, "source": "Handbook"}
    return records.create(world.root, Component, usual | values)
