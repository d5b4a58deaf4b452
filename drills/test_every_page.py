"""One page of every route that links reach on the demo, in a Russian browser."""
# ruff: noqa: F811

import re
from urllib.parse import urlsplit

import lxml.html
from django.urls import resolve

from core import demo
from core.models import User
from tests.browser import audit
from tests.browser.conftest import browser, page, sign_in  # noqa: F401
from tests.world import PASSWORD

# A few of each route are read, since records in other states have other links.
READ_OF_EACH = 3


def reachable(client):
    waiting, read, found = ["/"], {}, {}
    while waiting:
        url = waiting.pop(0)
        path = urlsplit(url).path
        route = resolve(path).route
        if path in read.setdefault(route, set()) or len(read[route]) == READ_OF_EACH:
            continue
        read[route].add(path)
        answer = client.get(url)
        assert answer.status_code in (200, 302), f"A link leads to {url}, which answers {answer.status_code}"
        if answer.status_code == 302:
            waiting.append(answer.url)
        elif answer["Content-Type"].startswith("text/html"):
            found.setdefault(route, url)
            links = lxml.html.fromstring(answer.text).xpath("//a/@href")
            waiting += [link for link in links if re.match("/(?!static/)", link)]
    return list(found.values())


def test_every_page_is_accessible_quiet_and_fits_a_phone(
    page, live_server, transactional_db, sign_in, client
):
    demo.load()
    user = User.objects.create_superuser(username="officer", password=PASSWORD)
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    urls = reachable(client)
    assert len(urls) > 250
    sign_in(user)
    # The API's reference is Swagger UI's page, whose markup is not ours.
    found = [
        fault
        for url in urls
        for fault in audit.faults(page, live_server.url + url, not url.startswith("/api/"))
    ]
    print(f"{len(urls)} pages")
    assert not found, "\n".join(found)
