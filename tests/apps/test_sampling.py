import hashlib
import json

from django.core.files.uploadedfile import SimpleUploadedFile

from apps.files.models import StoredFile
from apps.studies.models import Revision
from labunc.tables.layouts.sampling import DUPLICATES
from labunc.tables.reader import read_table
from tests.apps.helpers import typed, words
from tests.studies import HOSTILE, example
from tests.tables.files import text
from tests.tables.test_reader import HEAD, SAME, TARGETS, changed

DIALOG, DIESEL = "/studies/table/sampling/targets/", example("sampling-diesel-sulfur")


def upload(client, content, **more):
    return client.post(DIALOG, {"file": SimpleUploadedFile("Πρατήρια.csv", content), **more})


def test_nothing_is_stored_until_the_preview_is_accepted_and_then_the_original_is_kept(as_analyst, as_auditor):
    content = SAME["summary rows"]
    assert "23 (a summary) Mean" in words(upload(as_analyst, content))
    assert not StoredFile.objects.exists()
    answer = upload(as_analyst, content, use=1).json()
    as_analyst.post(
        "/studies/new/sampling/", typed(DIESEL, {"targets": answer["text"], "files": json.dumps([answer["file"]])})
    )
    draft, sha256 = Revision.objects.get(), hashlib.sha256(content).hexdigest()
    assert (draft.document["targets"], draft.document["files"]) == (
        TARGETS,
        [{"name": "Πρατήρια.csv", "sha256": sha256}],
    )
    assert as_auditor.get(f"{draft.get_absolute_url()}files/{sha256}/").content == content


def test_rows_that_would_be_lost_or_misread_cannot_be_used(as_analyst):
    response = upload(as_analyst, text([HEAD, *changed(3, 1, "3.096")], ";", ","), use=1)
    assert "could be 3.096 or 3096" in words(response)
    assert "Use these" not in words(response)


def test_cells_stay_text_in_the_preview(as_analyst):
    assert b"<script>" not in upload(as_analyst, text([HEAD, *changed(0, 1, HOSTILE)], "\t")).content


def test_a_wrong_cell_is_marked_in_the_editor(as_analyst):
    answer = as_analyst.post(
        "/studies/preview/sampling/", typed(DIESEL, {"targets": "A\t1\t2\t3\t4\nB\t1\t<2\t3\t4"})
    ).json()
    assert answer["cells"] == {"targets": ["2.S1A2"]}
    assert "leave target B out" in answer["errors"]["targets"]


def test_the_template_reads_back(as_analyst):
    assert len(read_table(as_analyst.get(DIALOG).content, DUPLICATES).study_keys()["targets"]) == 2


def test_campaigns_are_listed_by_what_they_say(lab, as_auditor):
    lab.approved(
        DIESEL | {"campaign": {"analyte": "Sulfur", "samplers": "Team 2", "start": "2024-05-01", "end": "2024-05-09"}}
    )
    assert "U = 12 %" in words(as_auditor.get("/campaigns/?q=team&since=2024-05-09"))
    assert "Nothing matches" in words(as_auditor.get("/campaigns/?since=2024-05-10"))
