"""A unit's safety case, described once for the page, the workbook and the API."""

from dataclasses import dataclass
from datetime import datetime

from django.conf import settings
from django.utils.translation import gettext as _

from core import clock
from core.formatting import shown
from core.ledgers import Tag
from core.models import Unit, User
from hazards.services import overview
from safetycase.bowties.diagram import Caution
from safetycase.report import analyses, basis, register
from safetycase.report.methods import methods
from safetycase.report.parts import Ref, Rows, Scope, Section, first
from safetycase.report.readiness import readiness


def for_page(user: User, unit: Unit) -> Scope:
    return Scope(user, unit, most_rows=25, most_models=40, drawn=True)


def for_workbook(user: User, unit: Unit) -> Scope:
    return Scope(user, unit, most_rows=2000, most_models=300, drawn=False)


def _kinds_of_caution() -> dict[str, str]:
    return {
        "out_of_date": _("Out of date"),
        "uncalculated": _("Not calculated"),
        "unfinished": _("Unfinished"),
        "hidden": _("Hidden from you"),
        "archived": _("In the archive"),
        "unlinked": _("Not linked"),
    }


@dataclass
class Case:
    scope: Scope
    sections: list[Section]
    fingerprint: str
    made_at: datetime

    @property
    def title(self) -> str:
        return _("Safety case")

    @property
    def cautions(self) -> list[Caution]:
        """The gravest kinds first. Two sections may have met the same one."""
        found = dict.fromkeys(one for section in self.sections for one in section.cautions)
        order = list(_kinds_of_caution())
        return sorted(found, key=lambda one: order.index(one.why))

    @property
    def warning(self) -> str:
        """Names every kind of caution, even if the list under it is cut."""
        present = {one.why for one in self.cautions}
        kinds = ", ".join(name.lower() for why, name in _kinds_of_caution().items() if why in present)
        return kinds and _("Do not rely on this report as it stands. It has parts that are: %(kinds)s.") % {
            "kinds": kinds
        }

    @property
    def caution_table(self) -> Rows:
        names = _kinds_of_caution()
        return first(
            self.scope,
            {_("State"): 1, _("Grounds"): 5},
            self.cautions,
            lambda one: [Tag(names[one.why], "warning"), Ref(one.text, one.url)],
        )

    @property
    def findings(self) -> list[tuple[Section, Tag]]:
        return [(section, section.finding) for section in self.sections if section.finding]

    @property
    def verdict(self) -> Tag:
        def titles(*tones: str) -> str:
            return "; ".join(section.title for section, finding in self.findings if finding.tone in tones)

        if bad := titles("bad"):
            return Tag(_("Action is needed. See: %(parts)s.") % {"parts": bad}, "bad")
        if not titles("good", "warning"):
            return Tag(_("Too little is recorded for this unit to draw a conclusion."), "warning")
        if open_ := titles("warning", ""):
            text = _("Nothing recorded calls for urgent action, but the case is not closed. See: %(parts)s.")
            return Tag(text % {"parts": open_}, "warning")
        if self.cautions:
            return Tag(_("No conclusion can be drawn until the parts listed above are put right."), "warning")
        return Tag(_("Nothing that is recorded for this unit calls for action."), "good")

    @property
    def summary(self) -> Rows:
        words = {"bad": _("Action needed"), "warning": _("Needs attention"), "good": _("Nothing found")}
        rows = [
            [Ref(section.title, f"#{section.key}"), Tag(words.get(tone, _("No data")), tone), text]
            for section, (text, tone) in self.findings
        ]
        return Rows({_("Part of the report"): 5, _("Conclusion"): 4, _("Grounds"): 12}, rows)

    @property
    def stamp(self) -> list[tuple[str, str]]:
        return [
            (_("Unit"), self.scope.unit.full_name),
            (_("Report made"), f"{shown(self.made_at)}, {self.scope.user}"),
            (_("Program"), f"Riskarta {settings.VERSION}"),
            (_("Fingerprint of the inputs"), self.fingerprint),
        ]

    @property
    def signers(self) -> list[str]:
        return [_("Case prepared by"), _("Case checked by"), _("Case approved by")]


def describe(scope: Scope) -> Case:
    mark, models = basis.fingerprint(scope), analyses.load(scope)
    matrices = overview.matrices(register.selection(scope))
    sections = [
        basis.scope_of(scope),
        methods(matrices, models),
        register.hazards(scope),
        register.matrix(matrices),
        analyses.models(scope, models),
        analyses.bowties(scope),
        analyses.societal(scope, models),
        register.measures(scope),
        readiness(scope),
        basis.sources(scope, models),
        basis.versions(scope),
    ]
    if basis.fingerprint(scope) != mark:
        text = _("Records changed while the report was being made. Make it again.")
        sections[-1].cautions.append(Caution("out_of_date", text))
    if scope.unit.archived_at:
        text = _("“%(name)s” is in the archive.") % {"name": scope.unit}
        sections[0].cautions.append(Caution("archived", text))
    return Case(scope, sections, mark, clock.now())
