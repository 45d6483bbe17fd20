"""`cptg city`: build, inspect, exchange and remove cities."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any
from zoneinfo import ZoneInfo

import typer

from cptg.cli.common import Format, print_json, progress_bar, warn
from cptg.errors import InputError

if TYPE_CHECKING:
    from cptg.city.model import City

app = typer.Typer(help="Build, inspect, exchange and remove cities.", no_args_is_help=True)

Name = Annotated[str, typer.Argument(metavar="NAME", help="The city's name.")]
_COLUMNS_HELP = (
    "Which column of a --places file holds what, by number or heading, e.g. name=1,lat=4,lon=3. "
    "Give it once, or once for each file."
)
_ENCODING_HELP = "Encoding of the --places and --links files, where it is not recognised."
_PLACE_KEYS = (
    *("id", "name", "activities", "lat", "lon", "stay_minutes", "opening_hours", "hours_note"),
    *("interest", "website", "wikipedia", "step_free", "about", "description", "editions"),
)
_REASONS_SHOWN = 12
_EXAMPLES_SHOWN = 3


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


@app.command()
def build(
    name: Name,
    osm: Annotated[Path | None, _option("FILE", "A map, as .osm.pbf or .osm.")] = None,
    gtfs: Annotated[
        list[Path] | None, _option("FILE", "A feed, zip or folder. Repeatable.")
    ] = None,
    places: Annotated[list[Path] | None, _option("FILE", "Your own places. Repeatable.")] = None,
    links: Annotated[list[Path] | None, _option("FILE", "Your timed links. Repeatable.")] = None,
    timezone: Annotated[str | None, _option("ZONE", "Default: the feed's, or by position.")] = None,
    bbox: Annotated[str | None, _option("W,S,E,N", "Keep only this area.")] = None,
    columns: Annotated[list[str] | None, _option("FIELD=COLUMN,...", _COLUMNS_HELP)] = None,
    encoding: Annotated[str | None, _option("NAME", _ENCODING_HELP)] = None,
    output: Format = "text",
) -> None:
    """Build a city from any of these sources, and store it in place of any of that name."""
    from cptg import build_city

    with progress_bar() as progress:
        city = build_city(
            name,
            osm=osm,
            gtfs=gtfs or (),
            places=places or (),
            links=links or (),
            timezone=timezone,
            bbox=bbox,
            columns=columns or (),
            encoding=encoding,
            progress=progress,
        )
    print_report(city, output)


@app.command()
def add(
    name: Name,
    places: Annotated[list[Path], _option("FILE", "Your own places. Repeatable.")],
    columns: Annotated[list[str] | None, _option("FIELD=COLUMN,...", _COLUMNS_HELP)] = None,
    encoding: Annotated[str | None, _option("NAME", _ENCODING_HELP)] = None,
    output: Format = "text",
) -> None:
    """Add your places to a stored city. Names alone will do, if it has a map."""
    from cptg.city.build import with_places
    from cptg.city.storage.store import save_city
    from cptg.sources.places import read_place_lists

    city = with_places(_open(name), read_place_lists(places, columns or (), encoding))
    save_city(city)
    print_report(city, output)


@app.command()
def wikidata(
    name: Name,
    contact: Annotated[str | None, _option("ADDRESS", "Your e-mail, sent to Wikimedia.")] = None,
    language: Annotated[str, _option("CODE", "Of the descriptions.")] = "en",
    output: Format = "text",
) -> None:
    """Add descriptions, pictures and counts of Wikipedia editions to a stored city."""
    from cptg.city.download import with_wikidata
    from cptg.city.storage.store import save_city

    with progress_bar() as progress:
        city = with_wikidata(_open(name), language, contact, progress)
    save_city(city)
    print_report(city, output)


@app.command("list")
def list_command(output: Format = "text") -> None:
    """List the bundled and the stored cities."""
    from cptg.city.storage.store import list_cities

    if output == "json":
        print_json({"cities": list_cities()})
    else:
        print(*list_cities(), sep="\n")


@app.command()
def info(name: Name, output: Format = "text") -> None:
    """Report on a city. The JSON has every row that was left out."""
    print_report(_open(name), output)


@app.command()
def places(
    name: Name,
    date: Annotated[
        str | None, _option("YYYY-MM-DD", "Add each place's hours on this day.")
    ] = None,
    output: Format = "text",
) -> None:
    """List a city's places."""
    city = _open(name)
    table = city.places[list(_PLACE_KEYS)]
    rows = table.astype(object).where(table.notna(), None).to_dict("records")
    for row in rows:
        row["activities"] = row["activities"].split(";") if row["activities"] else []
        row["activity"] = next(iter(row["activities"]), "")
    if date is not None:
        rows = [row | hours for row, hours in zip(rows, _hours_on(city, date), strict=True)]
    if output == "json":
        print_json({"places": rows})
        return
    for row in rows:
        offers = ",".join(row["activities"])
        spans = ", ".join(map("-".join, row.get("open", ()))) or "closed"
        hours = f"  [{spans}; {row['hours']}]" if date else ""
        print(f"{row['id']:18} {offers:14} {row['lat']:.5f},{row['lon']:.5f}  {row['name']}{hours}")


def _hours_on(city: "City", date: str) -> Iterator[dict[str, Any]]:
    from cptg.clock import Clock
    from cptg.geo import Point
    from cptg.hours.intervals import on_the_day, open_intervals
    from cptg.tour.graph.visiting_hours import open_hours
    from cptg.tour.query import with_query
    from cptg.tour.request import Request

    day = with_query(Request(), {"date": date}).date
    assert day is not None
    clock = Clock(day, ZoneInfo(city.timezone))
    for place in city.places.itertuples():
        activity = place.activities.partition(";")[0]
        if place.opening_hours or not activity:
            intervals = open_intervals(
                place.opening_hours or "24/7", Point(place.lat, place.lon), clock, city.region
            )
        else:
            intervals = open_hours(city, place, activity, clock)
        yield {
            "hours": "listed" if place.opening_hours else "assumed",
            "open": on_the_day(intervals, clock),
        }


@app.command()
def remove(name: Name, output: Format = "text") -> None:
    """Remove a stored city."""
    from cptg.city.storage.store import remove_city

    remove_city(name)
    _confirm(output, {"removed": name}, f"Removed {name}.")


@app.command()
def export(
    name: Name,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Where to write, e.g. porto.cptg.")],
    output: Format = "text",
) -> None:
    """Write a city to one file that `cptg city import` reads."""
    from cptg.city.storage.store import export_city

    export_city(_open(name), file)
    _confirm(output, {"exported": name, "file": str(file)}, f"Wrote {name} to {file}.")


@app.command("import")
def import_command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="An exported city.")],
    name: Annotated[
        str | None, typer.Option("--name", metavar="NAME", help="Store it under this name.")
    ] = None,
    output: Format = "text",
) -> None:
    """Store an exported city. It replaces a stored one only if --name says so."""
    from cptg.city.storage.store import import_city, is_stored, save_city

    city = import_city(file, name)
    if name is None and is_stored(city.name):
        raise InputError(
            f"A city named {city.name} is stored already. Give --name with another name to keep "
            "both, or with this one to replace it."
        )
    save_city(city)
    print_report(city, output)


def print_report(city: "City", output: str) -> None:
    from cptg.city.report import city_report

    report = city_report(city)
    for note in report["notes"]:
        warn(note)
    if output == "json":
        print_json(report)
        return
    print(f"{city.title} ({city.name}), {city.timezone}" + ", illustrative" * city.illustrative)
    print(
        f"Places: {report['places']:,}, of which {report['places_with_hours']:,} list their hours"
    )
    for activity in report["activities"]:
        mark = "  (default)" * (activity["id"] in city.default_activities)
        print(f"  {activity['id']:20} {activity['places']:6,}{mark}")
    print(f"Streets: {report['street_km']:,} km" if city.streets else "Streets: none")
    print(f"Timetable: {_timetable_line(report)}")
    _print_left_out(city)
    for credit in city.credits:
        print(credit)


def _timetable_line(report: dict[str, Any]) -> str:
    if report["timetable"] == "none":
        return "none"
    dates = " to ".join(report["dates"] or ["any date"])
    sizes = f"{len(report['lines']):,} lines, {report['stops']:,} stops, {report['trips']:,} trips"
    return f"{report['timetable']}, {sizes}, {dates}"


def _print_left_out(city: "City") -> None:
    if not city.rejects:
        return
    print(f"Left out: {len(city.rejects):,} (`cptg city info --format json` lists them all)")
    counts = Counter((source, reason) for source, _, reason in city.rejects)
    for (source, reason), count in list(counts.items())[:_REASONS_SHOWN]:
        items = [r.item for r in city.rejects if (r.source, r.reason) == (source, reason)]
        more = f" and {count - _EXAMPLES_SHOWN:,} more" * (count > _EXAMPLES_SHOWN)
        print(f"  {source}: {reason}: {', '.join(items[:_EXAMPLES_SHOWN])}{more}")


def _open(name: str) -> "City":
    from cptg.city.storage.store import open_city

    with progress_bar() as progress:
        return open_city(name, progress)


def _confirm(output: str, result: dict[str, str], sentence: str) -> None:
    if output == "json":
        print_json(result)
    else:
        print(sentence)
