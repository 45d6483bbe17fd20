"""The answers of `cptg route`, as JSON and as text."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any
from zoneinfo import ZoneInfo

from cptg.city.model import City
from cptg.city.transit.service_calendar import OutsideTimetable, service_date
from cptg.cli.route_queries import Query
from cptg.clock import DAY, Clock
from cptg.progress import Progress
from cptg.routing import day_router
from cptg.routing.caveats import caveats_for
from cptg.routing.router import Journey
from cptg.routing.travel import Travel
from cptg.sources.tables.cells import tidy
from cptg.tour import wording

HORIZON = 2 * DAY  # vehicles are sought until the end of the next day


@dataclass(frozen=True)
class Answers:
    city: City
    travel: Travel
    journeys: list[tuple[Query, Journey | None]]
    warnings: list[str]
    time_label: str  # the word to put beside ride times

    def to_json(self) -> dict[str, Any]:
        journeys = [
            {
                "arrive": None if journey is None else _arrival(query, journey).isoformat(),
                "steps": [leg.to_json() for leg in journey or ()],
            }
            for query, journey in self.journeys
        ]
        kind = self.city.timetable.kind if self.city.timetable else "none"
        return {
            "city": self.city.name,
            "timetable": kind,
            "warnings": self.warnings,
            "journeys": journeys,
        }

    def to_text(self) -> str:
        return "\n\n".join("\n".join(self._lines(*asked)) for asked in self.journeys)

    def _lines(self, query: Query, journey: Journey | None) -> Iterator[str]:
        yield tidy(
            f"{query.origin_name} to {query.target_name}, from {query.depart:%Y-%m-%d %H:%M}"
        )
        if journey is None:
            yield "  No journey by the end of the next day. A longer --max-walk may find one."
            return
        for leg in journey:
            notes = wording.step_cautions(leg, self.travel)
            text = wording.describe(leg, self.time_label) + "".join(f" [{note}]" for note in notes)
            yield f"  {leg.start:%H:%M}  {tidy(text)}"
        arrival = _arrival(query, journey)
        seconds = arrival.timestamp() - query.depart.timestamp()
        later_day = f" on {arrival:%Y-%m-%d}" * (arrival.date() != query.depart.date())
        yield f"  {arrival:%H:%M}  Arrive{later_day}, after {wording.duration(seconds)}"


def answer(
    city: City, queries: list[Query], travel: Travel, borrow: bool, progress: Progress
) -> Answers:
    days = sorted({query.depart.date() for query in queries})
    served = [day for day in days if _has_service(city, day, borrow)]
    journeys: list[tuple[Query, Journey | None]] = [(query, None) for query in queries]
    # By date, so that each day's timetable is read once.
    for done, (row, query) in enumerate(sorted(enumerate(queries), key=lambda q: q[1].depart)):
        progress(done / len(queries), "Finding journeys")
        day = query.depart.date()
        ready = Clock(day, ZoneInfo(city.timezone)).seconds(query.depart)
        # A date with no service of its own is refused once the night before has stopped running.
        router = day_router(city, day, travel, (0 if day in served else ready, HORIZON), borrow)
        journeys[row] = query, router.journey(query.origin, query.target, ready)
    caveats = caveats_for(city, served, travel, borrow)
    late = [
        f"The timetable has nothing for {day} but the last runs of the night before."
        for day in days
        if day not in served and travel.modes != ()
    ]
    return Answers(city, travel, journeys, [*caveats.sentences, *late], caveats.time_label)


def _arrival(query: Query, journey: Journey) -> datetime:
    return journey[-1].end if journey else query.depart


def _has_service(city: City, day: date, borrow: bool) -> bool:
    try:
        return city.timetable is None or bool(service_date(city.timetable, day, borrow))
    except OutsideTimetable:
        return False
