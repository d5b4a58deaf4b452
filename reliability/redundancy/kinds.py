"""Redundancy studies as stored analyses; see core.worksheets."""

from django.utils.translation import gettext_lazy as _

from core.models import AnalysisKind
from core.worksheets import Json, Worksheet
from reliability.redundancy import form, results


class RedundancyStudies(Worksheet):
    key = "redundancy"
    prefix = "redundancy"
    templates = "reliability/redundancy"
    name = _("Redundancy study")
    plural = _("Redundancy")
    new_title = _("New redundancy study")
    intro = _(
        "Compare ways to back a system up, see what each gains, and find the cheapest spares that reach the "
        "reliability you need."
    )
    sections = form.SECTIONS

    from_form = staticmethod(form.from_form)
    to_form = staticmethod(form.to_form)
    place = staticmethod(form.place)
    blocks = staticmethod(results.blocks)
    summarise = staticmethod(results.summarise)
    headline = staticmethod(results.headline)

    def blank(self, title: str) -> Json:
        return {"form": super().blank(title)["form"] | {"variants": form.USUAL_VARIANTS}}


KINDS: list[AnalysisKind] = [RedundancyStudies()]
