import contextlib
import gzip
import json
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cptg import limits
from cptg.city.report import city_report
from cptg.city.storage.bundle import VERSION, read_bundle, replace_bundle
from cptg.errors import InputError
from tests.city.made_up import FORMAT_1, made_up_city


def members():
    with zipfile.ZipFile(FORMAT_1) as bundle:
        return {name: bundle.read(name) for name in bundle.namelist()}


def write(path, contents):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as bundle:
        for name, content in contents.items():
            if content is not None:
                bundle.writestr(name, content)
    return path


def manifest_with(**changes):
    return {"manifest.json": json.dumps(json.loads(members()["manifest.json"]) | changes)}


def first_value(member, value):
    kind = member.rpartition(".")[2]
    if kind == "json":
        return {member: json.dumps([value, *json.loads(members()[member])[1:]])}
    numbers = np.frombuffer(members()[member], kind).copy()
    numbers[0] = value
    return {member: numbers.tobytes()}


def test_bundle_of_format_1_opens_with_every_table():
    city = read_bundle(FORMAT_1)
    assert (city.name, city.timezone, city.timetable.kind) == (
        "millbrook",
        "Europe/Rome",
        "official",
    )
    assert (
        city.places.set_index("name").loc["Musée du Moulin", "opening_hours"] == "Tu-Su 10:00-17:00"
    )
    assert city.activities["wine tasting"].label == "Wine tasting"
    assert ["Mill Museum"] in city.other_names.values()
    assert "Hotel Post" in set(city.spots["name"])
    assert city.rejects[0].reason == "has no name"
    assert all(len(rows) for name, rows in city.timetable.to_tables().items() if name != "remarks")
    assert city_report(city)["street_km"] == 2.1
    assert city_report(city)["dates"] == ["2026-01-01", "2026-12-31"]


def test_city_comes_back_as_it_was_written(tmp_path):
    city = made_up_city(tmp_path)
    replace_bundle(city, tmp_path / "a.cptg")
    again = read_bundle(tmp_path / "a.cptg")
    assert again.fingerprint == city.fingerprint
    assert again.places.equals(city.places)
    assert (again.activities, again.rejects, again.box) == (city.activities, city.rejects, city.box)


def test_newer_bundle_asks_for_an_upgrade(tmp_path):
    with pytest.raises(InputError, match=r"newer cptg.*Upgrade"):
        read_bundle(write(tmp_path / "a.cptg", manifest_with(version=VERSION + 1)))


@pytest.mark.parametrize(
    "damage",
    [
        lambda: first_value("street_segments/head.int32", 10**6),
        lambda: first_value("street_segments/tail.int32", -1),
        lambda: first_value("street_nodes/lat.float64", np.nan),
        lambda: first_value("timetable/calls/stop.int32", 99),
        lambda: first_value("places/interest.float64", np.inf),
        lambda: first_value("places/activities.json", "unheard of"),
        lambda: first_value("places/opening_hours.json", "whenever"),
        lambda: first_value("places/name.json", None),
        lambda: {"street_segments/head.int32": b"\0\0\0\0"},
        lambda: {"places/lat.float64": None},
        lambda: {"basemap.json.gz": b"plain"},
        lambda: {"manifest.json": "[" * 100_000},
        lambda: manifest_with(name="../x"),
        lambda: manifest_with(timezone="../../etc/passwd"),
        lambda: manifest_with(timetable="secret"),
        lambda: manifest_with(default_activities=["nothing"]),
        lambda: manifest_with(title="\ud800"),
        lambda: {"manifest.json": members()["manifest.json"].replace(b'"#', b'"red;#')},
    ],
)
def test_bundle_that_kernels_or_pages_could_not_trust_is_refused(tmp_path, damage):
    with pytest.raises(InputError, match=r"a.cptg is damaged"):
        read_bundle(write(tmp_path / "a.cptg", members() | damage()))


@pytest.mark.parametrize(
    "padding",
    [
        {"extra/zeros.int8": bytes(2 * limits.MB)},
        {"basemap.json.gz": gzip.compress(bytes(2 * limits.MB))},
    ],
    ids=["table", "basemap"],
)
def test_bundle_that_unpacks_beyond_the_limit_is_refused(tmp_path, monkeypatch, padding):
    monkeypatch.setattr(limits, "MAX_BUNDLE_UNPACKED_BYTES", limits.MB)
    monkeypatch.setattr(limits, "MAX_BASEMAP_BYTES", limits.MB)
    with pytest.raises(InputError, match="over the limit"):
        read_bundle(write(tmp_path / "a.cptg", members() | padding))


@settings(max_examples=20)
@given(st.randoms(), st.booleans())
def test_cut_or_flipped_bundle_is_refused_or_unchanged(tmp_path_factory, random, is_cut):
    content = bytearray(FORMAT_1.read_bytes())
    at = random.randrange(len(content))
    content[at:] = (
        b"" if is_cut else bytes([content[at] ^ 1 << random.randrange(8)]) + content[at + 1 :]
    )
    path = tmp_path_factory.getbasetemp() / "flipped.cptg"
    path.write_bytes(content)
    with contextlib.suppress(InputError):
        assert read_bundle(path).fingerprint == read_bundle(FORMAT_1).fingerprint
