"""Walks, door-to-door journeys and the day's links."""

from cptg.routing.least_journey import least_seconds
from cptg.routing.router import Router, day_router
from cptg.routing.walking.walker import walk_seconds

__all__ = ["Router", "day_router", "least_seconds", "walk_seconds"]
