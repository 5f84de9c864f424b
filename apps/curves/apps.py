from django.apps import AppConfig


class CurvesConfig(AppConfig):
    name = "apps.curves"

    def ready(self) -> None:
        from apps.curves.kinds import CURVE
        from apps.studies.kinds import register

        register(CURVE)
