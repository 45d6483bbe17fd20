"""A dashboard and a browser to look at it, for benchmarks, tests and the README's pictures."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Browser, Playwright

CPTG_APP = ("cptg", "app", "--no-browser", "--port")
STREAMLIT_RUN = ("streamlit", "run", "--server.headless", "true")
START_SECONDS = 90
QUIET_BROWSER = ["--disable-background-networking", "--enable-unsafe-swiftshader"]


class Server(NamedTuple):
    url: str
    home: Path
    pid: int


@contextmanager
def dashboard(home: Path, command: Sequence[str] = CPTG_APP, **settings: str) -> Iterator[Server]:
    """Run `python -m COMMAND PORT` offline, with its cities and its log in `home`."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    home.mkdir(parents=True, exist_ok=True)
    environment = os.environ | {"CPTG_HOME": str(home), "CPTG_OFFLINE": "1"} | settings
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # as on a user's machine
    log = home / "server.log"
    with log.open("w") as output:
        arguments = [sys.executable, "-m", *command, str(port)]
        process = subprocess.Popen(
            arguments, cwd=home, env=environment, stdout=output, stderr=output
        )
    try:
        deadline = time.monotonic() + START_SECONDS
        while not _is_listening(port):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"The dashboard did not start:\n{log.read_text()}")
            time.sleep(0.05)
        yield Server(f"http://127.0.0.1:{port}", home, process.pid)
    finally:
        process.kill()
        process.wait()


def chromium(playwright: Playwright) -> Browser:
    """The Chromium on PATH, or else Playwright's own."""
    names = "chromium", "chromium-browser", "google-chrome"
    path = next(filter(None, map(shutil.which, names)), None)
    return playwright.chromium.launch(executable_path=path, args=QUIET_BROWSER)


def build_las_palmas(data: Path, home: Path) -> None:
    folder = data / "cities" / "las_palmas"
    sources = ["--osm", str(folder / "map.osm.pbf"), "--gtfs", str(folder / "gtfs.zip")]
    subprocess.run(
        [sys.executable, "-m", "cptg", "city", "build", "las_palmas", *sources],
        env=os.environ | {"CPTG_HOME": str(home)},
        stdout=subprocess.DEVNULL,
        check=True,
    )


def _is_listening(port: int) -> bool:
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0
