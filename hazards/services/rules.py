"""Holds a card's next revision to the rules of the yearly review, against its approved one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from django.utils.translation import gettext as _

from core import clock
from core.formatting import number
from hazards.calc import review
from hazards.calc.review import Verdict
from hazards.models import Card, Credit, Entry, Injury, Measure, Revision
from hazards.wording import symbol

FACTORS = ("likelihood", "severity")


@dataclass
class Standing:
    """What the rules say today of one approved hazard."""

    entry: Entry
    lowering: dict[str, Verdict]
    removal: Verdict
    # The completed measures that no earlier revision has used, for each factor.
    measures: dict[str, list[Measure]]


class Breach(NamedTuple):
    key: str  # the same for the same departure, so that an approver's correction covers only that
    field: str
    message: str


def apply_to(card: Card) -> bool:
    return bool(card.in_force and card.in_force.method_version.scheme.review_rules)


def standings(card: Card) -> dict[int, Standing]:
    """By hazard id. Empty if the rules do not bind this card."""
    if not (card.in_force and apply_to(card)):
        return {}
    today, scheme = clock.today(), card.in_force.method_version.scheme
    year_old = card.revisions.in_force_on(review.years_from(today, -1))
    comparable = year_old.filter(method_version__method=card.in_force.method_version.method_id)
    before = dict(Entry.objects.filter(revision__in=comparable).values_list("identity", "likelihood"))
    harms, measures = _harms(card), _unused_measures(card)
    found = {}
    for entry in card.in_force.entries.all():
        hazard = entry.identity_id
        accidents = [harm.on for harm in harms[hazard] if harm.registered]
        fresh = {factor: measures[hazard, factor] for factor in FACTORS}
        lowering = {
            key: review.may_lower(
                scheme.by_key[key], entry.ratings[key], accidents, list(map(str, done)), today
            )
            for key, done in fresh.items()
        }
        removal = review.may_remove(entry.likelihood, before.get(hazard), accidents, today)
        found[hazard] = Standing(entry, lowering, removal, fresh)
    return found


def understated(card: Card) -> dict[Entry, dict[str, int]]:
    """The latest revision's rows that are rated below what their injuries support, with those ratings."""
    scheme, found = card.latest.method_version.scheme, {}
    harms = _harms(card) if scheme.review_rules else {}
    for entry in card.latest.entries.filter(identity__in=list(harms)):
        proposed = zip(
            FACTORS, review.supported(entry.likelihood, harms[entry.identity_id], clock.today()), strict=True
        )
        higher = {key: value for key, value in proposed if value and value > entry.ratings[key]}
        if higher := {key: value for key, value in higher.items() if value in scheme.by_key[key].positions}:
            found[entry] = higher
    return found


def _harms(card: Card) -> dict[int | None, list[review.Harm]]:
    harms = defaultdict(list)
    for injury in Injury.objects.live().filter(hazard__card=card):
        harms[injury.hazard_id].append(injury.harm)
    return harms


def _unused_measures(card: Card) -> dict[tuple[int, str], list[Measure]]:
    used = set(Credit.objects.filter(hazard__card=card).values_list("hazard", "factor", "measure"))
    found = defaultdict(list)
    for link in Measure.hazards.through.objects.filter(hazard__card=card).select_related("measure"):
        for factor in FACTORS:
            if link.measure.counts_for(factor) and (link.hazard_id, factor, link.measure_id) not in used:
                found[link.hazard_id, factor].append(link.measure)
    return found


def breaches(card: Card, revision: Revision, entries: Sequence[Entry]) -> list[Breach]:
    """Where `entries` depart from the rules, less what an approver has corrected in this revision."""
    corrected = {correction["key"] for correction in revision.corrections}
    return [breach for breach in _breaches(card, revision, entries) if breach.key not in corrected]


def _breaches(card: Card, revision: Revision, entries: Sequence[Entry]) -> Iterator[Breach]:
    if not (card.in_force and apply_to(card)):
        return
    approved = card.in_force.method_version
    same_method = revision.method_version.method_id == approved.method_id
    if not same_method:
        message = _("Ratings by another method cannot be held to the review rules.")
        yield Breach(f"method {revision.method_version.method_id}", "method_version", message)
    places = {entry.identity_id: index for index, entry in enumerate(entries)}
    for hazard, standing in standings(card).items():
        names = {"hazard": standing.entry.hazard[:100]}
        if hazard not in places and not standing.removal.allowed:
            message = _("“%(hazard)s” cannot leave the card.") % names
            yield Breach(f"{hazard} removed", "entries", f"{message} {standing.removal.reason}")
        for key, verdict in standing.lowering.items() if hazard in places and same_method else ():
            value = entries[places[hazard]].ratings[key]
            if value < verdict.floor:
                old = number(standing.entry.ratings[key])
                facts = names | {
                    "factor": symbol(approved.scheme.by_key[key]),
                    "old": old,
                    "new": number(value),
                }
                message = _("“%(hazard)s”: %(factor)s cannot drop from %(old)s to %(new)s.") % facts
                reason = (
                    _("One review lowers it by one point at most.") if verdict.allowed else verdict.reason
                )
                field = f"entries[{places[hazard]}].ratings.{key}"
                yield Breach(f"{hazard} {key} {value}", field, f"{message} {reason}")


def earned_credits(card: Card, revision: Revision, entries: Sequence[Entry]) -> list[Credit]:
    """The measures that this revision uses up by lowering ratings."""
    known = standings(card)
    if not card.in_force or revision.method_version.method_id != card.in_force.method_version.method_id:
        return []
    return [
        Credit(revision=revision, hazard_id=entry.identity_id, measure=measure, factor=factor)
        for entry in entries
        if (standing := known.get(entry.identity_id))
        for factor in FACTORS
        if standing.lowering[factor].allowed and entry.ratings[factor] < standing.entry.ratings[factor]
        for measure in standing.measures[factor]
    ]
