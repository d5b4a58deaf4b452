from django.utils.translation import gettext_lazy as _

from core.menu import MODELS, Item

ITEMS = [
    Item(MODELS, _("Fault trees"), "fault_tree_list"),
    Item(MODELS, _("Component library"), "components"),
]
