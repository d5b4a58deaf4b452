from core.models import Role
from core.services import analyses
from tests.access.table import ASSESS, SECRET, File, anywhere, form, into_shop, post


def routes(scene):
    sent = {"file": File("Operating time (h),Repair time (h)\n100,2\n250,3"), "unit": scene.bay.pk}
    for name in ("life_data_upload", "operating_log_upload"):
        yield from form(name, anywhere(Role.ASSESSOR), (), sent, into_shop(Role.ASSESSOR))
    values = {"kind": "operating_log", "unit": scene.bay, "title": f"{SECRET} log"}
    log = analyses.create(scene.root, values | {"document": {"entries": [{"up": 100, "down": 2}]}})
    yield post("operating_log_fit", ASSESS, log.pk)
