import django.utils.timezone
from django.db import migrations, models

import apps.common.forms


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Decision",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("sample", models.CharField(max_length=200)),
                ("searched", models.CharField(db_index=True, max_length=200)),
                ("product", models.CharField(blank=True, max_length=200)),
                ("quantity", models.CharField(max_length=200)),
                ("site", models.CharField(blank=True, max_length=200)),
                ("date", models.DateField()),
                ("result", models.CharField(max_length=200)),
                (
                    "verdict",
                    models.CharField(
                        choices=[
                            ("pass", "conforms"),
                            ("conditional_pass", "conditionally conforms"),
                            ("conditional_fail", "conditionally does not conform"),
                            ("fail", "does not conform"),
                            ("undecided", "undecided"),
                            ("incomplete", "incomplete"),
                        ],
                        max_length=20,
                    ),
                ),
            ],
            options={
                "ordering": ["-date", "-id"],
            },
        ),
        migrations.CreateModel(
            name="DecisionRule",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "name",
                    models.CharField(
                        max_length=200, unique=True, validators=[apps.common.forms.printable], verbose_name="name"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Requirement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200)),
                ("grade", models.CharField(blank=True, max_length=200)),
                ("unit", models.CharField(blank=True, max_length=200)),
                ("lower", models.FloatField(null=True)),
                ("upper", models.FloatField(null=True)),
                ("lower_strict", models.BooleanField(default=False)),
                ("upper_strict", models.BooleanField(default=False)),
                ("wording", models.CharField(blank=True, max_length=200)),
                ("method", models.CharField(blank=True, max_length=200)),
                ("reproducibility", models.CharField(blank=True, max_length=200)),
                ("repeatability", models.CharField(blank=True, max_length=200)),
                ("note", models.TextField(blank=True)),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Specification",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "name",
                    models.CharField(max_length=80, validators=[apps.common.forms.printable], verbose_name="name"),
                ),
                (
                    "edition",
                    models.CharField(max_length=40, validators=[apps.common.forms.printable], verbose_name="edition"),
                ),
                (
                    "product",
                    models.CharField(max_length=200, validators=[apps.common.forms.printable], verbose_name="product"),
                ),
                (
                    "note",
                    models.TextField(
                        blank=True, max_length=2000, validators=[apps.common.forms.printable], verbose_name="note"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
            ],
            options={
                "ordering": ["name", "-edition", "-version"],
            },
        ),
        migrations.CreateModel(
            name="Term",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("field", models.CharField(max_length=10)),
                ("text", models.CharField(max_length=200)),
                ("searched", models.TextField()),
            ],
        ),
    ]
