import doctest
import re
from pathlib import Path

import pytest

import cptg
from cptg.tour.query import KEYS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_examples_of_the_python_api_run():
    result = doctest.testfile(str(ROOT / "docs" / "python.md"), module_relative=False)
    assert result.attempted
    assert not result.failed


def test_every_public_name_exists_and_is_documented():
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    assert all(getattr(cptg, name) and f"`{name}`" in page for name in cptg.__all__)


def test_every_key_of_a_link_is_a_documented_option():
    page = (ROOT / "docs" / "cli.md").read_text(encoding="utf-8")
    assert [key for key in KEYS if f"`--{key}" not in page] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_between_pages_lead_somewhere(page):
    targets = re.findall(r"\]\(([\w./-]+)(?:#[\w-]*)?\)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
