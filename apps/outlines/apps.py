from django.apps import AppConfig


class OutlinesConfig(AppConfig):
    name = "apps.outlines"

    def ready(self) -> None:
        from apps.outlines.kinds import KINDS
        from apps.studies.kinds import register

        for kind in KINDS:
            register(kind)
