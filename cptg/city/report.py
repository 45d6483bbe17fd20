"""What a city holds, and what was left out of it."""

from collections import Counter
from typing import Any

from cptg.city.model import City
from cptg.city.transit.service_calendar import covered_dates
from cptg.city.transit.timetable import Timetable
from cptg.geo import meters_between


def city_report(city: City) -> dict[str, Any]:
    """A summary that is ready for JSON."""
    places = city.places
    lists_hours = places["opening_hours"] != ""
    offers = places["activities"].str.split(";")
    counts, with_hours = Counter(offers.explode()), Counter(offers[lists_hours].explode())
    return {
        "name": city.name,
        "title": city.title,
        "timezone": city.timezone,
        "box": list(city.box),
        "illustrative": city.illustrative,
        "places": len(places),
        "places_with_hours": int(lists_hours.sum()),
        "activities": [
            {
                "id": name,
                "label": activity.label,
                "places": counts[name],
                "with_hours": with_hours[name],
            }
            for name, activity in city.activities.items()
        ],
        "default_activities": list(city.default_activities),
        "street_km": _street_km(city),
        **_timetable_report(city.timetable),
        "credits": list(city.credits),
        "notes": list(city.notes),
        "left_out": [reject._asdict() for reject in city.rejects],
    }


def _street_km(city: City) -> float:
    if not city.streets:
        return 0.0
    lat, lon, tail, head, _ = city.streets
    return round(float(meters_between(lat[tail], lon[tail], lat[head], lon[head]).sum()) / 1000, 1)


def _timetable_report(timetable: Timetable | None) -> dict[str, Any]:
    if timetable is None:
        return {"timetable": "none", "stops": 0, "trips": 0, "lines": [], "dates": None}
    dates = covered_dates(timetable)
    return {
        "timetable": timetable.kind,
        "stops": len(timetable.real_stops),
        "trips": len(timetable.real_trips),
        "lines": timetable.lines[["name", "mode"]].drop_duplicates().to_dict("records"),
        "dates": dates and [day.isoformat() for day in dates],  # None: any date
    }
