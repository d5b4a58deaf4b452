"""A tree while it is being built.

A draft has the shape of a `fault_tree` document, with every name defined and no loop, so it can always be
drawn. Its figures may be blank, mistyped or out of range, and its gates may lack inputs: those are gaps.
"""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _
from pydantic import BaseModel, ValidationError

from core.calc.documents import validate
from core.calc.registry import for_json
from core.errors import Refused, RefusedMany
from core.numbers import parse_number, tidy
from reliability.calc.faulttree.document import CommonCause, Event, FaultTree, Gate, Parameter
from reliability.calc.faulttree.model import Model, defined_twice, undefined
from reliability.calc.faulttree.quick import quick_result
from reliability.calc.ordering import Cycle, bottom_up
from reliability.trees.wording import SETTINGS, TABLES
from reliability.wording import FIGURES, FORMS, Json, called

_MODELS: dict[str, type[BaseModel]] = dict(zip(TABLES, (Gate, Event, CommonCause, Parameter), strict=True))
# Pydantic's names for the faults that a draft may have.
_GAPS = {"value_error", "too_short", "int_from_float", "int_parsing_size"}
_GAPS |= {"greater_than", "greater_than_equal", "less_than", "less_than_equal"}


class Gap(Refused):
    """Something to mend, with its place: `key` within the item `name` of `table`, or a setting."""

    def __init__(self, document: Json, table: str, name: str, key: str, problem: str) -> None:
        last = key.rpartition(".")[2].partition("[")[0]
        subject = name and called(document, name)
        if table == "elements" and subject == name:
            # A bare code such as 3 would read as the number of the remark.
            subject = f"{_('Element')} {name}"
        place = [subject, str(FIGURES.get(last, ""))]
        message = ". ".join([*filter(None, place), problem])
        super().__init__(message, ".".join(filter(None, [table, name, key])))
        self.place = {"table": table, "name": name, "key": key, "problem": problem}


def blank(title: str) -> Json:
    return {"top": "G1", "time": 8760, "gates": {"G1": {"op": "or", "inputs": [], "label": title}}}


def tidied(document: Json) -> Json:
    """Typed numbers become numbers and empty values go, so that equal trees compare equal."""
    check_shape(FaultTree, document, _("This is not the shape of a fault tree at “%(field)s”: %(cause)s."))
    draft = tidy_item({key: value for key, value in document.items() if key not in TABLES})
    for table in TABLES:
        if items := document.get(table):
            draft[table] = {name: tidy_item(item) for name, item in items.items()}
    _check_names(draft)
    return draft


def check_shape(model: type[BaseModel], document: Json, message: str) -> None:
    try:
        model.model_validate(document)
    except ValidationError as error:
        for details in error.errors(include_url=False):
            if details["type"] not in _GAPS:
                field = ".".join(map(str, details["loc"]))
                raise Refused(message % {"field": field, "cause": details["msg"]}, field) from None


def tidy_item(item: Json) -> Json:
    found: Json = {}
    for key, value in item.items():
        if (value is None and key != "value") or (
            key in ("label", "source", "title", "undeveloped") and not value
        ):
            continue
        if key in ("standby", "uncertainty"):
            value = tidy_item(value)
        elif key == "modes":
            value = [tidy_item(mode) for mode in value]
        elif key in FIGURES:
            value = [typed(one) for one in value] if isinstance(value, list) else typed(value)
        found[key] = value
    return found


def typed(value: Any) -> Any:
    try:
        return tidy(parse_number(value))
    except Refused:
        return value if isinstance(value, dict) else str(value).strip()


def _check_names(draft: Json) -> None:
    gates, events = draft.get("gates", {}), draft.get("events", {})
    for name in gates.keys() & events.keys():
        raise Refused(defined_twice(name), f"events.{name}")
    uses = {name: gate["inputs"] for name, gate in gates.items()}
    for field, names in [("top", [draft["top"]]), *((f"gates.{name}.inputs", uses[name]) for name in uses)]:
        for name in names:
            if name not in gates and name not in events:
                raise Refused(undefined(name), field)
    try:
        bottom_up(uses, uses)
    except Cycle as cycle:
        message = _("These definitions form a loop: %(path)s.") % {"path": cycle.path}
        raise Refused(message, f"gates.{cycle.first}") from None


def finished(draft: Json) -> FaultTree:
    """The engine's document, or a refusal with every gap."""
    try:
        return FaultTree.model_validate(draft)
    except ValidationError:
        raise RefusedMany(list(_gaps(draft))) from None


def attempt(document: Json) -> Json | None:
    """The result, or None for a tree that needs the worker."""
    tree = finished(document)
    try:
        result = quick_result(tree)
        if result is None:
            Model(tree)
    except Refused as refusal:
        raise RefusedMany([placed(document, fault) for fault in refusal.faults]) from None
    # The same form as the worker gives: JSON has no infinity.
    return for_json(result)


def _gaps(draft: Json) -> Iterator[Gap]:
    settings = {key: value for key, value in draft.items() if key not in TABLES}
    yield from (Gap(draft, "", "", *problem) for problem in problems(FaultTree, settings))
    for table, model in _MODELS.items():
        for name, item in draft.get(table, {}).items():
            plain = _plain_problem(table, item)
            for problem in [("", plain)] if plain else problems(model, item):
                yield Gap(draft, table, name, *problem)


def _plain_problem(table: str, item: Json) -> str:
    """The commonest gaps, in words that need no knowledge of the document's keys."""
    if table == "gates" and not item["inputs"]:
        return _("The gate has no inputs yet.")
    if table == "events" and not item.keys() & {"law", *FORMS}:
        return _("The event has no figures yet.")
    if table == "common_cause" and len(item["members"]) < 2:
        return _("A common-cause group needs at least two events.")
    return ""


def problems(model: type[BaseModel], item: Json) -> list[tuple[str, str]]:
    try:
        validate(model, item)
    except Refused as refusal:
        blank_text = _("“%(value)s” is not a number.") % {"value": ""}
        return [
            (fault.field, _("A value is required.") if fault.message == blank_text else fault.message)
            for fault in refusal.faults
        ]
    return []


def placed(draft: Json, fault: Refused) -> Gap:
    """The engine names a place by a dotted path, and a name may itself hold dots."""
    table, _dot, rest = fault.field.partition(".")
    name = rest if table in (*TABLES, "elements") else ""
    while name and name not in draft.get(table, {}):
        name = name.rpartition(".")[0]
    if name:
        return Gap(draft, table, name, rest[len(name) + 1 :], fault.message)
    return Gap(draft, "", "", fault.field if fault.field in SETTINGS else "", fault.message)
