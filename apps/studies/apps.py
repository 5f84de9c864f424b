from django.apps import AppConfig


class StudiesConfig(AppConfig):
    name = "apps.studies"

    def ready(self) -> None:
        from apps.jobs.tasks import register
        from apps.studies.drafting import EVALUATE

        register(EVALUATE)
