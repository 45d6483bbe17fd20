"""The walks and rides that a journey is made of."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

from cptg.city.model import ACCESS_NO, ACCESS_YES
from cptg.geo import Point


@dataclass(frozen=True, kw_only=True)
class Leg:
    start: datetime  # in the city's zone
    end: datetime
    origin: Point
    target: Point
    origin_name: str = ""
    target_name: str = ""
    shape: tuple[Point, ...] = field(repr=False)  # from origin to target, both included
    step_free: bool | None = None  # None: unknown
    day: int = 1

    @property
    def seconds(self) -> int:
        # By timestamps, because subtracting within one zone ignores a clock change.
        return round(self.end.timestamp() - self.start.timestamp())

    def _shared_json(self, kind: str) -> dict[str, Any]:
        return {
            "kind": kind,
            "day": self.day,
            "start": self.start.isoformat(),
            "end": self.end.isoformat(),
            "from": list(self.origin),
            "to": list(self.target),
            "from_name": self.origin_name,
            "to_name": self.target_name,
            "step_free": self.step_free,
        }


class Passed(NamedTuple):
    """A sight on the way."""

    place: str
    name: str
    point: Point


@dataclass(frozen=True, kw_only=True)
class Walk(Leg):
    meters: int
    passes: tuple[Passed, ...] = ()

    def to_json(self) -> dict[str, Any]:
        passes = [{"place": sight.place, "name": sight.name} for sight in self.passes]
        shared = self._shared_json("walk") | {"meters": self.meters}
        return shared | {"passes": passes} if passes else shared


class Fallback(NamedTuple):
    """What missing a vehicle would mean."""

    line: str = ""  # to take instead; "" is on foot
    departs: datetime | None = None  # None: there is no other way
    late_seconds: int = 0  # at the journey's end
    loss: str = ""  # the first thing that the rest of the day would lose

    def to_json(self) -> dict[str, Any]:
        return {
            "line": self.line,
            "departs": self.departs and self.departs.isoformat(),
            "minutes_late": round(self.late_seconds / 60),
            "loss": self.loss,
        }


@dataclass(frozen=True, kw_only=True)
class Ride(Leg):
    mode: str
    line: str
    headsign: str
    color: str  # "#rrggbb" or ""
    trip_id: str
    from_stop_id: str
    to_stop_id: str
    stops: int  # how many stops until getting off
    # The next service between the same two stops; None when this is the day's last.
    next_departure: datetime | None = None
    is_tight: bool = False  # little time to spare after the ride before
    boarding: str = ""  # "guaranteed": it waits for the ride before; "seated": it is that vehicle
    headway_seconds: int | None = None  # where it keeps to no exact times
    pickup: str = ""  # "phone" or "driver", where it stops only when asked
    drop_off: str = ""
    if_missed: Fallback | None = None

    def to_json(self) -> dict[str, Any]:
        return self._shared_json("ride") | {
            "mode": self.mode,
            "line": self.line,
            "headsign": self.headsign,
            "trip_id": self.trip_id,
            "from_stop_id": self.from_stop_id,
            "to_stop_id": self.to_stop_id,
            "tight": self.is_tight,
            "next_departure": self.next_departure and self.next_departure.isoformat(),
            "boarding": self.boarding or None,
            "headway_minutes": self.headway_seconds and round(self.headway_seconds / 60, 1),
            "pickup": self.pickup or None,
            "drop_off": self.drop_off or None,
            "if_missed": self.if_missed and self.if_missed.to_json(),
        }


def step_free_state(parts: Iterable[int]) -> bool | None:
    """Whether a leg is step-free, from the access codes of its parts; None if any is unknown."""
    codes = set(parts)
    if ACCESS_NO in codes:
        return False
    return codes == {ACCESS_YES} or None
