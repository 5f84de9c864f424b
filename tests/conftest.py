import os

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "labunc", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("labunc")

if os.name == "posix":
    # A worker lowers its own priority, and would starve beside other tests. From the lowest, it cannot.
    os.nice(19)


def needs(found, what):
    """What a developer's machine may lack, CI must have."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is missing")
    return found
