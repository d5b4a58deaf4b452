"""An administrator's pages: accounts, roles and API tokens."""

from typing import Any

from django.db.models import Prefetch
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST

from core.forms.accounts import GrantForm, NewUserForm, TokenForm, UserForm
from core.forms.base import submitted
from core.models import Grant, Role, Unit, User
from core.services import tokens, users
from core.views.base import (
    Crumbs,
    Request,
    act,
    crumb,
    find,
    form_page,
    link,
    page,
    paged,
    require_form,
    require_somewhere,
)


def _crumbs(*accounts: User) -> Crumbs:
    return [crumb(_("Users"), "users"), *map(link, accounts)]


def _grants(request: Request) -> Any:
    administered = Unit.objects.for_user(request.user, Role.ADMINISTRATOR)
    return Grant.objects.filter(unit__in=administered).select_related("unit")


def _controlled(request: Request, pk: int) -> User:
    account = find(request, User.objects, pk)
    users.require_control(request.user, account)
    return account


@require_GET
def user_list(request: Request) -> HttpResponse:
    require_somewhere(request, Role.ADMINISTRATOR)
    rows = User.objects.for_user(request.user).prefetch_related(Prefetch("grants", _grants(request)))
    return page(request, "core/users/list.html", _("Users"), rows=paged(request, rows))


@require_GET
def user_page(request: Request, pk: int) -> HttpResponse:
    account = find(request, User.objects, pk)
    context = {
        "grants": _grants(request).filter(user=account),
        "controls": users.controls(request.user, account),
    }
    return page(request, "core/users/detail.html", str(account), _crumbs(), account=account, **context)


@never_cache
@require_form
def user_add(request: Request) -> HttpResponse:
    require_somewhere(request, Role.ADMINISTRATOR)
    form = NewUserForm(request)

    def save() -> HttpResponse:
        values = dict(form.cleaned_data)
        unit, role = values.pop("unit"), values.pop("role")
        return _password_link(request, users.create(request.user, values, unit, role))

    return form_page(request, form, save, _("New user"), _crumbs())


@require_form
def user_edit(request: Request, pk: int) -> HttpResponse:
    account = _controlled(request, pk)
    form = UserForm(request, account)
    return form_page(
        request,
        form,
        lambda: users.update(request.user, account, form.values, form.version),
        _("Editing"),
        _crumbs(account),
    )


@never_cache
@require_POST
def password_link(request: Request, pk: int) -> HttpResponse:
    return _password_link(request, _controlled(request, pk))


def _password_link(request: Request, account: User) -> HttpResponse:
    secret = request.build_absolute_uri(users.password_link(request.user, account))
    advice = _("Give this link to the user. It sets their password, works once and lasts three days.")
    return page(
        request, "core/users/secret.html", _("Password link"), _crumbs(account), secret=secret, advice=advice
    )


@require_form
def grant_add(request: Request, pk: int) -> HttpResponse:
    account = find(request, User.objects, pk)
    form = GrantForm(request)
    return form_page(
        request,
        form,
        lambda: users.grant(request.user, account, **form.cleaned_data).user,
        _("Grant a role"),
        _crumbs(account),
    )


@require_POST
def grant_revoke(request: Request, pk: int) -> HttpResponse:
    granted = get_object_or_404(_grants(request), pk=pk)
    return act(request, lambda: users.revoke(request.user, granted), _("Role revoked"), "users")


@never_cache
@require_form
def token_add(request: Request, pk: int) -> HttpResponse:
    account = _controlled(request, pk)
    form = TokenForm(*submitted(request))

    def save() -> HttpResponse:
        _token, secret = tokens.issue(request.user, account, form.cleaned_data["name"])
        advice = _("Copy the token now: it is not shown again. It acts with this user's roles.")
        return page(
            request, "core/users/secret.html", _("API token"), _crumbs(account), secret=secret, advice=advice
        )

    return form_page(request, form, save, _("New API token"), _crumbs(account))


@require_POST
def token_revoke(request: Request, pk: int, token: int) -> HttpResponse:
    account = _controlled(request, pk)
    found = get_object_or_404(account.tokens, pk=token)
    return act(request, lambda: tokens.revoke(request.user, found), _("API token revoked"), account)
