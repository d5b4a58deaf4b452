from typing import Any

from django.db import migrations

from core.text import packed


def pack(apps: Any, editor: Any) -> None:
    rows, last = apps.get_model("hazards", "Entry").objects.order_by("pk"), 0
    while some := list(rows.filter(pk__gt=last).values_list("search", "pk")[:10_000]):
        with editor.connection.cursor() as cursor:
            texts = [(packed(text), pk) for text, pk in some]
            cursor.executemany("UPDATE hazards_entry SET search = %s WHERE id = %s", texts)
        last = some[-1][1]


class Migration(migrations.Migration):
    dependencies = [
        ("hazards", "0004_entry_numbers"),
    ]

    operations = [migrations.RunPython(pack)]
