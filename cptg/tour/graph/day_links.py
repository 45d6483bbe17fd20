"""A day's walks and timed links between the shortlist and the request's own points."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from cptg.array_file import Arrays
from cptg.cache import remembered, stored_arrays
from cptg.clock import DAY, HOUR
from cptg.graph import DenseArcs, fastest_links
from cptg.progress import Progress, part_of, quiet
from cptg.routing import Router, day_router, walk_seconds
from cptg.tour.graph.shortlist import nearby, shortlist
from cptg.tour.stopwatch import untimed
from cptg.tour.trip import Day, Spot, Trip

DAYTIME = 9 * HOUR, 20 * HOUR
MOST_CALLS_FOR_DAYTIME = 2_000_000


@dataclass(frozen=True, eq=False)
class Network:
    points: np.ndarray
    arcs: DenseArcs
    row_of_place: np.ndarray  # -1 for a place that is not in it
    row_of_spot: dict[Spot, int]
    is_complete: bool  # whether its arcs hold every earliest arrival
    spare: int = 0  # its links leave this much early, to be at the first stop in good time
    unridden: frozenset[int] = frozenset()  # places that have walks but no links

    def between(self, rows: np.ndarray) -> DenseArcs:
        return each_matrix(self.arcs, lambda matrix: matrix.take(rows, 0).take(rows, 1))


def router_for(trip: Trip, day: Day, progress: Progress = quiet) -> Router:
    request = trip.request
    return day_router(
        trip.city.stored,
        day.clock.day,
        request.travel,
        _span(day),
        request.borrow_timetable,
        progress,
    )


def _links_key(trip: Trip, day: Day, progress: Progress = quiet) -> Hashable:
    """All that a day's links depend on. Dates with the same service share them."""
    service = router_for(trip, day, progress).service_key
    city, travel = trip.city.stored, trip.request.travel
    return city.fingerprint, service, travel, _linked_hours(trip, day), day.spare


def day_network(trip: Trip, day: Day, progress: Progress = quiet) -> Network:
    """Cached, and shared by most time windows and every choice of activities."""
    with untimed():
        listed = shortlist(trip.city.stored, day.activities)
        key: Hashable = _links_key(trip, day, part_of(progress, 0, 0.3)), listed
        network = remembered(key, lambda: _among(trip, day, listed, repr(key), progress))
        if not trip.anchors:
            return network
        return remembered(
            (key, trip.anchors, trip.city.fingerprint),
            lambda: _with_anchors(network, trip, day, listed),
        )


def network_with(trip: Trip, day: Day, places: Iterable[int]) -> Network:
    """The day's network, with full links for these places too."""
    network = day_network(trip, day)
    lacking = sorted({place for place in places if network.row_of_place[place] < 0})
    if not lacking:
        return network
    listed = shortlist(trip.city.stored, day.activities)
    key = _links_key(trip, day), listed, trip.anchors, trip.city.fingerprint, *lacking
    return remembered(key, lambda: with_rides_to(network, trip, day, lacking))


def with_walks_to(network: Network, trip: Trip, places: list[int]) -> Network:
    """Add places that are reached and left on foot only, which costs next to nothing."""
    places = [place for place in dict.fromkeys(places) if network.row_of_place[place] < 0]
    if not places:
        return network
    is_on_foot = trip.city.timetable is None or trip.request.travel.modes == ()
    added = trip.city.points[places]
    points = np.concatenate([network.points, added])
    walks = walk_seconds(trip.city.stored, trip.request.travel, added, points)
    arcs = each_matrix(network.arcs, lambda matrix: np.pad(matrix, (0, len(places))))
    arcs.walk[-len(places) :], arcs.walk[:, -len(places) :] = walks, walks.T
    return replace(
        network,
        points=points,
        arcs=arcs,
        row_of_place=_with_rows(network.row_of_place, places, len(network.points)),
        is_complete=network.is_complete and is_on_foot,
        unridden=network.unridden.union(() if is_on_foot else places),
    )


def with_rides_to(network: Network, trip: Trip, day: Day, places: list[int]) -> Network:
    """Add places with all their links."""
    places = [
        place
        for place in dict.fromkeys(places)
        if network.row_of_place[place] < 0 or place in network.unridden
    ]
    with untimed():
        linked = _with_links_to(network, trip, day, trip.city.points[places])
    rows = _with_rows(network.row_of_place, places, len(network.points))
    return replace(linked, row_of_place=rows, unridden=network.unridden.difference(places))


def _span(day: Day) -> tuple[int, int]:
    """One of a few fixed spans, so that moving the time window seldom needs new links."""
    start = 6 * HOUR if day.begin >= 6 * HOUR else 0
    return start, next(
        (end for end in (DAY, DAY + 6 * HOUR) if day.deadline <= end), 2 * DAY + HOUR
    )


def _linked_hours(trip: Trip, day: Day) -> tuple[int, int]:
    """Most days need only the daytime. Where links take seconds, one wait is better than two."""
    timetable = trip.city.timetable
    is_small = timetable is not None and len(timetable.calls.stop) <= MOST_CALLS_FOR_DAYTIME
    # An hour is left over, to say when a stop that does not fit would be reached.
    is_daytime = DAYTIME[0] <= day.begin and day.deadline + HOUR <= DAYTIME[1]
    return DAYTIME if is_small and is_daytime else _span(day)


def _among(trip: Trip, day: Day, listed: tuple[int, ...], key: str, progress: Progress) -> Network:
    points = trip.city.points[list(listed)]
    router, hours = router_for(trip, day), _linked_hours(trip, day)

    def measured() -> Arrays:
        links = router.links(points, points, part_of(progress, 0.3, 1), hours)
        np.subtract(links.departs, day.spare, out=links.departs)
        return _with_fastest(DenseArcs(*links))._asdict()

    arcs = DenseArcs(**stored_arrays(f"links {key}", measured))
    rows = _with_rows(np.full(len(trip.city.stored.places), -1), list(listed), 0)
    return Network(points, arcs, rows, {}, router.links_are_complete, day.spare)


def _with_anchors(network: Network, trip: Trip, day: Day, listed: tuple[int, ...]) -> Network:
    city = trip.city
    anchors = np.array([spot.point for spot in trip.anchors])
    positions = city.points
    added = len(positions) - len(network.row_of_place)
    network = replace(network, row_of_place=np.append(network.row_of_place, np.full(added, -1)))
    at_anchors = np.flatnonzero((positions[:, np.newaxis] == anchors).all(axis=2).any(axis=1))
    places = [
        place
        for place in dict.fromkeys([*at_anchors.tolist(), *nearby(city, anchors, listed)])
        if network.row_of_place[place] < 0
    ]
    wanted = [*map(tuple, positions[places]), *(spot.point for spot in trip.anchors)]
    rows = {point: row for row, point in enumerate(map(tuple, network.points))}
    new_points = [point for point in dict.fromkeys(wanted) if point not in rows]
    rows |= {point: row for row, point in enumerate(new_points, len(network.points))}
    row_of_place = network.row_of_place.copy()
    row_of_place[places] = [rows[point] for point in wanted[: len(places)]]
    return replace(
        _with_links_to(network, trip, day, np.array(new_points)),
        row_of_place=row_of_place,
        row_of_spot={spot: rows[spot.point] for spot in trip.anchors},
    )


def _with_links_to(network: Network, trip: Trip, day: Day, added: np.ndarray) -> Network:
    if not len(added):
        return network
    points = np.concatenate([network.points, added])
    router, hours, old = router_for(trip, day), _linked_hours(trip, day), network.arcs
    inward = router.links(network.points, added, hours=hours)
    outward = router.links(added, points, hours=hours)
    after_old, after_inward = len(old.departs), len(old.departs) + len(inward.departs)
    arcs = DenseArcs(
        walk=np.block([[old.walk, inward.walk], [outward.walk]]),
        first=np.block([[old.first, inward.first + after_old], [outward.first + after_inward]]),
        last=np.block([[old.last, inward.last + after_old], [outward.last + after_inward]]),
        departs=np.concatenate(
            [old.departs, inward.departs - network.spare, outward.departs - network.spare]
        ),
        arrives=np.concatenate([old.arrives, inward.arrives, outward.arrives]),
    )
    return replace(network, points=points, arcs=_with_fastest(arcs))


def _with_fastest(arcs: DenseArcs) -> DenseArcs:
    return arcs._replace(fastest=fastest_links(arcs))


def each_matrix(arcs: DenseArcs, change: Callable[[np.ndarray], np.ndarray]) -> DenseArcs:
    names = "walk", "first", "last", "fastest"
    return arcs._replace(**{name: change(getattr(arcs, name)) for name in names})


def _with_rows(row_of_place: np.ndarray, places: list[int], first_row: int) -> np.ndarray:
    rows = row_of_place.copy()
    rows[places] = np.arange(first_row, first_row + len(places))
    return rows
