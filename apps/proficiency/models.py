from typing import Any

from django.core.validators import MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.common.forms import printable
from apps.common.guards import NEVER_DELETED
from apps.methods.models import Method
from labunc.metrology.pt_round.evaluation import score, signal_of
from labunc.metrology.pt_round.result import AssignedValue, Scores
from labunc.metrology.pt_round.study import Claim
from labunc.presentation.pt_round import score_cells
from labunc.presentation.sections import Cell

# What a top-down study can take from a round.
LINKED_FIGURES = ("unit", "assigned", "u_assigned", "s_R", "participants", "result")


class Scheme(models.Model):
    provider = models.CharField(_("provider"), max_length=200, validators=[printable])
    name = models.CharField(_("scheme"), max_length=200, validators=[printable])

    guards = (NEVER_DELETED,)

    class Meta:
        ordering = ["provider", "name"]
        constraints = [models.UniqueConstraint(fields=["provider", "name"], name="one_scheme")]

    def __str__(self) -> str:
        return f"{self.provider}, {self.name}"


class Round(models.Model):
    """The laboratory's part in one round, for one method."""

    scheme = models.ForeignKey(Scheme, models.PROTECT, related_name="rounds")
    name = models.CharField(_("round"), max_length=60, validators=[printable])
    date = models.DateField(db_index=True)
    method = models.ForeignKey(Method, models.PROTECT, verbose_name=_("method"), related_name="rounds")
    unit = models.CharField(
        _("unit"), max_length=200, blank=True, validators=[printable], help_text=_("If not the method's.")
    )
    assigned = models.FloatField(null=True, blank=True)
    u_assigned = models.FloatField(null=True, blank=True, validators=[MinValueValidator(0)])
    sigma_pt = models.FloatField(null=True, blank=True, validators=[MinValueValidator(1e-50)])
    s_R = models.FloatField(null=True, blank=True, validators=[MinValueValidator(1e-50)])
    participants = models.PositiveIntegerField(
        _("participants"), null=True, blank=True, validators=[MinValueValidator(2)]
    )
    result = models.FloatField(null=True, blank=True)
    U = models.FloatField(null=True, blank=True, validators=[MinValueValidator(0)])
    k = models.FloatField(null=True, blank=True, validators=[MinValueValidator(0.5)])
    action = models.TextField(_("corrective action"), max_length=5000, blank=True, validators=[printable])

    guards = (NEVER_DELETED,)

    class Meta:
        ordering = ["-date", "-id"]
        verbose_name = _("PT round")
        constraints = [models.UniqueConstraint(fields=["scheme", "name", "method"], name="one_round")]

    def __str__(self) -> str:
        return f"{self.scheme}, round {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("round", args=[self.pk])

    @property
    def family(self) -> str:
        return f"round:{self.pk}"

    def figures(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in LINKED_FIGURES}

    @property
    def scores(self) -> Scores:
        if self.result is None or self.assigned is None:
            return Scores(name=self.name)
        assigned = AssignedValue(value=self.assigned, u=self.u_assigned or 0.0, U=2 * (self.u_assigned or 0.0))
        return score(self.name, self.result, Claim(U=self.U, k=self.k), assigned, self.sigma_pt)

    @property
    def score_cells(self) -> list[Cell]:
        return score_cells(self.scores)

    @property
    def understates_uncertainty(self) -> bool:
        return signal_of(self.scores.zeta or 0) != "satisfactory"

    @property
    def needs_action(self) -> bool:
        return not self.action and (self.understates_uncertainty or self.scores.signal in ("warning", "action"))
