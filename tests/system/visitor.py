"""A signed-in user of a running installation, over HTTP."""

import urllib.error
import urllib.parse
import urllib.request

CSRF = "a" * 32


class Visitor:
    def __init__(self, address, session):
        self.address = address
        self.headers = {"Cookie": f"labunc_session={session}; labunc_csrf={CSRF}", "X-CSRFToken": CSRF}

    def open(self, path, **form):
        """The status and the text, after any redirect. With a form it is a POST."""
        request = urllib.request.Request(
            self.address + path, urllib.parse.urlencode(form).encode() or None, self.headers
        )
        try:
            with urllib.request.urlopen(request, timeout=60) as response:
                return response.status, response.read().decode()
        except urllib.error.HTTPError as error:
            return error.code, error.read().decode()
