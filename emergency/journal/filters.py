from typing import Any

import django_filters as filters
from django.utils.translation import gettext_lazy as _

from core.filters import ArchiveFilter, Day, Pick, Tick
from emergency.journal.models import Accident, ClassScheme
from emergency.planning.models import Emergency


class AccidentFilter(ArchiveFilter):
    model = Accident

    kind = filters.ChoiceFilter(
        label=_("Accident or incident"),
        choices=Accident.Kind.choices,
        empty_label=_("Accidents and incidents"),
    )
    start = Day("on", "gte", label=_("From"))
    end = Day("on", "lte", label=_("To"))
    emergency = Pick(
        label=_("Potential emergency"), queryset=Emergency.objects.all(), empty_label=_("Any emergency")
    )
    due = Tick(label=_("Investigation unfinished"), method="by_due")

    def by_due(self, rows: Any, _name: str, ticked: bool) -> Any:
        return rows.due() if ticked else rows


class SchemeFilter(ArchiveFilter):
    model = ClassScheme

    unit = None
