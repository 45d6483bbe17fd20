"""How a sight is visited, and for how long, by its kind and size (data/kinds.toml)."""

import functools
import math
import tomllib
from dataclasses import dataclass
from typing import Any, NamedTuple

from cptg import settings
from cptg.city.places.map_features import Feature
from cptg.city.places.tag_rules import Rule, any_holds, parse_rule

# A place that people queue for takes longer than its size says.
_TICKET_FACTOR = 1.6
_TICKETED_ACTIVITIES = {"church"}
_FACADES = {"castle", "church"}  # worth a look from outside, say on a day when they are shut
_FAMOUS = 0.6
_RENOWNED = 0.8
_LEAST_SIZE_IF_FAMOUS = 0.25


@dataclass(frozen=True)
class Kind:
    label: str
    tags: tuple[Rule, ...] = ((),)
    unless: tuple[Rule, ...] = ()
    visit: str = "inside"  # or "outside", "inside if open" or "stroll"
    minutes: tuple[int, int] = (10, 10)  # at the two sizes below
    square_meters: tuple[float, float] = (1, 2)
    look_minutes: int = 10


class Visiting(NamedTuple):
    label: str  # "" for a place of no known kind
    stay_minutes: float  # NaN: the activity's usual stay
    outdoors: tuple[str, ...]  # the activities that need no open door
    outdoor_minutes: float
    is_stroll: bool


def with_facade(activities: list[str], interest: float) -> list[str]:
    has_facade = interest >= _RENOWNED and not _FACADES.isdisjoint(activities)
    return list(dict.fromkeys([*activities, *["landmark"] * has_facade]))


def visiting(feature: Feature, activities: list[str], interest: float) -> Visiting:
    kinds = {name: kind for name in activities if (kind := _kind(feature, name))}
    outdoors = {name: kind for name, kind in kinds.items() if not _is_entered(feature, kind)}
    if "landmark" in kinds and not _FACADES.isdisjoint(kinds):
        outdoors["landmark"] = kinds["landmark"]
    stays = (
        _stay_minutes(feature, name, kind, interest)
        for name, kind in kinds.items()
        if name not in outdoors
    )
    seen = next(iter(outdoors.values()), None)
    is_stroll = seen is not None and seen.visit == "stroll"
    return Visiting(
        label=next((kind.label for kind in kinds.values()), ""),
        stay_minutes=next(stays, math.nan),
        outdoors=tuple(outdoors),
        outdoor_minutes=(seen.minutes[0] if is_stroll else seen.look_minutes) if seen else math.nan,
        is_stroll=is_stroll,
    )


def on_log_scale(value: float, low: float, high: float) -> float:
    """0 at `low` or less, 1 at `high` or more."""
    return math.log(min(max(value, low), high) / low) / math.log(high / low)


def _kind(feature: Feature, activity: str) -> Kind | None:
    for kind in load_kinds().get(activity, ()):
        if any_holds(kind.tags, feature.tags) and not any_holds(kind.unless, feature.tags):
            return kind
    return None


def _is_entered(feature: Feature, kind: Kind) -> bool:
    if kind.visit != "inside if open":
        return kind.visit == "inside"
    tags = feature.tags
    has_hours = tags.get("opening_hours", "24/7") != "24/7"
    takes_visitors = has_hours and ("tourism" in tags or "historic" in tags)
    is_ticketed = tags.get("fee", "no") != "no"
    return takes_visitors or is_ticketed or tags.get("tourism") == "museum" or feature.has_museum


def _stay_minutes(feature: Feature, activity: str, kind: Kind, interest: float) -> float:
    size = on_log_scale(feature.square_meters, *kind.square_meters)
    size = max(size, _LEAST_SIZE_IF_FAMOUS * (interest >= _FAMOUS))
    least, most = kind.minutes
    minutes = least * (most / least) ** size
    is_ticketed = feature.tags.get("fee", "no") != "no" and feature.tags.get("tourism") != "museum"
    if is_ticketed and activity in _TICKETED_ACTIVITIES:
        minutes *= _TICKET_FACTOR
    return 5.0 * round(minutes / 5)


@functools.cache
def load_kinds() -> dict[str, list[Kind]]:
    """By activity, in the order in which they are tried."""
    kinds: dict[str, list[Kind]] = {}
    rows: list[dict[str, Any]]
    rows = tomllib.loads((settings.DATA_DIR / "kinds.toml").read_text("utf-8-sig"))["kinds"]
    for row in rows:
        activities = row.pop("of").split()
        rules = {key: tuple(map(parse_rule, row[key])) for key in ("tags", "unless") if key in row}
        for activity in activities:
            kinds.setdefault(activity, []).append(Kind(**row | rules))
    return kinds
