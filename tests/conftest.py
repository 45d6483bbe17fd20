"""Fixtures for every test: an empty home, no network, and the optional real data."""

import json
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from cptg.cli import main

SHARED = Path(__file__).parents[2] / "shared"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def session_home(tmp_path_factory):
    """One home for the whole run, so the bundled cities are built once."""
    with pytest.MonkeyPatch.context() as patch:
        home = tmp_path_factory.mktemp("home")
        patch.setenv("CPTG_HOME", str(home))
        patch.setenv("CPTG_OFFLINE", "1")
        yield home


@pytest.fixture
def home(tmp_path, monkeypatch):
    """An empty home, for tests that store or remove cities."""
    monkeypatch.setenv("CPTG_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "data").is_dir():
        pytest.skip("the real data in ../shared is not on this machine")
    return SHARED


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cptg(capsys, monkeypatch):
    """Run the command line in this process: `cptg("plan", "--format", "json").json`."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["cptg", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run
