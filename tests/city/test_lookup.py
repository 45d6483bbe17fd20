import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cptg import open_city
from cptg.city.lookup import find_place, locate, search_places
from cptg.city.storage.bundle import read_bundle
from cptg.errors import InputError
from tests.city.made_up import FORMAT_1
from tests.city.maps import point


@pytest.fixture(scope="module")
def city():
    return read_bundle(FORMAT_1)


@pytest.mark.parametrize("text", ["Musée du Moulin", " musee DU moulin", "mill museum", "Moulin"])
def test_place_is_found_by_any_of_its_names_without_accents_or_case(city, text):
    assert city.places["name"][find_place(city, text)] == "Musée du Moulin"


def test_ambiguous_name_lists_ids_that_each_find_one_place(city):
    corners = city.places[city.places["name"] == "Corner"]
    for find in (find_place, locate):
        with pytest.raises(InputError, match=".*".join(corners["id"])):
            find(city, "corner")
    assert [find_place(city, place) for place in corners["id"]] == list(corners.index)


def test_misspelt_name_gets_a_suggestion(city):
    with pytest.raises(InputError, match="Did you mean 'Mill Park'"):
        find_place(city, "Mil Prak")


def test_search_gives_places_before_spots_and_stops(city):
    found = search_places(city, "mill", limit=10)
    assert found["name"].tolist() == ["Musée du Moulin", "Mill Park", "The Mill", "Millbrook"]
    assert search_places(city, "st", limit=10)["kind"].unique().tolist() == [
        "place",
        "hotel",
        "street",
        "stop",
    ]
    assert search_places(city, " ").empty


@pytest.mark.parametrize(
    ("text", "position"),
    [
        ("hotel post", point(1200, 10)),
        ("Stop B", point(1000, -5)),
        (" 45.001, 9.01", (45.001, 9.01)),
    ],
)
def test_hotel_stop_or_position_is_located(city, text, position):
    assert locate(city, text)[0] == position


@pytest.mark.parametrize(
    ("text", "cure"),
    [("9.01,45.0", "latitude first"), ("46,9", "within the city"), ("999,9", "far")],
)
def test_position_far_from_the_city_is_refused(city, text, cure):
    with pytest.raises(InputError, match=cure):
        locate(city, text)


@settings(max_examples=25)
@given(st.text() | st.sampled_from(["(", "\\", ".*", "nan,nan", "\udcff", "9" * 400 + ",1"]))
def test_any_text_is_found_or_refused_plainly(city, text):
    assert len(search_places(city, text, 3)) <= 3
    with contextlib.suppress(InputError):
        assert abs(locate(city, text)[0].lat - 45) < 1


def test_search_forgives_slips_and_finds_house_numbers():
    city = open_city()
    assert search_places(city, "atneum").name[0] == "Ateneum"
    for typed in ("Mannerheimintie 5", "5, mannerheimintie", "manerheimintie 5"):
        found = search_places(city, typed)
        assert (found.name[0], found.kind[0]) == ("Mannerheimintie 5", "address")
    assert locate(city, found.id[0])[1] == "Mannerheimintie 5"
