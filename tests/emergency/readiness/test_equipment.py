from datetime import date, datetime

import pytest
from django.urls import reverse
from django.utils import translation

from core import clock
from core.models import Event, RecordFile
from emergency.readiness import equipment
from emergency.readiness.importing import import_equipment
from emergency.readiness.models import Equipment, Inspection
from tests.emergency import make
from tests.emergency.readiness.support import inspected, item, on
from tests.helpers import csv, report, text_of, upload


def test_the_latest_inspection_that_stands_decides(world):
    user = world.assessor
    siren = item(user, unit=world.shop)
    assert (siren.standing, siren.is_ready) == ("unchecked", False)
    with on("2027-09-10"):
        assert inspected(user, siren, "2027-08-31").next_on == date(2028, 2, 29)
        assert inspected(user, siren, "2027-05-01", passed=False).standing == "ready"
        failed = inspected(user, siren, "2027-09-05", passed=False)
        assert (failed.standing, failed.next_on, failed.status.tone) == ("failed", None, "bad")
        assert inspected(user, siren, "2027-09-05").next_on == date(2028, 3, 5)
        for mistaken in siren.inspections.filter(on="2027-09-05"):
            siren = equipment.withdraw(user, mistaken, "Wrong item")
        assert siren.next_on == date(2028, 2, 29)
        siren = equipment.update(user, siren, {"interval": 20, "interval_unit": "days"}, siren.version)
        assert (siren.next_on, siren.standing) == (date(2027, 9, 20), "ready")
        assert not Equipment.objects.due()
    with on("2027-09-15"):
        assert (siren.standing, Equipment.objects.due().count()) == ("due", 1)


@pytest.mark.parametrize(
    ("zone", "last_instant"),
    [("Asia/Kamchatka", "2028-02-29T11:59:59Z"), ("America/Los_Angeles", "2028-03-01T07:59:59Z")],
)
def test_a_date_lasts_until_local_midnight(world, settings, zone, last_instant):
    settings.TIME_ZONE = zone
    with on("2027-09-10"):
        siren = inspected(world.root, item(world.root, unit=world.shop), "2027-08-31")
    last = datetime.fromisoformat(last_instant)
    for moment, ready in ((last, True), (last.replace(hour=last.hour + 1, minute=0, second=0), False)):
        with clock.set_to(moment):
            assert (siren.is_ready, Equipment.objects.not_ready().exists()) == (ready, not ready)
            calendar = world.api(world.reader).get("/api/v1/calendar/").text
            assert "DTSTART;VALUE=DATE:20280229\r\nDTEND;VALUE=DATE:20280301" in calendar
            assert ("Overdue" in calendar) is not ready


def test_many_items_are_inspected_at_once_or_not_at_all(world):
    ids = [item(world.root, unit=unit).pk for unit in (world.shop, world.bay, world.store)]
    client, url = world.client(world.assessor), "/emergency/equipment/inspect/"
    typed = {"on": clock.today(), "passed": "True", "notes": "No. 7"}
    for bad in ({"items": ids}, {"items": ids[:2], "on": "2999-01-01"}, {}):
        assert client.post(url, typed | bad).status_code == 400
    api = world.api(world.assessor)
    silent = api.post(f"/api/v1/equipment/{ids[0]}/inspections/", {"on": clock.today()}, format="multipart")
    assert (silent.status_code, Inspection.objects.count()) == (400, 0)
    assert client.post(url, typed | {"items": ids[:2], "file": upload("act")}).status_code == 302
    assert [one.is_ready for one in Equipment.objects.order_by("pk")] == [True, True, False]
    assert len({file.file.name for file in RecordFile.objects.all()}) == 1
    file = Inspection.objects.get(equipment=ids[1]).file_id
    assert b"".join(api.get(f"/api/v1/equipment/{ids[1]}/files/{file}/")) == b"act"


def test_another_units_emergency_is_neither_shown_nor_lost(world):
    own, other = make.emergency(world.root, world.shop), make.emergency(world.root, world.store, "Zebra")
    pump, api = item(world.chief, own, other), world.api(world.assessor)
    changed = api.patch(f"/api/v1/equipment/{pump.pk}/", {"version": 1, "emergencies": []})
    assert (changed.data["emergencies"], list(pump.emergencies.all())) == ([], [other])
    client, url = world.client(world.assessor), pump.get_absolute_url()
    seen = [client.get(page).text for page in (url, f"{url}edit/", "/emergency/equipment/")]
    seen += [text_of(report(client, "/emergency/equipment/report/"))]
    assert "Zebra" not in str([seen, list(Event.objects.of(pump).values())])


def test_a_list_imports_and_its_export_imports_back_unchanged(world):
    fire = make.emergency(world.root, world.shop, "Пожар; взрыв")
    spill = make.emergency(world.root, world.bay, "Разлив")
    head = "№ п/п;Наименование средства;Инв. №;Цех;Место установки;Периодичность ТО;"
    head += "Дата последней проверки;Техническое состояние;Аварийная ситуация"
    rows = [
        '1;Пожарная сигнализация;004512;Shop;Щит;1 раз в квартал;30.11.2025;исправна;"пожар; взрыв; Разлив"',
        "2;Огнетушитель ОП-5;б/н;Bay;Вход;ежегодно;29.02.2024;не годен;Разлив",
        "3;Огнетушитель ОП-5;б/н;;Вход;ежегодно;;;",
        "4;Задвижка;1;;;10 дней;01.12.2025;;",
    ]

    def load(content, name="list.csv"):
        made = import_equipment(world.assessor, world.shop, content, name)
        return (
            made.added,
            made.changed,
            made.unchanged,
            [(p.row, p.column) for p in made.errors + made.warnings],
        )

    bad = ["5;Сирена;;;;6;;;", "6;Сирена;;Store;;6 мес.;;;", "7;Сирена;;Bay;;6 мес.;;брак;Потоп"]
    assert load(csv(head, *rows, *bad)) == (0, 0, 0, [(6, "F"), (7, "D"), (8, "H"), (8, "I")])
    assert load(csv(head, *rows)) == (4, 0, 0, [(5, "G")])
    assert [
        (one.kind, one.number, one.next_on, one.last_passed) for one in Equipment.objects.order_by("pk")
    ] == [
        ("alarm", "004512", date(2026, 2, 28), True),
        ("fire", "", None, False),
        ("fire", "", None, None),
        ("valve", "1", date(2025, 12, 11), True),
    ]
    assert set(Equipment.objects.get(number="004512").emergencies.all()) == {fire, spill}
    assert (Inspection.objects.count(), Equipment.objects.matching("огнетушитель").count()) == (3, 2)
    history = reverse("history", args=["emergency.equipment", Equipment.objects.earliest("pk").pk])
    assert "Разлив" in world.client(world.reader).get(history).text
    for kind in Equipment.Kind.values:
        item(world.root, unit=world.shop, kind=kind, name="Fire pump", place=kind)
    for language in ("ru", "en"):
        world.assessor.language = language
        world.assessor.save()
        exported = report(world.client(world.assessor), "/emergency/equipment/report/")
        with translation.override("en"):
            assert load(exported, "list.xlsx") == (0, 0, 14, [])
    moved = csv(
        "Equipment,Asset no.,Location,Interval (months),Last tested,Result",
        "Alarm,004512,Gate,6,2025-12-01,OK",
    )
    assert load(moved) == (0, 1, 0, [])
    assert Equipment.objects.get(place="Gate").next_on == date(2026, 6, 1)


def test_the_import_page_says_that_rows_were_left_out_and_lists_them_in_order(world):
    file = upload("Наименование;Периодичность проверки", "Сирена;6 мес.", "Гидрант;иногда", ";6 мес.")
    sent = {"file": file, "unit": world.shop.pk, "skip_bad": "on"}
    page = world.client(world.assessor).post(reverse("equipment_import"), sent).text
    assert "Rows added: 1." in page and "were left out" in page
    assert page.index("<td>3</td>") < page.index("<td>4</td>")
    sent["file"] = upload("Наименование;Периодичность проверки", "Гидрант;иногда")
    page = world.client(world.assessor).post(reverse("equipment_import"), sent).text
    assert "Nothing was imported." in page and "choose to skip" not in page
