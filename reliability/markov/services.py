"""A Markov model made from a stored block diagram."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.calc.documents import validate
from core.errors import Refused
from core.models import Analysis, User
from core.services import analyses
from core.worksheets import Json
from reliability.calc.blocks.document import BlockDiagram
from reliability.calc.markov.document import Repairs
from reliability.wording import called

DISCIPLINES = {
    "first_come": gettext_lazy("In the order of failure"),
    "priority": gettext_lazy("By priority: the element that stands earlier in the diagram goes first"),
    "shared": gettext_lazy("The crews divide their time equally among all failed elements"),
}


def graph_document(diagram: Analysis, options: Json) -> Json:
    """The graph is written out, so it can be edited and does not follow later changes of the diagram."""
    edition, repairs = diagram.current, validate(Repairs, options)
    if not edition.finished:
        raise Refused(_("Finish the block diagram first."), "diagram")
    source = validate(BlockDiagram, edition.document)
    try:
        states, transitions = repairs.graph_of(source)
    except Refused as refusal:
        # The calculation knows an element only by its code.
        name = refusal.field.removeprefix("diagram.elements.")
        if name in source.elements and (label := called(edition.document, name)) != name:
            raise Refused(f"{label}. {refusal.message}", refusal.field) from None
        raise
    origin = [_("Made from the block diagram “%(edition)s”.") % {"edition": edition}]
    if repairs.crews is None:
        origin.append(_("Every element has its own repair crew."))
    else:
        origin.append(_("Repair crews: %(count)s.") % {"count": repairs.crews})
        origin += [f"{DISCIPLINES[repairs.discipline]}."] * bool(repairs.crews)
    origin += [_("While the system is down, its elements do not fail") + "."] * repairs.stops_when_down
    origin.append(_("A state is named after its failed elements; those after ← wait for a crew."))
    return {
        "states": states,
        "order": list(states),
        "initial": next(iter(states)),
        "transitions": [list(transition) for transition in transitions],
        "times": source.times or ([] if source.time is None else [source.time]),
        "origin": " ".join(origin),
    }


def generate(
    user: User, diagram: Analysis, options: Json, model: Analysis | None, version: int | None
) -> Analysis:
    """The next version of `model`, or without one a new model beside the diagram."""
    document = graph_document(diagram, options)
    values = {"document": document, "comment": document["origin"][:300]}
    if model:
        return analyses.update(user, model, values, version)
    return analyses.create(user, values | {"kind": "markov", "unit": diagram.unit, "title": diagram.title})
