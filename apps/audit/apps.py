from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate

from apps.common.guards import after_migrating, before_migrating


class AuditConfig(AppConfig):
    name = "apps.audit"

    def ready(self) -> None:
        pre_migrate.connect(before_migrating, sender=self)
        post_migrate.connect(after_migrating, sender=self)
