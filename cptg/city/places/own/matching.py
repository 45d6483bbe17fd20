"""What a place on the user's list is, from the map or, failing that, from its name."""

import functools
import re
from collections.abc import Mapping
from difflib import SequenceMatcher

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from cptg.geo import cartesian
from cptg.sources.tables.cells import key, words

NO_MATCH = -1
# A park or a beach may be pinned far from where the map puts it.
SAME_NAME_METERS = 500
SIMILAR_NAME_METERS = 150
SAME_SPOT_METERS = 20
_NEIGHBOURS = 100

_NAME_WORDS = {
    "museum": "museum museo musée museu muzeum múzeum muzeul muzej museet μουσείο музей müzesi",
    "art": "gallery galerie pinacoteca pinakothek kunsthalle πινακοθήκη галерея",
    "church": """church cathedral chapel abbey basilica basilique église cathédrale chapelle
        iglesia catedral ermita parroquia monasterio monastery igreja mosteiro chiesa duomo
        cattedrale kirche dom kerk kyrka kirkko tuomiokirkko kościół mosque masjid synagogue""",
    "castle": """castle palace fortress château palais castillo palacio castelo castello palazzo
        schloss burg kasteel zamek pałac""",
    "landmark": "tower torre turm bridge ponte puente pont",
    "park": "park parc parque parco garden gardens jardin jardines jardim giardino giardini garten",
    "viewpoint": "viewpoint lookout mirador miradouro belvedere aussichtspunkt",
    "beach": "beach plage playa praia spiaggia strand plaża παραλία",
    "market": "market marché mercado mercat mercato markthalle kauppahalli",
    "square": "square plaza piazza praça plaça",
    "monument": "monument monumento statue statua estatua fountain fontaine fontana denkmal",
    "animals": "zoo aquarium acuario acquario",
    "library": "library bibliothèque biblioteca bibliothek",
    "theatre": "theatre theater teatro opera",
    "cafe": "café caffè coffee cafetería kaffeehaus kahvila pasticceria pâtisserie",
    "ice_cream": "gelateria heladería",
    "lunch;dinner": "restaurant restaurante ristorante trattoria osteria pizzeria brasserie bistro",
    "bar": "bar pub",
}
_ASIDES = re.compile(r"\(.*|\b\w+['’]s\b")  # remarks, and owners such as Sylvia Beach's
_NAMESAKES = {"hotel", "hostel", "station", "stazione", "estacion", "gare", "bahnhof"}
_FOOD_AND_DRINK = ("cafe", "lunch;dinner", "bar")
_ACTIVITIES_OF_WORD = {
    key(word): activities for activities, text in _NAME_WORDS.items() for word in text.split()
}


def suggested_by_name(name: str) -> str:
    """Activity ids joined by ";" for "Museo del Prado" or "Park Café"; "" if no word tells."""
    parts = words(_ASIDES.sub("", name))
    found = [_ACTIVITIES_OF_WORD.get(word) for word in parts]
    # Museums and places to eat are named after parks and castles, seldom the other way round.
    telling = [hit for hit in found if hit in ("museum", *_FOOD_AND_DRINK)]
    return next(filter(None, telling or ([] if _NAMESAKES & set(parts) else found)), "")


def match_places(
    own: pd.DataFrame, mapped: pd.DataFrame, other_names: Mapping[str, list[str]]
) -> tuple[np.ndarray, np.ndarray]:
    """For each own place: the map's row for the same place, and for any at the very same spot."""
    same, beside = np.full((2, len(own)), NO_MATCH)
    if mapped.empty:
        return same, beside
    tree = cKDTree(cartesian(mapped.lat, mapped.lon))
    ids, names = mapped["id"].tolist(), mapped["name"].tolist()

    @functools.cache
    def spellings(row: int) -> tuple[list[str], set[str]]:
        return words(names[row]), {*map(key, (names[row], *other_names.get(ids[row], ())))} - {""}

    for row, (name, point) in enumerate(zip(own["name"], cartesian(own.lat, own.lon), strict=True)):
        meters, nearby = tree.query(point, _NEIGHBOURS, distance_upper_bound=SAME_NAME_METERS)
        own_words, best = words(name), 0.0
        for distance, other in zip(meters[np.isfinite(meters)], nearby, strict=False):
            map_words, keys = spellings(other)
            if "".join(own_words) in keys:
                same[row] = other
                break
            if distance <= SIMILAR_NAME_METERS and (like := _likeness(own_words, map_words)) > best:
                same[row], best = other, like
        if meters[0] <= SAME_SPOT_METERS:
            beside[row] = nearby[0]
    return same, beside


def _likeness(own: list[str], mapped: list[str]) -> float:
    """Of two names that differ: 0 for different places, and more the likelier they are one."""
    fewer, more = sorted((set(own), set(mapped)), key=len)
    if fewer <= more and any(len(word) > 3 and word not in _ACTIVITIES_OF_WORD for word in fewer):
        # The "Ateneum" may be the "Ateneum Art Museum", but neither is the "Café Ateneum".
        kinds = {suggested_by_name(" ".join(name)) for name in (own, mapped)}
        is_other_kind = len(kinds) > 1 and ("" not in kinds or kinds & set(_FOOD_AND_DRINK))
        return 0 if is_other_kind else 0.8 * len(fewer) / len(more)
    spelling = SequenceMatcher(None, "".join(own)[:80], "".join(mapped)[:80])
    ratios = spelling.real_quick_ratio, spelling.quick_ratio, spelling.ratio
    return 0.9 if own and all(ratio() > 0.88 for ratio in ratios) else 0
