from core.models import Role
from core.services import analyses
from tests.access.table import (
    ASSESS,
    CHIEF,
    READ,
    SECRET,
    SHARED,
    SIGNED_IN,
    File,
    anywhere,
    form,
    get,
    into_shop,
    post,
    records,
)
from tests.reliability.trees import OPEN_PSA, component, cooling, stored

ASSESSORS = anywhere(Role.ASSESSOR)
INTO = into_shop(Role.ASSESSOR)


def routes(scene):
    tree = stored(scene, cooling(title=SECRET), f"{SECRET} cooling")
    tree = analyses.update(scene.root, tree, {"document": cooling(0.5), "comment": SECRET}, None)
    yield from _tree_pages(scene, tree)
    yield from _analyses_api(scene, tree)
    yield from _components(scene, tree)


def _tree_pages(scene, tree):
    sent = {"file": File(OPEN_PSA, "a.xml"), "unit": scene.bay.pk}
    yield from form("fault_tree_import", ASSESSORS, (), sent, INTO)
    yield get("fault_tree_export", READ, tree.pk, 1)
    yield get("history", READ, "core.analysis", tree.pk)
    yield post("archive", ASSESS, "core.analysis", tree.pk)


def _analyses_api(scene, tree):
    pk, run = tree.pk, tree.current.runs.get().pk
    new = {"kind": "fault_tree", "unit": scene.bay.pk, "title": "New"}
    yield from records("analyses", tree, new, {"document": cooling(0.7)})
    yield post("api-analyses-import-file", INTO, file=File(OPEN_PSA, "a.xml"), **new)
    yield from (get(f"api-analyses-{name}", READ, pk) for name in ("editions", "runs"))
    yield from (get(f"api-analyses-{name}", READ, pk, 1) for name in ("edition", "export"))
    yield post("api-analyses-restore-edition", ASSESS, pk, 1, version=tree.version)
    yield post("api-analyses-calculate", ASSESS, pk, 1)
    yield get("api-analyses-run", READ, pk, run)
    yield post("api-analyses-report", READ, pk, run)


def _components(scene, tree):
    own = component(scene, f"{SECRET} pump")
    shared = component(scene, "Valve", scene.plant)
    new = {"unit": scene.bay.pk, "name": "New", "rate": 1e-6, "source": "Data sheet"}
    sent = {"file": File("Component,MTBF (h)\nFan,50000"), "unit": scene.bay.pk}
    yield get("components", SIGNED_IN)
    yield get("component", READ, own.pk)
    yield get("component", SHARED, shared.pk)
    yield get("component_picker", ASSESS, tree.pk)
    in_store = dict.fromkeys(SIGNED_IN, 404) | {
        name: SIGNED_IN[name] for name in ("stranger", "chief", "neighbour")
    }
    yield get("component_picker", in_store, stored(scene, unit=scene.store).pk)
    yield from form("component_add", ASSESSORS, (), new, INTO)
    yield from form("component_edit", ASSESS, (own.pk,), new | {"seen_version": 1})
    yield from form("component_edit", CHIEF, (shared.pk,), new | {"seen_version": 1})
    yield from form("component_import", ASSESSORS, (), sent, INTO)
    yield from (post(name, SIGNED_IN) for name in ("component_report", "api-components-report"))
    yield from records("components", own, new, {"rate": 3e-5})
    yield post("api-components-import-file", INTO, **sent)
