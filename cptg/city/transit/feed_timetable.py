"""One timetable from several GTFS feeds."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cptg.city.transit.service_calendar import covered_dates
from cptg.city.transit.through_trips import with_through_trips
from cptg.city.transit.timetable import FORBIDDEN, Timetable, merge_timetables
from cptg.geo import Box
from cptg.progress import Progress, part_of, quiet
from cptg.sources.gtfs.feed import Feed, NothingToRide, read_feed
from cptg.sources.rejects import Reject


class FeedImport(NamedTuple):
    timetable: Timetable
    timezone: str  # of the feed with the most calls; each service keeps its own feed's
    credits: tuple[str, ...]
    rejects: tuple[Reject, ...]


def timetable_from_feeds(
    paths: Sequence[Path], box: Box | None = None, progress: Progress = quiet
) -> FeedImport:
    """Read feeds, cut to `box`. One with nothing to ride is reported, unless all are such."""
    timetables, credits, rejects, failures = [], [], [], []
    names = _names(paths)
    for index, (path, name) in enumerate(names.items()):
        report = part_of(progress, index / len(names), (index + 1) / len(names))
        try:
            feed = read_feed(path, name, box, report)
            timetables.append(_timetable(feed))
        except NothingToRide as error:
            failures.append(str(error))
            rejects.append(Reject(name, "the whole feed", str(error)))
        else:
            credits.append(feed.credit)
            rejects += feed.rejects
    if not timetables:
        raise NothingToRide(" ".join(failures))
    largest = max(timetables, key=lambda timetable: len(timetable.calls.stop))
    return FeedImport(
        merge_timetables(timetables),
        largest.services["timezone"][0],
        tuple(dict.fromkeys(credits)),
        tuple(rejects),
    )


def _names(paths: Sequence[Path]) -> dict[Path, str]:
    """Each feed once, by its file's name, with its folder's if another has the same."""
    distinct = {Path(path).resolve(): Path(path).absolute() for path in paths}.values()
    count = Counter(path.name for path in distinct)
    return {
        path: path.name if count[path.name] == 1 else f"{path.parent.name}/{path.name}"
        for path in distinct
    }


def _timetable(feed: Feed) -> Timetable:
    tables = feed.tables | {
        "services": feed.tables["services"].assign(timezone=feed.timezone, feed=feed.name),
        "transfers": feed.tables["transfers"].replace({"seconds": {np.inf: FORBIDDEN}}),
    }
    timetable = Timetable.from_tables("official", tables)
    if covered_dates(timetable) is None:
        raise NothingToRide(
            f"No trip in {feed.name} runs on any date. Check calendar.txt and calendar_dates.txt."
        )
    seated = feed.tables["seated"]
    return with_through_trips(timetable, seated["first"].to_numpy(), seated["second"].to_numpy())
