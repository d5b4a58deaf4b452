"""Block diagrams as stored analyses; see core.models.AnalysisKind."""

from django.utils.translation import gettext_lazy as _

from core.models import AnalysisKind
from reliability.blocks import drafts, pages, wording
from reliability.blocks.report import write_block_diagram


class BlockDiagrams(AnalysisKind):
    key = "block_diagram"
    prefix = "block-diagrams"
    templates = "reliability/block_diagram"
    name = _("Reliability block diagram")
    plural = _("Block diagrams")
    new_title = _("New block diagram")
    intro = _(
        "A block diagram shows which elements must work for the system to work. It gives the system's "
        "reliability, its life and its weakest elements, and shows the working."
    )

    blank = staticmethod(drafts.blank)
    tidy = staticmethod(drafts.tidied)
    attempt = staticmethod(drafts.attempt)
    summarise = staticmethod(wording.summarise)
    headline = staticmethod(wording.headline)
    changes = staticmethod(wording.changes)
    page_context = staticmethod(pages.page_context)
    editor_context = staticmethod(pages.editor_context)
    preview = staticmethod(pages.preview)
    write_report = staticmethod(write_block_diagram)


KINDS: list[AnalysisKind] = [BlockDiagrams()]
