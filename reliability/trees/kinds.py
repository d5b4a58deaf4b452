"""Fault trees as stored analyses; see core.models.AnalysisKind."""

from django.utils.translation import gettext_lazy as _

from core.models import AnalysisKind
from reliability.calc.mef import reader, writer
from reliability.trees import drafts, pages, report, summary, wording
from reliability.wording import Json


class FaultTrees(AnalysisKind):
    key = "fault_tree"
    prefix = "fault-trees"
    templates = "reliability/fault_tree"
    name = _("Fault tree")
    plural = _("Fault trees")
    new_title = _("New fault tree")
    intro = _(
        "A fault tree traces an unwanted event back to its causes, gives its probability, and shows which "
        "failures matter most."
    )
    file_format = "Open-PSA"
    file_suffix = ".xml"

    blank = staticmethod(drafts.blank)
    tidy = staticmethod(drafts.tidied)
    attempt = staticmethod(drafts.attempt)
    summarise = staticmethod(summary.summarise)
    headline = staticmethod(summary.headline)
    changes = staticmethod(wording.changes)
    page_context = staticmethod(pages.page_context)
    editor_context = staticmethod(pages.editor_context)
    preview = staticmethod(pages.preview)
    write_report = staticmethod(report.write_fault_tree)
    read = staticmethod(reader.read)

    def write(self, document: Json) -> bytes:
        return writer.write(drafts.finished(document))


KINDS: list[AnalysisKind] = [FaultTrees()]
