from apps.demo.building import Staff
from tests.apps.helpers import words
from tests.studies import example


def test_first_steps_are_ticked_off_and_end_with_the_first_approval(lab, as_manager, as_analyst):
    assert "Enter a method It gathers" in words(as_manager.get("/"))
    assert "First steps" not in words(as_analyst.get("/"))
    Staff(lab.analyst, lab.manager).method("M-1", "Lead", measurand="Lead")
    draft = lab.draft()
    assert "Enter a method Done Enter equipment Budgets" in words(as_manager.get("/"))
    lab.approve(draft)
    assert "First steps" not in words(as_manager.get("/"))


def test_a_method_waits_for_its_declaration_once_it_has_an_estimate(lab, as_manager):
    staff = Staff(lab.analyst, lab.manager)
    method = staff.method("M-1", "Lead", measurand="Lead", unit="g")
    lab.approved(example("curve-sulfur"), method=method.pk)  # which offers no U to quote
    assert "Nothing is waiting" in words(as_manager.get("/"))
    revision = lab.approved(method=method.pk)
    assert "Uncertainty to declare M-1 Lead" in words(as_manager.get("/"))
    staff.declare(method, revision, "y.gum", "The only one")
    assert "Nothing is waiting" in words(as_manager.get("/"))


def test_a_blank_study_of_a_method_starts_in_its_unit(lab, as_analyst):
    method = Staff(lab.analyst, lab.manager).method("M-1", "Lead", measurand="Lead", unit="µg/L", matrix="Water")
    cards = as_analyst.get(f"/studies/new/sampling/?method={method.pk}").context["cards"]
    assert {bound.name: bound.text for bound in cards[0].items if bound.text} == {"matrix": "Water", "unit": "µg/L"}
