"""Cards that are fit to sign."""

from collections.abc import Iterable
from itertools import chain, islice, zip_longest

from core.i18n import gettext as _
from core.workbooks import BOLD, CENTRED, HEADING, NOTE, PLAIN, TEXT, Book, Cell, Column, Output, Sheet, Value
from core.workbooks.styles import RULED, TITLE
from hazards.excel import columns
from hazards.excel.columns import Field, text_field
from hazards.excel.fields import AFTER, label
from hazards.excel.legend import short_legend, write_legend
from hazards.excel.manifest import Manifest
from hazards.excel.records import CardRecord

# In digits. A landscape page prints it at about 80 %, which keeps a short card on one page.
_PAGE_WIDTH = 172
_PROSE = ("hazard", "event", "source", "controls", "measures", "notes")
# Room for the longest word of a heading.
_NARROWEST = 14.5
_ACKNOWLEDGEMENT_WIDTHS = (5, 32, 28, 13, 16)
_BLANK_LINES = (10, 30)


def write_cards(out: Output, cards: Iterable[CardRecord], language: str) -> None:
    """A sheet for each card, then their acknowledgement pages and the scales.

    These two are sheets of their own, because a table's header repeats on every later page of its sheet.
    """
    manifest = Manifest()
    remaining = iter(cards)
    first = list(islice(remaining, 2))
    with Book(out) as book:
        contents = _contents(book) if len(first) != 1 else None
        title = _("Acknowledgement sheet")
        pages = book.sheet(title, _ACKNOWLEDGEMENT_WIDTHS, landscape=False, footer=title)
        for position, card in enumerate(chain(first, remaining), 1):
            sheet = _card(book, manifest, card, language, f"{position}. " if contents else "")
            _acknowledgements(pages, card)
            if contents:
                worst = max((entry.rating.level for entry in card.entries), default=None)
                place: list[Value] = [
                    position,
                    columns.unit_of(card),
                    card.workplace,
                    card.number,
                    columns.state_of(card),
                ]
                contents.row([*place, len(card.entries), columns.level_word(worst) if worst else None])
                contents.link(2, sheet)
        book.move_to_end(pages)
        if first:
            write_legend(book, manifest, language)
        manifest.write(book)


def _contents(book: Book) -> Sheet:
    table = [
        columns.index_column(6),
        Column(label("unit"), 38),
        Column(label("workplace"), 38, TEXT._replace(colour="0B4F9E")),
        Column(label("number"), 12, CENTRED),
        Column(_("Revision and state"), 28),
        Column(_("Number of hazards"), 13, CENTRED),
        Column(_("Highest risk level"), 15, CENTRED),
    ]
    sheet = book.sheet(_("List of cards"), [column.width for column in table], footer=_("List of cards"))
    sheet.title(_("Hazard identification and risk assessment cards"))
    sheet.header(table, filtered=True)
    return sheet


def _title(card: CardRecord) -> str:
    if card.number:
        return _("Hazard identification and risk assessment card No. %(number)s") % {"number": card.number}
    return _("Hazard identification and risk assessment card")


def _fields(card: CardRecord, language: str) -> tuple[list[Field], list[Field]]:
    """The columns on paper, and those beside the page. Optional columns go on paper only if they are used."""
    schemes = [card.method.scheme]
    optional = [*map(text_field, ("code", "event", "source", "notes")), *columns.quantity_fields(schemes, "")]
    idle = [f for f in optional if all(f.value(entry) in (None, "") for entry in card.entries)]

    fields = [*map(text_field, ("code", "hazard", "event", "source", "controls"))]
    fields += [*columns.quantity_fields(schemes, ""), *columns.rating_fields(schemes, language, "")]
    fields += [text_field("measures"), *columns.rating_fields(schemes, language, AFTER), text_field("notes")]
    printed = [field for field in fields if field.key not in [one.key for one in idle]]
    aside = [text_field("catalogue"), *idle, *columns.quantity_fields(schemes, AFTER, 9)]
    return _shared_out(printed, card), aside


def _shared_out(fields: list[Field], card: CardRecord) -> list[Field]:
    """The page's spare width goes to the columns that hold the most text, which keeps the rows low."""
    texts = {
        f.key: " ".join(getattr(e, f.key) or "" for e in card.entries) for f in fields if f.key in _PROSE
    }
    # A word is not broken unless it is very long; a letter is about as wide as a digit.
    least = {key: min(max([_NARROWEST, *map(len, text.split())]), 20) for key, text in texts.items()}
    spare = _PAGE_WIDTH - sum(least.get(field.key, field.column.width) for field in fields)
    share = max(spare, 2 * len(texts)) / sum(1 + len(text) for text in texts.values())
    widths = {key: round(least[key] + share * (1 + len(text)), 1) for key, text in texts.items()}
    return [f._replace(column=f.column._replace(width=widths.get(f.key, f.column.width))) for f in fields]


def _card(book: Book, manifest: Manifest, card: CardRecord, language: str, prefix: str) -> Sheet:
    printed, aside = _fields(card, language)
    fields = printed + aside
    table = columns.declared(
        manifest, [("index", columns.index_column()), *((f.key, f.column) for f in fields)]
    )
    sheet = book.sheet(
        prefix + card.workplace,
        [column.width for column in table],
        footer=f"{columns.state_of(card)} · {card.workplace}",
        printed=len(printed) + 1,
    )
    _approval(sheet, manifest, card)
    sheet.line([Cell(_title(card), TITLE, sheet.printed)], 28)
    _head(sheet, manifest, card, language)
    sheet.gap(6)
    sheet.header(table)
    for position, entry in enumerate(card.entries, 1):
        sheet.row([position, *(field.value(entry) for field in fields)])
    last = sheet.rows.count
    sheet.gap(6)
    left, right = sheet.spans(1, 6)
    legend = short_legend(card.method.scheme, language)
    sheet.line(
        [Cell(manifest.label("legend", _("Key to the table:")), NOTE, left), Cell(legend, NOTE, right)]
    )
    sheet.line(_fact(manifest, "card_notes", card.notes, left, right))
    _commission(sheet, manifest, card)
    # An only hazard stays under the card's head.
    sheet.keep_together(last if len(card.entries) > 1 else last + 1)
    return sheet


def _approval(sheet: Sheet, manifest: Manifest, card: CardRecord) -> None:
    left, signature, name = sheet.spans(6.5, 1.3, 2.2)
    right = signature + name
    state = columns.state_of(card)
    if card.state == "approved":
        approval = [card.approved_by, f"{card.approved_on:%d.%m.%Y}" if card.approved_on else ""]
        state += f" ({text})" if (text := ", ".join(filter(None, approval))) else ""
    else:
        state = _("%(state)s. Not in force.") % {"state": state}
    if card.out_of_date:
        state += "\n" + _("A frequency here is out of date: it no longer agrees with its source.")
    style = BOLD if card.state == "approved" and not card.out_of_date else BOLD._replace(colour="A01515")
    blank = Cell(None, PLAIN, left)
    sheet.line([Cell(state, style, left), Cell(_("I APPROVE"), BOLD, right)])
    sheet.line([blank, Cell(card.approver_position, RULED, right)])
    sheet.line([blank, Cell(manifest.label("position", _("(position)")), NOTE, right)])
    sheet.line([blank, Cell(None, RULED, signature), Cell(card.approver_name, RULED, name)], 18)
    captions = [
        Cell(_("(signature, date)"), NOTE, signature),
        Cell(manifest.label("name", _("(full name)")), NOTE, name),
    ]
    sheet.line([blank, *captions])


def _fact(manifest: Manifest, key: str, value: Value, left: int, right: int) -> list[Cell]:
    # The text format keeps an edited card number such as 1.10 as it is typed.
    style = PLAIN._replace(size=9, number_format="@" if key == "number" else "General")
    return [
        Cell(manifest.label(key, f"{label(key)}:"), BOLD._replace(size=9), left),
        Cell(value, style, right),
    ]


def _head(sheet: Sheet, manifest: Manifest, card: CardRecord, language: str) -> None:
    values = columns.details_of(card) | {
        "unit": columns.unit_of(card),
        "workplace": card.workplace,
        "number": card.number,
        "method": manifest.name_of(card.method, language),
    }
    spans = sheet.spans(2, 4, 2, 3.5)
    lefts = ("organisation", "unit", "workplace", "job_title", "equipment")
    rights = ("number", "assessed_on", "workplace_kind", "staff", "method")
    for left, right in zip(lefts, rights, strict=True):
        sheet.line(
            _fact(manifest, left, values[left], *spans[:2])
            + _fact(manifest, right, values[right], *spans[2:])
        )


def _commission(sheet: Sheet, manifest: Manifest, card: CardRecord) -> None:
    manifest.label("signature", _("(signature)"))
    signers = [(signer.position, signer.name) for signer in card.commission or []] or [("", "")] * 3
    for title, lines in (
        (_("Chair of the commission:"), signers[:1]),
        (_("Commission members:"), signers[1:]),
    ):
        if lines:
            sheet.text(manifest.label("commission", title), BOLD)
            sheet.signatures(lines)


def _acknowledgements(sheet: Sheet, card: CardRecord) -> None:
    if sheet.rows.count:
        sheet.page_break()
    sheet.title(_("Acknowledgement sheet"), _title(card))
    unit = columns.unit_of(card) or columns.details_of(card)["organisation"]
    place = [(label("unit"), unit), (label("workplace"), card.workplace)]
    sheet.facts([*place, (_("Revision and state"), columns.state_of(card))])
    sheet.gap()
    sheet.text(
        _("I have read the card and know the hazards, the risk levels and the controls at my workplace.")
    )
    headings = (
        _("No."),
        _("Worker’s full name"),
        label("job_title"),
        _("Date read"),
        _("Worker’s signature"),
    )
    unsigned = (card.headcount or 0) - len(card.acknowledged)
    lines = len(card.acknowledged) + min(max(unsigned, _BLANK_LINES[0]), _BLANK_LINES[1])
    text, centred = TEXT._replace(vertical="center"), CENTRED._replace(vertical="center")
    rows = []
    for position, done in zip_longest(range(1, lines + 1), card.acknowledged):
        name, job, day = (done.name, done.position, done.on) if done else (None, None, None)
        cells = [
            Cell(position, centred),
            Cell(name, text),
            Cell(job, text),
            Cell(day, centred),
            Cell(None, text),
        ]
        rows.append(cells)
    sheet.table([Cell(heading, HEADING) for heading in headings], rows, 20)
