"""Lists, timed links and edge lists in the forms in which they are published."""

import contextlib
import datetime as dt
import io
import json

import pytest
from hypothesis import given

from cptg import InputError, Request, build_city, plan
from cptg.sources.edge_list import read_edge_list
from cptg.sources.timed_links import read_links
from tests.sources.tables.test_list_limits import check_read_or_refused, mangled

AT = "47.5,19.05"
LAYERS = """<kml><Folder><name>Musées</name><Placemark><name>Loom</name><Point><coordinates>19,47
</coordinates></Point></Placemark></Folder><Folder><name>Hotels</name><Placemark><name>Nap</name>
<Point><coordinates>19.1,47</coordinates></Point></Placemark></Folder></kml>"""
DESCRIBED = {"name": "kml_1", "description": "<table><tr><td>Name</td><td>Loom &amp; Co</td></tr>"}
OVERPASS = {
    "elements": [
        {"type": "node", "id": 4, "lat": 47, "lon": 19},
        {
            "type": "way",
            "id": 5,
            "center": {"lat": 47, "lon": 19},
            "tags": {"name": "Loom", "amenity": "pub"},
        },
    ]
}
GRAPHML = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="w" for="edge" attr.name="Year" attr.type="int"/><graph edgedefault="undirected">
<edge source="a" target="b"><data key="w">1</data></edge>
<edge source="b" target="c"><data key="w">2</data></edge></graph></graphml>"""
GEXF = """<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph mode="dynamic" timeformat="double">
<nodes><node id="a"/><node id="b"/><node id="c"/></nodes><edges><edge id="1" source="a" target="b"
start="1"/><edge id="2" source="b" target="c" start="2"/></edges></graph></gexf>"""
SAILINGS = "Quay,Rock,Holm,days\n11:30,11:55,12:20,Mon-Fri\n12:40,-,1:30,weekends\n"
STOPS = "name,activity,lat,lon\nQuay,a,57,11\nRock,b,57,11.2\nHolm,c,57,11.4"


@pytest.fixture
def built(tmp_path):
    def built(content, **options):
        (tmp_path / "list").write_bytes(content if isinstance(content, bytes) else content.encode())
        return build_city("x", places=tmp_path / "list", store=False, **options)

    return built


@pytest.mark.parametrize(
    ("content", "name", "activities"),
    [
        (f"name,category,lat,lon\nLoom,Restaurantes,{AT}", "Loom", "lunch;dinner"),
        (f'name,category,lat,lon\nLoom,"Museums & coffee",{AT}', "Loom", "museum;cafe"),
        (f"name,category,lat,lon\nLoom,Railway station,{AT}", "Loom", ""),
        (f"name,type,tourism,lat,lon\nLoom,shed,museum,{AT}", "Loom", "museum"),
        (f"spot_id,spot_kind,lat,lon\n7,park,{AT}", "Park 7", "park"),
        (
            "Title,Link\nLoom Park,https://www.openstreetmap.org/?mlat=47.5&mlon=19.05",
            "Loom Park",
            "park",
        ),
        (
            "https://www.google.com/maps/place/Loom+Park/@47.1,19.1,9z/data=!3d47.5!4d19.05",
            "Loom Park",
            "park",
        ),
        (LAYERS, "Loom", "museum"),
        (json.dumps(OVERPASS), "Loom", "bar"),
        (
            json.dumps({"rows": [{"title": "Loom", "kind": "pub", "at": {"lat": 47, "lng": 19}}]}),
            "Loom",
            "bar",
        ),
        (
            json.dumps([{"geometry": {"coordinates": [19, 47]}, "properties": DESCRIBED}]),
            "Loom & Co",
            "loom & co",
        ),
        ("name,kind,lat,lon\n金閣寺,park,35.03,135.72".encode("cp932"), "金閣寺", "park"),
    ],
)
def test_names_and_activities(built, content, name, activities):
    first = built(content).places.iloc[0]
    assert (first["name"], first.activities) == (name, activities)


@pytest.mark.parametrize(
    ("headings", "cells", "column", "value", "said"),
    [
        (
            "opens,closes,closed on",
            "9:30,17:00,Monday",
            "opening_hours",
            "09:30-17:00; Mo closed",
            "'opens'",
        ),
        ("Sat,Sun", "10-14,closed", "opening_hours", "Sa 10:00-14:00; Su closed", "'Sat'"),
        ("duration", "1.5", "stay_minutes", 90, "hours were assumed"),
        ("minutes,owner", "5,me", "stay_minutes", 5, "Not used from list: 'owner'"),
    ],
)
def test_hours_and_stays_and_what_is_said_of_them(built, headings, cells, column, value, said):
    city = built(f"name,activity,lat,lon,{headings}\nLoom,museum,{AT},{cells}")
    assert (city.places[column][0], said in " ".join(city.notes)) == (value, True)


def test_a_place_that_names_only_its_closed_day_opens_on_the_others(built):
    city = built(f"name,activity,lat,lon,hours\nLoom,museum,{AT},Tuesday closed")
    monday, tuesday = (plan(city, Request(date=dt.date(2026, 6, day))) for day in (8, 9))
    assert (monday.itineraries[0].visits[0].hours_listed, tuesday.itineraries) == (False, ())


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Ateneum\nKiasma", "a map is needed"),
        ("name,easting,northing\nLoom,651000.5,240000.1", "projected metres"),
        (b"\x00\x00\x27\x0a" + bytes(96), "shapefile"),
        ('name,coordinates\nLoom,"[12.49, 41.89]"', "may be swapped"),
    ],
)
def test_a_refusal_names_the_cause(built, content, cause):
    with pytest.raises(InputError, match=cause):
        built(content)


def test_names_alone_are_found_on_a_stored_city(cptg, home, tmp_path):
    (tmp_path / "list.txt").write_text(
        "1. Atneum\n- Helsinki Cathedral, Helsinki\nEspresso House\nNarnia\n"
    )
    report = cptg(
        "city", "add", "helsinki", "--places", tmp_path / "list.txt", "--format=json"
    ).json
    assert "'Atneum' as Ateneum" in " ".join(report["notes"])
    several, none = (row["reason"] for row in report["left_out"] if row["source"] == "list.txt")
    assert ("could be Espresso House (node/" in several, "nothing" in none) == (True, True)
    assert report["timetable"] == "estimated"
    result = cptg("plan", "helsinki", "--date=2027-06-09", "--aim=highlights", "--format=json").json
    names = {step.get("name") for step in result["itineraries"][0]["steps"]}
    assert {"Ateneum", "Helsingin tuomiokirkko"} <= names


@pytest.mark.parametrize(
    ("links", "arrivals"),
    [
        (SAILINGS, ["12:20", "13:30"]),
        ("from_stop,to_stop,leaves,duration,date\nQuay,Holm,11:00,1h05,9.6.2026", ["12:05", None]),
        ("from,to,depart,arrive,valid_from\nQuay,Holm,2:00 pm,2:45 pm,2026-06-12", [None, "14:45"]),
    ],
)
def test_links_run_on_their_own_days(built, tmp_path, links, arrivals):
    (tmp_path / "links.csv").write_text(links)
    city, found = built(STOPS, links=tmp_path / "links.csv"), []
    for day in (9, 13):  # a Tuesday and a Saturday
        request = Request(date=dt.date(2026, 6, day), start="Quay", activities=["c"])
        found += [f"{it.visits[0].start:%H:%M}" for it in plan(city, request).itineraries] or [None]
    assert found == arrivals


@pytest.mark.parametrize(
    ("content", "options", "times", "columns"),
    [
        ("% time src dst\n1 a b\n2 b c", [], [1, 2], (2, 3, 1)),
        ("id;node1;node2;year\n9;a;b;1990\n8;b;c;1991", [], [1990, 1991], (2, 3, 4)),
        ("20 a b\n40 b c", [], [20, 40], (2, 3, 1)),
        (
            "when,x,y,z\n1,q,a,b\n2,q,b,c",
            ["--columns=time=when,source=y,target=4"],
            [1, 2],
            (3, 4, 1),
        ),
        ("a,b,31.12.2023\nb,c,1.1.2024", [], ["31.12.2023", "1.1.2024"], (1, 2, 3)),
        (f"a b {2**60}\nb c {2**60 + 1}\nx y 0.5", [], [2**60, 2**60 + 1], (1, 2, 3)),
        (GRAPHML, [], [1, 2], ()),
        (GEXF, [], [1, 2], ()),
    ],
)
def test_edge_lists(cptg, tmp_path, content, options, times, columns):
    (tmp_path / "edges").write_text(content)
    found = cptg(
        "solve", tmp_path / "edges", "--random-colors=9999", "--format=json", *options
    ).json
    assert (found["path"], found["times"]) == (["a", "b", "c"], times)
    assert tuple(found["columns"].values()) == columns


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("20 1 2\n40 2 3\n60 3 4", "--columns source=2,target=3,time=1"),
        ("from,to,weight\n1,2,3", "no column of times"),
        ("a,b,1/2/2024\nb,c,3/2/2024", "the day or the month first"),
        ("1 2 5 7\n2 3 6 7", "All times in edges are equal"),
    ],
)
def test_a_doubt_about_an_edge_list_is_said(cptg, tmp_path, content, said):
    (tmp_path / "edges").write_text(content)
    assert said in cptg("solve", tmp_path / "edges", "--random-colors=9").err


@given(
    mangled(
        [text.encode() for text in (GRAPHML, GEXF, "# u,v,t\na,b,2024-03-01 09:00\nb,c,2024-03-02")]
    )
)
def test_mangled_graphs_are_read_or_refused(data):
    with contextlib.suppress(InputError):
        assert len(read_edge_list(io.BytesIO(data), random_colors=2).columns[0])


@given(
    mangled(
        [
            LAYERS.encode(),
            json.dumps(OVERPASS).encode(),
            b"name,Mon,open,close,url\nA,9-5,1:00,2:00,geo:1.5,2.5",
            b"A\nB, C",
        ]
    )
)
def test_mangled_lists_are_read_or_refused(data):
    check_read_or_refused(data)


@given(
    mangled(
        [SAILINGS.encode(), b"from,to,dep,duration,dates\nA,B,9:00,30 min,2026-06-01 - 2026-06-09"]
    )
)
def test_mangled_timetables_never_go_back_in_time(tmp_path_factory, data):
    path = tmp_path_factory.getbasetemp() / "mangled_timetable.csv"
    path.write_bytes(data)
    with contextlib.suppress(InputError):
        assert all(0 <= link.depart <= link.arrive for link in read_links(path).links)
