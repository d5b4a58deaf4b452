from typing import Any

import django_filters as filters
from django.utils.translation import gettext_lazy as _

from core.filters import ArchiveFilter, Pick, Tick
from emergency.programme.models import Programme, Work


class _DueFilter(ArchiveFilter):
    due = Tick(label=_("Overdue"), method="by_due")

    def by_due(self, rows: Any, _name: str, ticked: bool) -> Any:
        return rows.due() if ticked else rows


class ProgrammeFilter(_DueFilter):
    model = Programme


class WorkFilter(_DueFilter):
    model = Work

    programme = Pick(
        label=_("Reliability programme"), queryset=Programme.objects.all(), empty_label=_("Any programme")
    )
    stage = filters.ChoiceFilter(
        label=_("Life-cycle stage"), choices=Work.Stage.choices, empty_label=_("Any stage")
    )
