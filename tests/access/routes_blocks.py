from core.services import analyses
from tests.access.table import ASSESS, READ, SECRET, form, get, post
from tests.reliability.blocks.diagrams import bridge


def routes(scene):
    values = {"kind": "block_diagram", "unit": scene.bay, "title": f"{SECRET} bridge", "document": bridge()}
    diagram = analyses.create(scene.root, values)
    yield get("block_diagram_working", READ, diagram.pk, diagram.current.runs.get().pk)
    yield from form("analysis_convert", ASSESS, (diagram.pk,), {"title": "New", "unit": scene.bay.pk})
    yield post("api-analyses-convert", ASSESS, diagram.pk)
