import io
import re

import pytest
import yaml
from django.contrib.staticfiles import finders
from django.core.management import call_command

from tests.helpers import run_last_job


def test_the_schema_is_valid_and_has_no_warnings():
    out = io.StringIO()
    call_command("spectacular", "--validate", "--fail-on-warn", stdout=out)
    register = yaml.safe_load(out.getvalue())["paths"]["/api/v1/register/"]["get"]
    assert {"q", "unit", "level", "on", "page"} <= {parameter["name"] for parameter in register["parameters"]}


def test_the_reference_needs_no_network(world):
    page = world.client(world.reader).get("/api/v1/docs/").text
    assert '<a href="/">' in page
    assets = re.findall(r'(?:src|<link[^>]* href)="([^"]+)"', page)
    assert len(assets) > 2
    assert all(url.startswith("/api/") or finders.find(url.removeprefix("/static/")) for url in assets)


def test_a_calculation_answers_at_once_or_names_its_fault(world):
    api, document = world.api(world.reader), {"kind": "nine_point", "likelihood": 8, "severity": 9}
    assert api.post("/api/v1/calculations/", document).data["class"] == 3
    refused = api.post("/api/v1/calculations/", document | {"severity": 10})
    assert (refused.status_code, refused.data["error"]["field"]) == (400, "severity")


def test_errors_have_one_form_and_follow_the_requests_language(world):
    api = world.api(world.reader)
    broken = api.post("/api/v1/calculations/", "{", content_type="application/json")
    missing = api.get("/api/v1/cards/999/", headers={"Accept-Language": "ru"})
    assert (broken.status_code, set(broken.data["error"])) == (400, {"field", "message"})
    assert missing.data["error"]["message"].startswith("Такой страницы нет")
    assert api.get("/api/v1/register/?level=awful").data["error"]["field"] == "level"


def test_lists_are_paged(world):
    page = world.api(world.chief).get("/api/v1/units/?page_size=3").data
    assert (page["count"], len(page["results"]), "page=2" in page["next"]) == (4, 3, True)


def test_a_small_tree_answers_at_once_and_a_heavy_one_through_a_job(world):
    api = world.api(world.reader)

    def any_of(count):
        events = {f"E{n}": {"probability": 1e-3} for n in range(count)}
        gates = {"T": {"op": "or", "inputs": list(events)}}
        return {"kind": "fault_tree", "top": "T", "gates": gates, "events": events, "only": ["probability"]}

    assert api.post("/api/v1/calculations/", any_of(2)).data["probability"] == pytest.approx(1 - 0.999**2)
    assert api.post("/api/v1/calculations/", any_of(3000)).status_code == 202
    assert run_last_job().result["probability"] == pytest.approx(1 - 0.999**3000)
