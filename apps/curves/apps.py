from django.apps import AppConfig


class CurvesConfig(AppConfig):
    name = "apps.curves"

    def ready(self) -> None:
        from apps.curves.kind import CURVE
        from apps.studies.kinds import register

        register(CURVE)
