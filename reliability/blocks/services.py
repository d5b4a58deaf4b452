"""Making a fault tree of a stored block diagram, and a block diagram of a stored fault tree."""

from collections.abc import Mapping
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from core.errors import Refused
from core.models import Analysis, User
from core.services import analyses
from reliability.calc.blocks.convert import from_fault_tree, to_fault_tree

_WAYS = {"block_diagram": ("fault_tree", to_fault_tree), "fault_tree": ("block_diagram", from_fault_tree)}


def convertible() -> QuerySet[Analysis]:
    return Analysis.objects.filter(kind__in=_WAYS).select_related("unit")


def target_kind(original: Analysis) -> str:
    return _WAYS[original.kind][0]


def proposal(original: Analysis) -> dict[str, Any]:
    """The new analysis's fields, unless the user gives others."""
    return {"title": original.title, "unit": original.unit, "description": original.description}


def convert(user: User, original: Analysis, values: Mapping[str, Any]) -> Analysis:
    """A new analysis from the current edition. The two are not linked afterwards."""
    edition, (kind, way) = original.current, _WAYS[original.kind]
    if not edition.finished:
        raise Refused(_("The model is unfinished. Finish it before converting it."))
    comment = _("Converted from: %(original)s") % {"original": edition}
    made = {"kind": kind, "document": way(edition.document), "comment": comment[:300]}
    return analyses.create(user, proposal(original) | dict(values) | made)
