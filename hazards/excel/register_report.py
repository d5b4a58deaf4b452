"""The register: a row for each hazard, and a second sheet with a row for each card."""

from collections.abc import Iterable, Sequence

from core.i18n import gettext as _
from core.tables.values import one_line
from core.workbooks import CENTRED, CODE, TEXT, Book, Column, Output, Sheet, Value
from hazards.calc.scheme import Scheme
from hazards.excel import columns
from hazards.excel.columns import Field, text_field
from hazards.excel.fields import AFTER, DETAILS, FACTORS, label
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
    # Scores of different methods cannot be read without the method, which a number stands for on paper.
    mixed = len({method.key for method in methods}) > 1
    marks = {name: number for number, name in enumerate(names.values(), 1)}
    printed, aside = _fields([method.scheme for method in methods], language, mixed)
    keyed = [
        ("index", columns.index_column(6)),
        ("unit", Column(label("unit"), 15.5)),
        ("workplace", Column(label("workplace"), 17)),
        *((field.key, field.column) for field in printed),
        *([("derived", Column(_("Method No."), 3.5, CENTRED, upright=True))] if mixed else []),
        ("method", Column(label("method"), 30, _SMALL)),
        ("number", Column(label("number"), 9, CODE)),
        *((field.key, field.column) for field in aside),
    ]
    table = columns.declared(manifest, keyed)
    title = _("Register of hazards and risks")
    used = "; ".join(f"{mark} — {name}" if mixed else name for name, mark in marks.items())
    with Book(out) as book:
        widths = [column.width for column in table]
        sheet = book.sheet(_("Hazard register"), widths, footer=title, printed=3 + len(printed) + mixed)
        used = _("Methods: %(names)s") % {"names": used} if mixed else used
        sheet.title(title, "\n".join(filter(None, [subtitle, used])))
        sheet.header(table, filtered=True)
        cards = _card_list(book, manifest)
        listed: set[tuple[Value, ...]] = set()
        for position, (card, entry) in enumerate(rows, 1):
            unit, method = columns.unit_of(card), names[card.method.key, card.method.version]
            values = [position, unit, card.workplace, *[field.value(entry) for field in printed]]
            if mixed:
                values.append(marks[method])
            sheet.row([*values, method, card.number, *[field.value(entry) for field in aside]])
            if (identity := (unit, card.workplace, card.number, method)) not in listed:
                listed.add(identity)
                cards.row([*identity, *_about(card)])
        if methods:
            write_legend(book, manifest, language)
        manifest.write(book)


def _fields(schemes: Sequence[Scheme], language: str, mixed: bool) -> tuple[list[Field], list[Field]]:
    """The columns on paper, and those beside the page.

    The factors of several methods leave no room on paper for those of the forecast.
    """
    forecast = columns.rating_fields(schemes, language, AFTER)
    factors = [field for field in forecast if mixed and field.key.removesuffix(AFTER) in FACTORS]
    printed = [
        *map(text_field, ("code", "hazard", "event", "controls")),
        *columns.rating_fields(schemes, language, ""),
        text_field("measures"),
        *forecast[len(factors) :],
    ]
    aside = [*factors, *map(text_field, ("source", "notes", "catalogue"))]
    aside += [Field("position", Column(label("position"), 8, CENTRED), lambda entry: entry.position)]
    aside += [*columns.quantity_fields(schemes, "", 9), *columns.quantity_fields(schemes, AFTER, 9)]
    return printed, aside


def _card_list(book: Book, manifest: Manifest) -> Sheet:
    keyed = [(key, Column(label(key), 17)) for key in ("unit", "workplace")]
    keyed += [("number", Column(label("number"), 8, CODE)), ("method", Column(label("method"), 22, _SMALL))]
    keyed += [("derived", Column(_("Revision and state"), 13))]
    narrow = ("staff", "assessed_on", "workplace_kind")
    keyed += [
        (key, Column(label(key), 13, CENTRED) if key in narrow else Column(label(key), 16)) for key in DETAILS
    ]
    keyed += [
        ("signer_positions", Column(_("Commission: positions, one on a line"), 24)),
        ("signer_names", Column(_("Commission: names, one on a line"), 18)),
    ]
    table = columns.declared(manifest, keyed)
    printed = [key for key, _column in keyed].index("approver_position")
    widths = [column.width for column in table]
    sheet = book.sheet(_("List of cards"), widths, footer=_("List of cards"), printed=printed)
    sheet.title(_("List of cards"))
    sheet.header(table, filtered=True)
    return sheet


def _about(card: CardRecord) -> list[Value]:
    details, signers = columns.details_of(card), card.commission or []
    positions, names = ([getattr(signer, part) for signer in signers] for part in ("position", "name"))
    lines = [
        "\n".join(one_line(text) if "\n" in text else text for text in texts) for texts in (positions, names)
    ]
    return [columns.state_of(card), *(details[key] for key in DETAILS), *lines]
