"""Lists that are too big, too deep or mangled."""

import contextlib
import io
import subprocess
import sys

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cptg import limits
from cptg.errors import InputError
from cptg.hours.typed import typed_hours
from cptg.sources.places import Layout, parse_places
from cptg.sources.tables.list_files import unzip
from cptg.sources.timed_links import read_links
from tests.sources.list_samples import GEOJSON, GPX, KML, collection, feature, zipped

TABLE = 'id,name,type,lat,lon,stay,hours,rating\n1,"É, x",a;b,48.8,2.3,1h30,Mo 10:00-12:00,4\n' * 2
LINKS = "from,to,depart,arrive,mode,line\na,b,09:00,9:30 pm,boat,1\n"

# Reads each file with 600 MB to spare after the imports, and prints what became of it.
CAPPED_READER = """
import resource, sys
from pathlib import Path
import openpyxl, tzfpy
from cptg.errors import InputError
from cptg.sources.places import read_places
tzfpy.get_tz(0, 0)
cap = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize() + 600 * 2**20
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for path in sys.argv[1:]:
    try:
        print(len(read_places(Path(path)).table), "places")
    except InputError as error:
        print(error)
"""


def workbook(**cells):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["name", "lat", "lon"])
    book.active.append(["Louvre", 48.86, 2.33])
    for cell, value in cells.items():
        book.active[cell] = value
    book.save(file)
    return file.getvalue()


def workbook_with(sheet):
    return zipped(unzip("", workbook(), ("",)) | {"xl/worksheets/sheet1.xml": sheet})


@pytest.mark.skipif(sys.platform != "linux", reason="caps memory as Linux does")
def test_oversized_lists_are_refused_under_a_cap_on_memory(tmp_path):
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    files = [
        (b"x" * (limits.MAX_LIST_BYTES + 1), "50 MB"),
        (zipped({"doc.kml": b" " * (limits.MAX_LIST_UNPACKED_BYTES + 1)}), "when unpacked"),
        (b"name,lat,lon\n" + b"a,1,2\n" * (limits.MAX_LIST_ROWS + 1), "rows"),
        (b"name,lat,lon\n" + b"," * 20_000_000, "cells"),
        (b"name,lat,lon\n" + b"," * 2000, "columns"),
        (b"{" + b"[" * 1_000_000, "levels of nesting"),
        (b"{" + b"{}," * 10_000_000, "JSON values"),
        (b"<kml>" + b"<a>" * 1_000_000, "levels of nesting"),
        (b"<kml><Placemark>" + b"<a/>" * 10_000_000, "XML elements"),
        (f'<!DOCTYPE kml [<!ENTITY e0 "x">{entities}]><kml>&e9;</kml>'.encode(), "entities"),
        (b"<kml" + b" a=''" * 3_000_000, "XML attributes"),
        (workbook_with(b"<a>" * 100_000), "levels of nesting"),
        (workbook(XFD1048576="stray"), "1 places"),
    ]
    paths = [tmp_path / str(number) for number in range(len(files))]
    for path, (content, _) in zip(paths, files, strict=True):
        path.write_bytes(content)
    run = subprocess.run([sys.executable, "-c", CAPPED_READER, *paths], capture_output=True)
    assert run.returncode == 0, run.stderr.decode()
    for line, (_, expected) in zip(run.stdout.decode().splitlines(), files, strict=True):
        assert expected in line


def test_a_public_server_has_tighter_limits(monkeypatch):
    monkeypatch.setenv("CPTG_PUBLIC", "1")
    with pytest.raises(InputError, match="20,000 rows"):
        parse_places("list", b"name,lat,lon\n" + b"a,1,2\n" * 20_001, Layout())


@st.composite
def mangled(draw, samples):
    data = bytearray(draw(st.sampled_from(samples)))
    pieces = st.binary(max_size=4) | st.sampled_from(
        [*(bytes([sign]) for sign in b'",;\t\r\n<>[]{}:-.0'), b"1e999", b"null", b"\\ud800"]
    )
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(data)))
        data[at : at + draw(st.integers(0, 12))] = draw(pieces)
    return bytes(data)


def check_read_or_refused(data):
    with contextlib.suppress(InputError):
        table = parse_places("list", data, Layout()).table
        assert not (table.lat.abs() > 90).any() and not (table.lon.abs() > 180).any()
        assert table.interest.dropna().between(0, 1).all()
        assert all(name.encode() for name in table["name"])


@settings(max_examples=150)
@given(mangled([*(text.encode() for text in (TABLE, GEOJSON, KML, GPX)), zipped({"a.kml": KML})]))
def test_a_mangled_list_is_read_or_refused(data):
    check_read_or_refused(data)


@settings(max_examples=40)
@given(mangled([unzip("", workbook(), ("",))["xl/worksheets/sheet1.xml"]]))
def test_a_mangled_sheet_is_read_or_refused(sheet):
    check_read_or_refused(workbook_with(sheet))


@given(
    st.sampled_from(["Point", "MultiPoint", "Polygon", "MultiPolygon", "GeometryCollection", ""]),
    st.recursive(st.floats() | st.integers() | st.none() | st.just("x"), st.lists, max_leaves=12),
)
def test_any_geometry_is_read_or_refused(kind, coordinates):
    check_read_or_refused(collection(feature(kind, coordinates, name="A")).encode())


@given(mangled([b"Jan 01-Mar 31 Mo[1] 10:00-sunset; PH off; week 1-53/2 Su 24:00-26:00"]))
def test_mangled_hours_are_listed_only_if_they_stay_valid(data):
    listed = typed_hours(data.decode(errors="replace"))
    assert typed_hours(listed) == listed


@given(mangled([LINKS.encode()]))
def test_mangled_links_never_go_back_in_time(tmp_path_factory, data):
    path = tmp_path_factory.getbasetemp() / "mangled_links.csv"
    path.write_bytes(data)
    with contextlib.suppress(InputError):
        assert all(0 <= link.depart <= link.arrive for link in read_links(path)[0])
