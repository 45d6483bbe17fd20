"""Where each place stands among a city's sights, and so why it is worth a stop."""

import numpy as np

from cptg.cache import remembered
from cptg.city.model import City
from cptg.tour.meals import is_break
from cptg.tour.trip import Trip, place_row

TOP_SIGHTS = 10
WELL_KNOWN_SIGHTS = 40


def sight_ranks(city: City) -> np.ndarray:
    """By place, how many sights are of more interest. What is no sight comes after them all."""

    def rank() -> np.ndarray:
        mains = [names.partition(";")[0] for names in city.places.activities]
        is_sight = [bool(main) and not is_break(main) for main in mains]
        ranks = city.places.interest.where(is_sight).rank(ascending=False) - 1
        return ranks.fillna(len(mains) + WELL_KNOWN_SIGHTS).to_numpy()

    return remembered((city.fingerprint, "sight ranks"), rank)


def why_stop(trip: Trip, place: int, activity: str) -> str:
    """What its tags say of it, and why it rather than another."""
    row, rank = place_row(trip.city, place), sight_ranks(trip.city)[place]
    if place in trip.pinned or any(place in day.fixed_places for day in trip.days):
        reason = "Your own choice"
    elif row.is_own:
        reason = "" if trip.city.illustrative else "From your list"
    elif rank < TOP_SIGHTS:
        reason = "One of the map's ten top sights"
    elif rank < WELL_KNOWN_SIGHTS:
        reason = "" if "," in row.about else "Among the map's better-known sights"
    else:
        reason = "" if "," in row.about else "Handy for the other stops"
    is_repeat = row.about.casefold() == trip.city.activities[activity].label.casefold()
    return ". ".join(filter(None, ["" if is_repeat and reason else row.about, reason]))
