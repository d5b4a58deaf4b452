from django.utils.translation import gettext_lazy as _

from core.menu import Item
from reliability.analyses import KINDS
from reliability.trees import kinds as trees

RELIABILITY = (30, _("Equipment reliability"))

ITEMS = [
    # An officer looks for fault trees beside event trees, so riskcalc's menu lists them.
    *(Item(RELIABILITY, kind.plural, f"{kind.key}_list") for kind in KINDS if kind not in trees.KINDS),
    Item(RELIABILITY, _("Component library"), "components"),
]
