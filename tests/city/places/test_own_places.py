import pandas as pd
import pytest

from cptg.city.model import PLACE_COLUMNS, places_table
from cptg.city.places.catalogue import load_catalogue
from cptg.city.places.own.own_places import add_own_places
from cptg.sources.places import AmbiguousColumns, Layout, parse_places

MAP = places_table(
    pd.DataFrame(
        [
            ["way/1", "Ateneum", "art", 45.7, 9.67, None, "Tu 10:00-18:00", "", 0.95, "", "w", 1],
            ["way/2", "Tuomiokirkko", "church", 45.71, 9.67, None, "24/7", "", 0.6, "", "", 0],
            ["way/3", "Castle Museum", "museum", 45.72, 9.67, None, "24/7", "", 0.6, "", "", 0],
        ],
        columns=list(PLACE_COLUMNS)[:12],
    )
)


def add(*texts, on=MAP[:0], columns=""):
    layout = Layout.from_option(columns)
    lists = [parse_places(f"list{n}.csv", text.encode(), layout) for n, text in enumerate(texts)]
    return add_own_places(lists, on, load_catalogue(), {"way/2": ["The Cathedral"]})


def test_known_activities_are_found_and_others_are_new_with_no_limit_on_time():
    own = add("name,activity,lat,lon\nA,MUSEUM,45,9\nB,Café;b,45,9.1\nC,B,45,9.2\nD,none,45,9.3")
    assert own.places.activities.tolist() == ["museum", "cafe;b", "b", ""]
    assert own.default_activities == ("museum", "cafe", "b")
    assert [(new.id, new.suitable_hours) for new in own.new_activities.values()] == [("b", "24/7")]


def test_with_no_activity_the_name_decides_or_the_place_is_an_activity_of_its_own():
    names = ["Museo del Prado", "Park Café", "Sylvia Beach’s flat", "Park Hotel"]
    own = add("name,lat,lon\n" + "".join(f"{name},45,9\n" for name in names))
    assert own.places.activities.tolist() == ["museum", "cafe", "sylvia beach’s flat", "park hotel"]
    assert own.default_activities == tuple(own.places.activities)


def test_many_places_that_nothing_explains_are_all_sights():
    own = add("name,lat,lon\n" + "".join(f"Pin {number},45,9\n" for number in range(26)))
    assert own.default_activities == ("sight",)


def test_a_guess_never_joins_the_activities_that_a_list_states():
    own = add("name,activity,lat,lon\nA,a,45,9\nJunction,,45,9.1")
    assert (own.places.activities.tolist(), own.default_activities) == (["a", "sight"], ("a",))


def test_an_own_place_replaces_its_twin_on_the_map_and_learns_from_it():
    places = add("id,name,lat,lon\nmine,The ATENEUM,45.7005,9.67", on=MAP).places
    assert places["id"].tolist() == ["mine", "way/2", "way/3"]
    learnt = places.loc[0, ["activities", "opening_hours", "interest", "step_free"]]
    assert learnt.tolist() == ["art", "Tu 10:00-18:00", 0.95, 1]


def test_a_name_in_another_language_finds_its_twin():
    places = add("name,lat,lon\nthe cathedral,45.712,9.67", on=MAP).places
    assert (places.opening_hours[0], len(places)) == ("24/7", 3)


def test_what_the_list_says_overrules_the_map():
    text = "name,activity,lat,lon,hours,interest\nAteneum,b,45.7,9.67,ask first,0.1"
    place = add(text, on=MAP).places.loc[0]
    assert (place.activities, place.opening_hours, place.interest) == ("b", "", 0.1)


def test_another_name_at_the_same_spot_borrows_only_the_activity():
    places = add("name,lat,lon\nThe white one,45.71,9.6701", on=MAP).places
    assert (places.activities[0], places.opening_hours[0], len(places)) == ("church", "", 4)


@pytest.mark.parametrize(
    "row", ["Castle Café,45.72,9.67", "Café Ateneum,45.7,9.67", "Ateneum,45.8,9.67"]
)
def test_a_neighbour_or_a_far_namesake_is_another_place(row):
    assert len(add(f"name,lat,lon\n{row}", on=MAP).places) == 4


def test_ids_are_kept_and_never_collide():
    places = add(
        "id,name,lat,lon\n1,A,45,9\n,Bar Sport,45,9.1\n,Bar Sport,45,9.2",
        "id,name,lat,lon\n1,B,45,9.3",
    ).places
    assert places["id"].tolist() == ["1", "own/bar-sport", "own/bar-sport-2", "list1/1"]


def test_places_that_fit_the_map_only_when_swapped_are_asked_about():
    text = "name,lat,lon\nAteneum,9.67,45.7"
    with pytest.raises(AmbiguousColumns, match="other way round"):
        add(text, on=MAP)
    assert add(text, on=MAP, columns="lat=3,lon=2").places.activities[0] == "art"
