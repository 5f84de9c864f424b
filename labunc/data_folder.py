"""Where an installation keeps what is not in a database server."""

import os
import secrets
import tempfile
from pathlib import Path

from platformdirs import user_data_path


def data_folder() -> Path:
    return Path(os.environ.get("LABUNC_DATA_DIR") or user_data_path("labunc", appauthor=False)).expanduser().resolve()


def secret_key(folder: Path) -> str:
    """This installation's own key, made on first use and readable by its owner alone."""
    path = folder / "secret-key"
    if not path.exists():
        descriptor, draft = tempfile.mkstemp(dir=folder)
        with os.fdopen(descriptor, "w") as file:
            file.write(secrets.token_urlsafe(50))
        # Written whole and then moved, so that a process starting beside this one never reads half a key.
        Path(draft).unlink() if path.exists() else Path(draft).replace(path)
    return path.read_text().strip()
