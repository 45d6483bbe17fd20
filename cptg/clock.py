"""One day's clock: seconds that really elapse from local midnight, clock changes included."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

MINUTE = 60
HOUR = 3600
DAY = 86_400
# Later than any time, yet two of them add up within 32 bits.
NEVER = 1_000_000_000


def written_date(day: date) -> str:
    """As in messages: "3 May 2026"."""
    return f"{day.day} {day:%b %Y}"


@dataclass(frozen=True)
class Clock:
    day: date
    zone: ZoneInfo

    @property
    def midnight(self) -> int:
        """Second 0 of this clock, as a Unix time."""
        return int(datetime.combine(self.day, time(), self.zone).timestamp())

    def moment(self, seconds: int) -> datetime:
        return datetime.fromtimestamp(self.midnight + int(seconds), self.zone)

    def seconds(self, moment: datetime) -> int:
        """A moment on this clock; a naive one is local time."""
        aware = moment if moment.tzinfo else moment.replace(tzinfo=self.zone)
        return int(aware.timestamp()) - self.midnight

    def at(self, wall: time, days_later: int = 0) -> int:
        return self.seconds(datetime.combine(self.day + timedelta(days_later), wall))
