import os

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "labunc", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("labunc")


def needs(found, what):
    """What a developer's machine may lack, CI must have."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is missing")
    return found
