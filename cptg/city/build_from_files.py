"""`build_city`: what `cptg city build` does, for Python and for the command itself."""

from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path

from cptg.city.area import parse_box
from cptg.city.build import Sources, assemble_city
from cptg.city.model import City
from cptg.city.storage.store import save_city
from cptg.progress import Progress, quiet
from cptg.sources.places import read_place_lists

File = str | PathLike[str]


def build_city(
    name: str,
    *,
    osm: File | None = None,
    gtfs: File | Iterable[File] = (),
    places: File | Iterable[File] = (),
    links: File | Iterable[File] = (),
    timezone: str | None = None,
    bbox: str | Sequence[float] | None = None,
    columns: str | Sequence[str] = (),
    encoding: str | None = None,
    store: bool = True,
    progress: Progress = quiet,
) -> City:
    """Build a city from any of a map, GTFS feeds, lists of places and timed links.

    `bbox` is west, south, east and north. With `store`, the city takes the place of any stored
    one of its name, so that `open_city`, the commands and the dashboard find it.
    """
    if not (bbox is None or isinstance(bbox, str)):
        bbox = ",".join(map(str, bbox))
    layouts = [columns] if isinstance(columns, str) else columns
    sources = Sources(
        osm=None if osm is None else Path(osm),
        gtfs=_paths(gtfs),
        places=read_place_lists(_paths(places), layouts, encoding),
        links=_paths(links),
        timezone=timezone,
        box=None if bbox is None else parse_box(bbox),
        encoding=encoding,
    )
    city = assemble_city(name, sources, progress)
    if store:
        save_city(city)
    return city


def _paths(files: File | Iterable[File]) -> tuple[Path, ...]:
    return (Path(files),) if isinstance(files, str | PathLike) else tuple(map(Path, files))
