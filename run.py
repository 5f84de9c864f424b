#!/usr/bin/env python3
"""Run labunc from this folder, installing what it needs into .venv first.

python run.py            serve the laboratory
python run.py demo       serve a demonstration
python run.py test       run the tests
python run.py --help     list the other commands
"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(lock: Path) -> None:
    """Do nothing if this lock is already installed, so that later starts need no network."""
    wanted = hashlib.sha256(bytes(ROOT) + lock.read_bytes() + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    stamp = ENVIRONMENT / f"installed-{'tests' if lock.parent != ROOT else 'labunc'}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing into {ENVIRONMENT}. The first time takes a minute or two.", file=sys.stderr, flush=True)
    if not PYTHON.exists() or not list(PYTHON.parent.glob("pip*")):
        venv.create(ENVIRONMENT, with_pip=True, clear=True, symlinks=os.name != "nt")
    for what in (["-r", str(lock)], ["--no-deps", "-e", str(ROOT)]):
        pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *what]
        if subprocess.call(pip, stdout=sys.stderr):
            sys.exit("The installation failed; see pip's message above. Check the network, and run this again.")
    stamp.write_text(wanted)


def main(arguments: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("labunc needs Python 3.11 or later.")
    if arguments[:1] == ["test"]:
        install(ROOT / "tests" / "requirements.txt")
        os.chdir(ROOT)
        command = [str(PYTHON), "-m", "pytest", *arguments[1:]]
    else:
        install(ROOT / "requirements.txt")
        serving = not arguments or arguments[0].startswith(("--port", "--host"))
        command = [str(PYTHON), "-P", "-m", "labunc", *["serve"] * serving, *arguments]
    if os.name == "posix":
        os.execv(PYTHON, command)
    with subprocess.Popen(command) as child:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the child too, which stops in its own time
    sys.exit(child.returncode)


if __name__ == "__main__":
    main(sys.argv[1:])
