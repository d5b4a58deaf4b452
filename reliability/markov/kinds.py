"""Markov models as stored analyses; see core.worksheets."""

from django.utils.translation import gettext_lazy as _

from core.models import AnalysisKind
from core.worksheets import Json, Worksheet
from reliability.markov import form, results


class MarkovModels(Worksheet):
    key = "markov"
    prefix = "markov-models"
    templates = "reliability/markov"
    name = _("Markov model")
    plural = _("Markov models")
    new_title = _("New Markov model")
    intro = _(
        "A graph of states and transitions describes a system with repair, shared crews or failures whose "
        "order matters. Enter it yourself, or build it from a block diagram."
    )
    sections = form.SECTIONS

    from_form = staticmethod(form.from_form)
    to_form = staticmethod(form.to_form)
    blocks = staticmethod(results.blocks)
    headline = staticmethod(results.headline)

    def place(self, field: str, values: Json) -> str:
        return form.place(field)

    def summarise(self, document: Json, result: Json) -> Json:
        return {key: result[key] for key in ("steady_availability", "failure_frequency", "mttf")}

    def lost(self, document: Json) -> list[str]:
        # The form holds everything else, though it may spell the order and the start differently.
        return ["diagram"] if document.get("diagram") else []


KINDS: list[AnalysisKind] = [MarkovModels()]
