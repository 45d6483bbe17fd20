"""What releases have promised. These tests use public names only, and are never loosened."""

import pytest

from tests.contract.harbour import LINKS, PLACES


@pytest.fixture
def harbour_files(tmp_path):
    (tmp_path / "places.csv").write_text(PLACES)
    (tmp_path / "links.csv").write_text(LINKS)
    return tmp_path / "places.csv", tmp_path / "links.csv"


@pytest.fixture
def harbour(cptg, home, harbour_files):
    """The name of a stored town."""
    places, links = harbour_files
    sources = "--places", places, "--links", links, "--timezone", "Europe/Rome"
    assert cptg("city", "build", "harbour", *sources).status == 0
    return "harbour"
