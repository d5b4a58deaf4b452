"""The base of an analysis kind that is edited as a form.

What is stored is the calculation's own document. While the form cannot be turned into a valid one, it is
stored as `{"form": values}`, so nothing typed is lost and the kind's code only meets complete values.
"""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import IO, Any

from django.conf import settings
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from core.calc import registry
from core.calc.documents import validate
from core.errors import Refused, RefusedMany
from core.models import AnalysisKind, Edition, Run
from core.worksheets import editor, values
from core.worksheets.blocks import Block, Facts, Heading, Sentence, is_computed, listing, panels
from core.worksheets.fields import Field, Section, Table
from core.worksheets.values import Gap, Json

_MOST_FAULTS = 200


class Worksheet(AnalysisKind):
    templates = "core/worksheets"
    sections: Sequence[Section]
    # Whether the report ends in lines to sign.
    signed = False

    @abstractmethod
    def blocks(self, document: Json, result: Json) -> Sequence[Block]:
        """The result and its working. The inputs are added after them."""

    def from_form(self, form: Json) -> Json:
        """The calculation document for complete values. May refuse, naming a place on the form."""
        return values.nest(form)

    def to_form(self, document: Json) -> Json:
        """The values for a valid calculation document."""
        return values.flatten(self.items, document)

    def place(self, field: str, form: Json) -> str:
        """Where a fault of the calculation document is on the form: `key` or `table[row].column`."""
        return field

    @property
    def items(self) -> list[Field | Table]:
        return [item for section in self.sections for item in section.items]

    def form_of(self, document: Json) -> Json:
        if "form" in document:
            return document["form"]
        return values.with_defaults(self.items, self.to_form(document))

    def blank(self, title: str) -> Json:
        return self.filled({})

    def filled(self, form: Json) -> Json:
        """A new document with these values of the form."""
        return {"form": values.with_defaults(self.items, {}) | form}

    def tidy(self, document: Json) -> Json:
        if "form" not in document:
            # Numbers sent as text are stored as numbers, which read the same in every language.
            valid = self._validated(document)
            return valid.model_dump(mode="json", by_alias=True, exclude_unset=True)
        try:
            return self._finished(document["form"])
        except RefusedMany:
            return {"kind": self.key, "form": values.read(self.items, document["form"])[0]}

    def _validated(self, document: Json) -> Any:
        return validate(registry.find_kind(document, settings.DOMAIN_APPS).document, document)

    def _gaps(self, faults: Sequence[Refused], form: Json, own: bool = False) -> RefusedMany:
        # Fields may share a key, so the one that is on the screen comes first.
        items = sorted(self.items, key=lambda item: not item.applies(form))
        return RefusedMany(
            [
                Gap(items, fault.field if own else self.place(fault.field, form), fault.message)
                for fault in faults[:_MOST_FAULTS]
            ]
        )

    def _finished(self, typed: object) -> Json:
        form, faults = values.read(self.items, typed)
        if faults:
            raise self._gaps(faults, form, own=True)
        try:
            document = {"kind": self.key} | self.from_form(form)
        except Refused as refusal:
            raise self._gaps(refusal.faults, form, own=True) from None
        try:
            self._validated(document)
        except Refused as refusal:
            raise self._gaps(refusal.faults, form) from None
        return document

    def attempt(self, document: Json) -> Json | None:
        if "form" in document:
            self._finished(document["form"])
            # Such as 1,234, which is ambiguous in the author's language but not in this reader's.
            raise self._gaps([Refused(_("Open the editor, check the numbers and save again."))], {}, own=True)
        try:
            return registry.calculate_if_quick(document, settings.DOMAIN_APPS)
        except Refused as refusal:
            raise self._gaps(refusal.faults, self.form_of(document)) from None

    def changes(self, before: Json, after: Json) -> Iterator[tuple[str, Any, Any]]:
        sides = (self.form_of(side) for side in (before, after))
        old, new = ({item.key: form[item.key] for item in values.shown(self.items, form)} for form in sides)
        return values.changes(self.items, old, new)

    def row_name(self, document: Json, row: str) -> str | None:
        form = self.form_of(document)
        tables = (item for item in self.items if isinstance(item, Table))
        return next(filter(None, (table.name_of(form.get(table.key, []), row) for table in tables)), None)

    def inputs(self, document: Json) -> list[Block]:
        form = self.form_of(document)
        items = list(values.shown(self.items, form))
        pairs = [
            (item.label, form[item.key] if is_computed(form[item.key]) else item.write(form[item.key]))
            for item in items
            if isinstance(item, Field) and (item.type != "flag" or form[item.key] or item.default)
        ]
        tables = [listing(item, form[item.key]) for item in items if isinstance(item, Table)]
        return [Heading(_("Input data")), *([Facts(pairs)] if pairs else []), *tables]

    def page_context(self, edition: Edition, run: Run | None) -> Json:
        result = self.blocks(edition.document, run.result) if run else []
        return {"panels": panels([*result, *self.inputs(edition.document)])}

    def editor_context(self, edition: Edition) -> Json:
        context = editor.context(self.sections, self.form_of(edition.document))
        return context | {"lost": self.lost(edition.document)}

    def lost(self, document: Json) -> list[str]:
        """The keys of a document from the API that saving the form would change."""
        if "form" in document:
            return []
        try:
            again = dict(self._validated(self._finished(self.form_of(document))))
        except Refused:
            return []
        return [key for key, value in self._validated(document) if key != "title" and value != again[key]]

    def preview(self, document: Json) -> Json:
        try:
            result = self.attempt(document)
        except Refused as refusal:
            gaps = [gap.place | {"message": gap.message} for gap in refusal.faults if isinstance(gap, Gap)]
            return {"gaps": gaps, "html": ""}
        blocks: Sequence[Block]
        if result is None:
            blocks = [
                Sentence(_("A large model is calculated in the background, which may take a few minutes."))
            ]
        else:
            blocks = self.blocks(document, result)
        html = render_to_string("core/worksheets/blocks.html", {"panels": panels(blocks)})
        return {"gaps": [], "html": html}

    def write_report(self, file: IO[bytes], run: Run) -> None:
        from core.worksheets.report import write_blocks

        document = run.edition.document
        write_blocks(file, run, [*self.blocks(document, run.result), *self.inputs(document)], self.signed)
