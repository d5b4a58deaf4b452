"""Preliminary hazard analysis and HAZOP."""

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.worksheets import Block, Choice, Facts, Heading, Json, Listing, Sentence, Text
from riskcalc.studies.base import ACTION, CAUSE, CONSEQUENCE, SAFEGUARD, Study, joined

CLASSES = {
    "negligible": pgettext_lazy("hazard class", "Negligible"),
    "marginal": pgettext_lazy("hazard class", "Marginal"),
    "critical": pgettext_lazy("hazard class", "Critical"),
    "catastrophic": pgettext_lazy("hazard class", "Catastrophic"),
}
# No numerals: some standards count the classes from the worst, others from the mildest.
_CLASS_WORDS = {
    "negligible": ("пренебрежимый", "пренебрежимые", "безопасный"),
    "marginal": ("граничный", "граничные"),
    "critical": ("критический", "критические"),
    "catastrophic": ("катастрофический", "катастрофические"),
}
_CLASS_MEANINGS = (
    _("No injury, and no damage that matters"),
    _("A disturbance or slight injury that can be brought under control"),
    _("Serious injury or major damage; action is needed at once"),
    _("Death, or the loss of the installation"),
)
GUIDE_WORDS = {
    "no": pgettext_lazy("guide word", "No"),
    "more": pgettext_lazy("guide word", "More"),
    "less": pgettext_lazy("guide word", "Less"),
    "as_well_as": pgettext_lazy("guide word", "As well as"),
    "part_of": pgettext_lazy("guide word", "Part of"),
    "reverse": pgettext_lazy("guide word", "Reverse"),
    "other_than": pgettext_lazy("guide word", "Other than"),
    "early": pgettext_lazy("guide word", "Early"),
    "late": pgettext_lazy("guide word", "Late"),
    "before": pgettext_lazy("guide word", "Before"),
    "after": pgettext_lazy("guide word", "After"),
}
_GUIDE_SYNONYMS = {
    "no": ("none", "not", "no or not", "нет", "не", "не или нет", "отсутствие"),
    "more": ("more of", "high", "higher", "больше", "выше"),
    "less": ("less of", "low", "lower", "меньше", "ниже"),
    "as_well_as": ("as well as", "а также", "так же, как", "также", "помимо"),
    "part_of": ("part of", "часть", "частично"),
    "reverse": ("обратно", "обратный", "наоборот"),
    "other_than": ("other than", "other", "instead", "иначе", "другой", "другой, чем", "вместо"),
    "early": ("рано", "раньше"),
    "late": ("поздно", "позже"),
    "before": ("до", "прежде", "прежде, чем"),
    "after": ("после",),
}
_CLASS = _("Class of the hazard")
_NODE, _PARAMETER = pgettext_lazy("study", "Node"), pgettext_lazy("study", "Parameter")
_ROWS = _("Number of rows")


class Preliminary(Study):
    key, prefix, code, named_by = "pha", "preliminary-analyses", "PHA", "hazard"
    name = _("Preliminary hazard analysis")
    plural = _("Preliminary hazard analyses")
    new_title = _("New preliminary analysis")
    intro = _(
        "A first pass over a new installation, job or change: what can do harm, what sets it off, how bad it "
        "would be, and what to do about it."
    )
    advice = _("One row for each hazard. Go through the energies, substances and operations one by one.")
    columns = (
        Text("element", _("Part or operation"), required=False, suggest="rows.element"),
        Text("hazard", _("Hazard")),
        CAUSE,
        CONSEQUENCE,
        Choice("severity", _CLASS, CLASSES, required=False, synonyms=_CLASS_WORDS),
        SAFEGUARD,
        ACTION,
    )

    def as_hazard(self, row: Json) -> dict[str, str]:
        event = joined(row, "cause", "consequence", by=" → ")
        return {"hazard": row["hazard"], "event": event, "source": row.get("element", "")}

    def as_event(self, row: Json) -> str:
        return joined(row, "element", "cause" if row.get("cause") else "hazard")

    def blocks(self, document: Json, result: Json) -> list[Block]:
        title = _("Hazards by class")
        classes = zip(CLASSES.items(), _CLASS_MEANINGS, strict=True)
        rows = [[label, meaning, result["by_severity"][key]] for (key, label), meaning in classes][::-1]
        rows += [[_("No class given"), "", result["unclassified"]]] if result["unclassified"] else []
        advice = _("A class tells only how bad the outcome is. To rate the risk, put the hazard on a card.")
        return [
            *self.opening(document, result),
            Heading(title),
            Listing(title, [_CLASS, _("What the class means"), _ROWS], rows),
            Sentence(advice, "help"),
        ]


class Hazop(Study):
    key, prefix, code, named_by = "hazop", "hazop-studies", "HAZOP", "deviation"
    name = _("Hazard and operability study (HAZOP)")
    plural = _("HAZOP studies")
    new_title = _("New HAZOP study")
    intro = _(
        "A team goes through a process node by node, and asks of each parameter what happens if there is "
        "none, more, less or the reverse of it."
    )
    advice = _(
        "One row for each cause of a deviation. Pick a parameter and a guide word, then name the deviation "
        "in your own words: “Pressure” and “More” give “High pressure”."
    )
    columns = (
        Text("node", _NODE, suggest="rows.node"),
        Text("parameter", _PARAMETER, required=False, suggest="rows.parameter"),
        Choice("guide_word", _("Guide word"), GUIDE_WORDS, required=False, synonyms=_GUIDE_SYNONYMS),
        Text("deviation", pgettext_lazy("study", "Deviation")),
        CAUSE,
        CONSEQUENCE,
        SAFEGUARD,
        ACTION,
    )

    def as_hazard(self, row: Json) -> dict[str, str]:
        event = joined(row, "cause", "consequence", by=" → ")
        return {"hazard": row["deviation"], "event": event, "source": row["node"]}

    def as_event(self, row: Json) -> str:
        return joined(row, "node", "cause" if row.get("cause") else "deviation")

    def blocks(self, document: Json, result: Json) -> list[Block]:
        def words(keys: list[str]) -> str:
            return ", ".join(str(GUIDE_WORDS[key]) for key in keys) or "—"

        # The last four guide words are for steps in time, which most parameters do not have.
        basic, title = list(GUIDE_WORDS)[:-4], _("Coverage by guide words")
        rows = [
            [
                one["node"],
                one["parameter"],
                words(one["guide_words"]),
                words([key for key in basic if key not in one["guide_words"]]),
            ]
            for one in result["coverage"]
        ]
        return [
            *self.opening(document, result),
            Heading(title),
            Facts([(_("Nodes studied"), result["nodes"])]),
            Listing(title, [_NODE, _PARAMETER, _("Guide words applied"), _("Basic words not applied")], rows),
            Sentence(
                _("Not every word makes sense for every parameter. Check that none was forgotten."), "help"
            ),
        ]
