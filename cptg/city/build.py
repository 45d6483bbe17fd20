"""Build a city, in memory, from any of a map, feeds, lists of places and timed links."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo, available_timezones

import pandas as pd

from cptg import limits
from cptg.city.area import box_around, check_box, widened
from cptg.city.city_names import checked_name, title_of
from cptg.city.map.basemap import draw_basemap, early_layers
from cptg.city.map.streets import walkable_streets
from cptg.city.model import PLACE_COLUMNS, SPOT_COLUMNS, Activity, City
from cptg.city.places.catalogue import load_catalogue
from cptg.city.places.default_activities import default_activities
from cptg.city.places.map_places import map_places
from cptg.city.places.own.activity_words import interpreted
from cptg.city.places.own.finding import found_on_map
from cptg.city.places.own.own_places import add_own_places
from cptg.city.places.spots import map_spots
from cptg.city.region import middle_of, region_of, zone_at
from cptg.city.storage.bundle import fingerprinted
from cptg.city.transit.estimated_timetable import estimated_timetable
from cptg.city.transit.feed_timetable import timetable_from_feeds
from cptg.city.transit.own_links import timetable_from_links
from cptg.city.transit.timetable import Timetable, merge_timetables
from cptg.errors import Field, InputError
from cptg.geo import Box
from cptg.progress import Progress, part_of, quiet
from cptg.sources.gtfs.feed import NothingToRide
from cptg.sources.osm import OSM_CREDIT, OsmMap, read_map, transit_routes
from cptg.sources.places import PlaceList, read_places
from cptg.sources.rejects import Reject

# Journeys may leave the city and come back, so a feed is kept this far around it.
FEED_MARGIN_METERS = 5000
_NO_FEED = "Built without an official timetable."
_FEW, _FEW_STOPS = "The timetable has only", 20
_OSM, _PLACES, _BBOX = Field("osm"), Field("places"), Field("bbox")
_WORLD = Box(-180, -90, 180, 90)


@dataclass(frozen=True)
class Sources:
    osm: Path | None = None
    gtfs: tuple[Path, ...] = ()
    places: tuple[Path | PlaceList, ...] = ()
    links: tuple[Path, ...] = ()
    timezone: str | None = None  # None: that of the feed, else of the position
    box: Box | None = None  # None: all that the map and the lists hold
    encoding: str | None = None  # of the links, where it is not recognised
    title: str | None = None
    credits: tuple[str, ...] = ()
    illustrative: bool = False
    # Whether the places of a short list with no activities each become one, for the aim `variety`.
    each_its_own_activity: bool = True


def assemble_city(name: str, sources: Sources, progress: Progress = quiet) -> City:
    """The city that these sources describe. Nothing is stored."""
    city = _empty_city(checked_name(name), sources)
    lists = [item if isinstance(item, PlaceList) else read_places(item) for item in sources.places]
    map_share = 0 if not sources.osm else 0.6 if sources.gtfs else 0.9
    osm = sources.osm and read_map(sources.osm, sources.box, part_of(progress, 0, map_share / 2))
    if osm:
        city = _with_map(city, osm, sources, part_of(progress, map_share / 2, map_share))
    if lists:
        progress(map_share, "Adding your places")
        city = _with_lists(city, lists, sources)
    if len(city.places) > limits.MAX_PLACES:
        raise InputError(
            f"The city has {len(city.places):,} places, over the limit of {limits.MAX_PLACES:,}. "
            "Choose a smaller area with ",
            _BBOX,
            ".",
        )
    if sources.gtfs:
        city = _with_usable_feeds(city, sources, part_of(progress, map_share, 0.95))
    region = region_of(middle_of(city.box, city.places), osm or None)
    city = replace(city, timezone=_local_zone(city, sources), region=region)
    progress(0.95, "Finishing")
    if osm and not city.timetable:
        city = replace(city, timetable=estimated_timetable(transit_routes(osm), city.timezone))
    if sources.links:
        links, rejects, notes = timetable_from_links(
            sources.links, city.places, city.timezone, sources.encoding
        )
        city = replace(
            city,
            timetable=_joined(city.timetable, links),
            rejects=(*city.rejects, *rejects),
            notes=(*city.notes, *notes),
        )
    return fingerprinted(city)


def with_feeds(city: City, gtfs_paths: Sequence[Path], progress: Progress = quiet) -> City:
    """The same city with these feeds for its timetable. One of the user's own links stays."""
    own = city.timetable if city.timetable and city.timetable.kind == "own" else None
    credits = tuple(credit for credit in city.credits if not credit.startswith("Timetable:"))
    notes = tuple(note for note in city.notes if not note.startswith((_NO_FEED, _FEW)))
    city = replace(city, timetable=own, credits=credits, notes=notes)
    area = widened(city.box, FEED_MARGIN_METERS)
    return fingerprinted(_with_feeds(city, gtfs_paths, area, progress))


def with_places(city: City, lists: Sequence[PlaceList]) -> City:
    """The same city with these places too, as if they had been given when it was built."""
    more = _with_lists(city, list(lists), Sources(each_its_own_activity=False))
    is_first_list = not city.places["is_own"].any()
    defaults = (*(() if is_first_list else city.default_activities), *more.default_activities)
    kept = tuple(name for name in dict.fromkeys(defaults) if name in more.activities)
    return fingerprinted(replace(more, default_activities=kept))


def _empty_city(name: str, sources: Sources) -> City:
    if sources.links and not (sources.places or sources.osm):
        raise InputError(
            Field("links"), " joins places, and there are none. Add ", _PLACES, " or ", _OSM, "."
        )
    if not (sources.osm or sources.gtfs or sources.places):
        raise InputError(
            "A city needs a source. Give ", _OSM, ", ", Field("gtfs"), " or ", _PLACES, "."
        )
    if sources.box:
        check_box(sources.box)
    return City(
        name=name,
        title=sources.title or title_of(name),
        fingerprint="",
        timezone=_known_zone(sources.timezone) if sources.timezone else "",
        box=_WORLD,
        activities={},
        default_activities=(),
        places=pd.DataFrame(columns=list(PLACE_COLUMNS)).astype(PLACE_COLUMNS),
        spots=pd.DataFrame(columns=list(SPOT_COLUMNS)).astype(SPOT_COLUMNS),
        streets=None,
        timetable=None,
        basemap=b"",
        credits=sources.credits,
        illustrative=sources.illustrative,
    )


def _with_map(city: City, osm: OsmMap, sources: Sources, progress: Progress) -> City:
    with ThreadPoolExecutor(1) as drawing:  # shapely works without the GIL
        early = drawing.submit(early_layers, osm)
        progress(0, "Joining up the streets")
        streets = walkable_streets(osm)
        progress(0.2, "Finding places")
        places, other_names, translations, rejects = map_places(osm, streets)
        if places.empty and not (streets and (sources.gtfs or sources.places)):
            cause = f"{osm.source} has no named place to visit"
            if sources.box:
                raise InputError(f"{cause} within ", _BBOX, ". Check ", _BBOX, " (W,S,E,N).")
            raise InputError(f"{cause}. Check the file.")
        progress(0.7, "Drawing the map")
        box = box_around(places, *[streets._asdict()] if streets else [], within=osm.box)
        basemap = drawing.submit(draw_basemap, osm, box, places, early.result())
        spots = map_spots(osm)
    return replace(
        city,
        box=box,
        activities=_offered(places, load_catalogue()),
        default_activities=default_activities(places),
        places=places,
        other_names=other_names,
        translations=translations,
        spots=spots,
        streets=streets,
        basemap=basemap.result(),
        credits=(OSM_CREDIT, *city.credits),
        rejects=tuple(rejects),
        notes=() if streets else (f"{osm.source} has no streets, so walks are estimated.",),
    )


def _with_lists(city: City, lists: list[PlaceList], sources: Sources) -> City:
    catalogue, box = load_catalogue() | city.activities, sources.box
    lists = [found_on_map(interpreted(item), city) for item in lists]
    places, new_activities, listed, twins, rejects = add_own_places(
        lists, city.places, catalogue, city.other_names, sources.each_its_own_activity
    )
    if box:
        is_inside = box.contains(places["lat"], places["lon"])
        source = ", ".join(item.source for item in lists)
        outside = [Reject(source, name, "outside the area") for name in places["name"][~is_inside]]
        places, rejects = places[is_inside].reset_index(drop=True), [*rejects, *outside]
        if places.empty:
            raise InputError(f"No place of {source} lies within ", _BBOX, ". Its order is W,S,E,N.")
    activities = _offered(places, catalogue | new_activities)
    west, south, east, north = city.box
    corners = [{"lat": [south, north], "lon": [west, east]}] if city.basemap else []
    return replace(
        city,
        box=box_around(places, *corners),
        activities=activities,
        default_activities=tuple(a for a in listed if a in activities) or city.default_activities,
        places=places,
        translations=_with_twins(city.translations, twins),
        rejects=(*rejects, *city.rejects),
        notes=(*city.notes, *(note for item in lists for note in item.notes)),
    )


def _with_twins(translations: pd.DataFrame, twins: dict[str, str]) -> pd.DataFrame:
    """An own place takes the translated names of the map's place that it replaces."""
    ids = translations["id"].tolist()
    return translations.assign(id=pd.array([twins.get(place, place) for place in ids], "str"))


def _with_usable_feeds(city: City, sources: Sources, progress: Progress) -> City:
    """Feeds with nothing to ride are an error only if the city has nothing else."""
    if not (sources.osm or sources.places):
        city = _with_feeds(city, sources.gtfs, sources.box, progress)
        assert city.timetable
        return replace(city, box=box_around(city.timetable.stops))
    try:
        return _with_feeds(city, sources.gtfs, widened(city.box, FEED_MARGIN_METERS), progress)
    except NothingToRide as error:
        return replace(city, notes=(*city.notes, f"{_NO_FEED} {error}"))


def _with_feeds(city: City, paths: Sequence[Path], area: Box | None, progress: Progress) -> City:
    feeds = timetable_from_feeds(paths, area, progress)
    return replace(
        city,
        timezone=city.timezone or feeds.timezone,
        timetable=_joined(city.timetable, feeds.timetable),
        credits=(*city.credits, *feeds.credits),
        rejects=(*feeds.rejects, *city.rejects),
        notes=(*city.notes, *_few_stops(city, feeds.timetable)),
    )


def _few_stops(city: City, timetable: Timetable) -> list[str]:
    """Such as a coach company's feed, chosen for a city's own."""
    stops = timetable.real_stops
    within = int(city.box.contains(stops["lat"], stops["lon"]).sum())
    is_few = within < min(_FEW_STOPS, len(city.places) // 20)
    return [f"{_FEW} {within} stops in the area, so it may not be the city's own."] * is_few


def _joined(timetable: Timetable | None, more: Timetable) -> Timetable:
    return merge_timetables([timetable, more]) if timetable else more


def _offered(places: pd.DataFrame, catalogue: dict[str, Activity]) -> dict[str, Activity]:
    offered = {name for names in places["activities"].unique() for name in names.split(";")}
    return {name: activity for name, activity in catalogue.items() if name in offered}


def _known_zone(name: str) -> str:
    zones = {zone.lower(): zone for zone in available_timezones()}
    if name.strip().lower() not in zones:
        raise InputError(
            Field("timezone"), f" '{name}' is unknown. Give a name like Europe/Helsinki."
        )
    return zones[name.strip().lower()]


def _local_zone(city: City, sources: Sources) -> str:
    """The zone given; else the feed's, unless the map lies where the clocks say otherwise."""
    if sources.timezone or (city.timezone and not sources.osm):
        return city.timezone
    here = zone_at(middle_of(city.box, city.places))
    seasons = [datetime(datetime.now().year, month, 1) for month in (1, 7)]
    offsets = {
        tuple(map(ZoneInfo(zone).utcoffset, seasons)) for zone in (here, city.timezone or here)
    }
    return city.timezone or here if len(offsets) == 1 else here
