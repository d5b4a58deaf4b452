from django.utils.translation import gettext_lazy as _

from core.menu import MODELS, Item
from reliability.analyses import KINDS

ITEMS = [
    *(Item(MODELS, kind.plural, f"{kind.key}_list") for kind in KINDS),
    Item(MODELS, _("Component library"), "components"),
]
