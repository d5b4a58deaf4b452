"""An invented plant. Each app's `demo.load(user, organisation)` adds its part."""

from django.conf import settings
from django.db import transaction
from django.utils import translation

from core import plugins
from core.models import Event, Unit, User
from core.services import units

ACTOR = "demo"


def say(russian: str, english: str) -> str:
    """Demo data is stored text, so it is made in one language: the installation's."""
    return russian if translation.get_language() == "ru" else english


@transaction.atomic
def load() -> Unit | None:
    if Event.objects.filter(user=None, user_name=ACTOR).exists():
        return None
    user = User.system(ACTOR)
    with translation.override(settings.LANGUAGE_CODE):
        name = say("Демо-завод (данные вымышлены)", "Demo plant (invented data)")
        organisation = units.create(user, {"name": name})
        for module in plugins.modules("demo"):
            module.load(user, organisation)
    return organisation
