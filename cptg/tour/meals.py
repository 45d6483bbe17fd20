"""Which meals a day spans, and which activities are a break from sightseeing."""

import datetime as dt
import re

from cptg.city.model import Activity, City
from cptg.city.places.catalogue import load_entries
from cptg.clock import MINUTE, Clock
from cptg.tour.request import Request

DAY_MINUTES = 24 * 60
# A day spans a meal if it has this much of the meal's window beside the meal itself.
_LEEWAY_MINUTES = 50


def meal_window(meal: Activity, request: Request) -> tuple[dt.time, dt.time]:
    """The traveller's own, or else the first and last time of the hours that suit it."""
    for row in request.activity_times:
        if row.activity.casefold() in (meal.id, meal.label.casefold()):
            return row.earliest, row.latest
    clock_times = re.findall(r"(\d\d):(\d\d)", meal.suitable_hours) or [(0, 0)]
    usual = [dt.time(int(hour) % 24, int(minute)) for hour, minute in clock_times]
    return usual[0], usual[-1]


def mealtimes(city: City, request: Request, clock: Clock) -> tuple[tuple[str, int], ...]:
    """For each meal, the begin that puts it in the middle of its window."""
    times = []
    for meal in (activity for activity in city.activities.values() if activity.is_meal):
        window = meal_window(meal, request)
        opens, closes = _minutes(*window)
        times.append(
            (meal.id, clock.at(window[0]) + (closes - opens - meal.stay_minutes) * MINUTE // 2)
        )
    return tuple(times)


def spanned_meals(city: City, request: Request, begin: dt.time, end: dt.time) -> list[str]:
    first, last = _minutes(begin, end)
    meals = []
    for meal in (activity for activity in city.activities.values() if activity.is_meal):
        opens, closes = _minutes(*meal_window(meal, request))
        shared = max(min(last, closes + day) - max(first, opens + day) for day in (0, DAY_MINUTES))
        if shared >= min(meal.stay_minutes + _LEEWAY_MINUTES, closes - opens):
            meals.append(meal.id)
    return meals


def is_break(activity: str) -> bool:
    """Eating and drinking."""
    return activity in load_entries() and load_entries()[activity].is_business


def _minutes(begin: dt.time, end: dt.time) -> tuple[int, int]:
    first, last = (time.hour * 60 + time.minute for time in (begin, end))
    return first, last if last > first else last + DAY_MINUTES
