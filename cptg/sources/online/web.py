"""What every request shares: permission, addresses, identity, pacing and a cache on disk."""

import contextlib
import hashlib
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import filelock
import requests

from cptg import settings
from cptg.clock import DAY
from cptg.errors import Field, InputError
from cptg.limits import MB
from cptg.progress import Progress

USER_AGENT = "cptg/0.1 (open-source tour planner; one-off downloads at its user's request)"
CONNECT_SECONDS = 4
LONGEST_KEPT_SECONDS = 30 * DAY
_FILE_ROUTE = (
    " Build the city from files instead: use ",
    Field("build_city"),
    " with ",
    Field("osm", "FILE"),
    " and ",
    Field("gtfs", "FILE"),
    ".",
)
_LONGEST_DOWNLOAD_SECONDS = 3600


class Service(NamedTuple):
    name: str
    setting: str
    usual_address: str

    @property
    def address(self) -> str:
        return os.environ.get(self.setting, "").strip() or self.usual_address


NOMINATIM = Service("Nominatim", "CPTG_NOMINATIM_URL", "https://nominatim.openstreetmap.org")
OVERPASS = Service("Overpass", "CPTG_OVERPASS_URL", "https://overpass-api.de/api/interpreter")
MOBILITY_DATABASE = Service(
    "The Mobility Database", "CPTG_FEEDS_URL", "https://files.mobilitydatabase.org/feeds_v2.csv"
)
WIKIDATA = Service("Wikidata", "CPTG_WIKIDATA_URL", "https://www.wikidata.org/w/api.php")
COMMONS = Service(
    "Wikimedia Commons", "CPTG_COMMONS_URL", "https://commons.wikimedia.org/w/api.php"
)
OPENFREEMAP = Service(
    "OpenFreeMap", "CPTG_BASEMAP_URL", "https://tiles.openfreemap.org/styles/positron"
)


class ServiceError(InputError):
    """A service is out of reach, or its answer is of no use."""

    def __init__(self, service: str, what_happened: str) -> None:
        super().__init__(f"{service} {what_happened}. Try again later.", *_FILE_ROUTE)


class Refused(ServiceError):
    def __init__(self, service: str, status: int, retry_after: str = "") -> None:
        super().__init__(service, f"answered with HTTP error {status}")
        self.status = status
        self.retry_after_seconds = int(retry_after[:9]) if retry_after.isdecimal() else 0


def unreachable(service: str) -> ServiceError:
    return ServiceError(service, "cannot be reached, so there may be no network")


def check_allowed() -> None:
    if settings.is_public():
        raise InputError("This public server fetches nothing. Upload your own files instead.")
    if settings.is_offline():
        raise InputError("CPTG_OFFLINE is set, so nothing is fetched.", *_FILE_ROUTE)


def cached(name: str, key: str, fresh_seconds: int, fetch: Callable[[Path], None]) -> Path:
    """A file called `name` that `fetch` has written. If `fetch` raises, nothing is kept."""
    check_allowed()
    path = _folder() / hashlib.sha256(key.encode()).hexdigest()[:24] / name
    try:
        if _age_seconds(path) < fresh_seconds:
            return path
        _folder().mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=_folder()) as folder:
            fetch(Path(folder) / name)
            path.parent.mkdir(exist_ok=True)
            (Path(folder) / name).replace(path)
    except OSError as error:
        raise InputError(
            f"Cannot save the download in {_folder()}: {error.strerror}. "
            "Make room there, or set CPTG_HOME to another folder."
        ) from None
    _drop_old_downloads()
    return path


@contextlib.contextmanager
def turn_at(service: Service, pause_seconds: float, progress: Progress) -> Iterator[None]:
    """One request at a time, with a pause after it, over all threads and processes of a home."""
    stamp = _folder() / f"{service.name}.next"
    with filelock.FileLock(stamp.with_suffix(".lock")):
        wait_seconds = -_age_seconds(stamp)
        if wait_seconds > 120:
            raise ServiceError(service.name, f"asked for {wait_seconds / 60:.0f} minutes of quiet")
        if wait_seconds > 0:
            progress(0, f"Waiting {wait_seconds:.0f} s for {service.name}")
            time.sleep(wait_seconds)
        try:
            yield
        except Refused as refusal:
            if refusal.status == 429:
                pause_seconds = min(max(30, refusal.retry_after_seconds), DAY)
            raise
        finally:
            stamp.touch()
            os.utime(stamp, (time.time() + pause_seconds,) * 2)


def download(
    service: str,
    address: str,
    path: Path,
    most_bytes: int,
    progress: Progress,
    form: dict[str, str] | None = None,
    patience_seconds: float = 30,
    agent: str = USER_AGENT,
) -> None:
    """Save the answer to one request, which is a POST if there is a form."""
    try:
        response = requests.request(
            "POST" if form else "GET",
            address,
            data=form,
            headers={"User-Agent": agent},
            timeout=(CONNECT_SECONDS, patience_seconds),
            stream=True,
        )
    except requests.ReadTimeout:
        raise ServiceError(service, "did not answer in time") from None
    except (requests.RequestException, ValueError):
        raise unreachable(service) from None
    with response:
        if response.status_code != 200:
            raise Refused(service, response.status_code, response.headers.get("Retry-After", ""))
        try:
            _save(service, response, path, most_bytes, progress)
        except requests.RequestException:
            raise ServiceError(service, "broke off the download") from None


def _save(
    service: str, response: requests.Response, path: Path, most_bytes: int, progress: Progress
) -> None:
    stated = response.headers.get("Content-Length", "")
    expected = int(stated[:18]) if stated.isdecimal() else 0
    deadline = time.monotonic() + _LONGEST_DOWNLOAD_SECONDS
    size = 0
    with path.open("wb") as file:
        for chunk in response.iter_content(MB // 4):
            size += file.write(chunk)
            if max(size, expected) > most_bytes:
                raise ServiceError(service, f"sent more than the limit of {most_bytes // MB:,} MB")
            if time.monotonic() > deadline:
                raise ServiceError(service, "is sending too slowly")
            fraction = min(size / (expected or size + 30 * MB), 1)
            progress(fraction, f"{service}: {size / MB:.1f} MB downloaded")


def _folder() -> Path:
    return settings.cache_dir() / "downloads"


def _age_seconds(path: Path) -> float:
    return time.time() - path.stat().st_mtime if path.exists() else float("inf")


def _drop_old_downloads() -> None:
    for path in _folder().glob("*/*"):
        with contextlib.suppress(OSError):
            if _age_seconds(path) > LONGEST_KEPT_SECONDS:
                path.unlink()
                path.parent.rmdir()
