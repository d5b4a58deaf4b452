"""What a user should do today. The dashboard and the e-mail digest show the same lists."""

import logging
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.conf import settings
from django.core.mail import send_mail
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

from core import clock
from core.formatting import shown
from core.models import User
from hazards.calc.scheme import Level
from hazards.filters import CardFilter, MeasureFilter, RegisterFilter
from hazards.models import Card, Entry, Measure

log = logging.getLogger(__name__)


class Item(NamedTuple):
    text: str
    detail: str
    url: str


class DueList(NamedTuple):
    key: str
    title: str
    total: int
    url: str
    items: list[Item]


def lists(user: User, unit: object = "", limit: int = 5) -> list[DueList]:
    """Each is counted by the filter of the page that it links to, so the two always agree."""
    plan = [
        ("overdue_measures", _("Overdue measures"), {"status": "overdue"}, _MEASURES),
        ("uncovered_risks", _("Unacceptable risks with no measure"), {"uncovered": "1"}, _RISKS),
        ("cards_waiting", _("Cards waiting for me"), {"waiting": "1"}, _CARDS),
        ("cards_due", _("Cards due for review"), {"due": "1"}, _CARDS),
        ("measures_soon", _("Measures due within two weeks"), {"status": "soon"}, _MEASURES),
    ]
    found = []
    for key, title, query, (filter_class, route, related, item) in plan:
        query |= {"unit": str(unit)} if unit else {}
        rows = filter_class(query, user=user).rows
        items = [item(row) for row in rows.select_related(related)[:limit]]
        found.append(DueList(key, title, rows.count(), f"{reverse(route)}?{urlencode(query)}", items))
    return found


def _measure(measure: Measure) -> Item:
    detail = " · ".join(filter(None, [shown(measure.due_on), measure.responsible]))
    return Item(measure.title, detail, measure.get_absolute_url())


def _risk(entry: Entry) -> Item:
    return Item(entry.hazard, f"{Level(entry.level).label} · {entry.revision.card}", entry.get_absolute_url())


def _card(card: Card) -> Item:
    why = card.get_flag_display() or (shown(card.review_due_on) if card.review_is_near else "")
    return Item(str(card), " · ".join(filter(None, [str(card.owner), why])), card.get_absolute_url())


_MEASURES: Any = MeasureFilter, "measures", "unit", _measure
_RISKS: Any = RegisterFilter, "register", "revision__card__workplace", _risk
_CARDS: Any = CardFilter, "cards", "workplace__unit", _card


def send_digests() -> None:
    if not settings.EMAIL_ENABLED:
        return
    today = clock.today()
    wanted = (
        User.objects.filter(is_active=True, wants_digest=True).exclude(email="").exclude(digest_sent_on=today)
    )
    for user in wanted:
        with translation.override(user.language):
            due = [found for found in lists(user, limit=20) if found.total]
            # Claiming the day first makes a second run of the task send nothing.
            if not due or not wanted.filter(pk=user.pk).update(digest_sent_on=today):
                continue
            body = render_to_string("hazards/digest.txt", {"due": due, "site": settings.SITE_URL})
            try:
                send_mail("Riskarta: " + _("What is due") + f", {shown(today)}", body, None, [user.email])
            except OSError:
                log.exception("The digest for %s was not sent", user.username)
                User.objects.filter(pk=user.pk).update(digest_sent_on=user.digest_sent_on)
