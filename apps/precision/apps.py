from django.apps import AppConfig


class PrecisionConfig(AppConfig):
    name = "apps.precision"

    def ready(self) -> None:
        from apps.precision.kinds import KINDS
        from apps.studies.kinds import register

        for kind in KINDS:
            register(kind)
