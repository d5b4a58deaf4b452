"""What a result means, in words."""

from django.utils.translation import gettext as _

from reliability.wording import called, chance
from riskcalc.calc.eventtree import notes as engine_notes
from riskcalc.eventtrees.structure import Json
from riskcalc.eventtrees.wording import Words
from riskcalc.forecasts.wording import years

_MOST_NAMES = 10


def summarise(document: Json, result: Json) -> Json:
    scenarios = result["scenarios"]
    return {
        "sequences": len(result["sequences"]),
        "outcomes": len(scenarios),
        "collective_risk": result["collective_risk"],
        "complete": all(one["fatalities"] is not None for one in scenarios),
    }


def _risk(summary: Json) -> list[str]:
    if summary["collective_risk"] is None:
        return []
    if summary["complete"]:
        text = _("The collective risk is %(risk)s deaths a year.")
    else:
        text = _("The collective risk is at least %(risk)s deaths a year.")
    return [text % {"risk": chance(summary["collective_risk"])}]


def headline(summary: Json) -> str:
    return " ".join([_("Sequences: %(sequences)s, outcomes: %(outcomes)s.") % summary, *_risk(summary)])


def _how_often(frequency: float) -> str:
    if not 1e-15 < frequency <= 0.2:
        return _("%(value)s per year") % {"value": chance(frequency)}
    text = _("%(value)s per year (on average once in %(years)s)")
    return text % {"value": chance(frequency), "years": years(float(f"{1 / frequency:.2g}"))}


def sentence(document: Json, result: Json) -> str:
    possible = [one for one in result["scenarios"] if one["frequency"]]
    if not possible:
        return _("No outcome can occur: every sequence has zero frequency.")
    if harmful := [one for one in possible if one["fatalities"] or one["damage"]]:
        chosen = max(harmful, key=lambda one: (one["fatalities"] or 0, one["damage"] or 0, one["frequency"]))
        text = _("The gravest outcome, “%(name)s”, has a frequency of %(often)s.")
    else:
        chosen = max(possible, key=lambda one: one["frequency"])
        text = _("The most frequent outcome, “%(name)s”, has a frequency of %(often)s.")
    first = text % {"name": chosen["name"], "often": _how_often(chosen["frequency"])}
    return " ".join([first, *_risk(summarise(document, result))])


def _listed(names: list[str]) -> str:
    return ", ".join(
        [
            *(_("“%(name)s”") % {"name": name} for name in names[:_MOST_NAMES]),
            *["…"] * (len(names) > _MOST_NAMES),
        ]
    )


def shared(document: Json, result: Json) -> list[str]:
    """A sentence for each set of barriers that have causes in common."""
    words = Words(document)
    text = _(
        "The barriers %(barriers)s have causes of failure in common: %(events)s. They can fail together, and "
        "the calculation takes this into account exactly."
    )
    return [
        text
        % {
            "barriers": _listed([words.barriers[name] for name in one["barriers"]]),
            "events": _listed([called(document, name) for name in one["events"]]),
        }
        for one in result["dependencies"][:_MOST_NAMES]
    ]


def _note(note: Json) -> str:
    text = engine_notes.message(note["code"])
    return f"{text} {_('Look at: %(names)s.') % {'names': _listed(note['names'])}}" if note["names"] else text


def warnings(document: Json, result: Json) -> list[str]:
    """The result's notes in the reader's language. Dependent barriers are left to `shared` if few."""
    needless = {
        "dependent": len(result["dependencies"]) <= _MOST_NAMES,
        # A tree with no damage at all claims no expected damage.
        "no_damage": result["expected_damage"] is None,
    }
    found = [_note(note) for note in result["notes"] if not needless.get(note["code"])]
    words = Words(document)
    if twins := [text for name, text in words.barriers.items() if name in words.twins]:
        text = _(
            "These barriers have the same name but count as separate, independent ones: %(barriers)s. If "
            "they are one, delete the second and put the first in its place."
        )
        found.append(text % {"barriers": _listed(twins)})
    return found
