"""One run of a fault tree as a workbook: results, cut sets, importance, and all the inputs."""

from collections.abc import Iterable, Sequence
from typing import IO, Any

from django.utils.translation import gettext as _

from core.models import Run
from core.workbooks import BOLD, CENTRED, PLAIN, Book, Cell, Column, Value
from core.worksheets.report import cell_of, first_sheet, provenance
from reliability.trees import summary, wording
from reliability.trees.wording import FIGURES, MEASURES, PARTS

CHANCE = CENTRED._replace(number_format="0.000E+00")
_SHARE = CENTRED._replace(number_format="0.00%")
_RATIO = CENTRED._replace(number_format="0.000")


def write_fault_tree(file: IO[bytes], run: Run) -> None:
    with Book(file) as book:
        report = _Report(book, run)
        report.results()
        report.cut_sets()
        report.importance()
        report.curve()
        report.uncertainty()
        report.inputs()


class _Report:
    def __init__(self, book: Book, run: Run) -> None:
        self.book, self.run, self.edition = book, run, run.edition
        self.document, self.result = run.edition.document, run.result

    def _named(self, name: str) -> str:
        return summary.cause_name(self.document, self.result, name)

    def _table(
        self, title: Any, columns: list[Column], rows: Iterable[Sequence[Value]], remarks: Iterable[str] = ()
    ) -> None:
        widths = [column.width for column in columns]
        sheet = self.book.sheet(str(title), widths, landscape=sum(widths) > 100, footer=str(self.edition))
        sheet.title(str(title), str(self.edition))
        for remark in remarks:
            sheet.text(remark)
        sheet.header(columns, filtered=True)
        for row in rows:
            sheet.row(row)
        sheet.end_table()

    def _notes(self, *parts: str) -> list[str]:
        """A sheet may be printed alone, so it repeats the notes that qualify it."""
        own = [note for note in self.result["notes"] if note["part"] in parts]
        return [note.text for note in summary.notes(self.document, self.result | {"notes": own})]

    def results(self) -> None:
        run, result = self.run, self.result
        sheet = first_sheet(self.book, run, [34, 62])
        sheet.text(summary.sentence(self.document, run.summary), BOLD)
        sheet.gap()
        facts: list[tuple[str, Value]] = [(_("Top event"), self._named(result["top"]))]
        if result["exact"]:
            facts.append((_("Probability of the top event"), result["probability"]))
            facts.append((_("Probability that it does not occur"), result["complement"]))
        else:
            facts += [(str(FIGURES[key]), result["bounds"][side]) for key, side in _BOUNDS]
        facts.append((_("Solution"), _("Exact") if result["exact"] else _("Not exact")))
        facts += [(str(FIGURES["time"]), result["time"])] if run.summary["span"] else []
        for label, value in [*facts, *provenance(run)]:
            sheet.line([Cell(f"{label}:", BOLD), cell_of(value, PLAIN)])
        sections = {_("Remarks on the result"): [note.text for note in summary.notes(self.document, result)]}
        if "single_points" in result:
            singles = [self._named(name) for name in result["single_points"]]
            sections[str(PARTS["single_points"])] = singles or [_("No single event causes the top event.")]
        for heading, lines in sections.items():
            if lines:
                sheet.gap()
                sheet.text(heading, BOLD)
            for line in lines:
                sheet.text(line, PLAIN)

    def cut_sets(self) -> None:
        if "cut_set_count" not in self.result:
            return
        columns = [
            Column("№", 6, CENTRED),
            Column(_("Events"), 54),
            Column(_("Number of events"), 10, CENTRED),
            Column(_("Probability"), 14, CHANCE),
            Column(_("Ratio to the top probability"), 14, _SHARE),
        ]
        rows = (
            [place, "\n".join(map(self._named, names)), len(names), value, _measure(share)]
            for place, (names, value, share) in enumerate(summary.cut_sets(self.result), 1)
        )
        remarks = [summary.cut_sets_sentence(self.result), *self._notes("cut_sets")]
        self._table(PARTS["cut_sets"], columns, rows, remarks)

    def importance(self) -> None:
        if not self.result.get("importance"):
            return
        columns = [Column(_("Event"), 54)]
        columns += [
            Column(str(title), 16, _RATIO if key in ("raw", "rrw") else CHANCE)
            for key, (title, _meaning) in MEASURES.items()
        ]
        rows = (
            [self._named(name), *(_measure(row[key]) for key in MEASURES)]
            for name, row in summary.ranked(self.result)
        )
        remarks = [f"{title}. {meaning}" for title, meaning in MEASURES.values()]
        self._table(PARTS["importance"], columns, rows, remarks + self._notes("importance", "fussell_vesely"))

    def curve(self) -> None:
        if points := self.result.get("curve"):
            columns = [Column(str(FIGURES["time"]), 36, CENTRED)]
            columns.append(Column(_("Probability of the top event"), 36, CHANCE))
            self._table(PARTS["curve"], columns, zip(points["times"], points["probability"], strict=True))

    def uncertainty(self) -> None:
        if spread := self.result.get("uncertainty"):
            columns = [
                Column(_("Percentile"), 36, CENTRED),
                Column(_("Probability of the top event"), 36, CHANCE),
            ]
            remarks = [summary.uncertainty_sentence(spread), *self._notes("uncertainty")]
            self._table(PARTS["uncertainty"], columns, summary.percentiles(spread), remarks)

    def _listing(self, table: str, title: str, columns: list[Column], cells: Any) -> None:
        items = self.document.get(table, {})
        rows = (
            [name, items[name].get("label", ""), *cells(name, items[name])]
            for name in sorted(items, key=wording.natural)
        )
        if items:
            self._table(title, [Column(_("Code"), 14), Column(_("Description"), 38), *columns], rows)

    def inputs(self) -> None:
        known = self.result.get("event_probabilities", {}) | self.result.get("gate_probabilities", {})
        chance = Column(_("Probability"), 14, CHANCE)

        def event(name: str, item: wording.Json) -> list[Value]:
            marks = [wording.event_text(item), item.get("undeveloped") and _("Undeveloped event")]
            return [". ".join(filter(None, marks)), known.get(name), item.get("source", "")]

        self._listing(
            "events",
            _("Basic events"),
            [Column(_("Input data"), 46), chance, Column(_("Data source"), 30)],
            event,
        )
        self._listing(
            "gates",
            _("Gates"),
            [Column(_("Logic"), 30), Column(_("Inputs"), 36), chance],
            lambda name, gate: [wording.gate_text(gate), "; ".join(gate["inputs"]), known.get(name)],
        )
        self._listing(
            "common_cause",
            _("Common-cause groups"),
            [Column(_("Input data"), 36), Column(_("Events"), 36)],
            lambda _name, group: [wording.group_text(group), "; ".join(group["members"])],
        )
        self._listing(
            "parameters",
            _("Open-PSA parameters"),
            [Column(str(FIGURES["value"]), 56)],
            lambda _name, one: [f"{wording.figure(one['value'])} {one.get('unit', '')}".strip()],
        )


_BOUNDS = (("low", "lower"), ("high", "upper"))


def _measure(value: float | str | None) -> Value:
    return "—" if value is None else value.replace("inf", "∞") if isinstance(value, str) else value
