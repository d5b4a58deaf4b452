"""The docs' links lead somewhere, and docs/extending.md works as it is written."""

import json
import pkgutil
import re
import runpy
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType

import pytest
from django.core.management import call_command

from config import DOMAIN_APPS
from core import plugins
from core.management.base import migrate
from core.models import Analysis, analysis_kinds
from hazards.calc import presets
from hazards.excel.reading import Options, read_cards
from hazards.services import methods
from tests.helpers import report, text_of

ROOT = Path(__file__).resolve().parent.parent
PAGE = (ROOT / "docs/extending.md").read_text("utf-8")
EXAMPLES = re.findall(r"(Create|Add to) `(\S+)`:\n\n```\w+\n(.*?)```", PAGE, re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_between_the_docs_lead_somewhere():
    broken = []
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for name, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")):
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {name}#{anchor}")
    assert broken == []


def test_the_code_that_the_page_names_exists():
    names = re.findall(rf"`((?:{'|'.join(['core', 'config', *DOMAIN_APPS])})\.[\w.]+)`", PAGE)
    assert names
    assert all(map(pkgutil.resolve_name, names))


def test_the_examples_touch_one_app():
    assert {Path(name).parts[0] for _verb, name, _text in EXAMPLES} == {"hazards"}


@pytest.fixture
def new_method(world, monkeypatch, tmp_path):
    """The file appears after the organisation was made."""
    ((name, text),) = [(Path(name).name, text) for _verb, name, text in EXAMPLES if name.endswith(".toml")]
    (tmp_path / name).write_text(text, "utf-8")
    found = {"__file__": tmp_path / "__init__.py"}
    exec(Path(presets.__file__).read_text("utf-8"), found)
    for imported in ("PRESETS", "preset"):
        monkeypatch.setattr(methods, imported, found[imported])
    monkeypatch.setattr("core.services.setup.migrate", lambda: None)
    return Path(name).stem


def test_a_new_method_reaches_an_existing_organisation(world, new_method):
    migrate()
    migrate()
    offered = [version.record for version in methods.current(world.plant)]
    assert [method.key for method in offered] == [*presets.PRESETS, new_method]
    client = world.client(world.assessor)
    assert "3 × 3 matrix" in client.get("/cards/new/").text

    entries = [{"hazard": "Fall", "ratings": {"likelihood": 2, "severity": 3}}]
    sent = {"workplace": world.workplace().pk, "method": new_method, "entries": entries}
    card = world.api(world.assessor).post("/api/v1/cards/", sent).json()
    assert [(entry["score"], entry["level"]) for entry in card["revision"]["entries"]] == [(6, "high")]

    workbook = report(client, f"/cards/{card['id']}/report/")
    typed = "3 × 3 matrix\nHazard;Likelihood;Severity\nFall;2;3".encode()
    for content, name in ((workbook, "card.xlsx"), (typed, "card.csv")):
        (read,) = read_cards(content, name, offered, Options()).cards
        assert (read.method.key, read.entries[0].rating.score) == (new_method, 6)


@pytest.fixture
def new_kind(monkeypatch, settings):
    for verb, path, text in EXAMPLES:
        if path.endswith(".py"):
            name = path.removesuffix(".py").replace("/", ".")
            before = Path(import_module(name).__file__).read_text("utf-8") if verb == "Add to" else ""
            monkeypatch.setitem(sys.modules, name, ModuleType(name))
            exec(before + text, vars(sys.modules[name]))
    caches = (plugins.modules, analysis_kinds)
    for cached in caches:
        cached.cache_clear()
    routes = ModuleType("routes")
    vars(routes).update(runpy.run_path(str(ROOT / "config/urls.py")))
    settings.ROOT_URLCONF = routes
    yield
    for cached in caches:
        cached.cache_clear()


def test_a_new_kind_reaches_the_command_the_api_and_the_pages(world, new_kind, tmp_path, capsys):
    # A tenth of the day is a tenth of the energy, or 10 dB less.
    document, answer = map(json.loads, re.findall(r"`(\{.+?\})`", PAGE))
    (tmp_path / "noise.json").write_text(json.dumps(document))
    call_command("calc", tmp_path / "noise.json")
    assert json.loads(capsys.readouterr().out) == answer == {"daily_level": 80}
    api, client = world.api(world.assessor), world.client(world.assessor)
    assert api.post("/api/v1/calculations/", document).json() == answer

    api.post("/api/v1/analyses/", {"kind": "noise", "unit": world.bay.pk, "title": "A", "document": document})
    analysis = Analysis.objects.get()
    assert 'href="/noise/"' in client.get("/cards/").text
    assert "80 dB over the day" in client.get("/noise/").text
    assert "80 dB over the day" in client.get(analysis.get_absolute_url()).text
    assert "Hours a day" in client.get(analysis.type.url("edit", analysis.pk)).text
    ordered = analysis.type.url("report", analysis.pk, analysis.current.runs.get().pk)
    assert "80 dB over the day" in text_of(report(client, ordered))
