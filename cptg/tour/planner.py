"""Planning a trip: request, graph, search, itineraries."""

from dataclasses import replace

import numpy as np
import pandas as pd

from cptg.city.lookup import find_place
from cptg.city.model import City
from cptg.city.places.place_names import name_in
from cptg.errors import Field, InputError
from cptg.progress import Progress, part_of, quiet
from cptg.routing.caveats import caveats_for
from cptg.routing.legs import Walk
from cptg.solvers import warm_up
from cptg.tour.advice.conflicts import why_nothing_fits
from cptg.tour.advice.cures import cures_for
from cptg.tour.advice.plan_notes import aim_notes, holiday_notes
from cptg.tour.advice.running_late import rescued, rest_of
from cptg.tour.advice.titles import titled
from cptg.tour.graph.day_links import day_network
from cptg.tour.graph.offers import places_by_activity
from cptg.tour.graph.shortlist import shortlist
from cptg.tour.itinerary import Cure, Itinerary, Plan, Step, Visit
from cptg.tour.request import Request
from cptg.tour.search.aims import ranked_places
from cptg.tour.search.all_days import Outcome, Tour, search_trip
from cptg.tour.search.schedule import schedule
from cptg.tour.search.wayside import Wayside
from cptg.tour.stopwatch import search_time
from cptg.tour.trip import Trip, activities_at, place_row, resolve
from cptg.tour.wording import listing


def plan(city: City, request: Request | None = None, progress: Progress = quiet) -> Plan:
    """The itineraries that serve the request's aim, best first.

    When nothing fits there are none, and a warning says why. Bad input raises `InputError`.
    """
    done, trip = remaining_trip(city, request or Request(), progress)
    dates = [day.clock.day for day in trip.days]
    caveats = caveats_for(city, dates, trip.request.travel, trip.request.borrow_timetable)
    for index, day in enumerate(trip.days):
        share = 0.7 / len(trip.days)
        day_network(trip, day, part_of(progress, index * share, (index + 1) * share))
    progress(0.7, "Preparing the search, which is slow the first time only")
    warm_up()
    progress(0.9, "Searching")
    losses: list[str] = []
    if trip.is_late:
        closing = resolve(city, trip.request).days[trip.days[0].number - 1].closing
        trip, losses = rescued(trip, closing)
    visits = [step for step in done if isinstance(step, Visit)]
    counted = sum(not visit.extra for visit in visits)
    started = search_time()
    outcome = search_trip(trip, len(visits))
    if trip.is_late and not outcome.tours:
        outcome = Outcome([Tour(())], 0, 0)
        losses.append("Nothing more was found for the rest of the trip. Plan it afresh.")
    seconds = search_time() - started
    itineraries = titled(
        city,
        [
            _itinerary(trip, done, tour, counted + outcome.bound)
            for tour in outcome.tours
            if tour.places or trip.is_late
        ],
    )
    cures: tuple[Cure, ...] = ()
    if itineraries:
        warnings = (
            *losses,
            *_missed(trip, itineraries[0]),
            *holiday_notes(trip),
            *aim_notes(trip, itineraries[0]),
        )
    else:
        cause, conflict = why_nothing_fits(trip)
        warnings, cures = (cause,), cures_for(trip, conflict)
    return Plan(
        cures=cures,
        city=city.name,
        request=trip.request,
        timetable=city.timetable.kind if city.timetable else "none",
        itineraries=itineraries,
        ctpls_activities=counted + outcome.ctpls_visits,
        warnings=warnings,
        caveats=caveats.sentences,
        time_label=caveats.time_label,
        credits=city.credits,
        seconds=seconds,
    )


def remaining_trip(
    city: City, request: Request, progress: Progress = quiet
) -> tuple[tuple[Step, ...], Trip]:
    """The steps that are behind a traveller who is running late, and the trip still to plan."""
    trip = resolve(city, request)
    if not request.delays:
        return (), trip
    *earlier, delay = request.delays
    followed = replace(
        delay.following or request, date=request.date, days=request.days, delays=tuple(earlier)
    )
    before = plan(city, followed, progress).itineraries
    if not before:
        return (), trip
    if delay.itinerary > len(before):
        raise InputError(
            Field("delays"), f" names itinerary {delay.itinerary}, but the plan has {len(before)}."
        )
    return rest_of(trip, before[delay.itinerary - 1], delay)


def _missed(trip: Trip, itinerary: Itinerary) -> list[str]:
    """The stops of the plan that was being followed, for which there is no longer time."""
    kept = {visit.place for visit in itinerary.visits}
    names = [name for place, name in trip.followed if place not in kept]
    return [f"After the delay, the plan goes without {listing(names)}."] if names else []


def candidates(city: City, request: Request) -> pd.DataFrame:
    """The shortlisted places of the chosen activities, each with its `activity`."""
    chosen = resolve(city, request).request.activities or ()
    listed = shortlist(city, chosen)
    activity_of = {
        place: name
        for name in reversed(chosen)
        for place in np.intersect1d(places_by_activity(city)[name], listed)
    }
    return city.places.iloc[list(activity_of)].assign(activity=list(activity_of.values()))


def _itinerary(trip: Trip, done: tuple[Step, ...], tour: Tour, bound: int) -> Itinerary:
    city, language = trip.city, trip.request.language
    visited = tour.places | {find_place(city, s.place) for s in done if isinstance(s, Visit)}
    passed = {find_place(city, p.place) for s in done if isinstance(s, Walk) for p in s.passes}
    sights = Wayside(trip, visited | passed)
    to_come = [step for route in tour.routes for step in schedule(trip, route, sights)]
    covered = {step.activity for step in (*done, *to_come) if isinstance(step, Visit)}
    return Itinerary(
        steps=(*done, *to_come),
        upper_bound=bound,
        missed=tuple(name for name in trip.request.activities or () if name not in covered),
        left_out=tuple(
            (place_row(city, place).id, name_in(city, place, language))
            for place in ranked_places(trip)
            if place not in visited and activities_at(city, place)
        ),
        unused_seconds=sum(day.closing - day.begin for day in trip.days)
        - sum(step.seconds for step in to_come),
    )
