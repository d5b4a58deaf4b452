"""One sheet, written from the top down."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, groupby
from typing import Any

from openpyxl.worksheet.pagebreak import Break

from core.i18n import gettext as _
from core.workbooks.cells import Cell, Column, Value
from core.workbooks.pages import FULL, Pages
from core.workbooks.rows import RowWriter
from core.workbooks.styles import BOLD, HEADING, NOTE, PLAIN, RULED, TITLE, Style
from core.workbooks.text import count_lines, height_of, letters_in

_UPRIGHT = HEADING._replace(upright=True, bold=False, size=8)
# Freezing more points than this would leave little of a laptop's screen for the rows.
_MOST_FROZEN = 330
# A4 inside the margins, and a unit of column width on paper, in points.
_PAPER = {"landscape": (784, 512), "portrait": (537, 759)}
_DIGIT = 5.56
_SQUEEZE = 1.08


class Sheet:
    def __init__(self, worksheet: Any, rows: RowWriter, widths: Sequence[float], printed: int) -> None:
        self.worksheet = worksheet
        self.rows = rows
        self.widths = widths
        self.printed = printed  # how many columns are on the page
        self.links: list[tuple[str, str]] = []
        self._styles: list[Style] = []
        self._filter_from = 0
        self._repeated = 0.0  # the height of the header on each later page
        self._squeezed_at = 0
        across, down = _PAPER[worksheet.page_setup.orientation]
        self._pages = Pages(rows.heights, down / min(across / (sum(widths[:printed]) * _DIGIT), 1))

    @property
    def name(self) -> str:
        return self.worksheet.title

    @property
    def fits_one_page(self) -> bool:
        """Whether `keep_together` chose to shrink the sheet, and nothing was written since."""
        return 0 < self._squeezed_at == self.rows.count

    def line(self, cells: Sequence[Cell] = (), height: float = 0) -> None:
        """Any row. It is made as tall as its text needs, and at least `height` points."""
        self.rows.write(cells, height)

    def gap(self, height: float = 8) -> None:
        if self.rows.count in self._pages.tied:
            self._pages.tied.add(self.rows.count + 1)
        self.line(height=height)

    def text(self, text: str, style: Style = PLAIN) -> None:
        """A paragraph across the page."""
        self.line([Cell(text, style, self.printed)])

    def heading(self, text: str, style: Style = BOLD) -> None:
        """A paragraph that stays on one page with the row under it."""
        self.text(text, style)
        self._pages.tied.add(self.rows.count)

    def table(self, headings: Sequence[Cell], rows: Iterable[Sequence[Cell]], height: float = 0) -> None:
        """One of several tables on a sheet. Its headings are written again on each page that it reaches.

        A sheet's only table takes `header` instead, which leaves the rows fit to sort and filter.
        """
        self.line(headings)
        self._pages.tied.add(self.rows.count)
        for position, cells in enumerate(rows):
            if position and max(self.rows.measure(cells), height) > self._pages.place():
                self.page_break()
                self.line(headings)
                self._pages.tied.add(self.rows.count)
            self.line(cells, height)

    def title(self, text: str, subtitle: str = "") -> None:
        self.line([Cell(text, TITLE, self.printed)], 26)
        if subtitle:
            self.text(subtitle, PLAIN._replace(align="center"))
        self.gap()

    def spans(self, *shares: float) -> list[int]:
        """Divide the page's columns into runs whose widths are near these proportions.

        There must be at least as many columns as shares.
        """
        edges = [0, *accumulate(self.widths[: self.printed])]
        cuts = [0]
        for done, share in enumerate(accumulate(shares[:-1]), 1):
            wanted = edges[-1] * share / sum(shares)
            free = range(cuts[-1] + 1, self.printed - (len(shares) - done) + 1)
            cuts.append(min((abs(edges[cut] - wanted), cut) for cut in free)[1])
        return [end - start for start, end in zip(cuts, [*cuts[1:], self.printed], strict=True)]

    def facts(self, pairs: Iterable[tuple[str, Value]]) -> None:
        """A head block: a label and a value on each line."""
        for label, value in pairs:
            if self.printed < 2:
                self.text(f"{label}: {value}")
            else:
                left, right = self.spans(1, 3)
                self.line([Cell(f"{label}:", BOLD, left), Cell(value, PLAIN, right)])

    def header(self, columns: Sequence[Column], filtered: bool = False) -> None:
        """A table's header, frozen and repeated on every page. Its columns give `row` its styles."""
        first = self.rows.count + 1
        self._styles = [column.style for column in columns]
        own = [Cell(column.heading, _UPRIGHT if column.upright else HEADING) for column in columns]
        height = max(_heading_height(column) for column in columns)
        if any(column.group for column in columns):
            upper: list[Cell] = []
            for group, run in groupby(zip(columns, own, strict=True), lambda pair: pair[0].group):
                cells = [cell for _column, cell in run]
                upper += [Cell(group, HEADING, len(cells))] if group else [c._replace(down=2) for c in cells]
            self.line(upper, 15)
            own = [cell if c.group else Cell(None, HEADING) for c, cell in zip(columns, own, strict=True)]
        self.line(own, height)
        self.worksheet.print_title_rows = f"{first}:{self.rows.count}"
        self._repeated = sum(self.rows.heights[first - 1 :])
        if sum(self.rows.heights) <= _MOST_FROZEN:
            self.worksheet.freeze_panes = f"A{self.rows.count + 1}"
        if filtered:
            self._filter_from = self.rows.count

    def row(self, values: Sequence[Value | Cell]) -> None:
        """A row of the table, with a value for each column."""
        pairs = zip(values, self._styles, strict=True)
        cells = [value if isinstance(value, Cell) else (value, style, 1, 1) for value, style in pairs]
        self.rows.write(cells, measured=self.printed if self.printed < len(self.widths) else None)

    def end_table(self) -> None:
        """Keep whatever follows out of the table's filter."""
        if self._filter_from:
            last = self.rows.letters[len(self._styles) - 1]
            self.worksheet.auto_filter.ref = f"A{self._filter_from}:{last}{self.rows.count}"
            self._filter_from = 0

    def signatures(self, signers: Iterable[tuple[str, str]]) -> None:
        """A line to sign for each position and name. Either may be left blank for the pen."""
        captions = [_("(position)"), _("(full name)"), _("(signature)"), _("(date)")]
        for position, name in signers:
            if self.printed < len(captions):
                self.line([Cell(f"{position}   {name}", RULED, self.printed)], 26)
                self.text("   ".join(captions), NOTE)
                continue
            spans = self.spans(3, 3, 2, 2)
            values = [position, name, None, None]
            self.line([Cell(value, RULED, span) for value, span in zip(values, spans, strict=True)], 22)
            self.line([Cell(caption, NOTE, span) for caption, span in zip(captions, spans, strict=True)])

    def link(self, column: int, target: "Sheet") -> None:
        """Make a cell of the last row lead to another sheet."""
        self.links.append((f"{self.rows.letters[column]}{self.rows.count}", target.name))

    def page_break(self) -> None:
        self._pages.breaks.add(self.rows.count)

    def keep_together(self, first: int) -> None:
        """Start a page at row `first` (from 1) if one would otherwise end between it and the last row.

        Signatures belong on one page with the table's last row. A sheet that is barely more than a page
        is shrunk to one instead.
        """
        page = self._pages.page
        if not self._pages.breaks and FULL * page < sum(self.rows.heights) <= _SQUEEZE * page:
            self._squeezed_at = self.rows.count
            return
        if self._is_paged:
            self._pages.tied.update(range(first, self.rows.count))
            return
        used = 0.0
        for height in self.rows.heights[: first - 1]:
            used = used + height if used + height <= page else self._repeated + height
        block = sum(self.rows.heights[first - 1 :])
        if used + block > FULL * page and self._repeated + block < page:
            self._pages.breaks.add(first - 1)

    def finish(self) -> None:
        """Called by the book when nothing more will be written."""
        self.end_table()
        self.worksheet.page_setup.fitToHeight = int(self.fits_one_page)
        if self._is_paged and not self.fits_one_page:
            self._pages.place()
        for row in sorted(self._pages.breaks):
            self.worksheet.row_breaks.append(Break(id=row))
        if self.printed < len(self.widths):
            self.worksheet.print_area = f"A1:{self.rows.letters[self.printed - 1]}{max(self.rows.count, 1)}"

    @property
    def _is_paged(self) -> bool:
        """Whether every break is placed here. Under a `header` they are left to the spreadsheet."""
        return bool(self._pages.tied) and not self._repeated


def _heading_height(column: Column) -> float:
    if column.upright:
        # Upright text wraps into as many lines as the column is wide.
        lines = max(int(column.width * 5.25 / (_UPRIGHT.size * 1.25)), 1)
        room = max(map(len, column.heading.split()), default=1)
        while count_lines(column.heading, room) > lines + column.heading.count("\n"):
            room += 1
        return room * _UPRIGHT.size * 0.6 + 8
    return height_of(count_lines(column.heading, letters_in(column.width, HEADING.size, True)), HEADING.size)
