import re
from datetime import timedelta

import pytest
import time_machine
from django.core.exceptions import PermissionDenied
from django.test import Client
from django.utils import timezone
from rest_framework.test import APIClient

from core.errors import Refused
from core.models import ApiToken, Event, Grant, Role, Unit, User
from core.services import setup, tokens, users
from tests.world import PASSWORD

NEW = {"new_password1": "a long new phrase", "new_password2": "a long new phrase"}
FIRST = {"organisation_name": "Works", "username": "first", "password1": PASSWORD, "password2": PASSWORD}


def signs_in(name, password):
    return Client().post("/sign-in/", {"username": name, "password": password}).status_code


def follow_password_link(link):
    client = Client()
    form = client.get(link)
    return form.status_code == 302 and client.post(form.url, NEW).status_code == 302


def test_the_setup_link_makes_one_administrator_and_then_dies(db, client):
    link = setup.link_path()
    assert client.post(link, FIRST).url == "/"
    assert User.objects.get().is_superuser
    assert Unit.objects.get().name == "Works"
    assert Client().post(link, FIRST | {"username": "second"}).status_code == 404


def test_a_made_up_or_old_setup_link_does_nothing(db, client):
    link = setup.link_path()
    assert client.post("/setup/guess/", FIRST).status_code == 404
    with time_machine.travel(timezone.now() + timedelta(days=2)):
        assert client.post(link, FIRST).status_code == 404


def test_five_wrong_passwords_lock_one_account_for_a_quarter_of_an_hour(world):
    assert [signs_in(name, "wrong") for name in ("reader", "Reader", "READER", "reader", "reaDer")] == [
        200,
        200,
        200,
        200,
        429,
    ]
    assert signs_in("reader", PASSWORD) == 429
    assert signs_in("Assessor", PASSWORD) == 302
    with time_machine.travel(timezone.now() + timedelta(minutes=16)):
        assert signs_in("reader", PASSWORD) == 302


def test_a_new_user_sets_a_password_by_a_link_that_works_once(world):
    page = world.client(world.admin).post("/users/new/", {"username": "new", "unit": world.bay.pk, "role": 2})
    assert not User.objects.get(username="new").has_usable_password()
    assert follow_password_link(page.context["secret"])
    assert signs_in("new", NEW["new_password1"]) == 302
    assert not follow_password_link(page.context["secret"])


def test_a_forgotten_password_is_reset_by_mail_with_the_configured_address(world, settings, mailoutbox):
    settings.EMAIL_ENABLED, settings.SITE_URL = True, "https://risk.example.org"
    User.objects.filter(username="reader").update(email="reader@example.org")
    Client().post("/password/forgotten/", {"email": "reader@example.org"})
    assert follow_password_link(re.search(r"https://risk.example.org(\S+)", mailoutbox[0].body)[1])


def test_changing_a_password_is_in_the_history_but_the_password_is_not(world):
    world.client(world.reader).post("/password/", {"old_password": PASSWORD, **NEW})
    assert signs_in("reader", NEW["new_password1"]) == 302
    assert list(Event.objects.of(world.reader).values_list("action", "before", "after")) == [
        ("password", {}, {})
    ]


def test_an_administrator_cannot_take_over_an_account_with_wider_roles(world):
    Grant.objects.create(user=world.reader, unit=world.store, role=Role.APPROVER)
    for attempt in (users.password_link, lambda admin, user: tokens.issue(admin, user, "mine")):
        for victim in (world.reader, world.chief):
            with pytest.raises(PermissionDenied):
                attempt(world.admin, victim)


def test_roles_stay_inside_the_organisation_and_nobody_changes_their_own(world):
    with pytest.raises(Refused, match="own organisation"):
        users.grant(world.root, world.outsider, world.shop, Role.READER)
    with pytest.raises(Refused, match="another administrator"):
        users.revoke(world.chief, world.chief.grants.get())


def test_a_token_is_shown_once_and_stored_hashed(world):
    client = world.client(world.admin)
    secret = client.post(f"/users/{world.reader.pk}/tokens/new/", {"name": "Script"}).context["secret"]
    assert secret not in str([*ApiToken.objects.values(), *Event.objects.values()])
    assert secret not in client.get(f"/users/{world.reader.pk}/").text
    assert (
        APIClient().get("/api/v1/users/me/", headers={"Authorization": f"Token {secret}"}).data["username"]
        == "reader"
    )


def test_a_token_dies_with_its_revocation_or_its_users_access(world):
    revoked, disabled = world.api(world.reader), world.api(world.assessor)
    tokens.revoke(world.admin, world.reader.tokens.get())
    users.update(world.admin, world.assessor, {"is_active": False}, None)
    assert [client.get("/api/v1/cards/").status_code for client in (revoked, disabled)] == [401, 401]


def test_a_user_with_no_role_sees_empty_pages(world):
    world.card()
    users.revoke(world.admin, world.reader.grants.get())
    client = world.client(world.reader)
    assert client.get("/").context["total"] == 0
    assert client.get("/api/v1/methods/").data["count"] == 0
