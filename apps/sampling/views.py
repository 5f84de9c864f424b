from operator import attrgetter

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from apps.common.access import for_readers
from apps.common.lists import DayFilter, SearchFilters, list_page
from apps.sampling.models import Campaign
from apps.studies.models import with_revisions


class CampaignFilters(SearchFilters):
    searched = ("title", "analyte", "matrix", "protocol", "samplers")
    since = DayFilter("end", "gte", label=_("From"))
    until = DayFilter("start", "lte", label=_("To"))


@for_readers
def campaign_list(request: HttpRequest) -> HttpResponse:
    names = ("study", "analyte", "matrix", "protocol", "samplers", "start", "end", "targets", "title")
    columns = {name: attrgetter(name) for name in names}
    filters = CampaignFilters(request.GET, with_revisions(Campaign.objects.all(), "study__"))
    return list_page(request, "sampling/list.html", filters, export="campaigns", columns=columns)
