from django.db import migrations, models

import hazards.models.cards


class Migration(migrations.Migration):
    dependencies = [
        ("hazards", "0005_packed_search"),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="entry",
            name="entry_numbers",
        ),
        migrations.AddField(
            model_name="revision",
            name="stamp",
            field=models.BigIntegerField(default=hazards.models.cards.new_stamp, editable=False),
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(
                condition=models.Q(("withdrawn_at__isnull", False)),
                fields=["withdrawn_at"],
                name="withdrawn_forecasts",
            ),
        ),
    ]
