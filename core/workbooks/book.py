"""A workbook. openpyxl writes its parts, styles and page set-up; the rows are streamed in afterwards."""

import io
import os
import re
import tempfile
import zipfile
from collections.abc import Sequence
from typing import IO, Any, Self
from xml.sax.saxutils import quoteattr

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils.indexed_list import IndexedList
from openpyxl.worksheet.page import PageMargins

from core.i18n import gettext as _
from core.workbooks.rows import Renderer, RowWriter
from core.workbooks.sheet import Sheet
from core.workbooks.styles import StyleIds
from core.workbooks.text import footer_text, sheet_name

Output = str | os.PathLike[str] | IO[bytes]

_NO_ROWS = re.compile(rb"<sheetData\s*/>|<sheetData></sheetData>")
_DIMENSION = re.compile(rb'<dimension ref="[^"]*"')
_BLOCK = 1024 * 1024


class Book:
    """Use it in a `with` block: the file is written when the block ends without an error."""

    def __init__(self, out: Output) -> None:
        self._out = out
        self._workbook = Workbook()
        self._workbook.properties.creator = "Riskarta"
        # Column widths count digits of the first font, so it must be one that every viewer has.
        # openpyxl has no public way to replace its Calibri.
        font = Font(name="Arial", size=10)
        self._workbook._fonts = IndexedList([font])
        self._workbook._named_styles["Normal"].font = font
        self._renderer = Renderer(StyleIds(self._workbook.active))
        self._workbook.remove(self._workbook.active)
        self._sheets: dict[str, Sheet] = {}
        self._spool = tempfile.TemporaryFile()  # noqa: SIM115 (closed by __exit__)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_details: object) -> None:
        with self._spool:
            if kind is None:
                self._save()

    def sheet(
        self,
        name: str,
        widths: Sequence[float],
        *,
        landscape: bool = True,
        footer: str = "",
        printed: int | None = None,
        hidden: bool = False,
    ) -> Sheet:
        """Add an A4 sheet, one page wide. Only the first `printed` columns go on paper.

        Sheets may be written in turns, so a contents sheet can grow as the others are made.
        """
        worksheet = self._workbook.create_sheet(sheet_name(name, self._sheets))
        rows = RowWriter(self._spool, self._renderer, widths)
        for letter, width in zip(rows.letters, widths, strict=True):
            worksheet.column_dimensions[letter].width = width
        worksheet.sheet_state = "hidden" if hidden else "visible"
        _set_up_page(worksheet, landscape, footer)
        sheet = self._sheets[worksheet.title.casefold()] = Sheet(
            worksheet, rows, widths, printed or len(widths)
        )
        return sheet

    def move_to_end(self, sheet: Sheet) -> None:
        self._workbook.move_sheet(sheet.worksheet, len(self._sheets))

    def _save(self) -> None:
        for sheet in self._sheets.values():
            sheet.finish()
        frame = io.BytesIO()
        self._workbook.save(frame)
        sheets = {sheet.worksheet.path.lstrip("/"): sheet for sheet in self._sheets.values()}
        with (
            zipfile.ZipFile(frame) as source,
            zipfile.ZipFile(self._out, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as target,
        ):
            for part in source.namelist():
                with target.open(part, "w") as stream:
                    if part in sheets:
                        self._write_sheet(stream, source.read(part), sheets[part])
                    else:
                        stream.write(source.read(part))

    def _write_sheet(self, stream: IO[bytes], frame: bytes, sheet: Sheet) -> None:
        head, tail = _NO_ROWS.split(frame)
        extent = f'<dimension ref="A1:{sheet.rows.letters[-1]}{max(sheet.rows.count, 1)}"'
        stream.write(_DIMENSION.sub(extent.encode(), head) + b"<sheetData>")
        for start, end in sheet.rows.extents:
            self._spool.seek(start)
            for position in range(start, end, _BLOCK):
                stream.write(self._spool.read(min(_BLOCK, end - position)))
        # The schema fixes the order: merges and links stand just before the print options.
        extras = _merges_and_links(sheet).encode()
        stream.write(b"</sheetData>" + tail.replace(b"<printOptions", extras + b"<printOptions", 1))


def _merges_and_links(sheet: Sheet) -> str:
    merges = "".join(f'<mergeCell ref="{merge}"/>' for merge in sheet.rows.merges)
    places = ((cell, "'" + name.replace("'", "''") + "'!A1") for cell, name in sheet.links)
    links = "".join(f'<hyperlink ref="{cell}" location={quoteattr(place)}/>' for cell, place in places)
    return (merges and f"<mergeCells>{merges}</mergeCells>") + (links and f"<hyperlinks>{links}</hyperlinks>")


def _set_up_page(worksheet: Any, landscape: bool, footer: str) -> None:
    worksheet.sheet_view.showGridLines = False
    worksheet.sheet_properties.pageSetUpPr.fitToPage = True
    worksheet.page_setup.paperSize = worksheet.PAPERSIZE_A4
    worksheet.page_setup.orientation = "landscape" if landscape else "portrait"
    worksheet.page_setup.fitToWidth = 1
    worksheet.page_margins = PageMargins(left=0.4, right=0.4, top=0.55, bottom=0.6, header=0.3, footer=0.3)
    worksheet.print_options.horizontalCentered = True
    pages = _("Page %(page)s of %(pages)s") % {"page": "&P", "pages": "&N"}
    for part, text in ((worksheet.oddFooter.left, footer_text(footer)), (worksheet.oddFooter.right, pages)):
        part.text, part.size, part.font = text or None, 8, "Arial,Regular"
