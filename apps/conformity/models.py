from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import User
from apps.common.fields import size_of
from apps.common.forms import printable
from apps.common.guards import NEVER_DELETED, PERMANENT, Guard
from apps.studies.models import Basis, Revision
from labunc.metrology.conformity.result import WORDS
from labunc.metrology.conformity.study import Rule
from labunc.presentation.conformity.wording import rule_risk


class Specification(models.Model):
    """One version. A change makes another, and decisions keep the one that they used."""

    name = models.CharField(_("name"), max_length=80, validators=[printable])
    edition = models.CharField(_("edition"), max_length=40, validators=[printable])
    product = models.CharField(_("product"), max_length=200, validators=[printable])
    note = models.TextField(_("note"), max_length=2000, blank=True, validators=[printable])
    version = models.PositiveIntegerField(default=1)
    basis = models.OneToOneField(Basis, models.PROTECT, related_name="specification")
    created_at = models.DateTimeField(default=timezone.now)
    confirmed_by = models.ForeignKey(
        User, models.PROTECT, null=True, related_name="+"
    )  # whoever made it, unless it was shipped

    guards = (
        NEVER_DELETED,
        Guard("UPDATE", "make a new version", columns=("name", "edition", "product", "note", "version", "basis_id")),
    )

    class Meta:
        ordering = ["name", "-edition", "-version"]
        constraints = [models.UniqueConstraint(fields=["name", "edition", "version"], name="one_version_of_a_number")]

    def __str__(self) -> str:
        return f"{self.name}:{self.edition}"

    def get_absolute_url(self) -> str:
        return reverse("specification", args=[self.pk])

    @classmethod
    def latest_versions(cls) -> models.QuerySet["Specification"]:
        """Without a join, in which SQLite would read every record that studies can rest on."""
        return cls.objects.exclude(models.Exists(Basis.objects.filter(pk=models.OuterRef("basis"), ended="superseded")))

    def grades(self) -> list[str]:
        return sorted({row.grade for row in self.requirements.all()} - {""})


class Requirement(models.Model):
    """What one property must be, in one class, by one test method. R and r are sizes."""

    specification = models.ForeignKey(Specification, models.PROTECT, related_name="requirements")
    name = models.CharField(max_length=200)
    grade = models.CharField(max_length=200, blank=True)
    unit = models.CharField(max_length=200, blank=True)
    lower = models.FloatField(null=True)
    upper = models.FloatField(null=True)
    lower_strict = models.BooleanField(default=False)
    upper_strict = models.BooleanField(default=False)
    wording = models.CharField(max_length=200, blank=True)  # of a qualitative one
    method = models.CharField(max_length=200, blank=True)
    reproducibility = models.CharField(max_length=200, blank=True)
    repeatability = models.CharField(max_length=200, blank=True)
    note = models.TextField(blank=True)

    guards = PERMANENT

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["specification", "name", "grade", "method"], name="one_requirement"),
            models.CheckConstraint(condition=models.Q(lower__lt=models.F("upper")), name="limits_in_order"),
        ]

    def __str__(self) -> str:
        return ", ".join(filter(None, [self.name, self.grade and f"class {self.grade}", self.method]))

    @property
    def part(self) -> str:
        """The same in every version that has it."""
        return f"{self.name}|{self.grade}|{self.method}"

    def criteria(self) -> dict[str, Any]:
        """As a study's keys."""
        sizes = [size_of(text.strip()) for text in self.reproducibility.split(";") if text.strip()]
        precision = dict(zip(("R",) if len(sizes) == 1 else ("R_lower", "R_upper"), sizes, strict=False))
        precision |= {"r": size_of(self.repeatability)} if self.repeatability and sizes else {}
        keys = {
            "unit": self.unit,
            "lower_strict": self.lower_strict,
            "upper_strict": self.upper_strict,
            "precision": precision,
        }
        limits = {side: limit for side, limit in (("lower", self.lower), ("upper", self.upper)) if limit is not None}
        return (
            {"requirement": self.wording}
            if self.wording
            else {**limits, **{key: value for key, value in keys.items() if value}}
        )


class DecisionRule(models.Model):
    name = models.CharField(_("name"), max_length=200, unique=True, validators=[printable])
    basis = models.OneToOneField(Basis, models.PROTECT, related_name="rule")  # whose content is the rule's keys

    guards = PERMANENT

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    @property
    def explanation(self) -> str:
        return rule_risk(Rule.model_validate(self.basis.content))


class Decision(models.Model):
    """One line of the log: a verdict on one property of one sample, in a revision that was approved."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="+")
    sample = models.CharField(max_length=200)
    searched = models.CharField(max_length=200, db_index=True)  # the sample, in lower case
    product = models.CharField(max_length=200, blank=True)
    quantity = models.CharField(max_length=200)
    site = models.CharField(max_length=200, blank=True)
    date = models.DateField()  # of the sample, or else of the approval
    result = models.CharField(max_length=200)
    verdict = models.CharField(max_length=20, choices=list(WORDS.items()))

    guards = PERMANENT

    class Meta:
        ordering = ["-date", "-id"]
        indexes = [
            models.Index(fields=[*filtered, "-date", "-id"])
            for filtered in ([], ["product"], ["quantity"], ["site"], ["verdict"])
        ]

    def __str__(self) -> str:
        return f"{self.sample}, {self.quantity}"

    @property
    def state(self) -> str:
        return {"pass": "good", "fail": "bad"}.get(self.verdict, "warning")


class Term(models.Model):
    """Each product, property and site in the log, once. Looking here first lets a filter use the log's indexes."""

    field = models.CharField(max_length=10)
    text = models.CharField(max_length=200)
    searched = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["field", "text"], name="one_term")]

    def __str__(self) -> str:
        return self.text
