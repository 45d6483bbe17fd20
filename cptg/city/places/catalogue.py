"""The activities that the product knows, and which map tags offer each (data/activities.toml)."""

import colorsys
import functools
import re
import tomllib
import unicodedata
import zlib
from dataclasses import dataclass
from typing import Any

from cptg import settings
from cptg.city.model import Activity
from cptg.city.places.tag_rules import Rule, parse_rule
from cptg.errors import InputError
from cptg.hours.syntax import is_valid

_UNKNOWN_STAY_MINUTES = 45
_PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe", "’": "'"}
)


@dataclass(frozen=True)
class Entry:
    """An activity, and how to find it on a map."""

    activity: Activity
    tags: dict[Rule, float]  # with the interest of being that kind of place
    unless: tuple[Rule, ...]
    yields_to: tuple[str, ...]
    least_square_meters: float
    share_of_neighbour: float
    is_business: bool
    is_always_default: bool


def load_catalogue() -> dict[str, Activity]:
    return {name: entry.activity for name, entry in load_entries().items()}


@functools.cache
def load_entries() -> dict[str, Entry]:
    path = settings.DATA_DIR / "activities.toml"
    where = path.name
    try:
        entries = {}
        for name, table in tomllib.loads(path.read_text("utf-8-sig")).items():
            where = f"[{name}] in {path.name}"
            entries[name] = _entry(name, **table)
    except (OSError, ValueError, TypeError, AttributeError, re.error) as error:
        raise InputError(f"Cannot use {where}: {error}. Mend {path}.") from None
    return entries


def activity_named(text: str, catalogue: dict[str, Activity]) -> Activity:
    """The known activity with this id or label, else a new one that suits any time of day."""
    label = " ".join(text.split())
    # Commas and semicolons separate ids in options and tables.
    name = re.sub(r"\s*[,;]\s*", " ", label).strip().lower()
    for activity in catalogue.values():
        if folded(name) in (folded(activity.id), folded(activity.label)):
            return activity
    hue = zlib.crc32(name.encode()) % 360 / 360
    color = "#" + bytes(int(255 * part) for part in colorsys.hls_to_rgb(hue, 0.28, 0.65)).hex()
    return Activity(name, label[:1].upper() + label[1:], color, "star", _UNKNOWN_STAY_MINUTES)


def folded(text: str) -> str:
    """Text as it is compared: no accents, case, underscores or doubled spaces."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.casefold()).translate(_PLAIN_LETTERS)
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(text.lower().replace("_", " ").split())


def check_activity(activity: Activity) -> None:
    """Raise ValueError or TypeError unless the planner and the page can rely on every field."""
    if not re.fullmatch("[^,;]+", activity.id) or not isinstance(activity.label, str):
        raise ValueError("an activity needs a label, and an id without commas or semicolons")
    if not re.fullmatch("#[0-9a-fA-F]{6}", activity.color):
        raise ValueError("color must be written #rrggbb")
    if not re.fullmatch("[a-z0-9_]+", activity.icon):
        raise ValueError("icon must be the name of a Material Symbol")
    if not isinstance(activity.stay_minutes, int) or not 0 < activity.stay_minutes <= 24 * 60:
        raise ValueError("stay_minutes must be a whole number from 1 to 1440")
    for hours in (activity.assumed_hours, activity.suitable_hours):
        if not is_valid(hours):
            raise ValueError(f"'{hours}' is not in OpenStreetMap's syntax for opening hours")


def _entry(
    name: str,
    tags: dict[str, float],
    unless: tuple[str, ...] = (),
    yields_to: tuple[str, ...] = (),
    least_square_meters: float = 0,
    share_of_neighbour: float = 0,
    is_business: bool = False,
    default: str = "never",
    **fields: Any,
) -> Entry:
    if default not in ("always", "if notable", "never"):
        raise ValueError("default must be 'always', 'if notable' or 'never'")
    activity = Activity(id=name, is_default=default != "never", **fields)
    check_activity(activity)
    return Entry(
        activity,
        {parse_rule(text): float(interest) for text, interest in tags.items()},
        tuple(map(parse_rule, unless)),
        tuple(yields_to),
        float(least_square_meters),
        float(share_of_neighbour),
        is_business,
        default == "always",
    )
