"""What the command line calls the inputs that errors name."""

from cptg.errors import Field

# Any other field's flag is its own name.
_NAMES = {
    "from_time": "--from",
    "to_time": "--to",
    "bookings": "--booking",
    "stays": "--stay",
    "activity_times": "--window",
    "delays": "--late",
    "walk_speed_kmh": "--walk-speed",
    "max_walk_minutes": "--max-walk",
    "transfer_margin_minutes": "--transfer-margin",
    "build_city": "`cptg city build`",
    "city.places": "`cptg city places` lists them",
}


def flag_of(field: Field) -> str:
    flag = _NAMES.get(field.name, "--" + field.name.replace("_", "-"))
    return f"{flag} {field.example}".strip()
