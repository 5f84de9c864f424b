"""Use an installed labunc as a newcomer would: its demo, pages, static files, manual and a PDF."""

import os
import re
import subprocess
import sys
import urllib.parse
import urllib.request
from pathlib import Path

import labunc

assert "site-packages" in labunc.__file__, labunc.__file__
command = [str(Path(sys.executable).with_name("labunc")), "demo", "--port", "0"]
env = os.environ | {"LABUNC_DATA_DIR": str(Path(sys.argv[1]).resolve())}
browser = urllib.request.build_opener(urllib.request.HTTPCookieProcessor())

with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) as server:
    try:
        printed = ""
        while not (running := re.search(r"running at (\S+)/ ", printed)):
            printed += server.stdout.readline()
            assert server.poll() is None, printed

        def fetch(path, **form):
            return browser.open(running[1] + path, urllib.parse.urlencode(form).encode() or None, 60).read()

        token = re.search(rb'name="csrfmiddlewaretoken" value="(\w+)"', fetch("/sign-in/"))[1]
        password = re.search(r"auditor +(\S+)", printed)[1]
        assert b"The scope" in fetch("/sign-in/", username="auditor", password=password, csrfmiddlewaretoken=token)
        for page in ("/studies/1/1/", "/manual/auditor/", "/api/v1/docs"):
            needed = re.findall(r'(?:src|href)="(/static/[^"]+|/manual/images/[^"]+)"', fetch(page).decode())
            assert needed, page
            assert all(map(fetch, needed))
        assert fetch("/reports/method/1/1/report.pdf").startswith(b"%PDF")
    finally:
        server.terminate()
print(f"The installation {sys.argv[1]} works.")
