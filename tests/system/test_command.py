import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from labunc.cli import main
from labunc.examples import examples
from labunc.proof import validation
from tests.studies import budget, example, quantity

GOOD = budget("y = 2*δ", quantity("δ", 1, 0.1, unit="µg"))


def files(folder, *studies):
    for number, study in enumerate(studies):
        (folder / f"{number}.json").write_text(json.dumps(study, ensure_ascii=False), encoding="utf-8-sig")
    return [str(folder / f"{number}.json") for number in range(len(studies))]


def test_json_has_a_line_for_each_file_and_the_status_tells_of_refusals(tmp_path):
    good, bad = files(tmp_path, GOOD, example("refused-unknown-name"))
    run = CliRunner().invoke(main, ["evaluate", "--json", bad, str(tmp_path / "missing.json"), good])
    refused, missing, result = map(json.loads, run.stdout.splitlines())
    assert (run.exit_code, refused["error"]["field"]) == (1, "model.0")
    assert "cannot be read" in missing["error"]["message"]
    assert result["outputs"][0]["statement"] == "y = (2.00 ± 0.39) µg"


def test_the_readable_form_needs_neither_django_nor_a_unicode_terminal(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    command = [sys.executable, "-X", "importtime", "-m", "labunc", "evaluate", *files(tmp_path, GOOD)]
    run = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    assert "y = (2.00 ± 0.39) µg" in run.stdout
    assert "Kragten" in run.stdout
    assert "numpy" in run.stderr
    assert "django" not in run.stderr


@pytest.mark.parametrize("is_wrong", [False, True])
def test_validate_writes_a_pdf_and_exits_1_on_a_miss(tmp_path, monkeypatch, is_wrong):
    example = examples()["precision-flash-point"]
    case = example.case
    case["expect"][0]["value"] += is_wrong
    monkeypatch.setattr(validation, "examples", lambda: {"one": type(example)("one", json.dumps(case))})
    monkeypatch.chdir(tmp_path)
    run = CliRunner().invoke(main, ["validate"])
    assert (run.exit_code, "MISS" in run.output) == (is_wrong, is_wrong)
    assert next(tmp_path.glob("labunc-validation-*.pdf")).read_bytes().startswith(b"%PDF")
