"""Reports, packs and reproduction, and what each does when a record is tampered with."""

import hashlib
import io
import json
from datetime import timedelta
from zipfile import ZipFile

import openpyxl
import pypdf
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from apps.audit.models import Event
from apps.certificates.models import Certificate
from apps.certificates.services import enter_certificate
from apps.common.errors import Refused
from apps.demo.building import Staff, link_source
from apps.files.models import StoredFile
from apps.proof.integrity import damaged_records
from apps.proof.models import Reproduction
from apps.reports.evidence import Evidence
from apps.reports.issuing import issue_report
from apps.reports.models import Report
from apps.studies import drafting, review
from apps.studies.models import Revision
from labunc.examples import examples
from labunc.hashing import canonical_hash, content_hash
from labunc.proof import validation
from labunc.proof.verifying import NotAPack, verify_pack
from tests.apps.helpers import PASSWORD, behind_the_guards, run_jobs, simple, words
from tests.studies import example

NAME = '=cmd() <img src=x> #panic("a") $x$ *b* Μέθοδος'


class Records:
    """A method with a declared budget, which has an upload and rests on a certificate with a scan."""

    def __init__(self, lab):
        self.lab, staff = lab, Staff(lab.analyst, lab.manager)
        self.method = staff.method("=M/1", NAME, measurand=NAME, unit="g", target="20%")
        today = timezone.localdate()
        self.certificate = Certificate(
            equipment=staff.equipment("../B", NAME),
            issuer=NAME,
            number="C:1",
            issued_on=today,
            expires_on=today + timedelta(days=99),
        )
        enter_certificate(self.certificate, {"unit": "g", "U": 0.2, "k": 2}, by=lab.manager, scan=b"%PDF-1.4 a scan")
        self.study = simple(title=NAME, files=[{"name": f"../{NAME}.csv", "sha256": StoredFile.keep(b"raw").sha256}])
        link_source(self.study, "a", self.certificate.basis_id)
        self.revision = lab.approved(self.study, method=self.method.pk)
        staff.declare(self.method, self.revision, "y.gum", NAME)

    def issue(self, reason=""):
        return issue_report(
            self.method.pk, by=self.lab.manager, seen_hash=Evidence.of(self.method.pk).fingerprint, reason=reason
        )

    def revise(self):
        return self.lab.approve(self.lab.revised(self.revision, self.study | {"model": ["y = 4*a"]}))


@pytest.fixture
def records(lab):
    return Records(lab)


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(io.BytesIO(pdf)).pages).split())


def checked(client, pdf):
    return words(client.post("/proof/pdf/", {"file": SimpleUploadedFile("a.pdf", pdf)}))


def pack_of(client, **selection):
    with ZipFile(io.BytesIO(client.post("/proof/pack/", selection).getvalue())) as pack:
        return {name: pack.read(name) for name in pack.namelist()}


def faults_in(members, rehash=False):
    if rehash:
        manifest = json.loads(members.pop("manifest.json"))
        manifest["files"] = {name: hashlib.sha256(content).hexdigest() for name, content in members.items()}
        members["manifest.json"] = json.dumps(manifest)
    file = io.BytesIO()
    with ZipFile(file, "w") as pack:
        for name, content in members.items():
            pack.writestr(name, content)
    return " ".join(f"{finding.subject}: {finding.text}" for finding in verify_pack(file) if not finding.is_good)


def test_a_report_is_approved_with_a_password_and_holds_every_part(lab, records, as_manager, as_auditor):
    decision = example("conformity-iso4259-authority")
    lab.approved(decision, method=records.method.pk)
    page = f"/reports/method/{records.method.pk}/"
    seen = as_manager.get(page).context["form"].initial
    assert "not your password" in words(as_manager.post(f"{page}approve/", seen | {"password": "wrong"}))
    as_manager.post(f"{page}approve/", seen | {"password": PASSWORD})
    pdf = as_auditor.get(f"{page}1/report.pdf").content
    text = text_of(pdf)
    for part in (
        "U = 0.59 g at 6.000 g",
        "k = 1.96",
        "of about 95 %",
        "Guarded rejection",
        "Test manager (manager)",
        records.revision.content_hash,
        str(records.certificate.expires_on),
        "7.8.6",
        "7.11",
    ):
        assert part in text
    assert b"pdfaid:part" in pdf


def test_a_changed_report_names_the_one_that_it_replaces(records, as_auditor):
    first, stale = records.issue(), Evidence.of(records.method.pk).fingerprint
    assert "Issued here, and current" in checked(as_auditor, first.file.read())
    with pytest.raises(Refused, match="Nothing has changed"):
        records.issue("Again")
    records.revise()
    assert "have changed since" in checked(as_auditor, first.file.read())
    with pytest.raises(Refused, match="Read it again"):
        issue_report(records.method.pk, by=records.lab.manager, seen_hash=stale, reason="Blind")
    with pytest.raises(Refused, match="Say why it replaces"):
        records.issue()
    assert f"Replaces {first}" in text_of(records.issue("A new model").file.read())
    assert "It was replaced" in checked(as_auditor, first.file.read())


def test_a_report_goes_out_of_date_when_a_certificate_expires(records, as_auditor, monkeypatch):
    first, later = records.issue(), timezone.localdate() + timedelta(days=100)
    monkeypatch.setattr(timezone, "localdate", lambda *_: later)
    assert "no longer current" in checked(as_auditor, first.file.read())
    assert "expired on" in checked(as_auditor, Report.of(records.revision).file.read())


def test_a_pdf_is_recognised_only_byte_for_byte(records, as_auditor):
    pdf = Report.of(records.revision).file.read()
    assert "Issued here, and current" in checked(as_auditor, pdf)
    assert "Not issued here" in checked(as_auditor, pdf + b"\n")
    records.revise()
    assert "Superseded by revision 2" in checked(as_auditor, pdf)
    with behind_the_guards():
        Report.objects.filter(revision=records.revision).update(file=StoredFile.keep(b"forged"))
    assert "Not issued here" in checked(as_auditor, b"forged")
    assert list(damaged_records()) == [f"PDF of {records.revision} is not the file that was issued."]


@pytest.mark.parametrize("hashes_forged", [0, 1, 2])
def test_a_tampered_result_does_not_reproduce(records, as_auditor, hashes_forged):
    revision = records.revision

    def reproduced():
        link = as_auditor.post(f"/proof/reproduce/{revision.study_id}/1/")["Location"]
        run_jobs()
        return words(as_auditor.get(link))

    assert "It reproduces. All" in reproduced()
    assert not list(damaged_records())
    revision.result["outputs"][0]["gum"]["u"] *= 1.000001
    forged = content_hash(revision.document, revision.result)
    with behind_the_guards():
        Revision.objects.filter(pk=revision.pk).update(
            result=revision.result, **{"content_hash": forged} if hashes_forged else {}
        )
        if hashes_forged == 2:
            Event.objects.filter(action="approved").update(after={"hash": forged})
    assert "It does not reproduce" in reproduced()
    if hashes_forged == 2:
        assert [row[0] for row in Reproduction.objects.first().differences] == ["outputs.y.gum.u"]
        assert f"Event {Event.objects.get(action='approved').number} was changed" in words(
            as_auditor.get("/audit/verify/")
        )
    else:
        assert str(revision) in next(damaged_records())


def test_a_pack_holds_everything_under_safe_names_and_verifies(lab, records, as_auditor):
    records.issue()
    records.revise()
    other = lab.approved(simple(title="Of no method"))
    members = pack_of(as_auditor, method=records.method.pk)
    assert faults_in(members) == ""
    assert {b"raw", b"%PDF-1.4 a scan", Report.of(records.revision).file.read()} <= set(members.values())
    assert sum(name.endswith("/result.json") for name in members) == 2
    assert sum(name.startswith("reports/") for name in members) == 1
    assert not any(other.file_stem in name or ".." in name.split("/") or set(name) & set('<>:"*\\') for name in members)
    assert "'=cmd()" in members["index.csv"].decode()


def test_a_pack_for_a_period_has_what_was_in_force_then(records, as_auditor):
    second, today = records.revise(), timezone.localdate()
    tomorrow = pack_of(as_auditor, since=today + timedelta(days=1))
    assert {name.split("/")[1] for name in tomorrow if name.startswith("studies/")} == {second.file_stem}
    assert "No approved study" in words(as_auditor.post("/proof/pack/", {"until": today - timedelta(days=1)}))
    assert faults_in(pack_of(as_auditor, since="0001-01-01", until="9999-12-31")) == ""


def test_every_change_to_a_pack_is_found(records, as_auditor):
    members, folder = pack_of(as_auditor), f"studies/{records.revision.file_stem}"
    for name in members.keys() - {"manifest.json"}:
        assert f"{name} was changed" in faults_in(members | {name: members[name] + b" "})
        assert f"{name} is missing" in faults_in({key: value for key, value in members.items() if key != name})
    assert "not in the manifest" in faults_in(members | {"extra.txt": b""})

    # Now by someone who also writes a new manifest.
    upload = next(name for name in members if "/uploads/" in name)
    assert "original files" in faults_in(members | {upload: b"other"}, rehash=True)
    assert "No audit event" in faults_in(members | {f"{folder}/{records.revision.file_stem}.pdf": b"%PDF"}, rehash=True)
    changed = members["events.jsonl"].replace(b'"actor": "manager"', b'"actor": "analyst"')
    assert "was changed after" in faults_in(members | {"events.jsonl": changed}, rehash=True)
    result, record = (json.loads(members[f"{folder}/{name}.json"]) for name in ("result", "record"))
    result["outputs"][0]["gum"]["U"] = 0.1
    record["content_hash"] = content_hash(records.revision.document, result)
    members |= {
        f"{folder}/result.json": json.dumps(result).encode(),
        f"{folder}/record.json": json.dumps(record).encode(),
    }
    assert "not those that were approved" in faults_in(dict(members), rehash=True)

    # And a new event.
    event = Event.objects.get(action="approved").content() | {"after": {"hash": record["content_hash"]}}
    members["events.jsonl"] = json.dumps(event | {"hash": canonical_hash(event)}).encode()
    assert "outputs.y.gum.U: stored as 0.1" in faults_in(members, rehash=True)


@pytest.mark.parametrize("manifest", [None, "{", "[]", '{"format": 1, "files": 3}', '{"format": 2, "files": {}}'])
def test_what_is_not_a_pack_gets_a_message(manifest):
    with pytest.raises(NotAPack):
        faults_in({"manifest.json": manifest} if manifest else {"a.txt": ""})


def test_a_name_full_of_markup_stays_text_in_every_output(records, as_auditor):
    report, method = records.issue(NAME), records.method.pk
    for page in (
        "/",
        "/methods/",
        f"/methods/{method}/",
        f"/reports/method/{method}/",
        "/search/?q=ΜΈΘΟΔΟΣ",
        "/in-force/",
        "/proof/pack/",
        f"/proof/reproduce/{records.revision.study_id}/1/",
        records.revision.get_absolute_url(),
    ):
        response = as_auditor.get(page)
        assert NAME in words(response), page
        assert "<img src=x>" not in response.text
    for pdf in (report.file.read(), as_auditor.get("/reports/scope.pdf").content):
        assert NAME.replace(" ", "") in text_of(pdf).replace(" ", "")
    book = openpyxl.load_workbook(io.BytesIO(as_auditor.get("/reports/results.xlsx").content))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert NAME in {cell.value for cell in cells}
    assert "f" not in {cell.data_type for cell in cells}
    assert book["Estimates"]["D2"].value == pytest.approx(0.3 * 1.959964, rel=1e-6)


def test_what_was_in_force_on_a_date(records, as_auditor, monkeypatch):
    start = timezone.now()
    monkeypatch.setattr(timezone, "now", lambda: start + timedelta(days=2))
    second = records.revise()
    monkeypatch.setattr(timezone, "now", lambda: start + timedelta(days=4))
    review.withdraw(second, by=records.lab.manager, reason="Wrong")
    monkeypatch.undo()

    def on(days):
        page = as_auditor.get(f"/in-force/?on={timezone.localdate(start) + timedelta(days=days)}").context
        declared = [row.estimate and round(row.estimate.U, 2) for row in page["scope"]]
        return declared, [revision.number for revision in page["page"].rows], len(page["certificates"])

    assert [on(days) for days in (-1, 0, 1, 3, 5)] == [
        ([], [], 0),
        ([0.59], [1], 1),
        ([0.59], [1], 1),
        ([0.78], [2], 1),
        ([None], [], 1),
    ]
    assert "valid date" in words(as_auditor.get("/in-force/?on=soon"))


def test_search_finds_records_by_word_number_and_hash(lab, records, as_auditor, monkeypatch):
    decision = example(
        "conformity-iso4259-authority", samples=[{"name": "Δείγμα-7", "results": [9], "site": "North pier"}]
    )
    lab.approved(decision)

    def groups(text):
        return [group.title for group in as_auditor.get("/search/", {"q": text}).context["groups"]]

    for few in (400, 0):  # by the index, and by reading from the latest
        monkeypatch.setattr("apps.common.words.COMMON", few)
        monkeypatch.setattr("apps.conformity.log.FEW", few)
        assert groups("cmd pani") == ["Methods", "Studies", "Equipment", "Certificates"]
        assert groups("ΔΕΊΓΜΑ")[-1:] == groups("pier") == ["Decided samples"]
        assert groups("cmd nowhere") == groups("%%") == groups("\0") == []
    assert groups(str(records.revision)) == ["Studies"]
    assert groups(records.revision.content_hash) == ["Content with this hash"]
    assert groups(Event.objects.first().hash) == ["Audit events"]


def test_the_button_validates_and_a_miss_shows_in_the_pdf(as_auditor, monkeypatch):
    good = examples()["precision-flash-point"]
    case = good.case
    case["expect"][0]["value"] += 1
    bad = type(good)("made-wrong", json.dumps(case | {"source": "Constructed for this test"}))
    for cases, outcome in (([good], "Passed"), ([good, bad], "Failed")):
        monkeypatch.setattr(validation, "examples", lambda cases=cases: {example.name: example for example in cases})
        as_auditor.post("/proof/validation/")
        run_jobs()
        run = as_auditor.get("/proof/validation/").context["page"].rows[0]
        pdf = as_auditor.get(f"/proof/validation/{run.pk}/report.pdf").content
        text = text_of(pdf)
        assert (outcome in text, "MISS" in text, "Constructed:" in text) == (True, not run.passed, not run.passed)
        assert "Published:" in text
        assert str(timezone.localdate()) in text
    assert "Issued here" in checked(as_auditor, pdf)


def test_a_report_is_out_of_date_after_a_revision_with_the_same_content(records):
    first = records.issue()
    again = records.lab.approve(drafting.revise(records.revision, by=records.lab.analyst, reason="A review"))
    assert again.content_hash == records.revision.content_hash
    assert Evidence.of(records.method.pk).standing_of(first) == "outdated"


def test_a_study_moved_to_another_method_is_no_longer_declared(records):
    drafting.assign_method(records.revision.study, None, by=records.lab.manager)
    with pytest.raises(Refused, match="Declare"):
        records.issue()


def test_the_trail_and_the_jobs_are_searched_by_word(records, as_auditor):
    def found(address, text):
        return as_auditor.get(address, {"q": text}).context["page"].rows

    declared = Event.objects.get(action="uncertainty declared")
    assert found("/audit/", "Manager declar") == found("/audit/", declared.hash) == [declared]
    assert [job.task for job in found("/jobs/", "pdf μέθ")] == ["report"]
