"""An event tree while it is being built.

A draft has the shape of an `event_tree` document with every barrier defined, so it can always be drawn. Its
figures may be blank or mistyped, and its branches may lack outcomes: those are gaps.
"""

import re
from collections.abc import Iterator
from itertools import count, islice
from typing import Any, NoReturn

from django.utils.translation import gettext as _
from pydantic import BaseModel, ValidationError

from core.calc.documents import validate
from core.calc.registry import for_json
from core.errors import Refused, RefusedMany
from reliability.calc.faulttree.document import CommonCause, Event, Gate, Parameter
from reliability.calc.faulttree.model import undefined
from reliability.trees.drafts import check_shape, placed, problems, tidy_item, typed
from reliability.trees.wording import TABLES
from reliability.wording import called
from riskcalc.calc.eventtree.document import Consequences, EventTree, Node, Source, check_size
from riskcalc.calc.eventtree.paths import Walk
from riskcalc.calc.eventtree.quick import quick_result
from riskcalc.eventtrees.structure import Json, Spot, barriers, question, spots
from riskcalc.eventtrees.wording import FIGURES, FORMS, SETTINGS, Words

MOST_GAPS = 200
_LONGEST_NAME = 500
_MODELS: dict[str, type[BaseModel]] = dict(zip(TABLES, (Gate, Event, CommonCause, Parameter), strict=True))
_END = {"outcome": "?"}


class Gap(Refused):
    """Something to mend: `key` of the item `name` of `table`, of a node of the table "tree", or a setting."""

    def __init__(self, subject: str, table: str, name: str, key: str, problem: str) -> None:
        last = key.rpartition(".")[2].partition("[")[0]
        label = "" if table == "tree" else str(FIGURES.get(last, ""))
        message = ". ".join(filter(None, [subject, label, problem]))
        super().__init__(message, ".".join(filter(None, [table, name, key])))
        self.place = {"table": table, "name": name, "key": key, "problem": problem}


def blank(title: str) -> Json:
    return {"initiator": title, "frequency": "", "time": 8760, "tree": {}}


def _shape_message() -> str:
    return _("This is not the shape of an event tree at “%(field)s”: %(cause)s.")


def _misshapen(field: str, expected: str) -> NoReturn:
    cause = _("expected %(keys)s") % {"keys": expected}
    raise Refused(_shape_message() % {"field": field, "cause": cause}, field)


def tidied(document: Json) -> Json:
    """Typed numbers become numbers and empty values go, so that equal trees compare equal."""
    document = {"frequency": ""} | {key: value for key, value in document.items() if value is not None}
    check_shape(EventTree, document | {"tree": _END}, _shape_message())
    tables = {
        **{
            table: {name: tidy_item(one) for name, one in document.get(table, {}).items()} for table in TABLES
        },
        "outcomes": {
            name: figures
            for name, one in document.get("outcomes", {}).items()
            if (figures := {key: typed(value) for key, value in one.items() if value not in (None, "")})
        },
        "sources": {
            name: validate(Source, one).model_dump() for name, one in document.get("sources", {}).items()
        },
    }
    draft = {key: document[key] for key in ("kind", "title", "initiator") if document.get(key)}
    draft |= {key: typed(document[key]) for key in SETTINGS if key in document}
    draft |= {table: items for table, items in tables.items() if items}
    draft["tree"] = _tidy_node(document.get("tree"), "tree", 0, count(1))
    for name in barriers(draft["tree"]):
        if name not in tables["events"] and name not in tables["gates"]:
            raise Refused(undefined(name), "tree")
    return draft


def _name(value: object, field: str) -> str:
    if not isinstance(value, str) or len(value) > _LONGEST_NAME:
        _misshapen(field, _("a text of at most %(limit)s characters") % {"limit": _LONGEST_NAME})
    return value


def _tidy_node(node: Any, field: str, depth: int, ends: Iterator[int]) -> Json:
    keys = {key for key, value in node.items() if value is not None} if isinstance(node, dict) else {"?"}
    is_end = keys <= {"outcome"}
    try:
        check_size(depth, next(ends) if is_end else 0)
    except ValueError as error:
        raise Refused(str(error), "tree") from None

    def onward(child: Any, step: str) -> Json:
        return _tidy_node(child, f"{field}.{step}", depth + 1, ends)

    if is_end:
        return {"outcome": node["outcome"]} if keys and _name(node["outcome"], field) else {}
    if keys == {"ask", "works", "fails"}:
        return {"ask": _name(node["ask"], field)} | {
            key: onward(node[key], key) for key in ("works", "fails")
        }
    if keys - {"name", "free"} != {"branches"} or not (
        isinstance(node["branches"], list) and node["branches"]
    ):
        _misshapen(field, "outcome | ask, works, fails | branches")
    if "free" in keys and not isinstance(node["free"], bool):
        _misshapen(f"{field}.free", "true | false")
    fork = {"name": _name(node.get("name") or "", field).strip(), "free": node.get("free")}
    branches = [
        _tidy_branch(one, f"{field}.branches[{at}]") | {"then": onward(one["then"], f"branches[{at}].then")}
        for at, one in enumerate(node["branches"])
    ]
    return {key: value for key, value in fork.items() if value} | {"branches": branches}


def _tidy_branch(branch: Any, field: str) -> Json:
    if not isinstance(branch, dict) or branch.keys() - {"given"} != {"name", "probability", "then"}:
        _misshapen(field, "name, probability, then")
    given = branch.get("given") or {}
    if not isinstance(given, dict) or not all(isinstance(fails, bool) for fails in given.values()):
        _misshapen(f"{field}.given", "true | false")
    found = {"name": _name(branch["name"], field).strip(), "probability": typed(branch["probability"])}
    return found | ({"given": given} if given else {})


def finished(draft: Json) -> EventTree:
    """The engine's document, or a refusal with its gaps."""
    try:
        return EventTree.model_validate(draft)
    except ValidationError:
        raise RefusedMany(list(islice(_gaps(draft), MOST_GAPS))) from None


def attempt(document: Json) -> Json | None:
    """The result, or None for a tree that needs the worker."""
    tree = finished(document)
    try:
        result = quick_result(tree)
        if result is None:
            Walk(tree)
    except Refused as refusal:
        raise RefusedMany([_placed(document, fault) for fault in refusal.faults]) from None
    return for_json(result)


def _placed(draft: Json, fault: Refused) -> Gap:
    place = placed(draft, fault).place
    return Gap(place["name"] and called(draft, place["name"]), **place)


def closed(node: Json) -> Json:
    """The tree with some outcome at each open end, so that frequencies can be shown while it grows."""
    if "ask" in node:
        return node | {key: closed(node[key]) for key in ("works", "fails")}
    if "branches" in node:
        return node | {"branches": [one | {"then": closed(one["then"])} for one in node["branches"]]}
    return node or _END


def _gaps(draft: Json) -> Iterator[Gap]:
    settings = {key: draft[key] for key in SETTINGS if key in draft} | {"tree": _END}
    yield from (Gap("", "", "", *problem) for problem in problems(EventTree, settings))
    for table, model in _MODELS.items():
        for name, item in draft.get(table, {}).items():
            if table == "events" and not item.keys() & {"law", *FORMS}:
                yield Gap(called(draft, name), table, name, "", _("The event has no figures yet."))
            else:
                yield from (Gap(called(draft, name), table, name, *one) for one in problems(model, item))
    for name, figures in draft.get("outcomes", {}).items():
        yield from (Gap(name, "outcomes", name, *one) for one in problems(Consequences, figures))
    words = Words(draft)
    for spot in spots(draft["tree"]):
        if not spot.node:
            yield Gap(words.path(spot), "tree", spot.id, "outcome", _("The branch has no outcome yet."))
        elif "branches" in spot.node:
            yield from _fork_gaps(words, spot)


def _fork_gaps(words: Words, spot: Spot) -> Iterator[Gap]:
    alone = spot.node | {"branches": [one | {"then": _END} for one in spot.node["branches"]]}
    for key, problem in problems(Node, alone):
        subject = words.heading(question(spot.node))
        if branch := re.match(r"branches\[(\d+)\]\.(\w+)", key):
            part = _("Name") if branch[2] == "name" else _("Probability")
            subject += f". {_('Branch')} {int(branch[1]) + 1}. {part}"
        yield Gap(subject, "tree", spot.id, key, problem)
