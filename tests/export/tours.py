"""A two-day plan, made by hand, whose names try to break every format."""

import gzip
import json
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

from cptg.city.model import Activity, City
from cptg.geo import Box, Point
from cptg.routing.legs import Ride, Walk
from cptg.tour.itinerary import Itinerary, Plan, Visit
from cptg.tour.request import Request

NASTY = '=1+1 <b>*Café*</b>; a,b \\n \\N "q" &amp; ]]> {{ 7*7 }} תל 🌊'
CAVEAT = "Ride times are estimated from the map's routes."
CREDIT = "© OpenStreetMap contributors"
HOTEL, MUSEUM, STOP, PARK = Point(45, -9), Point(45.002, -9), Point(45.003, -9), Point(45.01, -9.01)
BASEMAP = {
    "water": [[[-9.004, 45.004, -9.002, 45.004, -9.002, 45.006, -9.004, 45.004]]],
    "green": [[[-8, 46, -8.1, 46, -8.1, 46.1, -8, 46]]],
    "streets": [[-9, 45, -9, 45.01]],
    "labels": [[-9.0, 45.008, "<i>Old town</i>"]],
}


def at(minutes):
    """Minutes from 02:30 on the night that Rome's clocks go back, before they do."""
    moment = datetime(2026, 10, 25, 0, 30, tzinfo=UTC) + timedelta(minutes=minutes)
    return moment.astimezone(ZoneInfo("Europe/Rome"))


def visit(start, end, name, point, **fields):
    defaults = {"place": name, "activity": "museum", "opening_hours": "24/7", "hours_listed": False}
    return Visit(start=at(start), end=at(end), name=name, point=point, **defaults | fields)


def leg(kind, start, end, origin, target, **fields):
    ends = {"origin": origin, "target": target, "shape": (origin, target)}
    return kind(start=at(start), end=at(end), **ends, **fields)


def tour(name=NASTY, basemap=BASEMAP):
    """The arguments of a writer."""
    ride = {"mode": "tram", "line": name, "headsign": name, "color": "#ffcc00", "stops": 4}
    ride |= {"trip_id": name, "from_stop_id": "a", "to_stop_id": "b", "is_tight": True}
    steps = (
        leg(Walk, 0, 5, HOTEL, MUSEUM, meters=250, target_name=name),
        visit(5, 50, name, MUSEUM, website="javascript:alert(1)", hours_note=name),
        leg(Walk, 50, 52, MUSEUM, STOP, meters=120),
        leg(Ride, 60, 70, STOP, PARK, origin_name="Quay", target_name="Park gate", **ride),
        visit(70, 100, "Park", PARK, website='https://example.org/?a=1&b="2"'),
        visit(
            1900,
            1960,
            "Castle",
            STOP,
            day=2,
            hours_listed=True,
            opening_hours="Mo 08:00-17:00; Tu off",
        ),
    )
    itinerary = Itinerary(steps=steps, upper_bound=3, missed=("beach",))
    plan = Plan(
        city="town",
        request=Request(date=date(2026, 10, 25), days=2, activities=("museum", "beach")),
        timetable="estimated",
        itineraries=(itinerary,),
        ctpls_activities=2,
        warnings=(),
        caveats=(CAVEAT,),
        time_label="estimated",
        credits=(CREDIT, name),
        seconds=0,
    )
    city = City(
        name="town",
        title=name,
        fingerprint=f"export test {bool(basemap)}",
        timezone="Europe/Rome",
        box=Box(-9.1, 44.9, -8.9, 45.1),
        activities={"museum": Activity("museum", name, "#6d4c41", "museum", 60)},
        default_activities=("museum",),
        places=None,
        spots=None,
        streets=None,
        timetable=None,
        basemap=gzip.compress(json.dumps(basemap).encode()) if basemap else b"",
    )
    return city, plan, itinerary
