"""The activities that a list means by its tags, its layers and its everyday words."""

import re
from dataclasses import replace
from typing import TYPE_CHECKING

from cptg.city.places.catalogue import load_entries
from cptg.city.places.tag_rules import any_holds
from cptg.sources.tables.cells import key

if TYPE_CHECKING:  # planning needs the words, but no reader of lists
    from cptg.sources.places import PlaceList

# Written as the activity of a station or a pier: somewhere to change or to stay, never to visit.
NO_VISIT = "none"

_WORDS = {
    "museum": "museum musée museo museu museen musei muzeum muzea museer музей музеи",
    "art": "art_gallery art_galleries art_museum gallery galleries galerie galería kunst arte",
    "church": """church churches cathedral chapel basilica mosque synagogue place_of_worship église
        iglesia igreja chiesa chiese kirche kerk kościół церковь""",
    "castle": """castle palace château châteaux castillo castelo castello castelli schloss
        schlösser burg kasteel zamek palais palacio""",
    "landmark": "landmark",
    "park": "park parc parque parco parchi garden jardin jardim giardino giardini garten парк",
    "viewpoint": "viewpoint view_point lookout mirador miradouro aussichtspunkt point_de_vue",
    "beach": "beach plage playa praia spiaggia spiagge strand strände plaża пляж",
    "market": "market marketplace marché mercado mercato mercati markt märkte рынок",
    "square": "square plaza piazza piazze praça platz plätze",
    "monument": "monument monumento monumenti memorial statue denkmal denkmäler",
    "playground": "playground spielplatz aire_de_jeux",
    "library": "library libraries bibliothèque biblioteca bibliothek",
    "shopping": "shopping shop mall shopping_mall einkaufen compras",
    "theatre": "theatre theater teatro",
    "cafe": "cafe caffè coffee coffee_shop coffeehouse cafetería kaffee kawiarnia кафе",
    "ice_cream": "ice_cream gelato gelateria heladería glacier eisdiele",
    "lunch": "lunch déjeuner almuerzo almoço pranzo mittagessen",
    "dinner": "dinner dîner cena jantar abendessen",
    "lunch;dinner": """restaurant restaurante ristorante ristoranti restauracja restaurang food eat
        dining bistro trattoria pizzeria fast_food essen comida places_to_eat ресторан рестораны""",
    "bar": "bar pub wine_bar cocktail_bar drink kneipe nightlife бар",
    NO_VISIT: """none hotel hostel motel guest_house accommodation lodging sleep airbnb apartment
        albergo alberghi hôtel hotéis unterkunft unterkünfte alojamiento hébergement отель station
        train_station railway_station bus_station metro_station subway_station bus_stop airport
        bahnhof gare estación stazione estação toilet wc restroom toilette parking""",
}
_MEANING = {key(word): meant for meant, words in _WORDS.items() for word in words.split()}
# Near meanings only. Under the heading "activity" they are the user's own activities.
_LOOSE = {
    "shop",
    "mall",
    "garden",
    "gallery",
    "cathedral",
    "chapel",
    "basilica",
    "mosque",
    "palace",
}
_LOOSE |= {
    "synagogue",
    "statue",
    "memorial",
    "coffee",
    "food",
    "eat",
    "drink",
    "sleep",
    "nightlife",
}
_PLURALS = ("", "s", "es", "n", "en")
_BETWEEN = re.compile(r"\s*[,/&+]\s*|\s+(?:and|und|et|y|e)\s+")
# Layers that sort places by something other than what one does there.
_NO_KIND = re.compile(
    r"(?i)\d|untitled|unbenannt|sans titre|sin título|layer|places|waypoints|points|sights|"
    r"attractions|things to|favou?rites|must|maybe|day\b|\.\w{3,4}$"
)
_NEVER_TOURED = {
    "tourism": {"hotel", "hostel", "guest_house", "motel", "apartment", "camp_site"},
    "amenity": {"toilets", "parking", "bus_station", "ferry_terminal"},
    "railway": {"station", "halt", "tram_stop"},
    "public_transport": {"station", "platform", "stop_position"},
    "highway": {"bus_stop"},
}


def meaning_of(text: str) -> str:
    """Catalogue ids joined by ";" for a word such as "Restaurants" or "Musée"; else ""."""
    stems = (key(text).removesuffix(ending) for ending in _PLURALS)
    return next((_MEANING[stem] for stem in stems if stem in _MEANING), "")


def interpreted(places: "PlaceList") -> "PlaceList":
    """The list with its activities as the catalogue calls them. Doing it twice changes nothing."""
    table = places.table
    if "tags" not in table:
        return places
    has_kinds = table["layer"].nunique() > 1
    read: dict[str, str] = {}
    activities = []
    column = places.preview.columns.get("activity")
    is_literal = column is not None and key(places.preview.headings[column]) == "activity"
    for written, tags, layer in zip(table["activity"], table["tags"], table["layer"], strict=True):
        by_tags = _by_tags(tags)
        is_a_kind = _in_words(layer) != layer or (has_kinds and not _NO_KIND.search(layer))
        written = written or (layer if is_a_kind else "")
        texts = written.split(";")
        texts = [text if is_literal and key(text) in _LOOSE else _in_words(text) for text in texts]
        meant = by_tags or ";".join(dict.fromkeys(texts))
        if key(meant) != key(written):
            read.setdefault("OpenStreetMap tags" if by_tags else f"'{written[:40]}'", meant)
        activities.append(meant)
    said = [
        f"{text} through the catalogue"
        if text.startswith("Open")
        else f"{text} as {_spelled(meant)}"
        for text, meant in list(read.items())[:15]
    ]
    notes = [f"The activities of {places.source} were read as follows: {', '.join(said)}."]
    return replace(
        places,
        table=table.drop(columns=["tags", "layer"]).assign(activity=activities),
        reading_notes=(*places.reading_notes, *notes * bool(said)),
    )


def _spelled(meant: str) -> str:
    return "no visit" if meant == NO_VISIT else meant.replace(";", " or ")


def _in_words(text: str) -> str:
    """Several to a cell are split only if one is known, so "Bed and breakfast" stays whole."""
    labels = {key(entry.activity.label) for entry in load_entries().values()}
    if meaning_of(text) or key(text) in labels:
        return meaning_of(text) or text
    parts = [part for part in _BETWEEN.split(text) if part]
    is_a_list = any(map(meaning_of, parts)) or ("," in text and len(parts) > 1)
    return ";".join(meaning_of(part) or part for part in parts) if is_a_list else text


def _by_tags(tags: dict[str, str]) -> str:
    if not tags:
        return ""
    entries = load_entries()
    offered = [
        name
        for name, entry in entries.items()
        if any_holds(entry.tags, tags) and not any_holds(entry.unless, tags)
    ]
    kept = [
        name
        for name in offered
        if not any(other != name and {other, "*"} & {*entries[name].yields_to} for other in offered)
    ]
    is_never_toured = any(tags.get(name) in values for name, values in _NEVER_TOURED.items())
    return ";".join(kept or offered[:1]) or NO_VISIT * is_never_toured
