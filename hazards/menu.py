from django.utils.translation import gettext_lazy as _

from core.menu import SETTINGS, WORK, Item
from core.models import Role

ITEMS = [
    Item(WORK, _("Dashboard"), "dashboard"),
    Item(WORK, _("Hazard cards"), "cards"),
    Item(WORK, _("Hazard register"), "register"),
    Item(WORK, _("Risk matrix"), "matrix"),
    Item(WORK, _("Risk management plan"), "measures"),
    Item(WORK, _("Injury log"), "injuries"),
    Item(WORK, _("Import from Excel"), "import_cards", Role.ASSESSOR),
    Item(SETTINGS, _("Units and workplaces"), "units"),
    Item(SETTINGS, _("Rating methods"), "methods"),
    Item(SETTINGS, _("Hazard catalogue"), "catalogue"),
]
