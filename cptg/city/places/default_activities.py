"""The activities of a first day in a city."""

import pandas as pd

from cptg.city.places.catalogue import load_entries

# A usual day has room for the best place of each, so interest shapes it and not the count.
_STAY_MINUTES = 410
_BRIEF_MINUTES = 20
_MOST_ACTIVITIES = 9
_NOTABLE_PLACES = 60


def default_activities(places: pd.DataFrame) -> tuple[str, ...]:
    """Something to eat and drink, and the kinds of sight at which a map's best places are."""
    best_first = places.sort_values("interest", ascending=False, kind="stable")
    offers = [names.split(";") for names in best_first["activities"]]
    offered = {name for names in offers for name in names}
    entries = {name: entry for name, entry in load_entries().items() if name in offered}
    usual = {name for name, entry in entries.items() if entry.activity.is_default} or offered
    stays = {name: e.activity.stay_minutes for name, e in entries.items() if e.is_always_default}
    heard: set[str] = set()
    for names, place in zip(offers[:_NOTABLE_PLACES], best_first.itertuples(), strict=False):
        # A place is visited once, so it speaks for one activity. "Art" is a museum as well.
        name = "museum" if "museum" in set(names) - heard and names[0] == "art" else names[0]
        if name in usual - heard:
            heard.add(name)
            known = place.stay_minutes, place.outdoor_minutes, entries[name].activity.stay_minutes
            tried = stays | {name: next(filter(pd.notna, known))}
            fits = sum(tried.values()) <= _STAY_MINUTES or tried[name] <= _BRIEF_MINUTES
            if fits and len(tried) <= _MOST_ACTIVITIES:
                stays = tried
    return tuple(name for name in entries if name in stays)
