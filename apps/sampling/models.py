from django.db import models

from apps.studies.models import Revision, Study


class Campaign(models.Model):
    """What a sampling study's latest revision says of its campaign, so that campaigns can be searched and listed."""

    study = models.OneToOneField(Study, models.PROTECT, primary_key=True, related_name="+")
    title = models.CharField(max_length=200, default="")
    analyte = models.CharField(max_length=200, blank=True)
    matrix = models.CharField(max_length=200, blank=True)
    protocol = models.TextField(blank=True)
    samplers = models.CharField(max_length=200, blank=True)
    start = models.DateField(null=True)
    end = models.DateField(null=True)
    targets = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ["-study_id"]
        constraints = [
            models.CheckConstraint(condition=models.Q(end__gte=models.F("start")), name="campaign_dates_in_order")
        ]

    def __str__(self) -> str:
        return str(self.study)

    @classmethod
    def follow(cls, draft: Revision) -> None:
        if draft.document is None:
            cls.objects.update_or_create(study=draft.study, defaults={"title": draft.title})
        else:
            stated = {key: value for key, value in draft.document.get("campaign", {}).items() if value}
            cls(study=draft.study, title=draft.title, targets=len(draft.document["targets"]), **stated).save()
