"""What the register has due; see core.due."""

from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.due import Item, Source, joined
from core.formatting import shown
from hazards.calc.scheme import Level
from hazards.filters import CardFilter, MeasureFilter
from hazards.models import Card, Entry, Measure
from hazards.register_filter import RegisterFilter


def measure_item(measure: Measure) -> Item:
    detail = joined(shown(measure.due_on), measure.responsible)
    return Item(measure.title, detail, measure.get_absolute_url(), measure.due_on)


def _risk(entry: Entry) -> Item:
    return Item(entry.hazard, joined(Level(entry.level).label, entry.revision.card), entry.get_absolute_url())


def _card(card: Card) -> Item:
    why = card.get_flag_display() or (shown(card.review_due_on) if card.review_is_near else "")
    flagged = timezone.localdate(card.flagged_at) if card.flag and card.flagged_at else None
    on = min(filter(None, [flagged, card.review_due_on]), default=None)
    return Item(str(card), joined(card.owner, why), card.get_absolute_url(), on)


def _measures(key: str, title: Any, status: str, **more: Any) -> Source:
    return Source(key, title, MeasureFilter, "measures", {"status": status}, measure_item, **more)


def _cards(key: str, title: Any, tick: str, **more: Any) -> Source:
    return Source(key, title, CardFilter, "cards", {tick: "1"}, _card, ["workplace__unit"], **more)


SOURCES = [
    _measures(
        "overdue_measures",
        _("Overdue measures"),
        "overdue",
        event=_("Measure"),
        dated=lambda rows: rows.filter(status__in=Measure.OPEN),
    ),
    Source(
        "uncovered_risks",
        _("Unacceptable risks with no measure"),
        RegisterFilter,
        "register",
        {"uncovered": "1"},
        _risk,
        ["revision__card__workplace"],
    ),
    _cards("cards_waiting", _("Cards waiting for me"), "waiting"),
    _cards("cards_due", _("Cards due for review"), "due", event=_("Review of a card")),
    _measures("measures_soon", _("Measures due within two weeks"), "soon"),
]
