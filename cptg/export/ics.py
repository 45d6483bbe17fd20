"""A calendar: an event for each visit, and one for each journey between them."""

import re
import uuid
from datetime import UTC, datetime
from itertools import groupby

from icalendar import Calendar, Event, vText

from cptg.city.model import City
from cptg.export.outline import Entry, Outline, outline, text
from cptg.routing.legs import Leg, Ride
from cptg.tour import wording
from cptg.tour.itinerary import Itinerary, Plan, Visit


class _Text(vText):
    """icalendar's own text turns a backslash and a capital N into a line break."""

    def to_ical(self) -> bytes:
        return re.sub(r"([\\;,])", r"\\\1", self).replace("\n", r"\n").encode()


def write_ics(city: City, plan: Plan, itinerary: Itinerary) -> bytes:
    tour = outline(city, plan, itinerary)
    calendar = Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", "-//cptg//Tour planner//EN")
    groups = [list(run) for _, run in groupby(tour.entries, lambda e: (e.step.day, e.number))]
    made = datetime.now(UTC).replace(microsecond=0)
    for entries, following in zip(groups, [*groups[1:], []], strict=False):
        event = _event(tour, entries)
        # An event that only moves keeps its id, so that importing a later plan updates it.
        identity = f"{city.name} {plan.date} {_subject(entries, following)}"
        event.add("uid", uuid.uuid5(uuid.NAMESPACE_URL, ascii(identity)))
        event.add("dtstamp", made)
        event.add("sequence", len(plan.request.delays))
        calendar.add_component(event)
    return calendar.to_ical()


def _subject(entries: list[Entry], following: list[Entry]) -> str:
    """What an event is about, whatever its time: a place, the way to one, or the way home."""
    step, target = entries[0].step, following[0].step if following else None
    if isinstance(step, Visit):
        return f"visit {step.place}"
    is_to_a_visit = isinstance(target, Visit) and target.day == step.day
    return (
        f"way to {target.place}"
        if isinstance(target, Visit) and is_to_a_visit
        else f"end of day {step.day}"
    )


def _event(tour: Outline, entries: list[Entry]) -> Event:
    first = entries[0]
    # In UTC, the instants are right in any viewer's zone and across a clock change.
    start, end = first.step.start.astimezone(UTC), entries[-1].step.end.astimezone(UTC)
    summary = first.title if first.kind == "visit" else _journey_name(entries)
    paragraphs = [*([entry.title, *entry.details] for entry in entries), tour.small_print]
    event = Event()
    event.add("dtstart", start)
    if end > start:
        event.add("dtend", end)
    event.add("summary", _Text(summary))
    event.add("description", _Text("\n\n".join("\n".join(lines) for lines in paragraphs).strip()))
    name = first.title if isinstance(first.step, Visit) else text(first.step.origin_name)
    position = f"{first.points[0].lat:.6f}, {first.points[0].lon:.6f}"
    event.add("location", _Text(f"{name} ({position})" if name else position))
    event.add("geo", tuple(round(float(degrees), 6) for degrees in first.points[0]))
    if first.links:
        event.add("url", next(iter(first.links.values())))
    return event


def _journey_name(entries: list[Entry]) -> str:
    legs = [entry.step for entry in entries if isinstance(entry.step, Leg)]
    lines = ", ".join(wording.line_name(leg) for leg in legs if isinstance(leg, Ride))
    target = f" to {legs[-1].target_name}" if legs[-1].target_name else ""
    label = max(entry.time_label for entry in entries)
    return text(f"{lines or 'Walk'}{target}" + (f" ({label})" if label else ""))
