"""Stored fault trees as the barriers of an event tree."""

from collections.abc import Mapping

from django.utils.translation import gettext as _

from core.errors import Refused
from core.models import Analysis, Role, Unit, User
from core.models.analyses import AnalysisQuerySet
from core.services import analyses, records
from reliability.wording import label_of
from riskcalc.calc.eventtree.linking import with_fault_tree, without_fault_tree
from riskcalc.eventtrees import sharing
from riskcalc.eventtrees.structure import Json, barriers


def fault_trees(user: User, unit: Unit) -> AnalysisQuerySet:
    """Those that the user may see in the unit's organisation."""
    return Analysis.objects.for_user(user).filter(kind="fault_tree", unit__organisation=unit.root)


def _require_barrier(document: Json, barrier: str) -> None:
    if barrier not in barriers(document["tree"]):
        raise Refused(_("The tree has no barrier “%(name)s”.") % {"name": barrier[:100]}, "barrier")


def _labelled(document: Json, barrier: str, label: str) -> Json:
    table = "gates" if barrier in document.get("gates", {}) else "events"
    return document | {table: document[table] | {barrier: document[table][barrier] | {"label": label}}}


def linked(
    user: User,
    unit: Unit,
    document: Json,
    barrier: str,
    fault_tree: int,
    same: Mapping[str, str] | None = None,
) -> Json:
    """The tidy `document` with the current version of a stored fault tree copied in as the barrier."""
    _require_barrier(document, barrier)
    if not (source := fault_trees(user, unit).live().filter(pk=fault_tree).first()):
        raise Refused(_("There is no such fault tree in this organisation."), "fault_tree")
    edition = source.current
    if not edition.finished:
        raise Refused(_("This fault tree is unfinished. Finish it first."), "fault_tree")
    origin = {"analysis": source.pk, "edition": edition.number, "title": source.title}
    return copied(document, barrier, edition.document, origin, same)


def copied(
    document: Json, barrier: str, fault_tree: Json, origin: Json, same: Mapping[str, str] | None = None
) -> Json:
    """The copying itself. Raises `Undecided` if events may be shared and `same` is None."""
    rest = without_fault_tree(document, barrier)
    # An event that other barriers rest on keeps its figures, and the engine then refuses to replace it.
    rest["events"] = {name: one for name, one in rest["events"].items() if name != barrier or one}
    ours, theirs = sharing.reconciled(rest, fault_tree, barrier, same)
    found = with_fault_tree(ours, barrier, theirs, origin)
    return _labelled(found, barrier, label_of(document, barrier) or origin["title"])


def unlinked(document: Json, barrier: str) -> Json:
    """The barrier as a number that is yet to be typed."""
    _require_barrier(document, barrier)
    found = without_fault_tree(document, barrier)
    found["events"][barrier] = found["events"][barrier] or {"probability": ""}
    return _labelled(found, barrier, label_of(document, barrier))


def link(
    user: User,
    analysis: Analysis,
    barrier: str,
    fault_tree: int,
    same: Mapping[str, str] | None = None,
    version: int | None = None,
) -> Analysis:
    """The same as `linked`, saved as the next edition."""
    records.require(user, Role.ASSESSOR, analysis.owner)
    document = linked(user, analysis.unit, analysis.current.document, barrier, fault_tree, same)
    return analyses.update(user, analysis, {"document": document}, version)


def visible_sources(user: User, unit: Unit, document: Json) -> dict[str, Analysis]:
    """By barrier, the fault trees that it was copied from, where this user may see them."""
    sources = document.get("sources", {})
    found = fault_trees(user, unit).in_bulk({one["analysis"] for one in sources.values()})
    return {name: found[one["analysis"]] for name, one in sources.items() if one["analysis"] in found}
