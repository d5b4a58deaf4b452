"""Parses Open-PSA XML safely, and refuses an element by its name and line."""

import math
import re
from collections.abc import Container, Mapping
from typing import Any

from lxml import etree

from core.calc.files import true_xml
from core.errors import Refused
from core.i18n import gettext as _
from core.limits import MAX_XML_ELEMENTS, check_parts

Node = Any

# What Open-PSA has no place for travels in attributes with these names.
NAME, SOURCE, TIME, FLAVOR = "riskarta-name", "source", "riskarta-mission-time", "flavor"
# SCRAM has an inhibit flavor too, but accepts it only over a basic event marked as conditional.
INHIBIT = "riskarta-inhibit"
DEFAULT_TIME = 8760.0
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_ATTRIBUTES = {
    "name": "opsa-mef define-fault-tree gate basic-event house-event",
    "name role": "define-component define-gate define-basic-event define-house-event",
    "name role unit": "define-parameter",
    "name role model": "define-CCF-group",
    "name type": "event",
    "name unit": "parameter",
    "name value type": "attribute",
    "unit": "system-mission-time",
    "value": "constant float int bool",
    "min": "atleast",
    "min max": "cardinality",
    "level": "factor",
}
_ALLOWED = {tag: set(names.split()) for names, tags in _ATTRIBUTES.items() for tag in tags.split()}
_EMPTY = {
    "gate",
    "basic-event",
    "house-event",
    "event",
    "parameter",
    "attribute",
    "constant",
    "float",
    "int",
    "bool",
}


def at_line(line: int, message: str) -> str:
    return _("Line %(line)s: %(message)s") % {"line": line, "message": message}


def refusal(node: Node, message: str) -> Refused:
    return Refused(at_line(node.sourceline, message), "file")


def unsupported(node: Node) -> Refused:
    return refusal(node, _("The element <%(tag)s> is not supported here.") % {"tag": node.tag})


def parse(content: bytes) -> Node:
    check_parts(content.count(b"<") - content.count(b"</"), MAX_XML_ELEMENTS)
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, load_dtd=False, remove_comments=True, remove_pis=True
    )
    try:
        root = etree.fromstring(true_xml(content), parser)
    except etree.XMLSyntaxError as error:
        message = _("The file is not well-formed XML: %(cause)s.") % {"cause": error.msg.split(", line ")[0]}
        raise Refused(at_line(error.lineno or 1, message), "file") from None
    declarations = root.getroottree().docinfo.internalDTD
    entities = [entity.name for entity in declarations.iterentities()] if declarations is not None else []
    # An entity that is used but not declared is dropped from an attribute with only a warning.
    entities += [entry.message for entry in parser.error_log if "ENTITY" in entry.type_name]
    if entities:
        message = _("XML entities are not supported (%(name)s). Write their text into the file.")
        raise refusal(next(root.iter(etree.Entity), root), message % {"name": entities[0]})
    if root.tag != "opsa-mef":
        raise refusal(root, _("This is not an Open-PSA model: it must begin with <opsa-mef>."))
    return root


def check_markup(root: Node, more: Mapping[str, set[str]] = {}, empty: Container[str] = ()) -> None:
    """Nothing is passed over: stray text, an unknown attribute, or content in an element that has none.

    `more` and `empty` describe the elements of another layer of the format.
    """
    allowed = {**_ALLOWED, **more}
    for node in root.iter():
        tag = node.tag
        for key in node.keys():  # noqa: SIM118
            if key not in allowed.get(tag, ()) and not key.startswith("{http://www.w3.org/"):
                message = _("The attribute “%(key)s” of <%(tag)s> is not supported.")
                raise refusal(node, message % {"key": key, "tag": tag})
        if len(node) and (tag in _EMPTY or tag in empty or tag == "label"):
            raise unsupported(node[0])
        for text in (node.tail, None if tag == "label" else node.text):
            if text and not text.isspace():
                raise refusal(node, _("Unexpected text “%(text)s”.") % {"text": text.strip()[:40]})


def bad_attribute(node: Node, key: str) -> Refused:
    message = _("The attribute “%(key)s” of <%(tag)s> is missing or has a wrong value: “%(value)s”.")
    return refusal(node, message % {"key": key, "tag": node.tag, "value": node.get(key, "")[:60]})


def attribute(node: Node, key: str, among: tuple[str, ...] = (), default: str = "") -> str:
    value = node.get(key, default).strip()
    if not value or (among and value not in among):
        raise bad_attribute(node, key)
    return value


def number(node: Node, key: str, whole: bool = False) -> float:
    text = attribute(node, key)
    if not _NUMBER.fullmatch(text) or not math.isfinite(value := float(text)) or (whole and value % 1):
        raise bad_attribute(node, key)
    return value


def truth(node: Node) -> bool:
    return attribute(node, "value", ("true", "false", "1", "0")) in ("true", "1")


def content(node: Node) -> list[Node]:
    return [child for child in node if child.tag not in ("label", "attributes")]


def exactly(node: Node, children: list[Node], count: int) -> list[Node]:
    if len(children) != count:
        message = _("<%(tag)s> holds %(found)s element(s) where %(count)s is expected.")
        tag = f"{node.tag} {node.get('name', '')}".strip()
        raise refusal(node, message % {"tag": tag, "found": len(children), "count": count})
    return children


def annotations(node: Node) -> tuple[str, dict[str, str]]:
    """A definition's label, and the values of its <attribute> elements."""
    label, attributes = "", {}
    for child in node:
        if child.tag == "label":
            label = " ".join((child.text or "").split())
        elif child.tag == "attributes":
            for one in child:
                if one.tag != "attribute":
                    raise unsupported(one)
                attributes[attribute(one, "name")] = one.get("value", "")
    return label, attributes
