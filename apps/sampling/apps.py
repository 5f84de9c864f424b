from django.apps import AppConfig


class SamplingConfig(AppConfig):
    name = "apps.sampling"

    def ready(self) -> None:
        from apps.sampling.kinds import SAMPLING
        from apps.studies.kinds import register

        register(SAMPLING)
