"""The real settings, in a data folder that is thrown away."""

import atexit
import os
import shutil
import tempfile

os.environ["LABUNC_DATA_DIR"] = _folder = tempfile.mkdtemp(prefix="labunc-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)

from labunc.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # or each test's client lists every static file
TIME_ZONE = "Europe/Athens"
