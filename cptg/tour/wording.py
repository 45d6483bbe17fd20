"""A plan in plain words, the same on the page, on the command line and in every export."""

import math
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import groupby
from zoneinfo import ZoneInfo

import pandas as pd

from cptg.city.model import City
from cptg.clock import Clock
from cptg.hours.intervals import spell
from cptg.routing.legs import Ride, Walk
from cptg.routing.travel import Travel
from cptg.tour.graph.visiting_hours import open_hours
from cptg.tour.itinerary import Itinerary, Plan, Step, Visit

MANNER_WORDS = {"outside": "Seen from outside", "stroll": "A stroll, there and back"}
BOARDING_WORDS = {
    "seated": "Stay seated: it is the same vehicle",
    "guaranteed": "It waits for your connection",
}
PICKUP_WORDS = {
    "phone": "Book ahead: it picks up only if you phone the operator",
    "driver": "Signal the driver to stop",
}
DROP_OFF_WORDS = {
    "phone": "Book ahead: it sets down only if you phone the operator",
    "driver": "Ask the driver to stop",
}
COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
MODE_WORDS = {"cable": "Cable car", "other": "Line"}


def duration(seconds: float) -> str:
    hours, minutes = divmod(max(round(seconds / 60), int(seconds > 0)), 60)
    if not hours:
        return f"{minutes} min"
    return f"{hours} h {minutes} min" if minutes else f"{hours} h"


def distance(meters: float) -> str:
    return f"{max(round(meters, -1), 10):.0f} m" if meters < 995 else f"{meters / 1000:.1f} km"


def verdict(plan: Plan, itinerary: Itinerary, is_being_proven: bool = False) -> str:
    """How good an itinerary is: "9 of 12 activities, and no plan fits more"."""
    wanted = len(plan.request.activities or ())
    count = f"{itinerary.activities} of {wanted} activities"
    if plan.request.days > 1:
        things = "visits" if len(itinerary.visits) == itinerary.activities else "activities"
        count = f"{itinerary.activities} {things} in {plan.request.days} days"
    proof = "" if is_being_proven else f"; no plan fits more than {itinerary.upper_bound}"
    if itinerary.optimal:
        proof = ", and no plan fits more"
    if len(itinerary.visits) > itinerary.activities or plan.request.aim == "highlights":
        stops = f"{len(itinerary.visits)} stop{'s' * (len(itinerary.visits) != 1)}"
        count = f"{stops} with {count}"
    if plan.request.aim == "highlights" and plan.request.method == "best":
        return count  # the most activities is not what was asked for
    return count + proof


def against_ctpls(plan: Plan) -> str:
    is_compared = plan.request.method == "best" and plan.request.aim != "highlights"
    return f"CTPLS alone: {plan.ctpls_activities}" if is_compared else ""


def totals(itinerary: Itinerary) -> str:
    return (
        f"Walking {duration(itinerary.walk_seconds)} ({itinerary.walk_meters / 1000:.1f} km), "
        f"riding {duration(itinerary.ride_seconds)}, waiting {duration(itinerary.wait_seconds)}"
    )


def line_name(ride: Ride) -> str:
    mode = MODE_WORDS.get(ride.mode, ride.mode.capitalize())
    return f"{mode} {ride.line}".strip()


def describe(step: Step, time_label: str = "") -> str:
    """One line for a step: "Tram 3 towards Eira from Kamppi; at 10:42 get off at Kauppatori"."""
    if isinstance(step, Visit):
        return signed_name(step)
    if isinstance(step, Walk):
        target = f" to {step.target_name}" if step.target_name else ""
        return ", ".join(filter(None, [f"Walk {distance(step.meters)}{target}", passing(step)]))
    towards = f" towards {step.headsign}" if step.headsign else ""
    label = f" ({time_label})" if time_label else ""
    return (
        f"{line_name(step)}{towards} from {step.origin_name}; "
        f"at {step.end:%H:%M}{label} get off at {step.target_name}"
    )


def which_way(walk: Walk) -> str:
    """ "Walk 300 m north-east to the Market", by where it ends."""
    (lat, lon), (to_lat, to_lon) = walk.origin, walk.target
    turns = math.atan2((to_lon - lon) * math.cos(math.radians(lat)), to_lat - lat) / math.tau
    target = f" to {walk.target_name}" if walk.target_name else ""
    return f"Walk {distance(walk.meters)} {COMPASS[round(turns * 8) % 8]}{target}"


def guidance(step: Step, time_label: str = "") -> str:
    """A step for someone who is in the street."""
    if isinstance(step, Visit):
        return f"{signed_name(step)}, until {step.end:%H:%M}"
    return which_way(step) if isinstance(step, Walk) else describe(step, time_label)


def signed_name(visit: Visit) -> str:
    """With the local name beside it, where the signs will say something else."""
    return (
        f"{visit.name} ({visit.local_name})"
        if visit.local_name not in ("", visit.name)
        else visit.name
    )


def passing(walk: Walk) -> str:
    return f"past {listing([sight.name for sight in walk.passes])}" if walk.passes else ""


def why_here(visit: Visit) -> str:
    """What a stop is and how it is visited: "Parliament, from 1931. Seen from outside"."""
    return ". ".join(filter(None, [visit.about, MANNER_WORDS.get(visit.manner)]))


def cautions(step: Step, plan: Plan) -> list[str]:
    """What the traveller should know before relying on a step of this plan."""
    return step_cautions(step, plan.request.travel, plan.time_label)


def step_cautions(step: Step, travel: Travel, time_label: str = "") -> list[str]:
    notes = ["Booked"] if isinstance(step, Visit) and step.booked else []
    if isinstance(step, Visit) and not step.hours_listed and step.manner == "inside":
        notes.append("Hours assumed" + (f" (note: {step.hours_note})" if step.hours_note else ""))
    if isinstance(step, Visit) and step.hours_doubt:
        notes.append(step.hours_doubt)
    if isinstance(step, Ride):
        notes += _ride_cautions(step, f" ({time_label})" if time_label else "")
    if travel.step_free and step.step_free is None:
        notes.append("Step-free access unknown")
    return notes


def _ride_cautions(ride: Ride, label: str) -> Iterator[str]:
    if ride.boarding:
        yield BOARDING_WORDS[ride.boarding]
    if ride.is_tight:
        yield "Tight connection"
    if ride.pickup:
        yield PICKUP_WORDS[ride.pickup]
    if ride.drop_off:
        yield DROP_OFF_WORDS[ride.drop_off]
    if ride.boarding == "seated":
        return
    if ride.next_departure is None:
        yield "Last departure" + label
    elif ride.headway_seconds:
        yield f"Runs about every {duration(ride.headway_seconds)}{label}"
    elif not ride.if_missed:
        yield f"The one after leaves at {ride.next_departure:%H:%M}{label}"
    if missed := ride.if_missed:
        instead = f"{missed.line} at {missed.departs:%H:%M}{label}" if missed.line else "walk"
        later = (
            f"arriving {duration(missed.late_seconds)} later" if missed.late_seconds >= 30 else ""
        )
        way = ", ".join(filter(None, [instead, later])) if missed.departs else ""
        yield f"If missed: {'; '.join(filter(None, [way, missed.loss]))}"


def is_alert(caution: str) -> bool:
    """Whether a caution needs more than a glance."""
    return caution.startswith(
        ("Tight", "Last", "Book ahead", "Holiday", "Perhaps", "Hours uncertain")
    )


def listing(words: Sequence[str]) -> str:
    """Words as in a sentence: "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def hours_on(place: pd.Series, activity: str, day: date, city: City) -> str:
    """A place's listed hours on a day, or else those assumed for the activity."""
    clock = Clock(day, ZoneInfo(city.timezone))
    return spell(open_hours(city, place, activity, clock), clock)


def week_of_hours(place: pd.Series, activity: str, first: date, city: City) -> str:
    """The seven days from `first`: "Mon closed · Tue–Sun 10:00–17:00"."""
    days = sorted((first + timedelta(later) for later in range(7)), key=date.weekday)
    runs = []
    for hours, group in groupby(days, lambda day: hours_on(place, activity, day, city)):
        begin, *rest = (f"{day:%a}" for day in group)
        runs.append(f"{'–'.join([begin, *rest[-1:]])} {hours}")
    return " · ".join(runs)
