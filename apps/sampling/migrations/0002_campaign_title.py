from typing import Any

from django.db import migrations, models


def copy_titles(apps: Any, schema_editor: Any) -> None:
    latest = apps.get_model("studies", "Study").objects.filter(pk=models.OuterRef("study")).values("latest__title")
    apps.get_model("sampling", "Campaign").objects.update(title=models.Subquery(latest))


class Migration(migrations.Migration):
    dependencies = [("sampling", "0001_initial")]

    operations = [
        migrations.AddField(model_name="campaign", name="title", field=models.CharField(default="", max_length=200)),
        migrations.RunPython(copy_titles, migrations.RunPython.noop),
    ]
