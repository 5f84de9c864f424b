from django.apps import AppConfig


class ConformityConfig(AppConfig):
    name = "apps.conformity"

    def ready(self) -> None:
        from apps.conformity.kinds import ASSESSMENT, CONFORMITY
        from apps.conformity.risk import RISK
        from apps.studies.kinds import register

        for kind in (ASSESSMENT, CONFORMITY, RISK):
            register(kind)
