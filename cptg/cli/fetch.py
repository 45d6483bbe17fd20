"""`cptg city fetch`: a city, or the timetable of one, from the online services."""

from typing import TYPE_CHECKING, Annotated

import typer

from cptg.cli.city import Name, print_report
from cptg.cli.common import Format, print_json, progress_bar, warn
from cptg.errors import InputError

if TYPE_CHECKING:
    from cptg.geo import Box
    from cptg.sources.online.mobility import Feed

NO_FEED = "none"
_FEEDS_SHOWN = 20

FeedIds = Annotated[
    list[str] | None,
    typer.Option("--feed", metavar="ID", help="A timetable from the list, or 'none'. Repeatable."),
]
Search = Annotated[
    str | None, typer.Option(metavar="TEXT", help="What to look up, if not the NAME itself.")
]
Bbox = Annotated[str | None, typer.Option(metavar="W,S,E,N", help="The area, with no look-up.")]
UseNominatim = Annotated[
    bool, typer.Option("--use-nominatim", help="Look the name up, under Nominatim's usage policy.")
]


def fetch(
    name: Name,
    feed_ids: FeedIds = None,
    search: Search = None,
    bbox: Bbox = None,
    use_nominatim: UseNominatim = False,
    output: Format = "text",
) -> None:
    """Download a city, or the official timetable of one that exists.

    Without --feed it only shows the area and the timetables to choose from.
    """
    from cptg.city.city_names import checked_name, title_of
    from cptg.city.download import fetch_city, with_fetched_feeds
    from cptg.city.storage import store
    from cptg.sources.online import mobility, web

    name = checked_name(name)
    web.check_allowed()
    exists = store.is_stored(name) or name.lower() in store.list_cities()
    city = store.open_city(name) if exists and not (search or bbox) else None
    text = search or title_of(name)
    box = city.box if city else _area(text, bbox, use_nominatim)
    if not feed_ids:
        with progress_bar() as progress:
            offered = mobility.feeds_for(box, text, progress)
        _print_choice(box, offered, output)
        return
    with progress_bar() as progress:
        wanted = [feed_id for feed_id in feed_ids if feed_id.lower() != NO_FEED]
        feeds = [feed for feed_id in wanted for feed in mobility.feeds_with_id(feed_id, progress)]
        if not city:
            city = fetch_city(name, box, feeds, progress)
        elif feeds:
            city = with_fetched_feeds(city, feeds, progress)
        else:
            raise InputError(f"{name} exists already. To fetch its map anew, give --bbox.")
        store.save_city(city)
    print_report(city, output)


def _area(text: str, bbox: str | None, use_nominatim: bool) -> "Box":
    from cptg.city.area import parse_box
    from cptg.sources import city_table
    from cptg.sources.online import nominatim, overpass

    if bbox:
        box = parse_box(bbox)
        overpass.check_area(box)
        return box
    is_chosen = use_nominatim or nominatim.is_turned_on()
    if not is_chosen and (towns := city_table.towns_named(text)):
        warn(f"Found {towns[0].title}. {city_table.CREDIT}.")
        for town in towns[1:5]:
            warn(f"  Or, with --search '{town.title}': {town.people:,} people")
        return nominatim.area_around(towns[0].title, towns[0].centre).box(towns[0].span_km)
    if not is_chosen and (towns := city_table.suggested_towns(text, 3)):
        warn(f"No city is called '{text}'. Did you mean {' or '.join(t.title for t in towns)}?")
    best, *others = nominatim.find_areas(text, use_nominatim)
    warn(f"Found {best.name}. {nominatim.CREDIT}.")
    for other in others:
        warn(f"  Or, with --bbox {_as_option(other.box())}: {other.name}")
    return best.box()


def _print_choice(box: "Box", feeds: list["Feed"], output: str) -> None:
    from cptg.sources.online import mobility
    from cptg.sources.online.overpass import span_km

    proposed = [feed.id for feed in mobility.proposed(feeds)]
    if output == "json":
        fields = (
            "id",
            "provider",
            "name",
            "status",
            "is_official",
            "licence",
            "country",
            "square_km",
        )
        rows = [{field: getattr(feed, field) for field in fields} for feed in feeds]
        print_json({"box": list(box), "feeds": rows, "proposed": proposed})
        return
    width, height = span_km(box)
    print(f"Area: {_as_option(box)} ({width:.1f} by {height:.1f} km)")
    print(f"Timetables in the Mobility Database: {len(feeds)}")
    for feed in feeds[:_FEEDS_SHOWN]:
        print(f"  {feed.id:12} {feed.title} [{feed.standing}] {feed.reach} {feed.licence}".rstrip())
    if len(feeds) > _FEEDS_SHOWN:
        print("  (--format json lists the rest)")
    if proposed:
        print("Proposed: " + " ".join(f"--feed {feed_id}" for feed_id in proposed))
    print("To download, run this again with --feed ID, or --feed none to estimate a timetable.")


def _as_option(box: "Box") -> str:
    return ",".join(f"{side:.4f}" for side in box)
