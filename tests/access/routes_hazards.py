import json

from core import clock
from core.models import Action, Role
from core.services import files
from core.services import records as record_services
from hazards.calc.presets import preset
from hazards.models import CatalogueItem
from hazards.services import measures, methods, workflow
from tests.access.table import (
    APPROVE,
    ASSESS,
    CHIEF,
    OK,
    OWN,
    READ,
    SECRET,
    SHARED,
    SIGNED_IN,
    STAFF,
    File,
    Route,
    anywhere,
    form,
    get,
    into_shop,
    post,
    records,
)
from tests.world import row

ASSESSORS = anywhere(Role.ASSESSOR)
INTO = into_shop(Role.ASSESSOR)
CARDS = File("Workplace,Hazard,Likelihood (1-5),Severity (1-5)\nLoader,Ice,2,3")
LISTS = (
    *("dashboard", "register", "matrix", "units", "cards", "measures", "injuries", "injury_rates", "methods"),
    *("catalogue", "api-register-list", "api-register-matrix", "api-register-ranking", "api-dashboard-list"),
    *("api-injuries-rates", "api-catalogue-starter"),
)
REPORTS = (
    *(
        "register_report",
        "matrix_report",
        "cards_report",
        "measure_report",
        "injury_report",
        "catalogue_report",
    ),
    *("api-register-report", "api-register-matrix-report", "api-cards-report", "api-measures-report"),
    *("api-injuries-report", "api-catalogue-report"),
)


def routes(scene):
    scene.turner = scene.workplace(f"{SECRET} turner")
    scene.approved = scene.card(row(f"{SECRET} noise", 9, 9), workplace=scene.turner, approved=True)
    scene.hazard = scene.approved.hazards.get()
    # Others have cards too, so that their reports are made and can be searched for the secret.
    scene.card(unit=scene.store)
    scene.card(unit=scene.rival)
    yield from (get(name, SIGNED_IN) for name in LISTS)
    yield from (post(name, SIGNED_IN) for name in REPORTS)
    for name in ("api-register-list", "api-cards-list", "api-measures-list", "api-dashboard-list"):
        yield get(name, into_shop(Role.READER), unit=scene.bay.pk)
    for name in ("register", "matrix", "dashboard", "cards", "measures", "injuries", "injury_rates"):
        yield get(name, SIGNED_IN, unit=scene.bay.pk, workplace=scene.turner.pk, named=scene.hazard.pk)
    for part in (_places, _cards, _approval, _measures, _injuries, _reference):
        yield from part(scene)


def _places(scene):
    spare = scene.workplace(f"{SECRET} spare")
    new = {"unit": scene.bay.pk, "name": "New", "kind": "workplace"}
    yield get("unit", READ, scene.bay.pk)
    yield get("workplace", READ, scene.turner.pk)
    yield from form("workplace_add", ASSESSORS, (), new, INTO)
    yield from form("workplace_edit", ASSESS, (spare.pk,), new | {"seen_version": 1})
    yield from records("workplaces", spare, new, {"headcount": 3})


def _cards(scene):
    card = scene.card(row(f"{SECRET} dust"), workplace=scene.workplace(f"{SECRET} grinder"))
    pk, target = card.pk, scene.workplace(f"{SECRET} target").pk
    grid = {"method_version": card.latest.method_version_id, "entries": json.dumps([row()])}
    for name in ("card", "card_compare", "api-cards-compare", "api-cards-revisions", "api-cards-review"):
        yield get(name, READ, pk)
    yield get("history", READ, "hazards.card", pk)
    yield post("archive", APPROVE, "hazards.card", scene.approved.pk)
    yield from (get(name, READ, scene.hazard.pk) for name in ("hazard", "api-hazards-detail"))
    yield from (post(name, READ, pk) for name in ("card_report", "api-cards-report-one"))
    yield from form(
        "card_add", ASSESSORS, (), {"unit": scene.bay.pk, "name": "New", "method": "rating"}, INTO
    )
    yield from form("card_edit", ASSESS, (pk,), grid | {"version": 1})
    yield from form("card_copy", ASSESS, (pk,), {"workplaces": [target]})
    yield get("suggest", ASSESS, pk, q="noise")
    yield post("rate", SHARED | {"outsider": 400}, **grid)
    yield from records("cards", card, {"workplace": target, "method": "rating"}, {"notes": "Changed"})
    yield post("api-cards-copy", ASSESS, pk, workplaces=[target])

    sent = {"file": CARDS, "unit": scene.bay.pk}
    kept = files.keep_upload(scene.assessor, scene.bay, CARDS.opened())
    yield from form("import_cards", ASSESSORS, (), sent, INTO)
    yield from form("import_preview", OWN, (kept.pk,), {"store": ""})
    yield post("api-cards-import-file", INTO, **sent)
    yield post("api-cards-import-file", INTO, dry_run=True, **sent)


def _approval(scene):
    approved = scene.approved
    redrafted = scene.save(scene.card(approved=True), row(severity=5))
    submitted = workflow.move(scene.root, scene.card(), None, Action.SUBMIT)
    steps = [("submit", ASSESS, redrafted), ("discard", ASSESS, redrafted), ("withdraw", ASSESS, submitted)]
    for step, expected, card in [*steps, ("return", APPROVE, submitted), ("approve", APPROVE, submitted)]:
        yield post("card_move", expected, card.pk, step, version=card.version, comment="Why")
        yield post(f"api-cards-{step}", expected, card.pk, version=card.version, comment="Why")
    yield post("cards_move", anywhere(Role.APPROVER), "approve", card=f"{submitted.pk}:{submitted.version}")
    yield from form("card_review", ASSESS, (approved.pk,), {"version": approved.version})
    yield post("api-cards-review", ASSESS, approved.pk, version=approved.version)
    yield from form("card_acknowledge", ASSESS, (approved.pk,), {"names": "A worker", "on": clock.today()})
    yield Route("api-cards-acknowledge", "post", ASSESS, (approved.pk,), {"name": "A worker"})


def _measures(scene):
    measure = scene.measure(scene.hazard, title=f"{SECRET} guard", done=True)
    evidence = measures.attach(scene.root, measure, File(SECRET, f"{SECRET}.txt").opened())
    new = {"unit": scene.bay.pk, "title": "New", "kind": "ppe", "due_on": "2030-01-01", "status": "planned"}
    pk, hazard = measure.pk, scene.hazard.pk
    yield get("measure", READ, pk)
    yield get("hazard_search", SIGNED_IN, find="noise", hazards=hazard)
    yield get("measure_add", ASSESSORS, hazard=hazard)
    yield post("measure_add", INTO, hazards=[hazard], **new)
    yield from form("measure_edit", ASSESS, (pk,), new | {"seen_version": 1})
    yield from form("measure_complete", ASSESS, (pk,), {"done_on": clock.today(), "seen_version": 1})
    yield from form("measure_attach", ASSESS, (pk,), {"file": File("An act")})
    yield from (get(name, READ, pk, evidence.pk) for name in ("evidence", "api-measures-download"))
    yield from (post(name, ASSESS, hazard) for name in ("confirm_forecast", "api-hazards-confirm-forecast"))
    yield from records("measures", measure, new, {"notes": "Changed"})
    yield post("api-measures-evidence", ASSESS, pk, file=File("An act"))


def _injuries(scene):
    injury = scene.injury(scene.hazard, description=SECRET)
    new = {"workplace": scene.turner.pk, "on": "2020-01-01", "severity": "light", "days_lost": 1}
    sent = {"file": File(f"Date,Workplace,Severity\n2020-01-01,{scene.turner},Severe"), "unit": scene.bay.pk}
    yield get("injury", READ, injury.pk)
    yield get("injury_hazards", SIGNED_IN, workplace=scene.turner.pk)
    yield get("injury_add", ASSESSORS, workplace=scene.turner.pk)
    yield post("injury_add", INTO, **new)
    yield from form("injury_edit", ASSESS, (injury.pk,), new | {"seen_version": 1})
    yield from form("injury_import", ASSESSORS, (), sent, INTO)
    yield from records("injuries", injury, new, {"days_lost": 2}, archive=APPROVE)
    yield post("api-injuries-import-file", INTO, **sent)


def _reference(scene):
    plant = scene.plant.pk
    method = methods.by_key(scene.plant, "matrix").method
    definition = {"definition": preset("matrix").model_dump(mode="json")}
    own_root = CHIEF | {"outsider": OK}
    # The organisation's root is not among the units that these users may pick.
    root_in_body = CHIEF | dict.fromkeys([*STAFF, "neighbour", "outsider"], 400)
    yield from (get(name, SHARED, method.pk) for name in ("method", "api-methods-versions"))
    yield from (get(name, SHARED, organisation=plant) for name in ("methods", "catalogue"))
    yield from form("method_add", own_root, (), {"name": "Ours", "rows": 3, "columns": 3})
    yield from form("method_edit", CHIEF, (method.pk,), {"reshape": "likelihood"})
    yield from records(
        "methods", method, definition | {"organisation": plant}, definition, CHIEF, SHARED, root_in_body
    )

    item = record_services.create(scene.root, CatalogueItem, {"organisation": scene.plant, "hazard": "Ours"})
    new = {"organisation": plant, "hazard": "New"}
    sent = {"file": File("Code,Hazard\n1,Ice"), "unit": plant}
    yield from form("catalogue_add", ASSESSORS, (), new, root_in_body | {"reader": 403})
    yield from form("catalogue_edit", CHIEF, (item.pk,), new | {"seen_version": 1})
    yield from form("catalogue_import", ASSESSORS, (), sent, root_in_body | {"reader": 403})
    yield from records("catalogue", item, new, {"code": "1"}, CHIEF, SHARED, root_in_body)
    yield post("api-catalogue-import-file", root_in_body, **sent)
    yield post(
        "api-catalogue-import-file",
        CHIEF | {"neighbour": 400, "outsider": 400},
        **sent | {"unit": scene.bay.pk},
    )
