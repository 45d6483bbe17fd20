"""A list of places, pasted or from a file, as wishes of the current trip."""

from dataclasses import replace

import streamlit as st

from cptg import limits
from cptg.city.lookup import is_place_id
from cptg.city.model import City
from cptg.city.places.own.activity_words import NO_VISIT, interpreted
from cptg.city.places.own.finding import matches_of
from cptg.city.places.own.matching import NO_MATCH, match_places
from cptg.errors import InputError
from cptg.sources.places import Layout, PlaceList, parse_places
from cptg.tour.request import MAX_NAME, AddedStop, Request
from cptg.tour.search.wish_placement import WishPlacer
from cptg.tour.trip import resolve
from cptg.tour.wording import listing
from cptg.ui import session
from cptg.ui.cities.uploads import most_megabytes
from cptg.ui.labels import page_message
from cptg.ui.plans import located, searched
from cptg.ui.text import plain

MOST_ROWS = 60
MOST_PINS = limits.PUBLIC_WISHES

Wish = str | AddedStop  # the id of one of the city's places, or a stop of one's own


@st.dialog("Add your list")
def add_list(city: City) -> None:
    text = st.text_area("Names or map links, one to a line", max_chars=20_000)
    file = st.file_uploader("Or a file", max_upload_size=most_megabytes(limits.MAX_LIST_BYTES))
    if not (file or text.strip()):
        st.button("Find them")  # leaving the box is what sends its text
        return
    try:
        source, data = (file.name, file.getvalue()) if file else ("Your list", text.encode())
        wishes = _wishes(city, interpreted(parse_places(source, data, Layout())))
        if st.button(f"Add {len(wishes)} to the trip", type="primary", disabled=not wishes):
            session.use(_wishing(city, session.request(), wishes))
            st.rerun()
    except InputError as error:
        st.error(plain(page_message(error)), icon=":material/error:")


def _wishes(city: City, places: PlaceList) -> list[Wish]:
    """Shows each row as it was understood, with a choice where there is one."""
    wishes: list[Wish] = []
    rest = [reject.item for reject in places.rejects]
    rest += [f"{len(places.table) - MOST_ROWS} more rows"] * (len(places.table) > MOST_ROWS)
    for row in places.table[:MOST_ROWS].itertuples():
        options = {} if row.activity == NO_VISIT else _options(city, places, row.Index)
        if not options:
            rest.append(row.name)
            continue
        chosen = st.selectbox(
            plain(row.name),
            list(options),
            0 if len(options) == 1 else None,
            format_func=options.__getitem__,
            placeholder=f"Which of these {len(options)}?",
            key=f"listed {row.Index} {row.name}",
        )
        wishes += [chosen] if chosen else []
    if rest:
        st.warning(plain(f"Not found, or not for visiting: {listing(rest[:MOST_ROWS])}."))
    return list(dict.fromkeys(wishes))


def _options(city: City, places: PlaceList, index: int) -> dict[Wish, str]:
    row = places.table.loc[index]
    name = row["name"][:MAX_NAME]
    if row.notna()["lat"]:
        (same,), _ = match_places(places.table.loc[[index]], city.places, city.other_names)
        if same != NO_MATCH and city.places.activities[same]:
            return {city.places.id[same]: city.places["name"][same]}
        is_taken = is_place_id(city, name) or (places.table["name"] == name).sum() > 1
        name = f"{name[:-6] if len(name) > 90 else name} {index + 1}" if is_taken else name
        return {AddedStop(name, round(row.lat, 6), round(row.lon, 6)): "A stop of your own"}
    question = "matches", row["name"], row.address
    found = searched(city, question, lambda: matches_of(city, row["name"], row.address))
    options: dict[Wish, str] = {}
    for match in found[found["kind"] != "hotel"][:8].itertuples():
        is_place = match.kind == "place"
        wish = match.id if is_place else AddedStop(name, round(match.lat, 6), round(match.lon, 6))
        options[wish] = (
            f"{match.name} · {match.lat:.4f}, {match.lon:.4f}" if len(found) > 1 else match.name
        )
    return options


def _wishing(city: City, request: Request, wishes: list[Wish]) -> Request:
    """Each is pinned while all can hold. The others are favoured, and named."""
    left_over = []
    for wish in wishes:
        if isinstance(wish, AddedStop):
            pinned = replace(request, add=tuple(dict.fromkeys([*request.add, wish])))
        else:
            allowed = tuple(place for place in request.avoid if place != wish)
            pinned = replace(request, must=(*request.must, wish), avoid=allowed)
        has_room = len(pinned.must + pinned.add) <= MOST_PINS
        try:
            has_room = has_room and WishPlacer(resolve(city, pinned)).placed_days() is not None
        except InputError:  # far from the city
            has_room = False
        if has_room:
            request = pinned
        elif isinstance(wish, AddedStop):
            left_over.append(wish.name)
        else:
            left_over.append(located(city, wish, session.language())[1])
            request = replace(request, keep=(*request.keep, wish))
    if left_over:
        session.notify(
            f"There is no room for {listing(left_over)}. Try more days, or another date."
        )
    return request
