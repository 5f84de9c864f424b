import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.budgets import cards
from apps.studies.kinds import KINDS
from apps.studies.models import Revision
from labunc.examples import examples
from labunc.metrology import evaluate
from labunc.metrology.budget import study as keys
from tests.apps.helpers import run_jobs, simple, typed, words
from tests.studies import budget, example, quantity

NEW = "/studies/new/budget/"
PAIR = budget(
    "y = a + b", quantity("a", 1, 0.1, unit="g"), quantity("b", 2, {"readings": [1, 2, 4, 5]}, unit="g"), unit="g"
)
PAIR["correlations"] = [{"between": ["a", "b"], "r": 0.5}]


def through_the_form(document):
    kind = KINDS[document["kind"]]
    reading, _ = kind.inspect(kind.sheet_of(document))
    assert reading.errors == {}
    return reading.document


@pytest.mark.parametrize("name", [name for name, case in examples().items() if not case.is_refusal])
def test_every_example_opens_from_the_gallery_and_means_the_same_in_the_form(name, as_analyst):
    document = example(name)
    link = f"/studies/new/{document['kind']}/?example={name}"
    assert link in as_analyst.get("/studies/examples/").content.decode()
    assert as_analyst.get(link).status_code == 200
    quick = {"monte_carlo": {"trials": 1000, "seed": 1}} if "monte_carlo" in document else {}
    assert evaluate(through_the_form(document) | quick) == evaluate(document | quick)


@pytest.mark.parametrize(
    ("schema", "items", "apart"),
    [
        (keys.Source, cards.SOURCE, set()),
        (keys.Input, cards.INPUT, set()),
        (keys.Output, cards.OUTPUT, set()),
        (keys.BudgetStudy, KINDS["budget"].items, {"format", "kind", "unit"}),
    ],
)
def test_the_form_has_a_field_for_every_key(schema, items, apart):
    assert set(schema.model_fields) - apart <= {
        step for item in items for step in getattr(item, "steps", [item.key])[:1]
    }


def test_what_no_example_uses_goes_through_the_form_too():
    source = {"resolution": 0.01, "origin": {"label": "A note"}, "label": "Display"}
    document = budget(
        "y = a", quantity("a", 1.234, source, bounds=[None, 5]), sweep={"input": "a", "start": 1, "stop": 2}
    )
    document["coverage"] = {"probability": 0.9973}
    table = {"calibration": [{"reading": 1, "correction": 0.1, "U": 0.2}], "k": 2, "corrected": True, "range": [0, 2]}
    document["inputs"][0]["sources"].append(table)
    assert through_the_form(document) == document


def test_the_preview_shows_the_gum_budget_the_typeset_model_and_the_names(as_analyst):
    answer = as_analyst.post("/studies/preview/budget/", typed(example("budget-heat-of-combustion"))).json()
    assert "Qg = (10794 ± 70) cal/g" in answer["preview"]
    assert "<mfrac>" in answer["under"]["model"]
    assert (answer["lists"]["results"], len(answer["lists"]["inputs"]), answer["errors"]) == (["Qg"], 13, {})
    assert not Revision.objects.exists()


def test_a_percentage_on_an_input_in_per_cent_shows_how_it_was_read(as_analyst):
    data = typed(budget("y = w", quantity("w", 50, "2%", unit="%"), unit="%"))
    notes = as_analyst.post("/studies/preview/budget/", data).json()["notes"]
    assert (notes["inputs.0.sources.0.u"], notes["inputs.0.sources.0"]) == ("2 % of the value", "u = 1.00 %")


@pytest.mark.parametrize(
    ("field", "text", "message"),
    [
        ("model", "y = a +* b", "character 8"),
        ("model", "y = a + b*b", "units do not fit"),
        ("inputs.0.unit", "grm", "not a known unit"),
        ("outputs.0.unit", "mL", "cannot be converted"),
        ("inputs.0.value", "1.2.3", "not a number"),
        ("inputs.0.value", "1,234", "could be 1.234 or 1234"),
        ("inputs.0.sources.0.u", "-1", "negative"),
        ("inputs.1.sources.0.readings", "1; <3; 4", 'Number 2: "<3"'),
        ("correlations.0.r", "1.5", "at most 1"),
        ("correlations.0.first", "c", "c is not an input"),
        ("probability", "0.95", "in per cent"),
        ("trials", "1e12", "100,000,000"),
        ("title", " ", "needed"),
    ],
)
def test_a_fault_stands_beside_its_field_and_the_draft_keeps_what_was_typed(as_analyst, field, text, message):
    response = as_analyst.post(NEW, typed(PAIR, {field: text, "then": "calculate", "description": "Kept"}), follow=True)
    assert list(response.context["errors"]) == [field]
    assert message in response.context["errors"][field]
    assert text.replace("<", "&lt;") in response.content.decode()
    assert (Revision.objects.get().document, Revision.objects.get().sheet["description"]) == (None, "Kept")


def test_decimal_commas_give_the_same_study(as_analyst):
    commas = {
        "inputs.0.value": "1,000",
        "inputs.0.sources.0.u": "0,1",
        "inputs.1.sources.0.readings": "1,0\n2\t4,0 5",
        "correlations.0.r": "0,5",
    }
    as_analyst.post(NEW, typed(PAIR, commas))
    assert Revision.objects.get().document == PAIR


def test_a_hidden_field_keeps_its_text_and_stays_out_of_the_study(as_analyst):
    as_analyst.post(NEW, typed(PAIR, {"inputs.0.sources.0.U": "nonsense"}))
    draft = Revision.objects.get()
    assert (draft.document, draft.sheet["inputs"][0]["sources"][0]["U"]) == (PAIR, "nonsense")


def test_an_edit_clears_the_result_and_saving_unchanged_does_not(lab, as_analyst):
    draft = lab.calculate(lab.draft())
    address = draft.get_absolute_url() + "edit/"
    as_analyst.post(address, typed(simple(), {"edits": draft.edits}))
    assert Revision.objects.get().result
    as_analyst.post(address, typed(simple(5), {"edits": draft.edits}))
    assert (Revision.objects.get().result, Revision.objects.get().content_hash) == (None, "")


def test_the_second_of_two_editors_is_told_and_loses_nothing(lab, as_analyst, as_manager):
    draft = lab.draft()
    address = draft.get_absolute_url() + "edit/"
    as_manager.post(address, typed(simple(7), {"edits": draft.edits}))
    response = as_analyst.post(address, typed(simple(8), {"edits": draft.edits}))
    assert response.status_code == 409
    assert "Test manager saved this draft" in words(response)
    assert "inputs › a › value 7 8" in words(response)
    assert b'value="8"' in response.content
    assert Revision.objects.get().document == simple(7)
    as_analyst.post(address, typed(simple(8), {"edits": response.context["draft"].edits}))
    assert Revision.objects.get().document == simple(8)


def test_an_edit_to_what_was_submitted_meanwhile_can_become_a_new_study(lab, as_manager):
    revision = lab.submit(lab.draft())
    address, data = revision.get_absolute_url() + "edit/", typed(simple(8), {"edits": revision.edits})
    assert "is now submitted" in words(as_manager.post(address, data))
    as_manager.post(address, data | {"then": "as_new"})
    assert [stored.document for stored in Revision.objects.all()] == [simple(8), simple()]


def test_an_exported_file_holds_the_seed_and_gives_the_stored_result(as_analyst):
    page = as_analyst.post(NEW, typed(simple(), {"seed": "", "then": "calculate"})).url
    run_jobs()
    exported = as_analyst.get(page + "study.json").content
    assert evaluate(json.loads(exported)).to_json() == Revision.objects.get().result
    imported = as_analyst.post(
        "/studies/new/", {"file": SimpleUploadedFile("s.json", exported.decode().encode("utf-16"))}
    )
    assert f'value="{Revision.objects.get().seed}"' in imported.content.decode()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'{"kind": "budget",\n oops', "line 2"),
        (b"[" * 100_000, "nested too deeply"),
        (b'{"kind": "budget", "kind": "curve"}', "given twice"),
        (json.dumps(simple(colour="red")).encode(), "colour"),
    ],
    ids=range(4),
)
def test_a_wrong_study_file_gets_a_message(as_analyst, content, message):
    assert message in words(as_analyst.post("/studies/new/", {"file": SimpleUploadedFile("s.json", content)}))


def test_a_copy_starts_from_the_original(lab, as_analyst):
    page = as_analyst.get(f"{NEW}?copy={lab.approved(simple(4.75)).study_id}.1").content.decode()
    assert ('value="Copy of A test"' in page, 'value="4.75"' in page) == (True, True)


def test_the_list_searches_filters_and_exports(lab, as_auditor):
    lead = lab.approved(simple(title="=Lead in water"))
    lab.draft(simple(title="Sulfur"))
    for query, found in {
        "q=water+lead": [lead.study],
        f"q={lead.study}": [lead.study],
        "state=approved": [lead.study],
        "q=%25": [],
    }.items():
        assert as_auditor.get(f"/studies/?{query}").context["page"].rows == found
    assert "'=Lead in water,1,y = (6.00 ± 0.59) g" in as_auditor.get("/studies/?export=1").content.decode()


def test_paging_reaches_every_row_once_and_keeps_the_filter(lab, as_auditor):
    made = [lab.draft(simple(title=title)).study for title in ["Wanted"] * 51 + ["Other"]][:-1]
    first = as_auditor.get("/studies/?q=want").context["page"]
    second = as_auditor.get(f"/studies/?{first.next}")
    assert first.rows + second.context["page"].rows == made[::-1]
    assert "51 to 51 of 51" in words(second)
    assert as_auditor.get("/studies/?q=want&page=99").context["page"].rows == first.rows
