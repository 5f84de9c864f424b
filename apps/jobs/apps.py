from django.apps import AppConfig


class JobsConfig(AppConfig):
    name = "apps.jobs"

    def ready(self) -> None:
        from apps.jobs.mail import SEND_MAIL
        from apps.jobs.tasks import register

        register(SEND_MAIL)
