"""Ready-made kinds of day."""

from dataclasses import replace
from datetime import time
from typing import NamedTuple

from cptg.city.model import City
from cptg.errors import Field, InputError
from cptg.tour.request import Request


class Preset(NamedTuple):
    label: str
    icon: str
    activities: str  # separated by spaces; "" is the city's default set
    from_time: time
    to_time: time
    pace: str = "normal"

    def activities_in(self, city: City) -> tuple[str, ...]:
        wanted = self.activities.split() or city.default_activities
        return tuple(name for name in city.activities if name in wanted)


PRESETS = {
    "first-visit": Preset("First visit", "tour", "", Request.from_time, Request.to_time),
    "family": Preset(
        "Family",
        "family_restroom",
        "animals playground park beach ice_cream lunch",
        time(10),
        time(17),
        "relaxed",
    ),
    "rainy-day": Preset(
        "Rainy day", "rainy", "museum art church library shopping cafe lunch", time(10), time(18)
    ),
    "food": Preset(
        "Food",
        "restaurant",
        "market cafe lunch park landmark ice_cream square bar",
        time(11),
        time(18),
        "relaxed",
    ),
    "evening": Preset(
        "Evening", "nightlife", "landmark square viewpoint dinner bar", time(17, 30), time(23)
    ),
}


def with_preset(request: Request, name: str, city: City) -> Request:
    """The request with a preset's activities, hours and pace."""
    if name not in PRESETS:
        raise InputError(Field("preset"), f" has no '{name}'. Choose from {', '.join(PRESETS)}.")
    preset = PRESETS[name]
    activities = preset.activities_in(city)
    if not activities:
        raise InputError(
            f"{city.title} has nothing for '{preset.label}'. Choose activities instead."
        )
    return replace(
        request,
        activities=activities,
        from_time=preset.from_time,
        to_time=preset.to_time,
        pace=preset.pace,
        times=(),
        keep=(),
        order=(),
        delays=(),
    )
