import hashlib

from django.db import models

from apps.common.errors import Damaged
from apps.common.guards import PERMANENT


class StoredFile(models.Model):
    """Bytes kept in the database by their hash, so that one backup holds everything and workers share no disk."""

    sha256 = models.CharField(max_length=64, primary_key=True)
    content = models.BinaryField()

    guards = PERMANENT

    def __str__(self) -> str:
        return self.sha256

    @classmethod
    def keep(cls, content: bytes) -> "StoredFile":
        return cls.objects.get_or_create(sha256=hashlib.sha256(content).hexdigest(), defaults={"content": content})[0]

    def read(self) -> bytes:
        content = bytes(self.content)
        if hashlib.sha256(content).hexdigest() != self.sha256:
            raise Damaged(f"The stored file {self.sha256} no longer has that hash.")
        return content
