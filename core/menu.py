"""The one navigation. Each app's `menu.ITEMS` joins it."""

from itertools import groupby
from typing import Any, NamedTuple

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core import plugins
from core.models import Role, User

# A group is its place in the menu and its heading.
WORK = (10, "")
SETTINGS = (90, _("Settings"))


class Item(NamedTuple):
    group: tuple[int, Any]
    label: Any
    route: str
    role: int = Role.READER


ITEMS = [
    Item(SETTINGS, _("Users"), "users", Role.ADMINISTRATOR),
    Item(WORK, _("Reports and jobs"), "jobs"),
]


def context(request: HttpRequest) -> dict[str, Any]:
    user = getattr(request, "user", None)
    if not isinstance(user, User):
        return {}
    items = [item for module in plugins.modules("menu") for item in module.ITEMS] + ITEMS
    shown = sorted((item for item in items if user.can_somewhere(item.role)), key=lambda item: item.group[0])
    urls = {item.route: reverse(item.route) for item in shown}
    above = (
        url for url in urls.values() if request.path == url or (url != "/" and request.path.startswith(url))
    )
    return {
        "menu": [
            (heading, [(item.label, urls[item.route]) for item in group])
            for (_place, heading), group in groupby(shown, key=lambda item: item.group)
        ],
        "menu_current": max(above, key=len, default=""),
        "may_assess": user.can_somewhere(Role.ASSESSOR),
        "may_administer": user.can_somewhere(Role.ADMINISTRATOR),
    }
