"""The main pages of the demo. drills/test_every_page.py does the same for all of them."""

from django.urls import reverse

from core import demo
from core.models import Analysis, User
from hazards.models import Card
from tests.browser import audit
from tests.world import PASSWORD


def test_the_main_pages_are_accessible_quiet_and_fit_a_phone(page, live_server, transactional_db, sign_in):
    demo.load()
    found = audit.faults(page, live_server.url + reverse("sign_in"))
    sign_in(User.objects.create_superuser(username="officer", password=PASSWORD))
    draft = Card.objects.in_state("draft").first().get_absolute_url()
    tree, curve = (Analysis.objects.filter(kind=kind).first() for kind in ("fault_tree", "societal_risk"))
    paths = ["/", "/register/", "/matrix/", "/measures/", "/import/", "/emergency/readiness/"]
    paths += [draft, f"{draft}edit/", tree.get_absolute_url(), curve.get_absolute_url()]
    for path in paths:
        found += audit.faults(page, live_server.url + path)
    assert found == []
