"""What the event tree's page and its editor are given."""

from collections.abc import Sequence
from contextlib import suppress

from django.utils.translation import gettext as _

from core.errors import Refused
from core.models import Edition, Run, User
from core.worksheets.blocks import panels
from reliability.trees.pages import element_form
from reliability.wording import figure
from riskcalc.eventtrees import drafts, drawing, results, services, summary, wording
from riskcalc.eventtrees.layout import MOST_ROWS
from riskcalc.eventtrees.structure import Json, Place, ends, spots
from riskcalc.societal.services import curves_of


def preview(document: Json, at: Place = ()) -> Json:
    gaps: Sequence[Refused] = []
    result = None
    try:
        result = drafts.attempt(document)
    except Refused as refusal:
        gaps = refusal.faults
        with suppress(Refused):
            result = drafts.attempt(document | {"tree": drafts.closed(document["tree"])})
    places = [gap.place | {"message": gap.message} for gap in gaps if isinstance(gap, drafts.Gap)]
    notes = summary.shared(document, result) if result else []
    if gaps:
        count = f"{len(gaps)}+" if len(gaps) >= drafts.MOST_GAPS else len(gaps)
        verdict = _("Left to fill in or mend: %(count)s.") % {"count": count}
    elif result:
        verdict = summary.sentence(document, result)
        notes += summary.warnings(document, result)
    else:
        verdict = _("The tree is too large to calculate as you type. Save it, then press “Calculate”.")
    events = document.get("events", {})
    return {
        "verdict": verdict,
        "notes": notes,
        "gaps": places,
        "svg": drawing.svg(document, result, at=at, editing=True, gaps=_faulty(document, places)),
        "formulas": {name: figure(one["expression"]) for name, one in events.items() if "expression" in one},
    }


def _faulty(document: Json, places: list[Json]) -> set[str]:
    """The ids of the nodes that the gaps belong to."""
    named = {(place["table"], place["name"]) for place in places}
    found = {"start"} if ("", "") in named else set()
    for spot in spots(document["tree"]):
        own = {("tree", spot.id), ("events", spot.node.get("ask")), ("outcomes", spot.node.get("outcome"))}
        if own & named:
            found.add(spot.id)
    return found


def editor_context(edition: Edition) -> Json:
    return element_form(edition, wording.FIGURES) | {"forms": wording.FORMS}


def page_context(edition: Edition, run: Run | None) -> Json:
    document, result = edition.document, run.result if run else None
    blocks = results.details(document, result) if result else []
    count = len(ends(document["tree"]))
    return {
        "verdict": panels([*results.verdict(document, result)]) if result else [],
        "drawing": drawing.svg(document, result),
        "folded": count if count > MOST_ROWS else 0,
        "panels": panels([*blocks, *results.inputs(document, result)]),
    }


def reader_context(user: User, edition: Edition) -> Json:
    """A copy's title and version are part of the document. The link and what is newer are not."""
    document = edition.document
    words, given = wording.Words(document), document.get("sources", {})
    visible = services.visible_sources(user, edition.analysis.unit, document)
    sources = []
    for name in filter(given.__contains__, words.barriers):
        source, line = (
            given[name],
            {"barrier": words.barriers[name], "text": wording.source_text(given[name])},
        )
        if (tree := visible.get(name)) and 1 <= source["edition"] <= tree.edition:
            line["url"] = tree.type.url("version", tree.pk, source["edition"])
            line["newer"] = str(tree.edition) if tree.edition > source["edition"] else ""
        sources.append(line)
    latest = {tree.pk: tree.edition for tree in visible.values() if not tree.archived_at}
    return {"sources": sources, "latest": latest, "curves": curves_of(user, edition.analysis)}
