from django.db import migrations, models

import apps.common.forms


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Certificate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "issuer",
                    models.CharField(
                        max_length=200, validators=[apps.common.forms.printable], verbose_name="issued by"
                    ),
                ),
                (
                    "number",
                    models.CharField(
                        max_length=100, validators=[apps.common.forms.printable], verbose_name="certificate number"
                    ),
                ),
                ("issued_on", models.DateField()),
                ("expires_on", models.DateField()),
                (
                    "traceability",
                    models.TextField(
                        blank=True,
                        max_length=2000,
                        validators=[apps.common.forms.printable],
                        verbose_name="traceable to",
                    ),
                ),
            ],
            options={
                "ordering": ["-issued_on", "-id"],
            },
        ),
        migrations.CreateModel(
            name="Equipment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "code",
                    models.CharField(
                        max_length=40, unique=True, validators=[apps.common.forms.printable], verbose_name="code"
                    ),
                ),
                (
                    "name",
                    models.CharField(max_length=200, validators=[apps.common.forms.printable], verbose_name="name"),
                ),
                (
                    "sort",
                    models.CharField(
                        choices=[("instrument", "Instrument"), ("material", "Reference material")],
                        default="instrument",
                        max_length=10,
                        verbose_name="sort",
                    ),
                ),
                (
                    "maker",
                    models.CharField(
                        blank=True,
                        max_length=200,
                        validators=[apps.common.forms.printable],
                        verbose_name="maker and model",
                    ),
                ),
                (
                    "serial",
                    models.CharField(
                        blank=True,
                        max_length=200,
                        validators=[apps.common.forms.printable],
                        verbose_name="serial or lot number",
                    ),
                ),
                (
                    "location",
                    models.CharField(
                        blank=True, max_length=200, validators=[apps.common.forms.printable], verbose_name="location"
                    ),
                ),
                ("is_retired", models.BooleanField(default=False, verbose_name="no longer in use")),
            ],
            options={
                "verbose_name": "item",
                "ordering": ["code"],
            },
        ),
    ]
