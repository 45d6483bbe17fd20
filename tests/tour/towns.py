"""Small made-up towns, and a brute-force planner that shares no code with the product."""

import csv
import datetime as dt
import random
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise, product
from typing import NamedTuple

from cptg import Request, Travel
from cptg.city.build import Sources, assemble_city
from cptg.tour.itinerary import Visit

DATE = dt.date(2026, 5, 4)  # a Monday
NEVER = 10**6


class Place(NamedTuple):
    id: str
    activities: str
    stay: int = 30
    open: tuple = ((0, 1440),)  # minutes
    interest: float = 1
    east_km: float = 0
    north_km: float = 0
    days: str = "Mo-Su"


class Town(NamedTuple):
    city: object
    places: dict
    links: list  # (from, to, depart, arrive) in minutes


def clock(minutes):
    return f"{minutes // 60:02}:{minutes % 60:02}"


def at(minutes):
    return dt.time(*divmod(minutes, 60))


def minutes(moment):
    return moment.hour * 60 + moment.minute + moment.second / 60


def write_town(folder, places, links=()):
    rows = [
        (
            place.id,
            f"Place {place.id}",
            place.activities,
            45 + place.north_km / 111.2,
            9 + place.east_km / 78.6,
            place.stay,
            f"{place.days} " + ",".join(f"{clock(a)}-{clock(b)}" for a, b in place.open),
            place.interest,
        )
        for place in places
    ]
    header = "id,name,activity,lat,lon,stay_minutes,opening_hours,interest".split(",")  # noqa: SIM905
    with (folder / "places.csv").open("w", newline="") as file:
        csv.writer(file).writerows([header, *rows])
    lines = [f"{a},{b},{clock(depart)},{clock(arrive)},train,R" for a, b, depart, arrive in links]
    (folder / "links.csv").write_text("\n".join(["from,to,depart,arrive,mode,line", *lines]))


def town(folder, places, links=()):
    write_town(folder, places, links)
    sources = Sources(
        places=(folder / "places.csv",),
        links=(folder / "links.csv",) if links else (),
        timezone="Europe/Rome",
    )
    return Town(assemble_city("town", sources), {place.id: place for place in places}, list(links))


def random_town(folder, seed, size=7, colors="abcde", links=70, spacing_km=5):
    """By default its places are too far apart to walk, so only the links join them."""
    rng = random.Random(seed)

    def hours():
        opens, pause = rng.randrange(480, 660, 15), rng.randrange(690, 780, 15)
        return rng.choice([((0, 1440),), ((opens, 1000),), ((opens, pause), (pause + 60, 1100))])

    places = [
        Place(
            f"p{index}",
            ";".join(rng.sample(colors, 1 + (rng.random() < 0.25))),
            rng.randrange(15, 80, 5),
            hours(),
            rng.randint(1, 9),
            spacing_km * (index % 4 + rng.random() / 3),
            spacing_km * (index // 4 + rng.random() / 3),
        )
        for index in range(size)
    ]
    rows = []
    for _ in range(links):
        origin, target = rng.sample(places, 2)
        depart = rng.randrange(540, 960, 5)
        rows.append((origin.id, target.id, depart, depart + rng.randrange(5, 40, 5)))
    return town(folder, places, rows)


def by_links(town, margin):
    """Earliest arrival in minutes, with changes at any place."""

    @cache
    def arrival(origin, target, ready):
        if origin == target:
            return ready
        reached = {}
        for a, b, depart, arrive in sorted(town.links, key=lambda link: link[2]):
            if (a == origin and ready <= depart) or reached.get(a, NEVER) + margin <= depart:
                reached[b] = min(reached.get(b, NEVER), arrive)
        return reached.get(target, NEVER)

    return arrival


def all_tours(town, request, arrival=None, most=None):
    """Every feasible sequence of (place, activity) for one day.

    `most` gives how often an activity may come, if not once. Fixed places may always repeat one.
    """
    most = most or dict(request.times).get
    arrival = arrival or by_links(town, request.travel.transfer_margin_minutes)
    deadline = minutes(request.to_time)
    booked = {row.place: minutes(row.at) for row in request.bookings}
    windows = {a: (minutes(low), minutes(high)) for a, low, high in request.activity_times}

    def finish(place, activity, arrived):
        stay = dict(request.stays).get(activity, place.stay)
        low, high = (0, deadline) if place.id in booked else windows.get(activity, (0, deadline))
        for opens, closes in place.open:
            begin = booked.get(place.id, max(arrived, opens, low))
            if begin >= max(arrived, opens) and begin + stay <= min(closes, high, deadline):
                return begin + stay
        return None

    def is_allowed(tour):
        visits = Counter(activity for _, activity in tour)
        free = (name for place, name in tour if place not in {*request.must, *booked})
        return all(visits[name] <= (most(name) or 1) for name in free)

    def extend(tour, here, ready):
        seen, had = {place for place, _ in tour}, {activity for _, activity in tour}
        is_home = not (request.end and here) or arrival(here, request.end, ready) <= deadline
        if is_home and seen >= {*request.must, *booked} and had >= set(request.must_activities):
            yield tour
        for place in town.places.values():
            if place.id not in seen and place.id not in request.avoid:
                arrived = arrival(here, place.id, ready) if here else ready
                for activity in sorted(place.activities.split(";")):
                    longer = [*tour, (place.id, activity)]
                    if is_allowed(longer) and (done := finish(place, activity, arrived)):
                        yield from extend(longer, place.id, done)

    return extend([], request.start, minutes(request.from_time))


def most_visits(town, request, arrival=None):
    return max(map(activities_of, all_tours(town, request, arrival)), default=0)


def activities_of(tour):
    return len({activity for _, activity in tour})


def most_in_a_trip(town, request):
    """The most activities in several days that are all alike."""
    days = {}
    for size in range(len(request.must) + 1):
        for pins in combinations(request.must, size):
            for tour in all_tours(town, replace(request, must=pins, must_activities=())):
                wishes = frozenset(name for _, name in tour if name in request.must_activities)
                key = frozenset(dict(tour)), wishes
                days[key] = max(days.get(key, 0), activities_of(tour))
    trips = {(frozenset(), frozenset()): 0}
    for _ in range(request.days):
        longer = {}
        for ((seen, had), so_far), ((places, wishes), count) in product(
            trips.items(), days.items()
        ):
            if seen.isdisjoint(places):
                key = seen | places, had | wishes
                longer[key] = max(longer.get(key, 0), so_far + count)
        trips = longer
    wished = set(request.must), set(request.must_activities)
    return max(
        (n for (seen, had), n in trips.items() if seen >= wished[0] and had >= wished[1]), default=0
    )


def assert_followable(town, request, itinerary):
    """Each step is real, and each wish holds."""
    visits = itinerary.visits
    assert len({visit.place for visit in visits}) == len(visits)
    counted = [(visit.day, visit.activity) for visit in visits if not visit.extra]
    assert sorted(counted) == sorted({(visit.day, visit.activity) for visit in visits})
    assert itinerary.activities == len(counted) <= itinerary.upper_bound
    for before, after in pairwise(itinerary.steps):
        assert before.end <= after.start
        if before.day == after.day:
            left = before.point if isinstance(before, Visit) else before.target
            assert left == (after.point if isinstance(after, Visit) else after.origin)
    for step in itinerary.steps:
        assert request.from_time <= step.start.time() <= step.end.time() <= request.to_time
        if hasattr(step, "from_stop_id"):
            ride = step.from_stop_id, step.to_stop_id, minutes(step.start), minutes(step.end)
            assert ride in town.links
    booked = {row.place: row for row in request.bookings}
    for visit in visits:
        place, begin, end = town.places[visit.place], minutes(visit.start), minutes(visit.end)
        assert visit.activity in place.activities.split(";")
        assert visit.seconds == 60 * dict(request.stays).get(visit.activity, place.stay)
        assert any(opens <= begin and end <= closes for opens, closes in place.open)
        if visit.place in booked:
            assert (visit.place, visit.start.time(), visit.day) == booked[visit.place]
        for activity, low, high in request.activity_times:
            if activity == visit.activity and visit.place not in booked:
                assert minutes(low) <= begin and end <= minutes(high)
    assert {visit.place for visit in visits} >= {*request.must, *booked}
    assert not {visit.place for visit in visits} & set(request.avoid)
    assert {visit.activity for visit in visits} >= set(request.must_activities)


def random_request(town, seed, wishes=True):
    rng = random.Random(seed)
    places, activities = list(town.places), list(town.city.activities)

    def maybe(value, chance=0.3):
        return [value] if wishes and rng.random() < chance else []

    return Request(
        date=DATE,
        from_time=at(rng.randrange(540, 620, 10)),
        to_time=at(rng.randrange(720, 1000, 10)),
        start=rng.choice([None, rng.choice(places)]),
        end=rng.choice([None, rng.choice(places)]),
        must=maybe(rng.choice(places)) + maybe(rng.choice(places)),
        avoid=maybe(rng.choice(places)),
        must_activities=maybe(rng.choice(activities)),
        bookings=maybe((rng.choice(places), at(rng.randrange(620, 720, 10))), 0.2),
        stays=maybe((rng.choice(activities), 25)),
        activity_times=maybe((rng.choice(activities), at(660), at(800))),
        travel=Travel(transfer_margin_minutes=rng.choice([0, 5])),
    )
