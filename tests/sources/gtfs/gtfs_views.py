"""Timetables read back in the notation of feeds.py."""

from itertools import combinations

from cptg.city.transit.feed_timetable import timetable_from_feeds
from tests.sources.gtfs.feeds import write_feed


def load(folder, runs, box=None, **options):
    return timetable_from_feeds([write_feed(folder / "feed.zip", runs, **options)], box)


def clock(seconds):
    return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}".removesuffix(":00")


def ride_calls(timetable, trip):
    """Every pair of a trip's calls between which one may ride."""
    calls = timetable.calls
    pairs = combinations(range(*calls.first[trip : trip + 2]), 2)
    return [(a, b) for a, b in pairs if calls.pickup[a] and calls.drop_off[b]]


def rides(timetable):
    calls, stops = timetable.calls, timetable.stops["id"].tolist()
    return {
        f"{stops[calls.stop[board]]} {clock(calls.depart[board])} "
        f"{stops[calls.stop[alight]]} {clock(calls.arrive[alight])}"
        for trip in range(len(timetable.trips))
        for board, alight in ride_calls(timetable, trip)
    }


def reasons(imported):
    return {reject.item: reject.reason for reject in imported.rejects}
