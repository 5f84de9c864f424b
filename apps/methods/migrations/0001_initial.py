import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import apps.common.forms


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Method",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "code",
                    models.CharField(
                        max_length=40, unique=True, validators=[apps.common.forms.printable], verbose_name="code"
                    ),
                ),
                (
                    "title",
                    models.CharField(max_length=200, validators=[apps.common.forms.printable], verbose_name="title"),
                ),
                (
                    "standard",
                    models.CharField(
                        blank=True, max_length=200, validators=[apps.common.forms.printable], verbose_name="standard"
                    ),
                ),
                (
                    "measurand",
                    models.CharField(
                        max_length=200, validators=[apps.common.forms.printable], verbose_name="measurand"
                    ),
                ),
                (
                    "matrix",
                    models.CharField(
                        blank=True, max_length=200, validators=[apps.common.forms.printable], verbose_name="matrix"
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        blank=True, max_length=200, validators=[apps.common.forms.printable], verbose_name="unit"
                    ),
                ),
                ("lowest", models.FloatField(blank=True, null=True)),
                ("highest", models.FloatField(blank=True, null=True)),
                ("target", models.CharField(blank=True, max_length=200)),
                (
                    "review_months",
                    models.PositiveSmallIntegerField(
                        default=12,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(120),
                        ],
                        verbose_name="months between reviews",
                    ),
                ),
                ("is_retired", models.BooleanField(default=False, verbose_name="no longer in the scope")),
                ("review_on", models.DateField(db_index=True, null=True)),
            ],
            options={
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="Declaration",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("part", models.CharField(max_length=100)),
                ("reason", models.TextField()),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
    ]
