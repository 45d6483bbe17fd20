"""How the traveller is willing to move."""

from dataclasses import dataclass

from cptg.city.transit.timetable import MODES
from cptg.clock import MINUTE
from cptg.errors import Field, InputError


@dataclass(frozen=True, kw_only=True)
class Travel:
    walk_speed_kmh: float = 4.5
    max_walk_minutes: float = 20  # for one stretch
    transfer_margin_minutes: float = 2  # spare time at each change, on top of any walk
    modes: tuple[str, ...] | None = None  # None is every mode; () is walking only
    step_free: bool = False

    def __post_init__(self) -> None:
        for name, low, high, unit in (
            ("walk_speed_kmh", 0.5, 15, "km/h"),
            ("max_walk_minutes", 0, 600, "minutes"),
            ("transfer_margin_minutes", 0, 120, "minutes"),
        ):
            if not low <= (value := getattr(self, name)) <= high:
                raise InputError(Field(name), f" is {value:g}. Give {low:g} to {high:g} {unit}.")
        if self.modes is not None:
            for mode in set(self.modes) - set(MODES):
                raise InputError(
                    Field("modes"), f" has no '{mode}'. Choose from {', '.join(MODES)}."
                )
            object.__setattr__(self, "modes", tuple(mode for mode in MODES if mode in self.modes))

    @property
    def margin_seconds(self) -> int:
        return round(self.transfer_margin_minutes * MINUTE)


def parse_modes(text: str) -> tuple[str, ...]:
    """The modes to ride, from a list such as "bus,tram". Walking is always allowed."""
    return tuple(mode for mode in text.lower().replace(",", " ").split() if mode != "walk")
