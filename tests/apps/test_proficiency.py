import pytest

from apps.audit.models import Event
from apps.demo.building import Staff
from apps.proficiency.linking import resolve
from apps.proficiency.models import Round
from apps.studies import links
from apps.studies.models import Basis
from labunc.examples import examples
from tests.apps.helpers import words
from tests.apps.test_editor import through_the_form
from tests.apps.test_links import gum_of, source
from tests.studies import budget, quantity

approx = pytest.approx


@pytest.fixture
def staff(lab):
    return Staff(lab.analyst, lab.manager)


@pytest.fixture
def entered(staff):
    method = staff.method("M-1", "Lead", measurand="Lead", unit="µg/L")
    names = {"provider": "A provider", "scheme_name": "Water", "name": "R1", "date": "2024-03-01", "method": method.pk}
    return names | {
        "assigned": "10",
        "u_assigned": "0,3",
        "sigma_pt": "1,5",
        "s_R": "1,2",
        "participants": 36,
        "result": "11,5",
        "U": "0,8",
    }


def topdown(**keys):
    return {
        "format": 1,
        "kind": "topdown",
        "title": "A test",
        "unit": "mg/L",
        "within_lab": [{"name": "control", "s": 3}],
        **keys,
    }


def test_a_round_is_scored_and_warns_of_too_small_an_uncertainty_until_an_action_is_recorded(entered, as_analyst):
    page = words(as_analyst.post("/rounds/new/", entered, follow=True))
    assert "1.00 0.98 * 3.00 * 1.50" in page
    assert ("seems too small" in page, "No action recorded" in page) == (True, True)
    assert "already here" in words(as_analyst.post("/rounds/new/", entered))
    page = words(
        as_analyst.post(
            Round.objects.get().get_absolute_url() + "edit/", entered | {"action": "New standards"}, follow=True
        )
    )
    assert ("New standards" in page, "No action recorded" in page, Basis.objects.count()) == (True, False, 1)


def test_a_topdown_study_takes_rounds_and_materials_from_their_records(lab, staff, entered, as_analyst):
    as_analyst.post("/rounds/new/", entered)
    linked = source(Basis.objects.get().token)
    material = source(staff.certificate(staff.equipment("RM", "A material"), 9, unit="µg/L", value=50, U=2, k=2))
    form = topdown(relative=True, linked_rounds=[linked], linked_references=[linked, material | {"result": 0.049}])
    revision = lab.approved(resolve(form))
    assert [(row["bias"], row["u"]) for row in revision.result["references"]] == [approx((15, 3)), approx((-2, 2))]
    assert revision.result["pooled"]["s_R"] == approx(12)
    assert through_the_form(revision.document) == revision.document
    as_analyst.post(Round.objects.get().get_absolute_url() + "edit/", entered | {"result": "10,5"})
    assert list(links.out_of_date()) == [revision]


@pytest.mark.parametrize(
    ("name", "part", "unit", "path"),
    [
        ("topdown-pooled-rounds", "pooled", "MJ/kg", ("pooled", "s_R")),
        ("precision-flash-point", "total", "K", ("s_total",)),
        ("homogeneity-gum5-12-nitrogen", "between", "cmol/mol", ("classical", "u_hidden")),
        ("pt-round-heat-of-combustion", "assigned", "MJ/kg", ("assigned", "u")),
        ("outline-lobed-section", "area", None, ("monte_carlo", "u")),
    ],
)
def test_every_kind_has_a_way_into_a_budget(lab, name, part, unit, path):
    document = examples()[name].study
    upstream = lab.approved(document | ({"monte_carlo": {"trials": 1000}} if "monte_carlo" in document else {}))
    expected = upstream.result
    for key in path:
        expected = expected[key]
    assert gum_of(
        lab.calculate(lab.draft(budget("y = a", quantity("a", 1, source(upstream, part), unit=unit), unit=unit)))
    )["u"] == approx(expected)


def test_a_score_says_when_the_assigned_value_counts_as_exact(as_analyst, entered, lab):
    exact = "so it counts as exact"
    assert exact not in words(as_analyst.post("/rounds/new/", entered, follow=True))
    page = words(as_analyst.post("/rounds/new/", entered | {"name": "R2", "u_assigned": ""}, follow=True))
    assert exact in page
    assert "σ_pt 1.5 µg/L" in page
    organised = lab.approved(examples()["pt-round-heat-of-combustion"].study | {"assigned": {"value": 45.2}})
    assert exact in words(as_analyst.get(organised.get_absolute_url()))


def test_a_greek_label_keeps_its_case(as_analyst, entered):
    assert "σ_pt" in words(as_analyst.get("/rounds/new/"))


def test_a_round_needs_a_method_first(as_analyst):
    assert "A round belongs to a method" in words(as_analyst.get("/rounds/new/", follow=True))


@pytest.mark.parametrize(("text", "names"), [("water", "R2 R1"), ("m-1 r2", "R2"), ("lead soil", "S1"), ("zinc", "")])
def test_rounds_are_found_by_their_name_scheme_and_method(as_analyst, entered, text, names):
    for changes in ({}, {"name": "R2"}, {"name": "S1", "scheme_name": "Soil"}):
        as_analyst.post("/rounds/new/", entered | changes)
    assert [row.name for row in as_analyst.get("/rounds/", {"q": text}).context["page"].rows] == names.split()


def test_the_trail_names_a_rounds_method_and_scheme(as_analyst, entered):
    as_analyst.post("/rounds/new/", entered)
    after = Event.objects.get(action="PT round created").after
    assert (after["method"], after["scheme"]) == ("M-1 Lead", "A provider, Water")
