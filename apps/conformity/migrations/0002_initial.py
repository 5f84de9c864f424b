import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("conformity", "0001_initial"),
        ("studies", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="decision",
            name="revision",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="studies.revision"
            ),
        ),
        migrations.AddField(
            model_name="decisionrule",
            name="basis",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT, related_name="rule", to="studies.basis"
            ),
        ),
        migrations.AddField(
            model_name="specification",
            name="basis",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT, related_name="specification", to="studies.basis"
            ),
        ),
        migrations.AddField(
            model_name="specification",
            name="confirmed_by",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="requirement",
            name="specification",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="requirements", to="conformity.specification"
            ),
        ),
        migrations.AddConstraint(
            model_name="term",
            constraint=models.UniqueConstraint(fields=("field", "text"), name="one_term"),
        ),
        migrations.AddIndex(
            model_name="decision",
            index=models.Index(fields=["-date", "-id"], name="conformity__date_43038c_idx"),
        ),
        migrations.AddIndex(
            model_name="decision",
            index=models.Index(fields=["product", "-date", "-id"], name="conformity__product_4c33f2_idx"),
        ),
        migrations.AddIndex(
            model_name="decision",
            index=models.Index(fields=["quantity", "-date", "-id"], name="conformity__quantit_6842bf_idx"),
        ),
        migrations.AddIndex(
            model_name="decision",
            index=models.Index(fields=["site", "-date", "-id"], name="conformity__site_9d74ba_idx"),
        ),
        migrations.AddIndex(
            model_name="decision",
            index=models.Index(fields=["verdict", "-date", "-id"], name="conformity__verdict_6224ed_idx"),
        ),
        migrations.AddConstraint(
            model_name="specification",
            constraint=models.UniqueConstraint(fields=("name", "edition", "version"), name="one_version_of_a_number"),
        ),
        migrations.AddConstraint(
            model_name="requirement",
            constraint=models.UniqueConstraint(
                fields=("specification", "name", "grade", "method"), name="one_requirement"
            ),
        ),
        migrations.AddConstraint(
            model_name="requirement",
            constraint=models.CheckConstraint(
                condition=models.Q(("lower__lt", models.F("upper"))), name="limits_in_order"
            ),
        ),
    ]
