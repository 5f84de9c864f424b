from datetime import date
from typing import Any

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


def fill_validity(apps: Any, schema_editor: Any) -> None:
    revisions, dependencies, validity = (
        apps.get_model("studies", name) for name in ("Revision", "Dependency", "Validity")
    )
    kinds = dict(revisions.objects.filter(state="approved").values_list("id", "study__kind"))
    until = dict.fromkeys(kinds, date.max)
    behind = dependencies.objects.filter(revision__state="approved")
    for revision, ended, expires_on in behind.values_list("revision", "basis__ended", "basis__expires_on"):
        until[revision] = min(until[revision], date.min if ended else expires_on or date.max)
    validity.objects.bulk_create(
        validity(revision_id=revision, until=until[revision], is_decision=kind in ("conformity", "assessment"))
        for revision, kind in kinds.items()
    )


class Migration(migrations.Migration):
    dependencies = [
        ("studies", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Validity",
            fields=[
                (
                    "revision",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="studies.revision",
                    ),
                ),
                ("until", models.DateField(db_index=True)),
                ("is_decision", models.BooleanField()),
            ],
        ),
        migrations.AddIndex(
            model_name="revision",
            index=models.Index(fields=["approved_at", "id"], name="studies_rev_approve_8e5f4b_idx"),
        ),
        migrations.AddIndex(
            model_name="validity",
            index=models.Index(
                condition=models.Q(("is_decision", False)), fields=["until"], name="validity_of_estimates"
            ),
        ),
        migrations.RunPython(fill_validity, migrations.RunPython.noop),
    ]
