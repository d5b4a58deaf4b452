"""An organisation's rating methods and their versions."""

from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from core.calc.documents import validate
from core.errors import Refused
from core.models import Action, Role, Unit, User
from core.services import history, records
from hazards.calc.presets import PRESETS, preset
from hazards.calc.scheme import Scheme
from hazards.models import Method, MethodVersion


def add_presets(user: User, organisation: Unit, **_signal: Any) -> None:
    """The ready methods that it lacks. One that it has changed or archived stays as it is."""
    for key in _lacking(organisation):
        method = Method.objects.create(organisation=organisation, key=key)
        _add_version(user, method, preset(key), Action.CREATE)


def add_new_presets(**_signal: Any) -> None:
    """Gives existing organisations the ready methods that came with an upgrade."""
    for organisation in Unit.objects.filter(parent=None):
        if _lacking(organisation):
            with transaction.atomic():
                add_presets(User.system("riskarta"), records.lock(organisation))


def _lacking(organisation: Unit) -> list[str]:
    held = set(Method.objects.filter(organisation=organisation).values_list("key", flat=True))
    return [key for key in PRESETS if key not in held]


def current(organisation: Unit) -> list[MethodVersion]:
    methods = Method.objects.live().filter(organisation=organisation)
    return list(MethodVersion.objects.filter(pk__in=methods.values("current")).select_related("method"))


def by_key(unit: Unit, key: str) -> MethodVersion:
    versions = {version.method.key: version for version in current(unit.root)}
    if key not in versions:
        raise Refused(_("Must be one of: %(expected)s.") % {"expected": ", ".join(versions)}, "method")
    return versions[key]


@transaction.atomic
def create(user: User, organisation: Unit, definition: object, key: str = "") -> Method:
    organisation = records.lock(organisation.root)
    records.require(user, Role.ADMINISTRATOR, organisation)
    scheme = validate(Scheme, definition)
    taken = set(Method.objects.filter(organisation=organisation).values_list("key", flat=True))
    while not key or key in taken:
        taken.add(key)
        key = f"custom_{len(taken)}"
    method = Method.objects.create(organisation=organisation, key=key, confirmed=True)
    _add_version(user, method, scheme, Action.CREATE)
    return method


@transaction.atomic
def revise(user: User, method: Method, definition: object, version: int | None) -> Method:
    """Saving a method confirms it; a changed one gets a new version. No card changes."""
    records.require(user, Role.ADMINISTRATOR, method.owner)
    method = records.lock(method, version)
    records.require_live(method)
    old, new = method.edition.scheme, validate(Scheme, definition)
    if (list(new.by_key), new.review_rules) != (list(old.by_key), old.review_rules):
        raise Refused(
            _("A method keeps its set of scales and its review rules. Make a new method."), "factors"
        )
    if new.model_dump() != old.model_dump():
        _add_version(user, method, new, Action.UPDATE)
    elif not method.confirmed:
        history.write(user, method, Action.CONFIRM)
    method.confirmed = True
    records.bump(method)
    return method


def _add_version(user: User, method: Method, scheme: Scheme, action: Action) -> None:
    old = method.current
    definition = scheme.model_dump(mode="json")
    method.current = method.versions.create(number=old.number + 1 if old else 1, definition=definition)
    method.save()
    history.write(user, method, action, {"scheme": old and old.definition}, {"scheme": definition})
