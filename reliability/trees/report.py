"""One run of a fault tree as a workbook: results and the tree, cut sets, importance, and all the inputs."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import IO, Any

from django.utils.translation import gettext as _

from core.models import Run
from core.workbooks import BOLD, CENTRED, HEADING, PLAIN, TEXT, Book, Cell, Sheet, Value
from core.worksheets.blocks import Chart, Listing, typed
from core.worksheets.plots import write_chart
from core.worksheets.report import WIDTHS, cell_of, first_sheet, provenance, sign, table_sheet
from reliability.trees import charts, summary, wording
from reliability.trees.wording import MEASURES, PARTS
from reliability.wording import FIGURES, Json, called, event_text, figure, natural

_BOUNDS = (("low", "lower"), ("high", "upper"))
# A tree of more lines is left to the sheets of gates and events.
_MOST_LINES = 300
_DEEPEST_INDENT = 8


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
        self.known = run.result.get("event_probabilities", {}) | run.result.get("gate_probabilities", {})

    def _named(self, name: str) -> str:
        return summary.cause_name(self.document, self.result, name)

    def _table(
        self, title: Any, headings: list[Any], rows: Iterable[Sequence[Value]], remarks: Sequence[str] = ()
    ) -> None:
        table_sheet(self.book, Listing(title, headings, list(rows)), str(self.edition), remarks)

    def _notes(self, *parts: str) -> list[str]:
        """A sheet may be printed alone, so it repeats the notes that qualify it."""
        own = [note for note in self.result["notes"] if note["part"] in parts]
        return [note.text for note in summary.notes(self.document, self.result | {"notes": own})]

    def results(self) -> None:
        run, result = self.run, self.result
        sheet = first_sheet(self.book, run, WIDTHS)
        sheet.text(summary.sentence(self.document, run.summary), BOLD)
        sheet.gap()
        facts: list[tuple[str, Value]] = [(_("Top event"), self._named(result["top"]))]
        if result["exact"]:
            facts.append((_("Probability of the top event"), result["probability"]))
            facts.append((_("Probability that it does not occur"), result["complement"]))
        else:
            facts += [(str(FIGURES[key]), result["bounds"][side]) for key, side in _BOUNDS]
        facts.append((_("Solution"), _("Exact") if result["exact"] else _("Not exact")))
        facts += [(str(FIGURES["time"]), typed(result["time"]))] if run.summary["span"] else []
        for label, value in [*facts, *provenance(run)]:
            sheet.line([Cell(f"{label}:", BOLD, 11), cell_of(value, PLAIN)._replace(span=13)])
        sections = {_("Remarks on the result"): [note.text for note in summary.notes(self.document, result)]}
        if "single_points" in result:
            singles = [self._named(name) for name in result["single_points"]]
            sections[str(PARTS["single_points"])] = singles or [_("No single event causes the top event.")]
        for heading, lines in sections.items():
            if lines:
                sheet.gap()
                sheet.heading(heading)
            for line in lines:
                sheet.text(line, PLAIN)
        self._tree(sheet)
        sign(sheet)

    def _tree(self, sheet: Sheet) -> None:
        """The drawing as an indented list."""
        lines = list(islice(_outline(self.document), _MOST_LINES + 1))
        if len(lines) > _MOST_LINES:
            return
        sheet.gap()
        sheet.heading(_("The tree: each event's causes are indented under it"))
        headings = ((_("Event"), 15), (_("Logic"), 6), (_("Probability"), 3))
        sheet.line([Cell(heading, HEADING, span) for heading, span in headings])
        gates = self.document.get("gates", {})
        for depth, name, again in lines:
            logic = wording.gate_text(gates[name]) if name in gates else _("Basic event")
            indent = min(depth, _DEEPEST_INDENT)
            # Past the deepest indent, marks carry the depth.
            text = "› " * (depth - indent) + called(self.document, name)
            sheet.line(
                [
                    *([Cell(None, PLAIN, indent)] if indent else []),
                    Cell(text, TEXT._replace(bold=name in gates), 15 - indent),
                    Cell(_("Repeated: see higher up") if again else logic, TEXT, 6),
                    cell_of(self.known.get(name), CENTRED)._replace(span=3),
                ]
            )

    def cut_sets(self) -> None:
        if "cut_set_count" not in self.result:
            return
        headings = [
            "№",
            _("Events"),
            _("Number of events"),
            _("Probability"),
            _("Ratio to the top probability"),
        ]
        rows = (
            [place, f"\n{_('AND')} ".join(map(self._named, names)), len(names), value, share]
            for place, (names, value, share) in enumerate(summary.cut_sets(self.result), 1)
        )
        remarks = [summary.cut_sets_sentence(self.result), *self._notes("cut_sets")]
        self._table(PARTS["cut_sets"], headings, rows, remarks)

    def importance(self) -> None:
        if not self.result.get("importance"):
            return
        headings = [_("Event"), *(title for title, _meaning in MEASURES.values())]
        rows = (
            [self._named(name), *(row[key] for key in MEASURES)] for name, row in summary.ranked(self.result)
        )
        remarks = [f"{title}. {meaning}" for title, meaning in MEASURES.values()]
        self._table(
            PARTS["importance"], headings, rows, remarks + self._notes("importance", "fussell_vesely")
        )

    def curve(self) -> None:
        if points := self.result.get("curve"):
            write_chart(self.book, Chart(PARTS["curve"], charts.curve(points)), str(self.edition))

    def uncertainty(self) -> None:
        if spread := self.result.get("uncertainty"):
            headings = [_("Percentile"), _("Probability of the top event")]
            remarks = [summary.uncertainty_sentence(spread), *self._notes("uncertainty")]
            self._table(PARTS["uncertainty"], headings, summary.percentiles(spread), remarks)

    def _listing(
        self, table: str, title: str, headings: list[Any], cells: Callable[[str, Json], list[Value]]
    ) -> None:
        items = self.document.get(table, {})
        rows = (
            [name, items[name].get("label", ""), *cells(name, items[name])]
            for name in sorted(items, key=natural)
        )
        if items:
            self._table(title, [_("Code"), _("Description"), *headings], rows)

    def inputs(self) -> None:
        def event(name: str, item: Json) -> list[Value]:
            marks = [event_text(item), item.get("undeveloped") and _("Undeveloped event")]
            return [". ".join(filter(None, marks)), self.known.get(name), item.get("source", "")]

        self._listing(
            "events", _("Basic events"), [_("Input data"), _("Probability"), _("Data source")], event
        )
        self._listing(
            "gates",
            _("Gates"),
            [_("Logic"), _("Inputs"), _("Probability")],
            lambda name, gate: [wording.gate_text(gate), "; ".join(gate["inputs"]), self.known.get(name)],
        )
        self._listing(
            "common_cause",
            _("Common-cause groups"),
            [_("Input data"), _("Events")],
            lambda _name, group: [wording.group_text(group), "; ".join(group["members"])],
        )
        self._listing(
            "parameters",
            _("Open-PSA parameters"),
            [FIGURES["value"]],
            lambda _name, one: [f"{figure(one['value'])} {one.get('unit', '')}".strip()],
        )


def _outline(document: Json) -> Iterator[tuple[int, str, bool]]:
    """From the top down: the depth, the name, and whether it was met before. A gate is opened only once."""
    waiting, seen = [(0, document["top"])], set()
    while waiting:
        depth, name = waiting.pop()
        yield depth, name, name in seen
        if name not in seen and (gate := document.get("gates", {}).get(name)):
            waiting += [(depth + 1, one) for one in reversed(gate["inputs"])]
        seen.add(name)
