from django.conf import settings
from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from apps.accounts.models import Laboratory
from labunc import __version__


def installation(request: HttpRequest) -> dict[str, object]:
    return {
        "laboratory": SimpleLazyObject(Laboratory.get),
        "version": __version__,
        "is_demo": settings.IS_DEMO,
        "sends_mail": settings.SENDS_MAIL,
    }
