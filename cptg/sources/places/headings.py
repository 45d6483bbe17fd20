"""What the columns of a list of places are called in the main European languages."""

import functools
import re

from cptg.sources.tables.cells import key, words

# Best first. Case, accents, spaces and punctuation do not matter.
_NAMES = {
    "id": "id place_id poi_id identifier identifiant identificador identificativo kennung pk",
    "name": """name place_name nom nombre nome naam navn namn nimi nazwa název név nume naziv ime
        όνομα ονομασία название назва име isim title titre título titolo titel tytuł bezeichnung
        denominazione denominación dénomination designação business_name location_name""",
    "activity": """activity activities activité actividad attività atividade actividade aktivität
        activiteit aktivitet aktywność aktivita aktiviteetti δραστηριότητα category categories
        catégorie categoría kategorie kategori kategoria κατηγορία категория luokka type tipo typ
        tipologia tyyppi típus τύπος тип kind soort rodzaj art""",
    "lat": """lat latitude latitud latitudine breitengrad breite geografische_breite breedtegraad
        breddegrad leveysaste szerokość szerokość_geograficzna zeměpisná_šířka szélesség
        γεωγραφικό_πλάτος πλάτος широта enlem ylat""",
    "lon": """lon longitude lng long longitud longitudine längengrad laengengrad länge laenge
        geografische_länge lengtegraad længdegrad lengdegrad pituusaste długość
        długość_geograficzna zeměpisná_délka hosszúság γεωγραφικό_μήκος μήκος долгота довгота
        boylam xlong""",
    "lat_lon": """lat_lon lat_lng lat_long latitude_longitude geo_point geo_point_2d coordinates
        coordinate coords coordonnées coordonnées_gps coordenadas koordinaten coördinaten
        koordinater współrzędne συντεταγμένες координаты gps position location""",
    "lon_lat": "lon_lat lng_lat long_lat longitude_latitude wkt geometry geom the_geom",
    "stay_minutes": """stay_minutes stay stay_min visit_minutes time_minutes duration_minutes
        duration_min duration minutes visit_duration visit_time durée duración durata duração dauer
        aufenthalt besuchsdauer duur varighet varaktighet kesto czas_zwiedzania διάρκεια minuten
        minutos minuti""",
    "stay_hours": """stay_hours stay_h visit_hours duration_hours duration_h time_hours durée_h
        dauer_h dauer_stunden durata_ore duración_horas""",
    "opening_hours": """opening_hours hours opening_times open_hours horaires horaire
        horaires_d'ouverture heures_d'ouverture horario horarios horario_de_apertura
        horário_de_funcionamento orari orario orari_di_apertura orario_di_apertura öffnungszeiten
        oeffnungszeiten openingstijden öppettider åbningstider åpningstider aukioloajat
        godziny_otwarcia otevírací_doba nyitvatartás ωράριο часы_работы""",
    "interest": """interest intérêt interés interesse rating score stars importance popularity
        bewertung valoración puntuación valutazione voto avaliação beoordeling ocena betyg
        βαθμολογία рейтинг""",
    "website": """website web url homepage link site_web sitio_web página_web sito_web sito
        webseite content_url google_maps_url""",
}
FIELDS = tuple(_NAMES)
# Words that say enough inside a longer heading, such as "Latitude (WGS84)" or "Nom du musée".
_TELLING_WORDS = {
    "name": "name nom nombre nome naam navn namn nimi nazwa název név όνομα название",
    "activity": "activity category catégorie categoría kategorie",
    "lat": "lat latitude latitud latitudine breitengrad breedtegraad y",
    "lon": "lon lng long longitude longitud longitudine längengrad lengtegraad x",
    "stay_minutes": "stay minutes duration durée duración durata duração dauer",
    "opening_hours": "opening horaires horario orari orario öffnungszeiten",
}
# Taken only for want of anything better, as they often head an address or a town.
_LAST_RESORTS = {
    "name": """place attraction sight poi museum sehenswürdigkeit lieu lugar luogo local miejsce ort
        label""",
    "activity": "tourism amenity",
}
_MAP_KEYS = {"tourism", "amenity", "leisure", "historic", "shop", "natural", "man_made", "building"}
_MAP_KEYS |= {"railway", "highway", "public_transport", "religion", "museum", "cuisine", "craft"}
_MAP_KEYS |= {"artwork_type", "castle_type", "wikidata"}
PARTIAL_RANK = 1000
_RANKS = {
    key(name): (field, rank)
    for table, first_rank in ((_NAMES, 0), (_LAST_RESORTS, PARTIAL_RANK + 1))
    for field, names in table.items()
    for rank, name in enumerate(names.split(), first_rank)
}
_FIELD_OF_WORD = {word: field for field, text in _TELLING_WORDS.items() for word in words(text)}
_OTHER_THINGS = frozenset(
    words("""city town street file user owner country region ville commune rue via calle ciudad
        municipio comune città stadt straße contact""")
)


@functools.lru_cache(maxsize=4096)
def field_headed(heading: str) -> tuple[str, int] | None:
    """The field that a heading names and how surely: the lower the rank, the surer."""
    if len(heading) > 80:
        return None
    if exact := _RANKS.get(key(heading)):
        return exact
    parts = set(heading_words(heading))
    parts |= {"stay"} if {"visit", "time"} <= parts and not parts & {"best", "to"} else set()
    fields = list({_FIELD_OF_WORD[word] for word in parts if word in _FIELD_OF_WORD})
    if len(fields) != 1 or parts & _OTHER_THINGS:
        return None
    if fields == ["stay_minutes"] and parts & {
        "h",
        "hr",
        "hrs",
        "hours",
        "heures",
        "horas",
        "ore",
        "stunden",
    }:
        return "stay_hours", PARTIAL_RANK
    return fields[0], PARTIAL_RANK


def heading_words(heading: str) -> list[str]:
    return words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading))


def is_map_key(heading: str) -> bool:
    """Whether it is one of OpenStreetMap's keys that tell what a place is."""
    return heading.strip().lower() in _MAP_KEYS


def header_score(cells: list[str]) -> int:
    """How many fields a row names. A row with a decimal number in it is data."""
    if any(re.fullmatch(r"-?\d+[.,]\d+", cell) for cell in cells):
        return 0
    return len({found[0] for found in map(field_headed, cells) if found})
