from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class StudiesConfig(AppConfig):
    name = "apps.studies"

    def ready(self) -> None:
        from apps.jobs.tasks import register
        from apps.studies.drafting import EVALUATE

        register(EVALUATE)
        autodiscover_modules("kinds")
