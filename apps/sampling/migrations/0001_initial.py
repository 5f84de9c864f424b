import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("studies", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Campaign",
            fields=[
                (
                    "study",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="studies.study",
                    ),
                ),
                ("analyte", models.CharField(blank=True, max_length=200)),
                ("matrix", models.CharField(blank=True, max_length=200)),
                ("protocol", models.TextField(blank=True)),
                ("samplers", models.CharField(blank=True, max_length=200)),
                ("start", models.DateField(null=True)),
                ("end", models.DateField(null=True)),
                ("targets", models.PositiveIntegerField(default=0)),
            ],
            options={
                "ordering": ["-study_id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("end__gte", models.F("start"))), name="campaign_dates_in_order"
                    )
                ],
            },
        ),
    ]
