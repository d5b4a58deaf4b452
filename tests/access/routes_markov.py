from core.models import Role
from tests.access.table import ASSESS, SECRET, anywhere, form, into_shop
from tests.reliability.markov.models import DUPLEX, PUMPS, stored


def routes(scene):
    diagram = stored(scene, "block_diagram", PUMPS, f"{SECRET} pumps")
    model = stored(scene, "markov", DUPLEX, f"{SECRET} duplex")
    sent = {"diagram": diagram.pk, "crews": 1, "discipline": "priority"}
    # To someone who may assess elsewhere, the diagram is just not among the choices.
    assessors = anywhere(Role.ASSESSOR)
    yield from form("markov_from_diagram", assessors, (), sent, into_shop(Role.ASSESSOR))
    yield from form("markov_rebuild", ASSESS, (model.pk,), sent | {"seen_version": model.version})
