import pytest

from cptg.city.map.streets import walkable_streets
from cptg.city.places.map_places import map_places
from cptg.city.storage.store import open_city
from cptg.geo import meters_between
from cptg.sources.osm import read_map
from tests.city.maps import Map, point, rectangle, village

FAMOUS = {"wikipedia": "en:Famous", "wikidata": "Q1234"}


@pytest.fixture
def places_of(tmp_path):
    def read(town):
        osm = read_map(town.write(tmp_path / "a.osm"))
        table, _, _, rejects = map_places(osm, walkable_streets(osm))
        return table.set_index("id"), {item.split()[0]: reason for _, item, reason in rejects}

    return read


def test_place_carries_its_details_and_unreadable_hours_become_a_note(places_of):
    places = places_of(village())[0].set_index("name")
    museum, restaurant = places.loc["Musée du Moulin"], places.loc["The Mill"]
    assert (museum.opening_hours, museum.step_free) == ("Tu-Su 10:00-17:00", 1)
    assert museum.wikipedia == "https://fr.wikipedia.org/wiki/Moulin"
    assert museum.website == "https://www.example.org"
    assert (restaurant.opening_hours, restaurant.hours_note) == ("", "when we like")


def test_tags_decide_the_activities(places_of):
    kinds = [
        ({"amenity": "restaurant"}, "lunch;dinner"),
        ({"tourism": "museum", "name:en": "Museum of Modern Art"}, "art;museum"),
        (
            {"tourism": "attraction", "amenity": "place_of_worship", "building": "cathedral"},
            "church",
        ),
        ({"tourism": "attraction", "historic": "castle"}, "castle;landmark"),
        ({"tourism": "attraction", "amenity": "casino"}, "landmark"),
        ({"tourism": "museum", "shop": "gift"}, "museum"),
        ({"historic": "memorial", "memorial": "plaque"}, None),
        ({"amenity": "fast_food"}, None),
        ({"amenity": "cafe", "brand": "Repsol"}, None),
        ({"amenity": "restaurant", "operator": "Student Union"}, None),
    ]
    town = Map()
    ids = [town.node(500 * n, 0, name=f"Place {n}", **tags) for n, (tags, _) in enumerate(kinds)]
    activities = places_of(town)[0]["activities"]
    assert [activities.get(place) for place in ids] == [expected for _, expected in kinds]


def test_each_place_left_out_has_its_reason(places_of):
    town = Map()
    expected = {
        town.node(0, 0, amenity="cafe"): "has no name",
        town.node(1, 0, amenity="cafe", name="Club", access="private"): "private",
        town.node(2, 0, amenity="cafe", name="Old", disused="yes"): "disused",
        town.node(3, 0, amenity="cafe", name="Shut", opening_hours="closed"): "disused",
        town.way(rectangle(9, 9, 10, 10), leisure="park", name="Verge"): "too small to visit",
    }
    places, reasons = places_of(town)
    assert places.empty
    assert reasons == expected


def test_point_and_building_of_one_museum_merge_with_the_tags_of_both(places_of):
    town = Map()
    town.way(rectangle(0, 0, 50, 50), building="yes", name="MUSEO CIVICO", **FAMOUS)
    museum = town.node(20, 20, tourism="museum", name="Museo Cívico", opening_hours="10:00-12:00")
    places, _ = places_of(town)
    assert list(places.index) == [museum]
    assert places.wikipedia[museum].endswith("/Famous")
    assert places.opening_hours[museum] == "10:00-12:00"


def test_cafe_named_after_a_famous_building_or_park_takes_none_of_its_fame(places_of):
    town = Map()
    town.way(rectangle(0, 0, 99, 99), leisure="park", name="Belvedere", **FAMOUS)
    town.way(rectangle(10, 10, 30, 30), building="yes", name="Belvedere", **FAMOUS)
    inside = town.node(20, 20, amenity="cafe", name="Belvedere")
    plain = town.node(20, 21, amenity="cafe", name="Plain")
    places, _ = places_of(town)
    assert places.interest[inside] == places.interest[plain]


def test_cathedral_beats_chapel_and_independent_cafe_beats_chain(places_of):
    town = Map()
    church = {"amenity": "place_of_worship"}
    cathedral = town.way(
        rectangle(0, 0, 40, 80), building="cathedral", name="A", **church, **FAMOUS
    )
    chapel = town.node(500, 0, name="B", **church)
    independent = town.node(600, 0, amenity="cafe", name="Own")
    branded = town.node(700, 0, amenity="cafe", name="Big", brand__wikidata="Q1", **FAMOUS)
    branches = [town.node(x, 500, amenity="cafe", name="Same") for x in (0, 300, 600)]
    interest = places_of(town)[0]["interest"]
    assert interest[cathedral] > interest[chapel] + 0.5
    assert interest[[branded, *branches]].max() < interest[independent]


def test_square_shares_the_fame_of_the_palace_on_it(places_of):
    town = Map()
    town.way(rectangle(0, 0, 50, 50), historic="palace", name="Palace", **FAMOUS)
    squares = [town.way(rectangle(x, 0, 50, 50), place="square", name=str(x)) for x in (55, 900)]
    interest = places_of(town)[0]["interest"]
    assert interest[squares[0]] > interest[squares[1]] + 0.1


def test_area_is_reached_at_its_main_door_or_else_by_a_walkway(places_of):
    town = Map()
    town.way([(0, -5), (1000, -5), (1400, -5), (1400, 200)], highway="footway")
    museum = town.way(rectangle(0, 0, 80, 80), tourism="museum", building="yes", name="Museum")
    town.node(80, 80, entrance="main")
    shore = [(1000, 0), (1000, 600), (900, 600), (900, 0), (1000, 0)]
    beach = town.relation(
        [(town.way(shore), "outer")], type="multipolygon", natural="beach", name="Sands"
    )
    places, _ = places_of(town)
    for place, position in ((museum, (80, 80)), (beach, (1000, 0))):
        assert meters_between(places.lat[place], places.lon[place], *point(*position)) < 1


@pytest.mark.parametrize(
    ("activity", "name"),
    [
        ("church", "Helsingin tuomiokirkko"),
        ("art", "Ateneum"),
        ("park", "Esplanadinpuisto"),
        ("square", "Kauppatori"),
        ("square", "Senaatintori"),
        ("market", "Vanha Kauppahalli"),
    ],
)
def test_famous_sights_lead_in_the_bundled_helsinki(activity, name):
    places = open_city("helsinki").places
    offering = places[places["activities"].str.contains(activity)]
    assert name in offering.nlargest(2, "interest")["name"].tolist()


def test_what_people_come_to_see_can_be_visited_by_day(places_of):
    kinds = {
        "opera": {"amenity": "theatre", "building": "yes", "tourism": "attraction"},
        "library": {"amenity": "library", "building": "yes"},
        "store": {"shop": "department_store"},
        "station": {"building": "train_station"},
        "bridge": {"man_made": "bridge"},
        "harbour": {"leisure": "marina"},
        "beer hall": {"amenity": "restaurant", "tourism": "attraction"},
    }
    town = Map()
    for n, (name, tags) in enumerate(kinds.items()):
        town.way(rectangle(500 * n, 0, 60, 60), name=name, **tags, **FAMOUS)
    places = places_of(town)[0].set_index("name")
    assert all("landmark" in places.activities[name] for name in kinds)
    outdoors = {name for name in kinds if places.outdoors[name]}
    assert outdoors == {"opera", "bridge", "harbour", "beer hall"}


def test_a_parliament_is_looked_at_and_a_palace_entered_only_if_it_takes_visitors(places_of):
    town = Map()
    sight = {"building": "yes", "tourism": "attraction"}
    hours = {"opening_hours": "Mo-Fr 08:00-16:00"}
    town.way(rectangle(0, 0, 90, 90), name="Diet", government="parliament", **sight, **hours)
    town.way(rectangle(500, 0, 90, 90), name="Home", historic="palace", **sight)
    town.way(rectangle(1000, 0, 190, 190), name="Seat", historic="palace", **sight)
    town.node(1050, 50, name="Treasury", tourism="museum")
    places = places_of(town)[0].set_index("name")
    assert (places.outdoors["Diet"], places.outdoor_minutes["Diet"]) == ("landmark", 10)
    assert (places.outdoors["Home"], places.outdoors["Seat"]) == ("castle;landmark", "landmark")
    assert places.stay_minutes["Seat"] > 120


def test_a_stay_grows_with_the_place(places_of):
    town = Map()
    town.way(rectangle(0, 0, 200, 200), name="Vast", tourism="museum", building="yes")
    town.node(1000, 0, name="Small", tourism="museum")
    town.node(2000, 0, name="Stone", tourism="attraction", historic="memorial")
    places = places_of(town)[0].set_index("name")
    assert places.stay_minutes["Vast"] >= 180 > 60 >= places.stay_minutes["Small"]
    assert places.outdoor_minutes["Stone"] == 5


def test_the_lively_street_is_a_stroll_and_the_quiet_one_is_not(places_of):
    town = Map()
    for north, name in ((0, "Lively"), (1000, "Quiet")):
        line = [(east, north) for east in range(0, 601, 100)]
        town.way(line, highway="pedestrian", name=name, wikidata="Q99999999")
    for east in range(100, 500, 10):
        town.node(east, 10, shop="clothes")
    (street,) = places_of(town)[0].itertuples()
    assert (street.name, street.activities, street.is_stroll) == ("Lively", "landmark", True)
    assert meters_between(street.lat, street.lon, *point(300, 0)) < 1


def test_junk_is_left_out_or_marked(places_of):
    town = Map()
    moved = town.node(0, 0, name="Gallery", tourism="attraction", closed__tourism="museum")
    shut = town.node(500, 0, name="Toy Museum (permanently closed)", tourism="museum")
    town.node(1000, 0, name="Smokehouse", amenity="marketplace", shop="deli")
    town.node(1500, 0, name="Chez Moi", amenity="restaurant", stars="2")
    town.node(2000, 0, name="The Closed Door", amenity="restaurant")
    places, left_out = places_of(town)
    assert dict(zip(places["name"], places.is_upscale, strict=True)) == {
        "Chez Moi": True,
        "The Closed Door": False,
    }
    assert left_out == {moved: "closed", shut: "closed"}


def test_the_cathedral_of_the_citys_own_faith_comes_first(places_of):
    town = Map()
    church = {"amenity": "place_of_worship", "religion": "christian"}
    great = church | {"building": "cathedral", "wikidata": "Q700000"}
    town.node(0, 0, name="Foreign", denomination="anglican", heritage="2", **great)
    town.node(500, 0, name="Own", denomination="roman_catholic", **great)
    town.node(1000, 0, name="Parish", denomination="catholic", **church)
    assert places_of(town)[0]["name"].iloc[0] == "Own"


def test_a_place_says_what_it_is_from_its_tags(places_of):
    town = Map()
    made = {"start_date": "1830..1852", "architect": "A. Mason", "heritage": "1"}
    town.node(0, 0, name="Dome", amenity="place_of_worship", building="cathedral", **made)
    town.node(500, 0, name="Inn", amenity="restaurant", cuisine="regional;sea_food")
    assert places_of(town)[0].about.tolist() == [
        "Cathedral, from 1830, by A. Mason, World Heritage",
        "Regional and sea food cooking",
    ]
