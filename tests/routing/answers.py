"""Arrival times, read from a router's journeys and links."""

from cptg.clock import NEVER


def arrival(router, journey, ready):
    if journey is None:
        return NEVER
    return router.clock.seconds(journey[-1].end) if journey else ready


def links_between(found, origin, target):
    chosen = slice(found.first[origin, target], found.last[origin, target])
    return list(zip(found.departs[chosen].tolist(), found.arrives[chosen].tolist(), strict=True))


def arrival_by_links(found, origin, target, ready):
    by_vehicle = [end for start, end in links_between(found, origin, target) if start >= ready]
    return min(NEVER, ready + found.walk[origin, target], *by_vehicle)
