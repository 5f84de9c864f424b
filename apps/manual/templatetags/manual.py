from django import template
from django.urls import reverse

from apps.studies.kinds import StudyKind

register = template.Library()

# By the start of the address. Any other page leads to the guide of the user's role.
TOPICS = {
    "/methods/": "records#methods",
    "/equipment/": "records#equipment-and-certificates",
    "/studies/out-of-date/": "records#links",
    "/campaigns/": "sampling",
    "/rounds/": "pt_round",
    "/decisions/": "conformity",
    "/reports/": "auditor#the-uncertainty-report",
    "/proof/": "auditor#checking",
    "/audit/": "auditor#checking",
    "/tokens/": "api",
    "/accounts/": "manager#accounts",
}


@register.simple_tag(takes_context=True)
def help_address(context: template.Context) -> str:
    """A study's page and its editor lead to the page of its kind."""
    request, revision = context["request"], context.get("revision")
    kind = revision.study.editor if revision else context.get("kind")
    topic = next((topic for start, topic in TOPICS.items() if request.path.startswith(start)), None)
    topic = topic or (kind.name if isinstance(kind, StudyKind) else getattr(request.user, "role", "auditor"))
    name, mark, anchor = topic.partition("#")
    return reverse("manual", args=[name]) + mark + anchor
