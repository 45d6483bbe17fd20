import socket
import tomllib

import pytest

from cptg import settings
from cptg.ui import server


@pytest.fixture
def launches(monkeypatch):
    """What Streamlit would have been started with, and whether in public mode."""
    calls = []
    monkeypatch.setenv("CPTG_PUBLIC", "0")
    monkeypatch.setattr(
        server.cli, "main", lambda arguments, **_: calls.append((arguments, settings.is_public()))
    )
    return calls


def test_the_bare_command_opens_the_dashboard(cptg, launches):
    cptg()
    assert launches == [(["run", str(settings.APP_DIR / "app.py")], False)]


def test_the_public_flag_reaches_the_server_which_opens_no_browser(cptg, launches):
    cptg("app", "--public")
    ((arguments, is_public),) = launches
    assert is_public
    assert arguments[-2:] == ["--server.headless", "true"]


def test_a_port_in_use_gets_one_message(cptg, launches):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = cptg("app", "--port", taken.getsockname()[1])
    assert (outcome.status, launches) == (2, [])
    assert "--port" in outcome.err


def test_the_server_listens_on_loopback_and_sends_no_statistics():
    config = tomllib.loads((settings.APP_DIR / ".streamlit" / "config.toml").read_text())
    assert config["server"]["address"] == "127.0.0.1"
    assert config["browser"]["gatherUsageStats"] is False
