import re
import textwrap

import pytest

from apps.manual.pages import folder, pages
from apps.manual.templatetags.manual import TOPICS
from labunc.metrology import evaluate
from labunc.metrology.study_file import read_study
from tests.installation import ROOT


def test_every_link_and_picture_in_the_manual_leads_somewhere(as_auditor):
    addresses = {found for page in pages().values() for found in re.findall(r'(?:href|src)="([^"]+)"', page.html)}
    addresses |= {"/manual/{}/#{}".format(*topic.partition("#")[::2]) for topic in TOPICS.values()}
    for address in addresses:
        path, _, anchor = address.partition("#")
        response = as_auditor.get(path)
        assert response.status_code == 200, address
        assert not anchor or f'id="{anchor}"' in response.text, address


def test_a_page_links_to_its_own_help(lab, as_analyst):
    expected = {
        "/": "analyst/",
        lab.draft().get_absolute_url(): "budget/",
        "/studies/new/risk/": "risk/",
        "/tokens/": "api/",
    }
    for page, topic in expected.items():
        assert f'href="/manual/{topic}"' in as_analyst.get(page).text


def test_the_manuals_study_evaluates():
    text = re.search(r"^    \{$.*?^    \}$", (folder() / "study-format.md").read_text("utf-8"), re.M | re.S)[0]
    assert evaluate(read_study(textwrap.dedent(text).encode())).to_json()["outputs"][0]["gum"][
        "value"
    ] == pytest.approx(1002)


def test_every_setting_is_in_the_manual():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "labunc").rglob("*.py"))
    documented = set(re.findall(r"LABUNC_\w+", (folder() / "administration.md").read_text("utf-8")))
    assert set(re.findall(r"LABUNC_\w+", source)) - documented == {"LABUNC_DEMO", "LABUNC_DEBUG"}
