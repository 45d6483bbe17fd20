"""How the traveller is willing to move."""

from dataclasses import dataclass

from cptg.city.timetable import MODES
from cptg.clock import MINUTE
from cptg.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Travel:
    walk_speed_kmh: float = 4.5
    max_walk_minutes: float = 20  # for one stretch
    transfer_margin_minutes: float = 2  # spare time at each change, on top of any walk
    modes: tuple[str, ...] | None = None  # None is every mode; () is walking only
    step_free: bool = False

    def __post_init__(self) -> None:
        for option, value, low, high, unit in (
            ("--walk-speed", self.walk_speed_kmh, 0.5, 15, "km/h"),
            ("--max-walk", self.max_walk_minutes, 0, 600, "minutes"),
            ("--transfer-margin", self.transfer_margin_minutes, 0, 120, "minutes"),
        ):
            if not low <= value <= high:
                raise InputError(f"{option} is {value:g}. Give {low:g} to {high:g} {unit}.")
        if self.modes is not None:
            for mode in set(self.modes) - set(MODES):
                raise InputError(f"--modes has no '{mode}'. Choose from {', '.join(MODES)}.")
            object.__setattr__(self, "modes", tuple(mode for mode in MODES if mode in self.modes))

    @property
    def margin_seconds(self) -> int:
        return round(self.transfer_margin_minutes * MINUTE)
