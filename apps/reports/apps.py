from django.apps import AppConfig


class ReportsConfig(AppConfig):
    name = "apps.reports"

    def ready(self) -> None:
        from apps.jobs.tasks import register
        from apps.reports.making import MAKE_REPORT

        register(MAKE_REPORT)
