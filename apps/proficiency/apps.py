from django.apps import AppConfig


class ProficiencyConfig(AppConfig):
    name = "apps.proficiency"

    def ready(self) -> None:
        from apps.proficiency.kinds import KINDS
        from apps.studies.kinds import register

        for kind in KINDS:
            register(kind)
