import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import apps.common.forms


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("methods", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Scheme",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "provider",
                    models.CharField(max_length=200, validators=[apps.common.forms.printable], verbose_name="provider"),
                ),
                (
                    "name",
                    models.CharField(max_length=200, validators=[apps.common.forms.printable], verbose_name="scheme"),
                ),
            ],
            options={
                "ordering": ["provider", "name"],
                "constraints": [models.UniqueConstraint(fields=("provider", "name"), name="one_scheme")],
            },
        ),
        migrations.CreateModel(
            name="Round",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "name",
                    models.CharField(max_length=60, validators=[apps.common.forms.printable], verbose_name="round"),
                ),
                ("date", models.DateField(db_index=True)),
                (
                    "unit",
                    models.CharField(
                        blank=True,
                        help_text="If not the method's.",
                        max_length=200,
                        validators=[apps.common.forms.printable],
                        verbose_name="unit",
                    ),
                ),
                ("assigned", models.FloatField(blank=True, null=True)),
                (
                    "u_assigned",
                    models.FloatField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(0)]),
                ),
                (
                    "sigma_pt",
                    models.FloatField(
                        blank=True, null=True, validators=[django.core.validators.MinValueValidator(1e-50)]
                    ),
                ),
                (
                    "s_R",
                    models.FloatField(
                        blank=True, null=True, validators=[django.core.validators.MinValueValidator(1e-50)]
                    ),
                ),
                (
                    "participants",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(2)],
                        verbose_name="participants",
                    ),
                ),
                ("result", models.FloatField(blank=True, null=True)),
                (
                    "U",
                    models.FloatField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(0)]),
                ),
                (
                    "k",
                    models.FloatField(
                        blank=True, null=True, validators=[django.core.validators.MinValueValidator(0.5)]
                    ),
                ),
                (
                    "action",
                    models.TextField(
                        blank=True,
                        max_length=5000,
                        validators=[apps.common.forms.printable],
                        verbose_name="corrective action",
                    ),
                ),
                (
                    "method",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rounds",
                        to="methods.method",
                        verbose_name="method",
                    ),
                ),
                (
                    "scheme",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="rounds", to="proficiency.scheme"
                    ),
                ),
            ],
            options={
                "verbose_name": "PT round",
                "ordering": ["-date", "-id"],
                "constraints": [models.UniqueConstraint(fields=("scheme", "name", "method"), name="one_round")],
            },
        ),
    ]
