"""Made-up GTFS feeds for tests.

    write_feed(tmp_path / "feed.zip", {"t1": "A 10:00, B 10:10/10:12, C, D 10:30"})

A call is a stop with a time, an arrival/departure, or nothing. Unless a table says otherwise,
every trip is bus 1 and runs each day of 2026 in Rome, and stops A to H go north by 2.2 km.
"""

import zipfile

STOPS = {name: (round(45 + 0.02 * index, 2), 9.0) for index, name in enumerate("ABCDEFGH")}
CALENDAR = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date"
STOP_TIMES = "trip_id,arrival_time,departure_time,stop_id,stop_sequence"


def feed_files(runs, *, positions=STOPS, timezone="Europe/Rome", services=None, **tables):
    """File contents by table. `services` maps trips to service ids; `tables` replace whole files.

    A table is text, bytes or a list of lines, and None leaves the file out.
    """
    services = services or {}
    files = {
        "agency": ["agency_name,agency_timezone", f"Test Transit,{timezone}"],
        "stops": [
            "stop_id,stop_name,stop_lat,stop_lon",
            *(f"{stop},Stop {stop},{lat},{lon}" for stop, (lat, lon) in positions.items()),
        ],
        "routes": ["route_id,route_short_name,route_type", "r,1,3"],
        "trips": [
            "trip_id,route_id,service_id",
            *(f"{trip},r,{services.get(trip, 'daily')}" for trip in runs),
        ],
        "calendar": [CALENDAR, "daily,1,1,1,1,1,1,1,20260101,20261231"],
        "stop_times": [STOP_TIMES, *(row for run in runs.items() for row in _stop_times(*run))],
    } | tables
    return {name: _as_bytes(content) for name, content in files.items() if content is not None}


def write_feed(path, runs, **options):
    """Write a zip if `path` ends in .zip, else a folder. Options are those of `feed_files`."""
    return write_files(path, feed_files(runs, **options))


def write_files(path, files, folder=""):
    if path.suffix == ".zip":
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in files.items():
                archive.writestr(f"{folder}{name}.txt", content)
    else:
        path.mkdir(exist_ok=True)
        for name, content in files.items():
            (path / f"{name}.txt").write_bytes(content)
    return path


def _stop_times(trip, calls):
    for sequence, call in enumerate(calls.split(","), 1):
        stop, _, times = call.strip().partition(" ")
        clocks = [f"{time}:00" if time.count(":") == 1 else time for time in times.split("/")]
        yield f"{trip},{clocks[0]},{clocks[-1]},{stop},{sequence}"


def _as_bytes(content):
    text = "\n".join([*content, ""]) if isinstance(content, list) else content
    return text.encode() if isinstance(text, str) else text
