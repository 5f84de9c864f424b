import json
import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.conftest import needs
from tests.installation import SERVER_URL, Installation

expect.set_options(timeout=60_000)
WINDOW = {"viewport": {"width": 1400, "height": 900}, "reduced_motion": "reduce"}  # no waiting for smooth scrolling


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker("browser")
            item.add_marker(pytest.mark.xdist_group("browser"))


@pytest.fixture(scope="module")
def browser():
    # The first has no window to draw.
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    path = needs(next(filter(None, map(shutil.which, names)), None), "Chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])


def running_demo(tmp_path_factory):
    """Its address and passwords.

    The demo command keeps to SQLite, so on a server its records are made by hand.
    """
    with Installation(tmp_path_factory.mktemp("demo")) as site:
        if SERVER_URL:
            code = "from labunc.cli.startup import *; open_database(); from apps.demo.laboratory import *; import json"
            filler = site.start(site.script("")[0], "-c", f"{code}; print(json.dumps(prepare_demo()))")
            assert filler.wait() == 0, filler.log.read_text()
            passwords, server = json.loads(filler.log.read_text().splitlines()[-1]), site.serve()
        else:
            server = site.serve("demo")
            passwords = dict(re.findall(r"^  (\w+) +(\S+)$", server.log.read_text(), re.MULTILINE))
        yield server.address, passwords


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The tests use it in turn, and only add records of their own."""
    yield from running_demo(tmp_path_factory)


@pytest.fixture
def signed_in(browser, demo):
    """Opens a page as a role. A script error, a blocked script or a request to anywhere else fails the test."""
    address, passwords = demo
    contexts, faults = [], []

    def open_as(role, **options):
        contexts.append(browser.new_context(base_url=address, **WINDOW | options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
        page.on(
            "request", lambda request: request.url.startswith((address, "data:", "blob:")) or faults.append(request.url)
        )
        page.on("response", lambda response: response.status >= 500 and faults.append(response.url))
        page.password = passwords[role]
        page.goto("/")
        page.get_by_label("Username").fill(role)
        page.get_by_label("Password").fill(page.password)
        page.get_by_role("button", name="Sign in").click()
        expect(page.locator("#account-menu")).to_contain_text(role)
        return page

    yield open_as
    for context in contexts:
        context.close()
    assert faults == []
