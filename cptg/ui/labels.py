"""What the pages call the inputs that errors name."""

import re

from cptg.errors import Field, InputError

# Any other field goes by its own name, as "Days" does.
_LABELS = {
    "from_time": "Start of the day",
    "to_time": "End of the day",
    "first_day_from": "First day begins",
    "last_day_to": "Last day ends",
    "bookings": "Booking",
    "stays": "Stay",
    "activity_times": "Meal time",
    "spare": "Time in hand",
    "delays": "Running late",
    "walk_speed_kmh": "Walking speed",
    "max_walk_minutes": "Longest walk",
    "transfer_margin_minutes": "Time to spare at a change",
    "modes": "Ride by",
    "osm": "Street map",
    "gtfs": "Timetables",
    "places": "Your places",
    "links": "Your timed links",
    "timezone": "Time zone",
    "bbox": "Area",
    "feed": "Timetable",
    "use_nominatim": "Use Nominatim",
}


def page_message(error: InputError) -> str:
    return error.worded(_label_of)


def page_note(note: str) -> str:
    """A city's notes are stored as the command line prints them."""
    return re.sub(r"give --encoding\.$", "choose its encoding under More options.", note)


def _label_of(field: Field) -> str:
    if field.is_aside:
        return ""
    if field.name == "build_city":
        return "the Cities page"
    return f"“{_LABELS.get(field.name, field.name.replace('_', ' ').capitalize())}”"
