from django.apps import AppConfig


class CertificatesConfig(AppConfig):
    name = "apps.certificates"

    def ready(self) -> None:
        from apps.certificates.reminders import remind_of_expiry
        from apps.jobs.tasks import HOURLY

        HOURLY.append(remind_of_expiry)
