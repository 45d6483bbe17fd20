"""Plans for the page: shared between visitors, and capped when the visitors are strangers."""

import threading
from collections.abc import Callable, Hashable
from dataclasses import replace
from datetime import datetime
from typing import TypeVar
from zoneinfo import ZoneInfo

from cptg import cache, limits, settings
from cptg.city.lookup import locate
from cptg.city.model import City
from cptg.city.storage.samples import SAMPLE_STARTS
from cptg.city.transit.service_calendar import default_date
from cptg.geo import Point
from cptg.progress import Progress, quiet
from cptg.routing.travel import Travel
from cptg.tour import planner
from cptg.tour.itinerary import Plan
from cptg.tour.request import Request

Answer = TypeVar("Answer")

MAX_ITINERARIES = 3
SPARE_MINUTES = 5
# More searches at once would finish no sooner, and each holds its own memory.
search_slots = threading.BoundedSemaphore(4)
_turn = threading.local()


def first_request(city: City) -> Request:
    """What the page opens on: the traveller's own list if there is one, else a full day."""
    has_list = city.places.is_own.any() and not city.illustrative
    return settled(
        city,
        Request(
            aim="highlights" if has_list else "full",
            start=SAMPLE_STARTS.get(city.name) if city.illustrative else None,
            spare=SPARE_MINUTES,
            travel=Travel(transfer_margin_minutes=SPARE_MINUTES),
        ),
    )


def settled(city: City, request: Request) -> Request:
    """The request with a date, so that its link means the same tomorrow, and within the caps."""
    today = datetime.now(ZoneInfo(city.timezone)).date()
    request = replace(request, date=request.date or default_date(city.timetable, today))
    if not settings.is_public():
        return request
    alternatives = min(request.alternatives, MAX_ITINERARIES)
    delays = [
        delay._replace(following=delay.following and settled(city, delay.following))
        for delay in request.delays
        if delay.itinerary <= (MAX_ITINERARIES if delay.following else alternatives)
    ]
    return replace(
        request,
        time_limit=request.time_limit and min(request.time_limit, limits.PUBLIC_TIME_LIMIT_SECONDS),
        alternatives=alternatives,
        delays=tuple(delays[: limits.PUBLIC_DELAYS]),
        must=request.must[: limits.PUBLIC_WISHES],
        must_on=request.must_on[: limits.PUBLIC_WISHES],
        add=request.add[: limits.PUBLIC_WISHES],
        bookings=request.bookings[: limits.PUBLIC_WISHES],
    )


def cached_plan(city: City, request: Request, progress: Progress = quiet) -> Plan:
    return searched(city, ("plan", request), lambda: planner.plan(city, request, progress))


def is_planned(city: City, request: Request) -> bool:
    return cache.is_remembered(_key(city, ("plan", request)))


def cached_draft(city: City, request: Request, progress: Progress = quiet) -> Plan:
    """At least the first itinerary of `cached_plan`."""
    if request.time_limit or is_planned(city, request):
        return cached_plan(city, request, progress)
    return searched(city, ("draft", request), lambda: planner.draft(city, request, progress))


def located(city: City, where: str, language: str | None = None) -> tuple[Point, str]:
    """`locate`, which every rerun asks of the same few places."""
    key = "located", city.fingerprint, where, language
    return cache.remembered(key, lambda: locate(city, where, language))


def searched(city: City, question: Hashable, search: Callable[[], Answer]) -> Answer:
    """The answer to a question about a city. Searches are repeatable, so each runs once."""

    def in_turn() -> Answer:
        if getattr(_turn, "is_taken", False):  # one search may ask for another
            return search()
        with search_slots:
            _turn.is_taken = True
            try:
                return search()
            finally:
                _turn.is_taken = False

    return cache.remembered(_key(city, question), in_turn)


def _key(city: City, question: Hashable) -> Hashable:
    return "page", city.name, city.stored.fingerprint, question
