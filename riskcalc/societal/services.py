"""Taking scenarios from stored event trees."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from core.errors import Refused
from core.models import Analysis, Edition, Link, Role, User, analysis_kinds
from core.services import analyses, records
from core.worksheets import Json
from riskcalc.calc.societal.sources import with_event_tree

KEY = "societal_risk"


class Source(NamedTuple):
    """An event tree that the document names. The common banner tells when a linked one has changed."""

    title: str
    edition: Any
    tree: Analysis | None  # None if the user may not see it
    unwatched: bool


def event_trees(user: User) -> Any:
    return Analysis.objects.for_user(user).filter(kind="event_tree")


def outcomes(tree: Analysis) -> tuple[Json, list[Json]]:
    """Only the current edition's run: an older one is not the tree that the user sees."""
    run = tree.current.runs.first()
    if run is None:
        message = _("The current version of “%(title)s” has no result. Finish and calculate the tree first.")
        raise Refused(message % {"title": tree.title}, "tree")
    return {"analysis": tree.pk, "edition": tree.edition, "title": tree.title}, run.result["scenarios"]


def _document(user: User, document: Json, tree: Analysis) -> Json:
    """As the form's values, so that place data which no longer fit are kept for the user to mend."""
    records.require(user, Role.READER, tree.owner)
    records.require_live(tree)
    kind: Any = analysis_kinds()[KEY]
    return with_event_tree({"form": kind.form_of(document)}, *outcomes(tree))


def _comment(tree: Analysis) -> str:
    return (_("Scenarios from “%(edition)s”") % {"edition": tree.current})[:300]


def from_event_tree(user: User, tree: Analysis) -> Analysis:
    """A new analysis in the tree's unit."""
    document = _document(user, analysis_kinds()[KEY].blank(""), tree)
    values = {"kind": KEY, "unit": tree.unit, "title": tree.title, "comment": _comment(tree)}
    return analyses.create(user, values | {"document": document})


def take_event_tree(user: User, analysis: Analysis, tree: Analysis, version: int | None) -> Analysis:
    """Add the tree's scenarios, or refresh them."""
    if tree.unit.root != analysis.unit.root:
        raise Refused(_("The event tree belongs to another organisation."), "tree")
    document = _document(user, analysis.current.document, tree)
    return analyses.update(user, analysis, {"document": document, "comment": _comment(tree)}, version)


def sources(user: User, edition: Edition) -> Iterator[Source]:
    values = edition.document.get("form", edition.document)
    # An unfinished form may hold anything in these cells.
    named = [one for one in values.get("sources", []) if isinstance(one.get("analysis"), int)]
    if not named:
        return
    trees = event_trees(user).in_bulk([one["analysis"] for one in named])
    linked = set(Link.objects.filter(target=edition.analysis.address).values_list("input", flat=True))
    for one in named:
        unwatched = edition.is_current and f"tree:{one['analysis']}" not in linked
        yield Source(one.get("title", ""), one.get("edition", ""), trees.get(one["analysis"]), unwatched)


def curves_of(user: User, tree: Analysis) -> list[Analysis]:
    """The live analyses that take the tree's scenarios."""
    links = Link.objects.filter(source=tree.address, input=f"tree:{tree.pk}")
    ids = [target.rpartition(":")[2] for target in links.values_list("target", flat=True)]
    return list(Analysis.objects.for_user(user).live().filter(kind=KEY, pk__in=ids))
