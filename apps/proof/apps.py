from django.apps import AppConfig


class ProofConfig(AppConfig):
    name = "apps.proof"

    def ready(self) -> None:
        from apps.jobs.tasks import register
        from apps.proof.tasks import REPRODUCE, VALIDATE

        register(REPRODUCE)
        register(VALIDATE)
