from playwright.sync_api import expect

from tests.browser.steps import approve, field, pdf_text, press, start_blank, submit
from tests.installation import ROOT, wait_for
from tests.tables.files import text
from tests.tables.test_reader import HEAD, ROWS, SAME, changed, reordered


def upload(page, name, content):
    page.locator("input[type=file]").set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})
    return page.get_by_role("dialog")


def test_a_file_from_greek_excel_becomes_an_approved_pdf(signed_in):
    real = ROOT.parent / "shared/data/uploads/greek-excel.csv"
    page, title = signed_in("analyst"), "Diesel, uploaded"
    start_blank(page, "Sampling campaign")
    field(page, "Title").fill(title)
    press(upload(page, "wrong.csv", text([HEAD, *ROWS[:9]])), "Use these 9 rows")
    expect(page.get_by_role("dialog")).to_be_hidden()
    dialog = upload(page, "greek-excel.csv", real.read_bytes() if real.exists() else SAME["Greek Excel"])
    expect(dialog).to_contain_text("Greek code page, separated by semicolons")
    expect(dialog).to_contain_text("Πρατήριο")
    press(dialog, "Use these 21 rows")
    expect(page.locator("#preview")).to_contain_text("U = 12 %")
    press(page, "Save and calculate")
    expect(page.locator(".result")).to_contain_text("Recommended: robust ANOVA")
    expect(page.locator(".chart.js-plotly-plot")).to_have_count(3)
    submit(page)
    manager = signed_in("manager")
    approve(manager, title)
    report = pdf_text(manager)
    assert "U = 12 %" in report
    assert "greek-excel.csv SHA-256" in report
    assert "wrong.csv" not in report


def test_columns_are_corrected_in_the_preview_and_a_target_is_left_out_in_the_editor(signed_in):
    page = signed_in("analyst")
    start_blank(page, "Sampling campaign")
    dialog = upload(
        page, "odd.csv", text(reordered([[*HEAD[:4], "Other"], *changed(4, 2, "<3.0", ROWS)], 0, 1, 2, 3, 4))
    )
    expect(dialog).to_contain_text("not clear whether Other is S2A2")
    field(dialog, "Use Other as").select_option(label="S2A2")
    press(dialog, "Use these 21 rows, and correct them here")
    expect(field(page, "S1A2, 5")).to_have_attribute("aria-invalid", "true")
    field(page, "Left out because, 5").fill("Below the limit of quantification")
    expect(page.locator("#preview")).to_contain_text("Recommended")


def test_a_file_chosen_before_the_script_arrives_is_read(signed_in):
    page, held = signed_in("analyst"), []
    page.route("**/tables.js", lambda route: held.append(route))
    page.goto("/studies/new/sampling/", wait_until="commit")
    dialog = upload(page, "early.csv", text([HEAD, *ROWS]))
    wait_for(lambda: page.wait_for_timeout(20) or held)
    held[0].continue_()
    expect(dialog).to_contain_text("Use these 21 rows")
