"""Planning a trip: request, graph, search, itineraries."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from cptg.cache import remembered, writing_meanwhile
from cptg.city.lookup import find_place
from cptg.city.model import City
from cptg.city.places.place_names import name_in
from cptg.errors import Field, InputError
from cptg.progress import Progress, part_of, quiet
from cptg.routing.caveats import Caveats, caveats_for
from cptg.routing.legs import Walk
from cptg.solvers import warm_up
from cptg.tour.advice.conflicts import why_nothing_fits
from cptg.tour.advice.cures import cures_for
from cptg.tour.advice.order_faults import order_cures, unmet_wish, why_it_fails
from cptg.tour.advice.plan_notes import aim_notes, holiday_notes, missed_times
from cptg.tour.advice.running_late import rescued, rest_of
from cptg.tour.advice.titles import titled
from cptg.tour.graph.day_links import day_network
from cptg.tour.itinerary import Cure, Itinerary, Plan, Step, Visit
from cptg.tour.order import Stops, read_order
from cptg.tour.request import Request
from cptg.tour.search.aims import ranked_places
from cptg.tour.search.all_days import Outcome, Tour, bound_without_travel, search_trip
from cptg.tour.search.given_order import Fault, follow
from cptg.tour.search.repair import after_a_delay
from cptg.tour.search.schedule import schedule
from cptg.tour.search.wayside import Wayside
from cptg.tour.stopwatch import search_time
from cptg.tour.trip import Trip, activities_at, place_row, resolve
from cptg.tour.wording import listing

Search = Callable[[Request], Plan]


def plan(city: City, request: Request | None = None, progress: Progress = quiet) -> Plan:
    """The itineraries that serve the request's aim, best first.

    When nothing fits there are none, and a warning says why. Bad input raises `InputError`.
    """
    request = request or Request()
    if request.order:
        return plan_in_order(
            city, request, lambda free: plan(city, replace(free, alternatives=1), progress)
        )
    return _searched(city, request, progress, is_draft=False)


def draft(city: City, request: Request, progress: Progress = quiet) -> Plan:
    """The first itinerary of `plan` alone, sooner, and perhaps with a looser bound.

    The request has no order, and no time limit: how that is shared out would differ.
    """
    return _searched(city, request, progress, is_draft=True)


@writing_meanwhile()
def _searched(city: City, request: Request, progress: Progress, is_draft: bool) -> Plan:
    done, trip, losses = ready_trip(city, request, progress)
    visits = [step for step in done if isinstance(step, Visit)]
    counted = sum(not visit.extra for visit in visits)
    started = search_time()
    outcome = search_trip(trip, len(visits), is_draft, part_of(progress, 0.9, 1))
    if trip.is_late and not outcome.tours:
        outcome = Outcome([Tour(())], 0, 0)
        losses.append("Nothing more was found for the rest of the trip. Plan it afresh.")
    seconds = search_time() - started
    itineraries = [
        _itinerary(trip, done, tour, counted + outcome.bound)
        for tour in outcome.tours
        if tour.places or trip.is_late
    ]
    cures: tuple[Cure, ...] = ()
    if itineraries:
        warnings = (*losses, *_notes(trip, itineraries[0]), *aim_notes(trip, itineraries[0]))
    else:
        cause, conflict = why_nothing_fits(trip)
        warnings, cures = (cause,), cures_for(trip, conflict)
    return replace(
        _plan(trip, itineraries, warnings, cures),
        ctpls_activities=counted + outcome.ctpls_visits,
        seconds=seconds,
    )


def plan_in_order(
    city: City,
    request: Request,
    search: Search | None,
    with_cures: bool = True,
    progress: Progress = quiet,
) -> Plan:
    """Exactly the stops of `request.order`. The bound is that which `search` proves without it.

    With no `search`, it is the bound that takes no travel into account.
    """
    if len(request.order) != request.days:
        raise InputError(
            Field("order"),
            f" is given for {len(request.order)} days, and ",
            Field("days"),
            f" is {request.days}. Give one order for each day.",
        )
    done, trip, losses = ready_trip(city, request, progress)
    days = still_to_come(trip, read_order(trip.city, request.order))
    tour = follow(trip, days)
    if trip.is_late and (isinstance(tour, Fault) or unmet_wish(trip, tour)):
        fitting = after_a_delay(trip, days)
        if fitting is None:
            return (search or partial(plan, city))(request.without_order())
        tour = follow(trip, fitting)
    if isinstance(tour, Fault):
        cures = order_cures(trip, days, tour) if with_cures else ()
        return _plan(trip, [], (why_it_fails(trip, tour),), cures)
    if unmet := unmet_wish(trip, tour):
        return _plan(trip, [], (f"{unmet} Change the order, or drop the wish.",))
    chosen, free_request = trip.request.activities or (), request.without_order()
    if not tour.activities.issubset(chosen):  # a stop brings its activity along
        chosen = tuple(name for name in trip.city.activities if name in {*chosen, *tour.activities})
        free_request = replace(free_request, activities=chosen)
        trip = replace(trip, request=replace(trip.request, activities=chosen))
    itinerary = _itinerary(trip, done, tour, len(chosen) * request.days)
    free = search(free_request) if search else None
    bound = free.itineraries[0].upper_bound if free and free.itineraries else -1
    if not search and free_request.activities == request.activities:
        bound = replace(itinerary, steps=done).activities + bound_without_travel(trip)
    # Extra stops may bridge walks that are too long for the search, and so exceed its bound.
    if bound >= itinerary.activities:
        itinerary = replace(itinerary, upper_bound=bound)
    return replace(
        _plan(
            trip, [itinerary], (*losses, *_notes(trip, itinerary), *missed_times(trip, itinerary))
        ),
        ctpls_activities=free.ctpls_activities if free else 0,
        seconds=free.seconds if free else 0.0,
    )


def still_to_come(trip: Trip, days: Sequence[Stops]) -> list[Stops]:
    """Of a whole trip's stops, those that are not yet behind the traveller."""
    return [[s for s in days[day.number - 1] if s[0] not in day.banned] for day in trip.days]


def remaining_trip(
    city: City, request: Request, progress: Progress = quiet
) -> tuple[tuple[Step, ...], Trip]:
    """The steps that are behind a traveller who is running late, and the trip still to plan."""
    trip = resolve(city, request)
    if not request.delays:
        return (), trip
    *earlier, delay = request.delays
    followed = replace(
        delay.following or request,
        date=request.date,
        days=request.days,
        language=request.language,
        delays=tuple(earlier),
    )
    before = (
        plan_in_order(city, followed, None, with_cures=False)
        if followed.order
        else plan(city, followed, progress)
    ).itineraries
    if not before:
        return (), trip
    if delay.itinerary > len(before):
        raise InputError(
            Field("delays"), f" names itinerary {delay.itinerary}, but the plan has {len(before)}."
        )
    return rest_of(trip, before[delay.itinerary - 1], delay)


def ready_trip(
    city: City, request: Request, progress: Progress = quiet
) -> tuple[tuple[Step, ...], Trip, list[str]]:
    """What is done, the rest with its links built, and what a delay has cost."""
    done, trip = remaining_trip(city, request, progress)
    _caveats(trip)  # a date that the timetable lacks is said before any work
    for index, day in enumerate(trip.days):
        share = 0.7 / len(trip.days)
        day_network(trip, day, part_of(progress, index * share, (index + 1) * share))
    progress(0.7, "Preparing the search, which is slow the first time only")
    warm_up()
    progress(0.9, "Searching")
    if not trip.is_late:
        return done, trip, []
    closing = resolve(city, trip.request).days[trip.days[0].number - 1].closing
    return done, *rescued(trip, closing)


def _plan(
    trip: Trip,
    itineraries: list[Itinerary],
    warnings: tuple[str, ...],
    cures: tuple[Cure, ...] = (),
) -> Plan:
    city, caveats = trip.city, _caveats(trip)
    return Plan(
        cures=cures,
        city=city.name,
        request=trip.request,
        timetable=city.timetable.kind if city.timetable else "none",
        itineraries=titled(city, itineraries),
        ctpls_activities=0,
        warnings=warnings,
        caveats=caveats.sentences,
        time_label=caveats.time_label,
        credits=city.credits,
        seconds=0.0,
    )


def _caveats(trip: Trip) -> Caveats:
    city, dates = trip.city.stored, tuple(day.clock.day for day in trip.days)
    asked = dates, trip.request.travel, trip.request.borrow_timetable
    return remembered((city.fingerprint, "caveats", asked), lambda: caveats_for(city, *asked))


def _notes(trip: Trip, itinerary: Itinerary) -> tuple[str, ...]:
    return *_missed(trip, itinerary), *holiday_notes(trip)


def _missed(trip: Trip, itinerary: Itinerary) -> list[str]:
    """The stops of the plan that was being followed, for which there is no longer time."""
    kept = {visit.place for visit in itinerary.visits}
    names = [name for place, name in trip.followed if place not in kept]
    return [f"After the delay, the plan goes without {listing(names)}."] if names else []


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
