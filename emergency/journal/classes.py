"""An accident's class under the scheme in force on its date. It is worked out whenever it is shown."""

from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from core.calc.documents import Result, validate
from core.formatting import money, shown
from core.models import Unit
from core.worksheets import Block, Heading, Listing, Sentence
from emergency.calc.classification import Consequences, classify
from emergency.calc.classification_schemes import INDEXED_SINCE, READY, ready
from emergency.journal.models import Accident, ClassScheme
from emergency.journal.tables import CRITERIA, ZONES


class Dated(NamedTuple):
    """A ready scheme has its `key`, and the organisation's own has its `record`."""

    name: str
    since: date
    document: dict[str, Any]
    key: str = ""
    record: ClassScheme | None = None

    def is_stale_on(self, day: date) -> bool:
        """Whether its money limits have probably been indexed by then."""
        in_roubles = self.document["damage_in"] == "roubles"
        return in_roubles and day >= INDEXED_SINCE and day - self.since > timedelta(days=366)


@lru_cache
def _ready(_language: str | None) -> list[Dated]:
    return [Dated(_(one.name), one.since, ready(key), key) for key, one in READY.items()]


def timeline(organisation: Any) -> list[Dated]:
    """The latest first. The organisation's own scheme replaces a ready one of the same date."""
    own = sorted((one for one in organisation.class_schemes.all() if not one.archived_at), key=lambda s: s.pk)
    found = [*_ready(get_language()), *(Dated(s.name, s.since, s.document, record=s) for s in own)]
    return sorted({one.since: one for one in found}.values(), key=lambda one: one.since, reverse=True)


def in_force(organisation: Unit, day: date) -> Dated | None:
    return next((one for one in timeline(organisation) if one.since <= day), None)


def _lacks_wage(accident: Accident, scheme: Dated) -> bool:
    return scheme.document["damage_in"] == "wages" and bool(accident.damage) and not accident.minimum_wage


def _result(accident: Accident, scheme: Dated) -> Result:
    amounts = {"damage": accident.damage, "minimum_wage": accident.minimum_wage}
    document = {name: float(value) for name, value in amounts.items() if value is not None}
    if _lacks_wage(accident, scheme):
        del document["damage"]
    people = {name: getattr(accident, name) for name in ("dead", "injured", "disrupted")}
    rest = {"scheme": scheme.document, "damage_in": "roubles", "zone": accident.zone or None}
    return classify(validate(Consequences, document | people | rest))


def class_of(accident: Accident) -> Result | None:
    """The result of `emergency_class` with its scheme; None if no scheme is that old."""
    scheme = in_force(accident.unit.root, accident.on)
    if not scheme:
        return None
    about = {"id": scheme.record and scheme.record.pk, "name": scheme.name, "since": scheme.since}
    return _result(accident, scheme) | {"scheme": about | {"stale": scheme.is_stale_on(accident.on)}}


def words(accident: Accident) -> str:
    """For a list, which has no room for the warnings of the accident's own page."""
    result = class_of(accident)
    if result and result["scheme"]["stale"] and result["deciding"] == ["damage"]:
        return _("%(name)s, by outdated limits") % {"name": _words(result)}
    return _words(result)


def _words(result: Result | None) -> str:
    if not result or not result["deciding"]:
        return _("Not yet classed")
    return _("At least: %(name)s") % result if result["at_least"] else result["name"]


def figure(value: Any) -> str:
    if isinstance(value, str):
        return str(ZONES[value])
    return money(Decimal(repr(value)))


def criterion(name: str, damage_in: str) -> str:
    return (
        f"{CRITERIA[name]}, {ClassScheme.Money(damage_in).label}" if name == "damage" else str(CRITERIA[name])
    )


def _line(line: Result, result: Result, names: dict[str, str]) -> list[str]:
    label = criterion(line["criterion"], result["damage_in"])
    if line["value"] is None:
        return [label, _("Not known"), "—", "—"]
    value = figure(line["value"]) if line["known"] else f"≥ {figure(line['value'])}"
    limits = [(">", line["above"]), ("≤", line["up_to"])]
    span = "; ".join(f"{sign}\u00a0{figure(limit)}" for sign, limit in limits if limit is not None)
    if line["criterion"] == "zone":
        span = figure(line["up_to"]) if line["up_to"] else _("No limit")
    return [label, value, span, names[line["class"]]]


def blocks(accident: Accident) -> list[Block]:
    """The class with its working."""
    heading, scheme = Heading(_("Class of emergency")), in_force(accident.unit.root, accident.on)
    if not scheme:
        return [heading, Sentence(_("No classification scheme applies on so early a date."), "warning")]
    result = _result(accident, scheme)
    if all(one["value"] is None for one in result["criteria"]) and not _lacks_wage(accident, scheme):
        text = _("The class follows from the consequences, which have not been entered yet.")
        return [heading, Sentence(_words(result), "verdict"), Sentence(text)]

    def listed(key: str) -> dict[str, str]:
        return {"criteria": "; ".join(str(CRITERIA[name]).lower() for name in result[key])}

    said = [_("Decided by: %(criteria)s.") % listed("deciding")] if result["deciding"] else []
    said += [_("It may rise once these are known: %(criteria)s.") % listed("unknown")] * result["at_least"]
    found: list[Block] = [heading, Sentence(_words(result), "verdict"), Sentence(" ".join(said))]
    if _lacks_wage(accident, scheme):
        text = _("This scheme counts damage in minimum wages. Enter the wage of that date to use the damage.")
        found.append(Sentence(text, "warning"))
    if accident.zone == "abroad" and scheme.key != "ru-1996":
        text = _(
            "A zone beyond the country was given the highest class. Check this against the scheme's source."
        )
        found.append(Sentence(text, "warning"))
    if accident.damage and scheme.is_stale_on(accident.on):
        found.append(Sentence(stale(scheme), "warning"))
    names = {level["key"]: level["name"] for level in scheme.document["levels"]}
    headings = [_("Criterion"), _("Value"), _("Limits of the class"), _("Class reached")]
    found.append(Listing(heading.text, headings, [_line(one, result, names) for one in result["criteria"]]))
    text = _(
        "Scheme: %(name)s, applied from %(since)s. The class is the highest that any one criterion reaches. "
        "It gives the scale of the event; only the authorities declare an emergency."
    )
    return [*found, Sentence(text % {"name": scheme.name, "since": shown(scheme.since)}, "help")]


def stale(scheme: Dated) -> str:
    text = _(
        "The money limits date from %(since)s, and they have been indexed yearly since 2024. "
        "Enter the current ones as a new classification scheme."
    )
    return text % {"since": shown(scheme.since)}
