import platform
from functools import cache
from importlib.metadata import version

from labunc import __version__


@cache
def software_versions() -> dict[str, str]:
    """All that a result's figures depend on."""
    libraries = {name: version(name) for name in ("numpy", "scipy", "pint")}
    return {"labunc": __version__, "python": platform.python_version(), **libraries}
