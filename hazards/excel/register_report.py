"""The register: a row for each hazard, and a second sheet with a row for each card."""

from collections.abc import Iterable, Sequence

from core.i18n import gettext as _
from core.tables.values import one_line
from core.workbooks import CENTRED, CODE, TEXT, Book, Column, Output, Sheet, Value
from hazards.excel import columns
from hazards.excel.columns import text_field
from hazards.excel.fields import AFTER, DETAILS, label
from hazards.excel.legend import write_legend
from hazards.excel.manifest import Manifest
from hazards.excel.records import CardRecord, EntryRecord, MethodRecord

_SMALL = TEXT._replace(size=8)


def write_register(
    out: Output,
    rows: Iterable[tuple[CardRecord, EntryRecord]],
    methods: Sequence[MethodRecord],
    language: str,
    subtitle: str,
) -> None:
    """Rows are written as they come. `methods` must list every method version among them."""
    manifest = Manifest()
    names = {(method.key, method.version): manifest.name_of(method, language) for method in methods}
    schemes = [method.scheme for method in methods]
    printed = [
        *map(text_field, ("code", "hazard", "event", "controls")),
        *columns.rating_fields(schemes, language, ""),
        text_field("measures"),
        *columns.rating_fields(schemes, language, AFTER),
    ]
    aside = [*map(text_field, ("source", "notes", "catalogue"))]
    aside += [columns.Field("position", Column(label("position"), 8, CENTRED), lambda entry: entry.position)]
    aside += [*columns.quantity_fields(schemes, "", 9), *columns.quantity_fields(schemes, AFTER, 9)]
    # Scores of different methods cannot be read without the method's name.
    mixed = len({method.key for method in methods}) > 1
    keyed = [
        ("index", columns.index_column(6)),
        ("unit", Column(label("unit"), 15.5)),
        ("workplace", Column(label("workplace"), 15)),
        *((field.key, field.column) for field in printed),
        ("method", Column(label("method"), 18 if mixed else 30, _SMALL)),
        ("number", Column(label("number"), 9, CODE)),
        *((field.key, field.column) for field in aside),
    ]
    table = columns.declared(manifest, keyed)
    title = _("Register of hazards and risks")
    with Book(out) as book:
        widths = [column.width for column in table]
        sheet = book.sheet(_("Hazard register"), widths, footer=title, printed=3 + len(printed) + mixed)
        sheet.title(title, "\n".join(filter(None, [subtitle, "" if mixed else "; ".join(names.values())])))
        sheet.header(table, filtered=True)
        cards = _card_list(book, manifest)
        listed: set[tuple[Value, ...]] = set()
        for position, (card, entry) in enumerate(rows, 1):
            unit, method = columns.unit_of(card), names[card.method.key, card.method.version]
            values = [position, unit, card.workplace, *[field.value(entry) for field in printed]]
            sheet.row([*values, method, card.number, *[field.value(entry) for field in aside]])
            if (identity := (unit, card.workplace, card.number, method)) not in listed:
                listed.add(identity)
                cards.row([*identity, *_about(card)])
        if methods:
            write_legend(book, manifest, language)
        manifest.write(book)


def _card_list(book: Book, manifest: Manifest) -> Sheet:
    keyed = [(key, Column(label(key), 17)) for key in ("unit", "workplace")]
    keyed += [("number", Column(label("number"), 8, CODE)), ("method", Column(label("method"), 16, _SMALL))]
    narrow = ("staff", "assessed_on", "workplace_kind")
    keyed += [
        (key, Column(label(key), 13, CENTRED) if key in narrow else Column(label(key), 16)) for key in DETAILS
    ]
    keyed += [
        ("signer_positions", Column(_("Commission: positions, one on a line"), 24)),
        ("signer_names", Column(_("Commission: names, one on a line"), 18)),
        ("derived", Column(_("Revision and state"), 13)),
    ]
    table = columns.declared(manifest, keyed)
    sheet = book.sheet(_("List of cards"), [column.width for column in table], footer=_("List of cards"))
    sheet.title(_("List of cards"))
    sheet.header(table, filtered=True)
    return sheet


def _about(card: CardRecord) -> list[Value]:
    details, signers = columns.details_of(card), card.commission or []
    positions, names = ([getattr(signer, part) for signer in signers] for part in ("position", "name"))
    lines = [
        "\n".join(one_line(text) if "\n" in text else text for text in texts) for texts in (positions, names)
    ]
    return [*(details[key] for key in DETAILS), *lines, columns.state_of(card)]
