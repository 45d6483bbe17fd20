"""`cptg plan`. Its options are read like the keys of a share link, so the two always agree."""

import sys
from typing import Annotated, Any, Literal

import typer

from cptg import settings
from cptg.cli import common
from cptg.errors import InputError


def _option(metavar: str, help: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, show_default=False)


Text = str | None
Texts = list[str] | None


def plan_tour(
    context: typer.Context,
    city: Annotated[str, typer.Argument(help="A stored city.")] = settings.DEFAULT_CITY,
    date: Annotated[Text, _option("YYYY-MM-DD", "By default, one the timetable covers.")] = None,
    from_: Annotated[Text, _option("HH:MM", "When the day begins (09:30).", "--from")] = None,
    to: Annotated[Text, _option("HH:MM", "When it ends (18:00), perhaps next morning.")] = None,
    activities: Annotated[Text, _option("A,B", "What you would like to do.")] = None,
    aim: Annotated[Text, _option("AIM", "variety (the default), full or highlights.")] = None,
    times: Annotated[Texts, _option("ACTIVITY=N", "So many visits of it in a day.")] = None,
    preset: Annotated[
        Text, _option("NAME", "first-visit, family, rainy-day, food, evening.")
    ] = None,
    start: Annotated[Text, _option("WHERE", "A place or LAT,LON to start from.")] = None,
    end: Annotated[Text, _option("WHERE", "A place or LAT,LON to end at.")] = None,
    hotel: Annotated[Text, _option("WHERE", "Where each day starts and ends.")] = None,
    days: Annotated[Text, _option("N", "How many days, up to 7.")] = None,
    first_day_from: Annotated[Text, _option("HH:MM", "When the first day begins.")] = None,
    last_day_to: Annotated[Text, _option("HH:MM", "When the last day ends.")] = None,
    must: Annotated[Texts, _option("PLACE", "Visit this place.")] = None,
    must_on: Annotated[Texts, _option("PLACE=DAY", "Visit this place on that day.")] = None,
    add: Annotated[Texts, _option("NAME@LAT,LON", "A stop of your own.")] = None,
    order: Annotated[Texts, _option("PLACE,PLACE,…", "Exactly these stops; once a day.")] = None,
    avoid: Annotated[Texts, _option("PLACE", "Do not visit this place.")] = None,
    keep: Annotated[Texts, _option("PLACE", "Favour this place.")] = None,
    must_activities: Annotated[Text, _option("A,B", "Activities that must be in.")] = None,
    booking: Annotated[Texts, _option("PLACE@HH:MM[/DAY]", "A visit at a fixed time.")] = None,
    stay: Annotated[
        Texts, _option("ACTIVITY=MINUTES", "How long to stay; or PLACE=MINUTES.")
    ] = None,
    window: Annotated[Texts, _option("ACTIVITY=HH:MM-HH:MM", "When a meal may be.")] = None,
    pace: Annotated[Text, _option("PACE", "relaxed, normal or packed.")] = None,
    spare: Annotated[
        Text, _option("MINUTES", "Time in hand for rides, bookings and the end.")
    ] = None,
    late: Annotated[
        Texts, _option("MINUTES@HH:MM[/DAY[/ITINERARY]]", "Keep what is done, plan the rest.")
    ] = None,
    language: Annotated[Text, _option("CODE", "Names in this language, such as en.")] = None,
    alternatives: Annotated[Text, _option("N", "Up to this many itineraries (3).")] = None,
    method: common.Method = "best",
    time_limit: common.TimeLimit = None,
    seed: common.Seed = 0,
    walk_speed: common.WalkSpeed = 4.5,
    max_walk: common.MaxWalk = 20,
    transfer_margin: common.TransferMargin = 2,
    modes: common.Modes = None,
    step_free: common.StepFree = False,
    borrow_timetable: common.BorrowTimetable = False,
    explain: Annotated[bool, typer.Option("--explain", help="Why each activity is out.")] = False,
    why: Annotated[Texts, _option("PLACE", "Why this place is out.")] = None,
    swap: Annotated[Texts, _option("PLACE", "Other places for this stop.")] = None,
    curve: Annotated[bool, typer.Option("--curve", help="Activities by finishing time.")] = False,
    itinerary: Annotated[int, typer.Option(min=1, help="Which one to export or explain.")] = 1,
    format: Annotated[
        Literal["text", "json", "ics", "gpx", "kml", "geojson", "csv", "html"],
        typer.Option(help="What to print."),
    ] = "text",
) -> None:
    """Plan a tour."""
    from cptg.city.places.own.added_stops import with_added
    from cptg.city.storage.store import open_city
    from cptg.cli.plan_advice import gather_advice
    from cptg.cli.plan_text import plan_text
    from cptg.tour.planner import plan
    from cptg.tour.presets import with_preset
    from cptg.tour.query import with_query
    from cptg.tour.request import Request

    with common.progress_bar() as progress:
        stored = open_city(city, progress)
        base = with_preset(Request(), preset, stored) if preset else Request()
        result = plan(stored, with_query(base, _as_query(context.params)), progress)
    stored = with_added(stored, result.request.add)
    if itinerary > max(len(result.itineraries), 1):
        raise InputError(f"--itinerary is {itinerary}. Choose 1 to {len(result.itineraries) or 1}.")
    for message in (*result.warnings, *result.caveats):
        common.warn(message)
    chosen = result.itineraries[itinerary - 1] if result.itineraries else None
    if format not in ("text", "json"):
        from cptg.export.formats import FORMATS

        if chosen:
            sys.stdout.buffer.write(FORMATS[format].write(stored, result, chosen))
        return
    advice = gather_advice(stored, result, chosen, explain, why or [], swap or [], curve)
    if format == "json":
        common.print_json(result.to_json() | advice)
    else:
        print(plan_text(stored, result, advice))


def _as_query(options: dict[str, Any]) -> dict[str, list[str]]:
    query = {}
    for name, value in options.items():
        if value is not None:
            values = value if isinstance(value, list | tuple) else [value]
            texts = [str(int(item) if isinstance(item, bool) else item) for item in values]
            query[name.strip("_").replace("_", "-")] = texts
    return query
