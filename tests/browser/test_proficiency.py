from playwright.sync_api import expect

from tests.browser.steps import approve, field, follow, press, rows, submit


def test_pt_rounds_become_an_approved_estimate_on_the_methods_page(signed_in):
    page = signed_in("analyst")
    follow(page, "PT")
    for name, s_r, link in (("F1", "1,2", "Enter a round"), ("F2", "1,6", "Enter another")):
        follow(page, link)
        typed = {
            "Provider": "A made-up provider",
            "Scheme": "Fuels",
            "Round": name,
            "Date": "2024-05-01",
            "Reproducibility s_R": s_r,
            "Participants": "21",
        }
        for label, text in typed.items():
            field(page, label).fill(text)
        field(page, "Method").select_option(label="M-04 Flash point, closed cup")
        press(page, "Save")
    follow(page, "M-04")
    press(page, "New study")
    follow(page, "Top-down estimate")
    expect(rows(page, "linked_rounds")).to_have_count(2)
    expect(page.locator("#preview")).to_contain_text("U = 2.8 °C")
    press(page, "Save and calculate")
    submit(page)

    manager = signed_in("manager")
    approve(manager, "Flash point, closed cup, from PT rounds")
    follow(manager, "M-04")
    expect(manager.get_by_role("row").filter(has_text="reproducibility from PT")).to_contain_text("2.8 °C")
    follow(manager, "Methods")
    follow(manager, "Heat of combustion")
    for estimate, size in (("by the GUM", "0.29"), ("by Monte Carlo", "0.32"), ("reproducibility from PT", "0.30")):
        expect(manager.get_by_role("row").filter(has_text=estimate)).to_contain_text(f"{size} MJ/kg")
