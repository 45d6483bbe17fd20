"""Feeds as files: how they are saved, and how they are damaged."""

import contextlib
import subprocess
import sys
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cptg import limits
from cptg.city.transit.feed_timetable import timetable_from_feeds
from cptg.errors import InputError
from cptg.sources.gtfs import table_reader
from tests.sources.gtfs.feeds import STOP_TIMES, feed_files, write_feed, write_files
from tests.sources.gtfs.gtfs_views import load, reasons, rides

RUNS = {"t": "A 10:00, B 10:10"}
RIDES = {"A 10:00 B 10:10"}
STOPS = "stop_id,stop_name,stop_lat,stop_lon"
FREQUENCIES = "trip_id,start_time,end_time,headway_secs"
SAVED_AS = {
    "byte-order mark": lambda data: b"\xef\xbb\xbf" + data,
    "UTF-16": lambda data: data.decode().encode("utf-16"),
    "Windows line ends": lambda data: data.replace(b"\n", b"\r\n"),
    "old Mac line ends": lambda data: data.replace(b"\n", b"\r"),
    "no last line end": bytes.strip,
    "spaces": lambda data: data.replace(b",", b" , "),
    "semicolons and decimal commas": lambda data: data.replace(b",", b";").replace(b".", b","),
    "tabs": lambda data: data.replace(b",", b"\t"),
    "blank rows": lambda data: data.replace(b"\n", b"\n\n,,\n"),
    "a title": lambda data: b"Our timetable\n\n" + data,
    "capital header": lambda data: data.split(b"\n")[0].upper() + data[data.index(b"\n") :],
    "quotes": lambda data: (
        b'"' + data.strip().replace(b",", b'", "').replace(b"\n", b'"\n"') + b'"'
    ),
    "short rows": lambda data: data.replace(b"\n", b",extra,more\n", 1),
    "long rows": lambda data: data.replace(b"\n", b",,\n").replace(b",,\n", b"\n", 1),
}


def read(path):
    return timetable_from_feeds([path])


@pytest.mark.parametrize("form", SAVED_AS)
def test_feed_reads_the_same_however_it_was_saved(tmp_path, form):
    files = {name: SAVED_AS[form](data) for name, data in feed_files(RUNS).items()}
    saved, clean = read(write_files(tmp_path / "saved.zip", files)), load(tmp_path, RUNS)
    assert rides(saved.timetable) == RIDES
    assert saved.timetable.stops.equals(clean.timetable.stops)
    assert saved.rejects == ()


def test_folder_is_read_like_a_zip(tmp_path):
    assert rides(read(write_feed(tmp_path / "feed", RUNS)).timetable) == RIDES


def test_files_are_found_deep_in_a_zip_beside_mac_litter(tmp_path):
    path = write_files(tmp_path / "feed.zip", feed_files(RUNS), "a/b/c/")
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("__MACOSX/stop_times.txt", b"\0\5\x16\7")
    assert rides(read(path).timetable) == RIDES


def test_names_that_climb_out_of_a_zip_write_nothing(tmp_path):
    (tmp_path / "inner").mkdir()
    path = write_files(tmp_path / "inner" / "feed.zip", feed_files(RUNS), "../")
    assert rides(read(path).timetable) == RIDES
    assert sorted(file.name for file in tmp_path.rglob("*")) == ["feed.zip", "inner"]


@pytest.mark.parametrize(
    ("name", "encoding", "zone"),
    [("Olsøya", "cp1252", "Europe/Oslo"), ("Łódź", "cp1250", "Europe/Warsaw")],
)
def test_legacy_text_is_read_in_the_code_page_of_its_zone(tmp_path, name, encoding, zone):
    stops = f"{STOPS}\nA,{name},45,9\n".encode(encoding) + "B,Né,45.1,9\n".encode()
    imported = load(tmp_path, RUNS, stops=stops, timezone=zone)
    assert imported.timetable.stops["name"].tolist() == [name, "Né"]
    assert encoding in reasons(imported)["stops.txt"]


@pytest.mark.parametrize("cell", ['"Left open', '"Two\nlines, one cell"', '5" gauge'])
def test_odd_quotes_never_swallow_the_next_row(tmp_path, cell):
    stops = ["stop_id,stop_lat,stop_lon,stop_name", f"A,45,9,{cell}", 'B,45.1,9,"Quay"']
    timetable = load(tmp_path, RUNS, stops=stops).timetable
    assert timetable.stops["name"].tolist() == [cell.strip('"').replace("\n", " "), "Quay"]


def test_row_numbers_hold_across_blocks_and_blank_lines(tmp_path, monkeypatch):
    monkeypatch.setattr(table_reader, "BLOCK_CHARACTERS", 120)
    rows = [f"t,10:{minute:02}:00,,A,{minute}" for minute in range(30)]
    imported = load(tmp_path, RUNS, stop_times=[STOP_TIMES, "", *rows, "ghost,11:00:00,,B,1"])
    assert len(imported.timetable.calls.stop) == 30
    assert reasons(imported) == {"stop_times.txt row 33": "its trip is not in trips.txt"}


def test_a_flood_of_bad_rows_is_counted_not_listed(tmp_path):
    rows = feed_files(RUNS)["stop_times"] + b"ghost,10:00:00,,A,1\n" * 1500
    rejects = load(tmp_path, RUNS, stop_times=rows).rejects
    assert (len(rejects), rejects[-1].item) == (1001, "stop_times.txt, 500 more rows")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"<!DOCTYPE html><title>403</title>", "is a web page"),
        (b"stop_id,stop_name", "is not a zip"),
        (b"", "cut short"),
    ],
)
def test_wrong_file_is_named_for_what_it_is(tmp_path, content, message):
    (tmp_path / "feed.zip").write_bytes(content)
    with pytest.raises(InputError, match=f"feed.zip .*{message}"):
        read(tmp_path / "feed.zip")


def test_missing_and_cut_files_are_refused(tmp_path):
    with pytest.raises(InputError, match="Cannot read"):
        read(tmp_path / "feed.zip")
    path = write_feed(tmp_path / "feed.zip", RUNS)
    path.write_bytes(path.read_bytes()[:-40])
    with pytest.raises(InputError, match="cut short"):
        read(path)


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (["bus.zip", "rail.zip"], "holds other zips"),
        (["bus/stop_times.txt", "rail/stop_times.txt"], "holds 2 feeds"),
    ],
)
def test_zip_of_several_feeds_asks_for_one(tmp_path, names, message):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for name in names:
            archive.writestr(name, "")
    with pytest.raises(InputError, match=message):
        read(tmp_path / "all.zip")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"stops": None}, "has no stops.txt"),
        ({"calendar": None}, "has no calendar.txt"),
        ({"stops": ["stop_id,stop_lat", "A,45"]}, "stops.txt in feed.zip has no column stop_lon"),
        ({"timezone": "Mars/Olympus"}, "unknown time zone, 'Mars/Olympus'"),
        ({"timezone": ""}, "no time zone"),
        ({"stop_times": ""}, "no timed trips"),
        ({"frequencies": [FREQUENCIES, "t,0:00:00,99:00:00,1"]}, "Row 2 .* 356,400 runs"),
    ],
)
def test_unusable_feed_names_its_fault(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, RUNS, **options)


@pytest.mark.parametrize(
    "limit",
    [
        "MAX_FEED_BYTES",
        "MAX_FEED_UNPACKED_BYTES",
        "MAX_FEED_TABLE_BYTES",
        "MAX_FEED_TABLE_ROWS",
        "MAX_STOP_TIMES",
    ],
)
def test_feed_beyond_a_limit_is_refused(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match="limit of"):
        load(tmp_path, RUNS)


def test_public_server_unpacks_less(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "PUBLIC_UNPACKED_BYTES", 100)
    assert rides(load(tmp_path, RUNS).timetable) == RIDES
    monkeypatch.setenv("CPTG_PUBLIC", "1")
    with pytest.raises(InputError, match="unpacks to more"):
        load(tmp_path, RUNS)


UNDER_A_CAP = """
import resource, sys
from cptg.city.transit.feed_timetable import timetable_from_feeds
from cptg.errors import InputError
resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
for path in sys.argv[1:]:
    try:
        timetable_from_feeds([path])
    except InputError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux")
def test_bombs_are_refused_within_a_gigabyte(tmp_path):
    platforms = [f"p{number},45,9,hub" for number in range(20_000)]
    bombs = {
        "60,000,000 rows": {"stop_times": STOP_TIMES.encode() + b"\nt" * 61_000_000},
        "damaged": {"stop_times": STOP_TIMES.encode() + b"\n" + b"t" * 20_000_000},
        "in all its runs": {
            "frequencies": [FREQUENCIES, *(f"t,0:00:00,{n}:00,60" for n in range(1, 160))],
            "stop_times": [STOP_TIMES, *(f"t,10:00:00,,A,{n}" for n in range(500))],
        },
        "pairs of stops": {
            "stops": ["stop_id,stop_lat,stop_lon,parent_station", *platforms],
            "stop_times": [STOP_TIMES, *(f"t,10:00:00,,p{n},{n}" for n in range(20_000))],
            "transfers": ["from_stop_id,to_stop_id,transfer_type", "hub,hub,3"],
        },
    }
    paths = [
        write_feed(tmp_path / f"{number}.zip", RUNS, **tables)
        for number, tables in enumerate(bombs.values())
    ]
    child = subprocess.run([sys.executable, "-c", UNDER_A_CAP, *paths], capture_output=True)
    assert child.returncode == 0, child.stderr
    for expected, message in zip(bombs, child.stdout.decode().splitlines(), strict=True):
        assert expected in message


FULL_FEED = feed_files(
    {"t": "A 23:50, B, C 0:10", "u": "C 9:00, A 9:20"},
    trips=["trip_id,route_id,service_id,shape_id", "t,r,daily,s", "u,r,daily,"],
    frequencies=[FREQUENCIES, "u,9:00:00,10:00:00,600"],
    calendar_dates=["service_id,date,exception_type", "daily,20260501,2"],
    transfers=["from_stop_id,to_stop_id,transfer_type,min_transfer_time", "A,A,2,60"],
    shapes=["shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence", "s,45,9,1", "s,45.04,9,2"],
)
SCRAPS = [b",", b'"', b"\n", b"\0", b"\xff\xfe", b"-", b"9" * 12, b"1e999", b"nan", "٣".encode()]
EDITS = st.tuples(
    st.sampled_from(sorted(FULL_FEED)),
    st.integers(0, 120),
    st.sampled_from([0, 1, 2, 8, 999]),
    st.sampled_from(SCRAPS) | st.binary(max_size=3),
)


@settings(max_examples=20)
@given(st.lists(EDITS, min_size=1, max_size=3))
def test_mangled_tables_load_or_get_a_message(tmp_path_factory, edits):
    files = dict(FULL_FEED)
    for table, from_end, length, scrap in edits:
        at = max(len(files[table]) - from_end, 0)
        files[table] = files[table][:at] + scrap + files[table][at + length :]
    with contextlib.suppress(InputError):
        timetable = read(write_files(tmp_path_factory.mktemp("f") / "feed.zip", files)).timetable
        assert len(timetable.calls.stop) >= 2


@settings(max_examples=15)
@given(st.integers(0, 10_000), st.integers(1, 255))
def test_flipped_bits_in_a_zip_load_or_get_a_message(tmp_path_factory, at, bits):
    path = write_feed(tmp_path_factory.mktemp("f") / "feed.zip", RUNS)
    data = bytearray(path.read_bytes())
    data[at % len(data)] ^= bits
    path.write_bytes(data)
    with contextlib.suppress(InputError):
        assert rides(read(path).timetable) == RIDES
