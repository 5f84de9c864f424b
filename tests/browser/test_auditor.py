import subprocess
import sys

from playwright.sync_api import expect

from tests.browser.steps import downloaded, field, follow, press


def test_an_auditor_goes_from_the_scope_to_a_pack_that_verifies(signed_in):
    page = signed_in("auditor")
    follow(page.locator("section", has_text="The scope"), "Heat of combustion")
    follow(page, "Uncertainty report")
    expect(page.get_by_text("reports the records as they stand")).to_be_visible()
    report = downloaded(page, "Download the PDF")
    follow(page.locator("section", has_text="Behind it"), "Gross heat of combustion")
    expect(page.get_by_role("link", name="Download the PDF")).to_be_visible()
    press(page, "Reproduce")
    expect(page.get_by_role("status")).to_contain_text("It reproduces")

    page.goto("/")
    follow(page, "Check a PDF")
    field(page, "The PDF").set_input_files(report)
    press(page, "Check")
    expect(page.get_by_role("status")).to_contain_text("Issued here, and current")
    follow(page, "Open the record")
    follow(page, "as an audit pack")
    with page.expect_download() as download:
        press(page, "Download the pack")
    # Any use of Django would fail.
    command = "import sys; sys.modules['django'] = None; from labunc.cli import main; main()"
    run = subprocess.run(
        [sys.executable, "-c", command, "verify", download.value.path()], capture_output=True, text=True
    )
    assert (run.returncode, run.stdout.count("Recomputed. All")) == (0, 2), run.stdout + run.stderr


def test_the_api_can_be_tried_from_its_page_with_nothing_from_outside(signed_in):
    page = signed_in("analyst")
    page.goto("/tokens/")
    field(page, "What it is for").fill("A trial")
    press(page, "Make a token")
    secret = page.locator("#secret").inner_text()
    follow(page, "reference")
    press(page, "Authorize")
    page.locator(".modal-ux input").fill(secret)
    page.get_by_label("Apply credentials").click()
    press(page, "Close")
    page.get_by_text("Verdict", exact=True).first.click()
    press(page, "Try it out")
    press(page, "Execute")
    expect(page.locator(".live-responses-table")).to_contain_text('"decision": "pass"')
