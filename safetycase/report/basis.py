"""What the report rests on: its scope, assumptions, sources and versions."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.db.models import Max
from django.utils.translation import gettext as _

from core.formatting import shown
from core.links import chain, reasons
from core.links.graph import Graph
from core.models import Analysis, Run, Unit
from core.worksheets import Facts, Heading, Sentence
from emergency.planning.models import Emergency, Plan
from emergency.readiness.models import Drill, Equipment
from hazards.models import Card, Measure, Workplace
from reliability.wording import label_of
from safetycase.bowties.diagram import Caution, outdated
from safetycase.bowties.models import BowTie
from safetycase.report.analyses import Model
from safetycase.report.parts import Ref, Rows, Scope, Section, first, ref

_MOST_NAMED = 4


def scope_of(scope: Scope) -> Section:
    counted = {
        _("Units"): Unit,
        _("Workplaces"): Workplace,
        _("Hazard cards"): Card,
        _("Models"): Analysis,
        _("Bow-ties"): BowTie,
        _("Potential emergencies"): Emergency,
    }
    text = _("The report covers “%(unit)s” with all the units inside it. Archived records are left out.")
    section = Section("scope", _("Scope of the report"), [Sentence(text % {"unit": scope.unit.full_name})])
    if inside := [one.name for one in scope.unit.children.live()[: scope.most_rows + 1]]:
        names = inside[: scope.most_rows] + ["…"] * (len(inside) > scope.most_rows)
        section.parts.append(Sentence(_("It includes: %(names)s.") % {"names": "; ".join(names)}))
    if scope.unit.parent_id:
        section.parts.append(Sentence(_("Models that are kept in a higher unit are in that unit's report.")))
    section.parts.append(Facts([(label, scope.rows(one).live().count()) for label, one in counted.items()]))
    return section


def _cited(model: Model) -> Iterator[list[Any]]:
    """The data sources that a document names for its events, elements or items."""
    document, uses = model.edition.document, defaultdict(list)
    for table in ("events", "elements", "items"):
        found = document.get(table)
        pairs = (
            found.items() if isinstance(found, dict) else enumerate(found if isinstance(found, list) else ())
        )
        for key, item in pairs:
            if isinstance(item, dict) and item.get("source"):
                name = label_of(document, key) if isinstance(key, str) else item.get("name")
                uses[str(item["source"])].append(str(name or key))
    for source, names in uses.items():
        yield [
            ref(model.analysis),
            source,
            "; ".join(names[:_MOST_NAMED] + ["…"] * (len(names) > _MOST_NAMED)),
        ]


def _link_line(target: Any, line: chain.Line) -> list[Any]:
    taking, source = line.taking, _("A record in a unit that you cannot see")
    assert taking
    if line.node:
        saved = [shown(taking.source_saved_at), taking.source_saved_by] if taking.source_saved_at else []
        version = [f"{_('Version')} {taking.source_version}"] if taking.source_version else []
        source = f"{line.node.title}: {line.output}\n" + ", ".join([*version, *saved])
    value = f"{line.value} ({_('No longer linked').lower()})" if line.marked else str(line.value)
    return [target, line.input, value, source]


def _links(scope: Scope, section: Section) -> None:
    """Each taking is listed once, however many chains pass through it."""
    graph = Graph(scope.unit.organisation_id)
    visible = graph.visible(scope.user)
    inside = [
        address
        for address in graph.in_order(visible)
        if graph.into[address]
        and graph.is_live(address)
        and graph.nodes[address].owner.path.startswith(scope.unit.path)
    ]
    for address in inside:
        if faults := graph.faults(address):
            node, found = graph.nodes[address], [reasons.explain(graph, one, visible) for one in faults]
            section.cautions.append(outdated(node.title, node.url, found))
    if graph.reach(inside, up=True) - visible:
        text = _("Some numbers come from records in units that you cannot see.")
        section.cautions.append(Caution("hidden", text))
    lines: dict[int, list[Any]] = {}
    most = 4 * scope.most_rows
    for address in reversed(inside[-most:]):
        trail: list[Any] = [graph.nodes[address]]
        for line in chain.sources(scope.user, trail[0]) if len(lines) < most else ():
            trail[line.depth + 1 :] = [line.node]
            target = trail[line.depth]
            assert line.taking
            lines.setdefault(line.taking.pk, _link_line(Ref(target.title, target.url), line))
    if lines:
        columns = {_("Record"): 5, _("Input"): 5, _("Value"): 4, _("Comes from"): 8}
        section.parts += [
            Heading(_("Where do the numbers come from?")),
            Rows(columns, [*lines.values()][:most]),
        ]
    if len(lines) >= most or len(inside) > most:
        section.parts.append(Sentence(_("The list is cut here. Open one of its records to go on."), "help"))


def sources(scope: Scope, models: list[Model]) -> Section:
    section = Section("sources", _("Assumptions and sources"))
    # The same words often stand under several models.
    said = defaultdict(list)
    for one in models:
        said[one.analysis.description or _("No assumptions are written down.")].append(str(one.analysis))
    for name, notes in scope.rows(BowTie).live().exclude(notes="").values_list("name", "notes"):
        said[notes].append(f"{_('Bow-tie diagram')}: {name}")
    if said:

        def line(text: str) -> list[str]:
            names = said[text]
            return ["; ".join(names[: scope.most_rows] + ["…"] * (len(names) > scope.most_rows)), text]

        section.parts.append(first(scope, {_("Models"): 1, _("Scope and assumptions"): 1}, list(said), line))
    if cited := [row for one in models[: scope.most_models] for row in _cited(one)]:
        columns = {_("Name"): 1, _("Data source"): 1, _("Cited for"): 1}
        section.parts += [Heading(_("Data sources cited")), first(scope, columns, cited, list)]
        if len(models) > scope.most_models:
            text = _("Only the first %(shown)s of %(total)s are described in full here.")
            section.parts.append(Sentence(text % {"shown": scope.most_models, "total": len(models)}, "help"))
    _links(scope, section)
    if not section.parts:
        section.parts.append(Sentence(_("The unit has no stored models.")))
    return section


def fingerprint(scope: Scope) -> str:
    """Changes whenever one of the unit's own records, or a result, does."""
    digest = hashlib.sha256()
    for model in (Unit, Workplace, Card, Measure, Analysis, BowTie, Emergency, Plan, Drill, Equipment):
        versions = scope.rows(model).live().order_by("pk").values_list("pk", "version")
        digest.update(f"{model.__name__}{list(versions)}".encode())
    runs = Run.objects.filter(edition__analysis__in=scope.rows(Analysis).live())
    digest.update(str(runs.aggregate(last=Max("pk"))["last"]).encode())
    return digest.hexdigest()[:12]


def versions(scope: Scope) -> Section:
    """The models' versions stand beside their results."""

    def line(record: Any) -> list[Any]:
        revision = record.latest
        return [
            ref(record),
            str(record.owner),
            revision.number,
            revision.get_state_display(),
            revision.approved_at,
        ]

    section = Section("versions", _("Versions of the inputs"))
    section.parts.append(
        Sentence(_("The version of each model and of the program stands beside its result."))
    )
    for heading, rows in (
        (_("Hazard card"), scope.rows(Card).live().with_latest()),
        (_("Response plan"), scope.rows(Plan).live().with_state()),
    ):
        columns = {heading: 7, _("Unit"): 6, _("Revision"): 3, _("State"): 3, _("Date of approval"): 5}
        if (table := first(scope, columns, rows, line)).rows:
            section.parts.append(table)
    return section
