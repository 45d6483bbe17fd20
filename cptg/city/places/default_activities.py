"""The activities of a first day in a city."""

import pandas as pd

from cptg.city.places.catalogue import load_entries

# The stays leave a usual day over two hours for travel, so interest shapes it and not the count.
_STAY_MINUTES = 360
_MOST_ACTIVITIES = 9


def default_activities(places: pd.DataFrame) -> tuple[str, ...]:
    """Something to eat and drink, and the kinds of sight at which a map's best places are."""
    best_first = places.sort_values("interest", ascending=False, kind="stable")
    offers = [names.split(";") for names in best_first["activities"]]
    offered = {name for names in offers for name in names}
    entries = {name: entry for name, entry in load_entries().items() if name in offered}
    usual = {name for name, entry in entries.items() if entry.activity.is_default} or offered
    chosen = {name for name, entry in entries.items() if entry.is_always_default}
    for names in offers:
        spare = _STAY_MINUTES - sum(entries[name].activity.stay_minutes for name in chosen)
        fitting = [
            name
            for name in names
            if name in usual - chosen and entries[name].activity.stay_minutes <= spare
        ]
        chosen.update(fitting[:1])  # a place is visited once, so it speaks for one activity
        if len(chosen) >= _MOST_ACTIVITIES or chosen == usual:
            break
    return tuple(name for name in entries if name in chosen)
