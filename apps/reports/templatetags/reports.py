from typing import Any

from django import template

from apps.jobs import queue
from apps.reports.models import Report
from apps.studies.models import Revision
from apps.studies.review import REPORT_TASK, report_subject

register = template.Library()


@register.inclusion_tag("reports/panel.html", takes_context=True)
def report_panel(context: template.Context, revision: Revision) -> dict[str, Any]:
    job = queue.latest(REPORT_TASK, report_subject(revision))
    return {"revision": revision, "report": Report.of(revision), "job": job, "user": context["user"]}
