"""GTFS feeds as they are really published, read into clean tables. See docs/timetables.md."""
