"""A method's definition as the fields of a page, and back. Values stay as typed until they are saved."""

from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.errors import Refused
from core.formatting import shown
from core.numbers import whole
from hazards.calc.presets import preset
from hazards.calc.scheme import MAX_STEPS, Level, Scheme
from hazards.wording import FACTOR_LABELS

Definition = dict[str, Any]


class NewMatrixForm(forms.Form):
    name = forms.CharField(label=gettext_lazy("Name"), max_length=300)
    rows = forms.IntegerField(
        label=gettext_lazy("Steps of likelihood"), min_value=2, max_value=MAX_STEPS, initial=4
    )
    columns = forms.IntegerField(
        label=gettext_lazy("Steps of severity"), min_value=2, max_value=MAX_STEPS, initial=4
    )

    def definition(self) -> Definition:
        """To be edited: cells start graded evenly from one corner to the other."""
        name, rows, columns = (self.cleaned_data[key] for key in ("name", "rows", "columns"))
        made = preset("matrix").model_dump(mode="json") | {"name": {"ru": name, "en": name}}
        for factor, size in zip(made["factors"], (rows, columns), strict=True):
            factor["steps"] = [
                {"value": n, "label": {"ru": f"Ступень {n}", "en": f"Step {n}"}} for n in range(1, size + 1)
            ]
        made["cells"] = [
            [1 + round(2 * (y / (rows - 1) + x / (columns - 1))) for x in range(columns)] for y in range(rows)
        ]
        return made


def editable(scheme: Scheme) -> Definition:
    definition = scheme.model_dump(mode="json")
    for item in [
        *definition["bands"],
        *(step for factor in definition["factors"] for step in factor["steps"]),
    ]:
        item.update({key: shown(item[key]) for key in ("value", "start") if item.get(key) is not None})
    return definition


def posted(scheme: Scheme, data: QueryDict) -> Definition:
    """What the page sent. The set of scales is the stored one: the page cannot change it."""

    def text(name: str) -> dict[str, str]:
        return {
            language: data.get(f"{name}-{language}", "").replace("\0", "").strip()
            for language in ("ru", "en")
        }

    def limit(name: str) -> dict[str, Any]:
        return {"start": data.get(f"{name}-start") or None, "exclusive": bool(data.get(f"{name}-exclusive"))}

    def rows(name: str, marker: str) -> list[str]:
        return [f"{name}-{row}" for row in range(MAX_STEPS + 1) if f"{name}-{row}-{marker}" in data]

    definition = scheme.model_dump(mode="json") | {"name": text("name")}
    for factor in definition["factors"]:
        key = factor["key"]
        factor["symbol"], factor["label"] = text(f"{key}-symbol"), text(f"{key}-label")
        factor["steps"] = [
            {
                "value": data[f"{row}-value"],
                "label": text(row),
                "by_lowering": f"{row}-lowered" in data,
                **limit(row),
            }
            for row in rows(key, "value")
        ]
    definition["bands"] = [
        {"level": whole(data.get(f"{row}-level")), **limit(row)} for row in rows("band", "level")
    ]
    if scheme.cells:
        height, width = (len(rows(key, "value")) for key in ("likelihood", "severity"))
        definition["cells"] = [
            [whole(data.get(f"cell-{y}-{x}")) for x in range(width)] for y in range(height)
        ]
    return definition


def reshape(definition: Definition, command: str) -> None:
    """Carry out "<scale or band>" (add a row at the end) or "<scale or band> <row>" (remove it)."""
    key, _space, number = command.partition(" ")
    lists = {factor["key"]: factor["steps"] for factor in definition["factors"]} | {
        "band": definition["bands"]
    }
    items, cells, row = lists.get(key, []), definition["cells"], whole(number)
    # The cells follow their axis: a list of rows for the likelihood, each row for the severity.
    alongside = {"likelihood": [cells] if cells else [], "severity": cells}.get(key, [])
    if row is not None and row < len(items) > 1:
        for sequence in (items, *alongside):
            del sequence[row]
    elif row is None and 0 < len(items) < MAX_STEPS:
        items.append({"level": int(Level.CRITICAL), "value": "", "label": {}})
        for sequence in alongside:
            sequence.append(sequence[-1])


def fault_words(definition: Definition, fault: Refused) -> str:
    """A refusal with its place named as the page names it."""
    parts = fault.field.replace("[", ".").replace("]", "").split(".")
    place = {"name": _("Name"), "bands": _("Bands"), "cells": _("Matrix")}.get(parts[0], _("Scales"))
    if parts[0] == "factors" and len(parts) > 1:
        place, parts = str(FACTOR_LABELS[definition["factors"][int(parts[1])]["key"]]), parts[2:]
    if len(parts) > 1 and parts[1].isdigit():
        place += ", " + _("row %(row)s") % {"row": int(parts[1]) + 1}
    return f"{place}: {fault.message}"
