import bz2
import contextlib
import gzip

import numpy as np
import osmium
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cptg import limits
from cptg.errors import InputError
from cptg.geo import Box
from cptg.sources.osm import read_map, transit_routes
from cptg.sources.osm.geometry import relation_areas, way_lines
from tests.city.maps import Map, document, point, rectangle, village


def contents(osm):
    tags = [[part.tags.of(row) for row in range(len(part.id))] for part in (osm.nodes, osm.ways)]
    arrays = osm.nodes.id, osm.nodes.lat, osm.ways.node, osm.relations.node, osm.relations.way
    return tags, [array.tolist() for array in arrays]


def as_pbf(path):
    with osmium.SimpleWriter(path.with_suffix(".pbf")) as writer:
        osmium.apply(path, writer)
    return path.with_suffix(".pbf")


def as_overpass_prints(path):
    """Ways and relations before their nodes, which come again without tags."""
    elements = list(village().elements())
    bare = [element.partition(">")[0] + "/>" for element in elements if element.startswith("<node")]
    return document([*bare[:9], *reversed(elements), *bare]).encode()


@pytest.mark.parametrize(
    "saved",
    [
        lambda path: as_pbf(path).read_bytes(),
        lambda path: gzip.compress(path.read_bytes()),
        lambda path: bz2.compress(path.read_bytes()),
        lambda path: path.read_text("utf-8").encode("utf-8-sig"),
        lambda path: path.read_text("utf-8").encode("utf-16"),
        as_overpass_prints,
    ],
)
def test_every_form_of_a_map_reads_alike_whatever_its_name(tmp_path, saved):
    plain = village().write(tmp_path / "village.osm")
    (tmp_path / "download").write_bytes(saved(plain))
    assert contents(read_map(tmp_path / "download")) == contents(read_map(plain))


@settings(max_examples=5)
@given(
    st.lists(
        st.text(
            st.characters(
                min_codepoint=32,
                max_codepoint=0xFFFFF,
                codec="utf-8",
                exclude_characters="\ufffe\uffff",
            )
            | st.sampled_from("%,=@ 20n"),
            max_size=30,
        ),
        min_size=40,
        max_size=40,
    )
)
def test_any_text_in_tags_comes_through_unchanged(tmp_path_factory, texts):
    town = Map()
    texts = [*texts, "", "%20%", ",20,", "a=b,c=d x1 y2"]
    for index, text in enumerate(texts):
        town.node(index, 0, **{text.replace("_", ""): text})
    osm = read_map(town.write(tmp_path_factory.mktemp("map") / "map.osm"))
    found = [osm.nodes.tags.of(row) for row in range(len(texts))]
    assert found == [{text.replace("_", ""): text} for text in texts]


def test_new_objects_from_an_editor_have_negative_ids(tmp_path):
    nodes = [f'<node id="{number}" lat="1" lon="{-number}"/>' for number in (-1, -2)]
    way = '<way id="-5"><nd ref="-1"/><nd ref="-2"/></way>'
    (tmp_path / "a.osm").write_text(document([*nodes, way, '<way id="-6"/>', '<node id="3"/>']))
    osm = read_map(tmp_path / "a.osm")
    assert osm.nodes.lon[osm.ways.node].tolist() == [1, 2]


def test_box_drops_the_nodes_and_ways_far_outside(tmp_path):
    town = village()
    town.way([(9000, 0), (9100, 0)], highway="path")
    south_west, north_east = point(-50, -50), point(500, 200)
    box = Box(*south_west[::-1], *north_east[::-1])
    osm = read_map(as_pbf(town.write(tmp_path / "a.osm")), box)
    assert osm.ways.id.tolist() == [1, 2, 3]
    assert osm.nodes.lon.max() < point(1000, 0).lon


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"<!DOCTYPE html><html>504 Gateway Timeout</html>", "a web page"),
        (b"PK\3\4", "zip archive"),
        (b'{"elements": []}', "not a map"),
        (b'<osm version="0.6"><node id="1" lat="1" lon="1">', "cut short"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><osm version="0.6">&b;</osm>', "entities"),
        (b'<osm version="0.6"><node id="1">' + b"<a>" * 100_000, "no map"),
        (gzip.compress(b"<osm>" * 100)[:-9], "cut short"),
    ],
    ids=range(8),
)
def test_wrong_file_is_named_with_the_cause(tmp_path, content, message):
    (tmp_path / "map.osm.pbf").write_bytes(content)
    with pytest.raises(InputError, match=f"map.osm.pbf.*{message}"):
        read_map(tmp_path / "map.osm.pbf")


def test_cut_pbf_is_refused_and_not_read_in_part(tmp_path):
    path = as_pbf(village().write(tmp_path / "a.osm"))
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(InputError, match="cut short"):
        read_map(path)


@pytest.mark.parametrize(
    ("lowered", "pack"),
    [
        ({"MAX_MAP_BYTES": 100}, bytes),
        ({"MAX_MAP_TABLE_BYTES": 100}, bytes),
        ({"MAX_MAP_UNPACKED_BYTES": 100}, bytes),
        ({"MAX_MAP_MEMBER_NODES": 5}, bytes),
        ({"PUBLIC_UNPACKED_BYTES": 10_000}, lambda text: bz2.compress(text + b" " * 10**6)),
    ],
)
def test_map_over_a_limit_is_refused(tmp_path, monkeypatch, lowered, pack):
    path = village().write(tmp_path / "a.osm")
    path.write_bytes(pack(path.read_bytes()))
    for name, value in lowered.items():
        monkeypatch.setattr(limits, name, value)
    with pytest.raises(InputError, match="over the limit"):
        read_map(path)


@settings(max_examples=6)
@given(st.randoms())
def test_pbf_with_changed_bytes_is_read_or_refused(tmp_path_factory, random):
    plain = village().write(tmp_path_factory.mktemp("map") / "a.osm")
    path = plain.with_suffix(".pbf")
    with osmium.SimpleWriter(osmium.io.File(path, "pbf,pbf_compression=none")) as writer:
        osmium.apply(plain, writer)
    content = bytearray(path.read_bytes())
    content[random.randrange(len(content))] = random.randrange(256)
    path.write_bytes(content)
    with contextlib.suppress(InputError):
        osm = read_map(path)
        assert osm.ways.node.max(initial=-1) < len(osm.nodes.id)


def test_way_is_broken_where_the_extract_lacks_a_node(tmp_path):
    town = Map()
    town.way([(x, 0) for x in range(7)])
    osm = read_map(town.write(tmp_path / "a.osm", without=[(2, 0), (4, 0)]))
    assert [len(line.coords) for line in way_lines(osm, np.arange(1))] == [2, 2]


def test_river_that_the_extract_cuts_is_closed_between_its_banks(tmp_path):
    town = Map()
    banks = [town.way([(-900, y), (0, y), (500, y + 20), (1000, y)]) for y in (0, 100)]
    town.relation([(bank, "outer") for bank in banks])
    town.relation([(town.way(rectangle(0, 500, 100, 1000)), "outer"), ("way/99", "inner")])
    osm = read_map(town.write(tmp_path / "a.osm", without=[(-900, 0), (-900, 100)]))
    river, same_size = relation_areas(osm, np.arange(2))
    assert river.area == pytest.approx(same_size.area, rel=0.01)


def test_route_has_one_stop_for_a_stop_position_and_its_platform(tmp_path):
    town = Map()
    track = town.way([(0, 0), (500, 0)])
    platform = town.way([(490, 8), (510, 8)], name="Harbour")
    members = [
        (town.node(0, 0), "stop"),
        (town.node(0, 8, name="Market"), "platform"),
        ("node/999", "stop"),
        (platform, "platform"),
        (track, ""),
    ]
    town.relation(members, route="subway", ref="M1", to="Harbour", colour="#FF6319")
    town.relation(members, route="hiking")
    (route,) = transit_routes(read_map(town.write(tmp_path / "a.osm")))
    assert (route.mode, route.ref, route.towards, route.color) == (
        "metro",
        "M1",
        "Harbour",
        "#ff6319",
    )
    assert [stop.name for stop in route.stops] == ["Market", "Harbour"]
    assert [way.tolist() for way in route.ways] == [[list(point(0, 0)), list(point(500, 0))]]
