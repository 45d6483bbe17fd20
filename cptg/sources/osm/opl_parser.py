"""Parse lines of OPL into the tables of a map, a whole column at a time.

The lines are "n1 Tk=v,k=v x24.9 y60.1", "w2 Tk=v Nn1,n3" and "r4 Tk=v Mw2@role,n1@role".
Every separator is escaped inside text. Objects may come in any order, and more than once.
"""

import re
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cptg import limits, settings
from cptg.errors import Field, InputError
from cptg.geo import Box
from cptg.progress import Progress, quiet
from cptg.sources.osm.map_file import MapStream, map_stream
from cptg.sources.osm.map_tables import MISSING, Nodes, OsmMap, Relations, Tags, Texts, Ways

# Nodes are kept a little beyond the box, so that what crosses its edge keeps its shape.
_MARGIN_DEGREES = 0.005
_WORLD = Box(-180, -90, 180, 90)
_ESCAPE = re.compile(r"%([0-9a-f]+)%")


def read_map(path: Path, box: Box | None = None, progress: Progress = quiet) -> OsmMap:
    """Read a .osm.pbf or .osm file (which may be compressed), or the part of it within a box."""
    with map_stream(path, progress) as stream:
        nodes, ways, relations = _gather(stream, box, path.name)
    node_ids, way_ids = nodes["id"].to_numpy(), ways["id"].to_numpy()
    refs = ways["refs"].combine_chunks()
    osm = OsmMap(
        path.name,
        box or stream.declared_box,
        Nodes(node_ids, _tags(nodes), nodes["lat"].to_numpy(), nodes["lon"].to_numpy()),
        Ways(way_ids, _tags(ways), _first(refs), _rows(node_ids, refs.flatten().to_numpy())),
        _relations(relations, node_ids, way_ids),
    )
    _check_members(osm)
    return osm


def _check_members(osm: OsmMap) -> None:
    """A small file can name one long way in a great many relations."""
    most = limits.PUBLIC_MAP_MEMBER_NODES if settings.is_public() else limits.MAX_MAP_MEMBER_NODES
    ways = osm.member_ways(np.arange(len(osm.relations.id)))
    if np.diff(osm.ways.first)[ways].sum() > most:
        raise _too_large(osm.source, f"{most:,} nodes in relations")


def _too_large(source: str, limit: str) -> InputError:
    return InputError(
        f"{source} is over the limit of {limit}. Choose the city's area with ",
        Field("bbox"),
        ", or give a smaller extract.",
    )


def _gather(stream: MapStream, box: Box | None, source: str) -> list[pa.Table]:
    """Tables of the nodes, ways and relations, each sorted by id."""
    nothing = pa.array([], pa.large_string())
    nodes, ways = [_node_table(nothing, box)], [_way_table(nothing)]
    relations = [_relation_table(nothing)]
    node_ids, held_bytes = np.empty(0, np.int64), 0
    for lines in stream.batches:
        nodes.append(_node_table(lines, box))
        ways.append(_way_table(lines))
        relations.append(_relation_table(lines))
        if box and stream.is_sorted and len(ways[-1]):  # a country's ways would not fit in memory
            if len(nodes[-1]) or not len(node_ids):
                node_ids = np.sort(pa.concat_tables(nodes)["id"].to_numpy())
            ways[-1] = _ways_through(ways[-1], node_ids)
        held_bytes += sum(part[-1].nbytes for part in (nodes, ways, relations))
        if held_bytes > limits.MAX_MAP_TABLE_BYTES:
            raise _too_large(source, f"{limits.MAX_MAP_TABLE_BYTES // limits.MB:,} MB of objects")
    return [_by_id(pa.concat_tables(parts)) for parts in (nodes, ways, relations)]


def _fields(lines: pa.Array, kind: str, count: int) -> list[pa.Array]:
    """The columns of the lines of one kind, each without the letter that marks it."""
    parts = pc.split_pattern(lines.filter(pc.starts_with(lines, kind)), " ")
    return [_unmarked(pc.list_element(parts, index)) for index in range(count)]


def _unmarked(texts: pa.Array) -> pa.Array:
    return pc.binary_replace_slice(texts, 0, 1, "")


def _split(texts: pa.Array, separator: str) -> pa.ListArray:
    """Each text as a list, which is null for an empty text."""
    return pc.split_pattern(_null_if_empty(texts), separator)


def _null_if_empty(texts: pa.Array) -> pa.Array:
    return pc.if_else(pc.equal(texts, ""), None, texts)


def _node_table(lines: pa.Array, box: Box | None) -> pa.Table:
    ids, tags, *position = _fields(lines, "n", 4)
    lon, lat = (_null_if_empty(x).cast("float64").to_numpy(zero_copy_only=False) for x in position)
    area = Box(*np.add(box, np.array([-1, -1, 1, 1]) * _MARGIN_DEGREES)) if box else _WORLD
    table = pa.table({"id": ids.cast("int64"), "tags": tags, "lat": lat, "lon": lon})
    return table.filter(area.contains(lat, lon))


def _way_table(lines: pa.Array) -> pa.Table:
    ids, tags, refs = _fields(lines, "w", 3)
    refs = _split(_unmarked(refs), ",n").cast(pa.list_(pa.int64()))
    return pa.table({"id": ids.cast("int64"), "tags": tags, "refs": refs})


def _relation_table(lines: pa.Array) -> pa.Table:
    ids, tags, members = _fields(lines, "r", 3)
    return pa.table({"id": ids.cast("int64"), "tags": tags, "members": members})


def _ways_through(ways: pa.Table, node_ids: np.ndarray) -> pa.Table:
    refs = ways["refs"].combine_chunks()
    is_known = _rows(node_ids, refs.flatten().to_numpy()) != MISSING
    return ways.take(np.unique(pc.list_parent_indices(refs).to_numpy()[is_known]))


def _by_id(table: pa.Table) -> pa.Table:
    """Sorted by id. Of an object that Overpass printed both bare and tagged, the tagged one."""
    ids = table["id"].to_numpy()
    if (ids[1:] > ids[:-1]).all():
        return table
    order = np.lexsort((-pc.binary_length(table["tags"]).to_numpy(), ids))
    return table.take(order[np.unique(ids[order], return_index=True)[1]])


def _rows(ids: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    if not len(ids):
        return np.full(len(wanted), MISSING, np.int32)
    rows = np.searchsorted(ids, wanted).clip(max=len(ids) - 1).astype(np.int32)
    rows[ids[rows] != wanted] = MISSING
    return rows


def _first(lists: pa.ListArray) -> np.ndarray:
    return np.concatenate([[0], np.cumsum(pc.list_value_length(lists).fill_null(0).to_numpy())])


def _texts(escaped: pa.Array) -> Texts:
    coded = escaped.dictionary_encode()
    words = [
        _ESCAPE.sub(_character, word) if "%" in word else word
        for word in coded.dictionary.to_pylist()
    ]
    return Texts(coded.indices.to_numpy(), np.array(words, object))


def _character(escape: re.Match[str]) -> str:
    """Control characters and broken code points become spaces: no export could hold them."""
    code = int(escape[1], 16)
    is_text = 0x20 <= code < 0xD800 or 0xE000 <= code < 0xFFFE or 0x10000 <= code <= 0x10FFFF
    return chr(code) if is_text else " "


def _tags(table: pa.Table) -> Tags:
    tags = _split(table["tags"].combine_chunks(), ",")
    pairs = pc.split_pattern(tags.flatten(), "=")
    return Tags(_first(tags), _texts(pc.list_element(pairs, 0)), _texts(pc.list_element(pairs, 1)))


def _relations(table: pa.Table, node_ids: np.ndarray, way_ids: np.ndarray) -> Relations:
    members = _split(table["members"].combine_chunks(), ",")
    pairs = pc.split_pattern(members.flatten(), "@")
    targets = pc.list_element(pairs, 0)
    ids = _unmarked(targets).cast("int64").to_numpy()
    node, way = (
        np.where(np.asarray(pc.starts_with(targets, kind)), _rows(known, ids), MISSING)
        for kind, known in (("n", node_ids), ("w", way_ids))
    )
    roles = _texts(pc.list_element(pairs, 1))
    return Relations(table["id"].to_numpy(), _tags(table), _first(members), node, way, roles)
