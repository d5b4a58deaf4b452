from django.utils.translation import gettext_lazy as _

from core.menu import SETTINGS, Item
from reliability.menu import RELIABILITY

EMERGENCIES = (15, _("Emergency preparedness"))

ITEMS = [
    Item(EMERGENCIES, _("Readiness board"), "readiness"),
    Item(EMERGENCIES, _("List of emergencies"), "emergency_list"),
    Item(EMERGENCIES, _("Response plans"), "plan_list"),
    Item(EMERGENCIES, _("Drills"), "drill_list"),
    Item(EMERGENCIES, _("Emergency equipment"), "equipment_list"),
    Item(EMERGENCIES, _("Commission and teams"), "commission_list"),
    Item(EMERGENCIES, _("Accidents and incidents"), "accident_list"),
    Item(RELIABILITY, _("Reliability programmes"), "programme_list"),
    Item(SETTINGS, _("Classification schemes"), "class_scheme_list"),
]
