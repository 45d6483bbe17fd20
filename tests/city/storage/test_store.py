import errno
import io
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from cptg import cache
from cptg.city.storage import store
from cptg.errors import InputError
from tests.city.made_up import FORMAT_1


@pytest.fixture
def city(home):
    city = store.import_city(FORMAT_1)
    store.save_city(city)
    return city


def files_in(home):
    return [path.name for path in (home / "cities").iterdir()]


def test_stored_city_is_listed_opened_in_any_case_and_removed(city):
    assert store.list_cities() == ["helsinki", "bergamo", "millbrook"]
    assert store.open_city("MillBrook") is store.open_city("millbrook")
    assert store.open_city("millbrook").fingerprint == city.fingerprint
    store.remove_city("millbrook")
    with pytest.raises(InputError, match=r"no city 'millbrook'. Choose from helsinki, bergamo"):
        store.open_city("millbrook")


def test_rebuilt_city_replaces_the_open_one_and_its_fingerprint(city):
    before = store.open_city("millbrook")
    store.save_city(replace(city, title="Changed"))
    assert store.open_city("millbrook").title == "Changed"
    assert store.open_city("millbrook").fingerprint != before.fingerprint


def test_exported_city_imports_under_another_name(city, tmp_path):
    file = io.BytesIO()
    store.export_city(city, file)
    (tmp_path / "copy").write_bytes(file.getvalue())
    copy = store.import_city(tmp_path / "copy", "São Paulo")
    assert (copy.name, len(copy.places)) == ("São Paulo", len(city.places))
    assert not store.is_stored("São Paulo")


@pytest.mark.parametrize(
    "name",
    [
        "../x",
        "a/b",
        "a\\b",
        "/tmp/x",
        "..",
        ".x",
        "",
        "a\0",
        "a\nb",
        "NUL",
        "x" * 300,
        "𐐀" * 61,
        "\udcff",
    ],
)
def test_name_that_could_be_a_path_is_refused(city, home, name):
    for act in (
        store.open_city,
        store.remove_city,
        lambda name: store.save_city(replace(city, name=name)),
    ):
        with pytest.raises(InputError, match="cannot be a city's name"):
            act(name)
    assert [path.name for path in home.parent.rglob("*.cptg")] == ["millbrook.cptg"]


def test_full_disk_leaves_the_stored_city_as_it_was(city, home, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        store.save_city(replace(city, title="Changed"))
    assert store.open_city("millbrook").title == "Millbrook"
    assert files_in(home) == ["millbrook.cptg"]


def test_writer_that_dies_leaves_the_city_whole_and_its_draft_is_swept_up_later(city, home):
    script = (
        "import os, dataclasses; from cptg.city.storage import store;"
        "os.fsync = lambda _: os._exit(9);"
        "store.save_city(dataclasses.replace(store.open_city('millbrook'), title='Changed'))"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 9
    assert store.open_city("millbrook").title == "Millbrook"
    assert store.list_cities()[2:] == ["millbrook"]
    (draft,) = (home / "cities").glob(".*")
    os.utime(draft, (0, 0))
    store.save_city(city)
    assert files_in(home) == ["millbrook.cptg"]


def test_racing_writers_and_readers_only_ever_see_a_whole_city(city, home):
    def write_then_read(number):
        store.save_city(replace(city, title=str(number), credits=(str(number),) * number))
        return store.open_city("millbrook")

    with ThreadPoolExecutor(4) as pool:
        seen = list(pool.map(write_then_read, range(8)))
    assert all(city.credits == (city.title,) * int(city.title) for city in seen)
    assert files_in(home) == ["millbrook.cptg"]


def test_damaged_city_says_so_and_can_still_be_removed(city, home):
    (home / "cities" / "millbrook.cptg").write_text("<html>")
    with pytest.raises(InputError, match="damaged"):
        store.open_city("millbrook")
    store.remove_city("millbrook")
    assert files_in(home) == []


def test_stored_city_hides_the_sample_of_its_name_until_removed(home):
    store.save_city(store.import_city(FORMAT_1, "bergamo"))
    assert not store.open_city("bergamo").illustrative
    store.remove_city("bergamo")
    assert store.open_city("bergamo").illustrative
    with pytest.raises(InputError, match="bundled sample"):
        store.remove_city("bergamo")


def test_damaged_copy_of_a_sample_is_built_again(home):
    first = store.open_city("bergamo")
    (copy,) = (home / "cache" / "samples").iterdir()
    copy.write_bytes(copy.read_bytes()[:500])
    cache.forget_all()
    assert store.open_city("bergamo").fingerprint == first.fingerprint
    assert copy.stat().st_size > 500


def test_sample_opens_where_nothing_can_be_written(home):
    home.write_text("a file in the folder's place")
    assert store.open_city("bergamo").timetable.kind == "own"
    assert store.list_cities() == ["helsinki", "bergamo"]


def test_public_server_opens_cities_and_samples_but_changes_none(city, monkeypatch):
    monkeypatch.setenv("CPTG_PUBLIC", "1")
    assert store.open_city("millbrook").name == "millbrook"
    assert store.open_city("bergamo").name == "bergamo"
    for act in (lambda: store.save_city(city), lambda: store.remove_city("millbrook")):
        with pytest.raises(InputError, match="read-only"):
            act()
