import django.contrib.auth.validators
import django.db.models.deletion
import django.db.models.functions.text
from django.db import migrations, models

import apps.common.forms


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("files", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="User",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                ("last_login", models.DateTimeField(blank=True, null=True, verbose_name="last login")),
                (
                    "username",
                    models.CharField(
                        max_length=150,
                        unique=True,
                        validators=[django.contrib.auth.validators.UnicodeUsernameValidator()],
                        verbose_name="username",
                    ),
                ),
                (
                    "name",
                    models.CharField(
                        help_text="As reports print it.",
                        max_length=150,
                        validators=[apps.common.forms.printable],
                        verbose_name="full name",
                    ),
                ),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="email")),
                (
                    "role",
                    models.CharField(
                        choices=[("analyst", "Analyst"), ("manager", "QA manager"), ("auditor", "Auditor")],
                        default="analyst",
                        max_length=10,
                        verbose_name="role",
                    ),
                ),
                ("is_active", models.BooleanField(default=True, verbose_name="can sign in")),
                ("must_change_password", models.BooleanField(default=False)),
                ("totp_secret", models.CharField(blank=True, max_length=32)),
                ("totp_step", models.PositiveBigIntegerField(default=0)),
            ],
            options={
                "ordering": ["username"],
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.Lower("username"),
                        name="one_spelling_of_a_username",
                        violation_error_message="That username is taken.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Laboratory",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "name",
                    models.CharField(
                        max_length=200, validators=[apps.common.forms.printable], verbose_name="laboratory's name"
                    ),
                ),
                (
                    "address",
                    models.TextField(
                        blank=True, max_length=500, validators=[apps.common.forms.printable], verbose_name="address"
                    ),
                ),
                (
                    "allows_self_approval",
                    models.BooleanField(
                        default=False,
                        help_text="For a one-person laboratory. A report approved this way says so.",
                        verbose_name="a QA manager may approve their own work",
                    ),
                ),
                ("setup_token_hash", models.CharField(blank=True, max_length=64)),
                (
                    "logo",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="files.storedfile",
                    ),
                ),
            ],
            options={
                "constraints": [models.CheckConstraint(condition=models.Q(("id", 1)), name="one_laboratory")],
            },
        ),
    ]
