"""Edge lists and color files."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cptg import limits
from cptg.errors import Field, InputError
from cptg.sources.edge_times import read_times
from cptg.sources.graph_xml import is_graph_xml, read_graph_xml
from cptg.sources.tables.big_columns import Columns, Source, read_columns, read_file
from cptg.sources.tables.column_choice import Form

_TABLE_DIGITS = 7  # names that are numbers this short go in a table, far faster than by hashing
_EDGES = Form(
    "vertex vertex time",
    {
        "source": ("u", "from", "src", "tail", "sender"),
        "target": ("v", "to", "dst", "head", "receiver"),
        "time": ("t", "ts", "timestamp", "unixts"),
    },
    {
        "source": ("source_id", "src_id", "from_id", "from_node_id", "source_node", "node1", "i"),
        "target": ("target_id", "dst_id", "to_id", "to_node_id", "target_node", "node2", "j"),
        "time": ("datetime", "unix_time", "date", "onset", "start", "start_time", "year", "day"),
    },
)
_COLORS = Form("vertex color", {"vertex": ("node", "id", "name"), "color": ("colour",)}, {})


class EdgeList(NamedTuple):
    """The first three are the arguments of `TemporalGraph.from_columns`."""

    columns: tuple[np.ndarray, np.ndarray, np.ndarray]  # tails, heads and times
    colors: dict[str, Hashable]
    time_labels: np.ndarray | None  # if the times are only ranks
    numbers: dict[str, int]  # of the columns that were read, from 1
    notes: tuple[str, ...]


def read_edge_list(
    file: Source,
    *,
    colors: Source | None = None,
    random_colors: int | None = None,
    columns: str = "",
    seed: int = 0,
    max_bytes: int = limits.MAX_EDGE_LIST_UNPACKED_BYTES,
    max_edges: int = limits.MAX_EDGES,
) -> EdgeList:
    """A table of edges, GraphML or GEXF. `columns` is like "source=2,target=3,time=1".

    The vertices are named by strings, and colored by `vertex color` rows or at random.
    """
    may_have_colors = str(getattr(file, "name", file)).lower().endswith((".graphml", ".gexf"))
    _check_coloring(colors, random_colors, may_have_colors)
    given, (source, data) = _given_columns(columns), read_file(file, max_bytes)
    own_colors: dict[str, str] = {}
    if is_graph_xml(data):
        edges, own_colors = read_graph_xml(source, data, given.get("time", ""), max_edges)
    else:
        edges = read_columns(source, data, _EDGES, max_edges, given)
    del data
    _check_coloring(colors, random_colors, bool(own_colors))
    if len(edges.lines) == 0:
        raise InputError(f"{source} has no edges. Write each as '{_EDGES.example}'.")
    times, time_labels = read_times(edges)
    names, ends = _numbered(pa.chunked_array(edges.cells[0].chunks + edges.cells[1].chunks))
    numbers, notes = edges.numbers, edges.notes
    del edges
    pa.default_memory_pool().release_unused()
    if len(times) > 1 and times.min() == times.max():
        notes += (f"All times in {source} are equal, so no path has more than one edge.",)
    if random_colors is not None:
        labels = np.random.default_rng(seed).integers(random_colors, size=len(names)).tolist()
    elif colors is not None:
        table = read_columns(*read_file(colors, max_bytes), _COLORS, 2 * max_edges, {})
        labels, notes = _colors_of(names, table), notes + table.notes
    else:
        cells = [pa.chunked_array([list(part)]) for part in (own_colors, own_colors.values())]
        labels = _colors_of(names, Columns(source, cells, np.arange(len(own_colors)), {}, ()))
    tail, head = np.split(ends, 2)
    coloring = dict(zip(names.to_pylist(), labels, strict=True))
    return EdgeList((tail, head, times), coloring, time_labels, numbers, notes)


def _check_coloring(colors: Source | None, random_colors: int | None, has_own: bool) -> None:
    if (colors is None) == (random_colors is None) and not (colors is None and has_own):
        raise InputError(
            "Color the vertices in one way: with ",
            Field("colors", "FILE"),
            " or ",
            Field("random_colors", "K"),
            ".",
        )
    if random_colors is not None and not 1 <= random_colors <= limits.MAX_EDGES:
        raise InputError(
            "Give ", Field("random_colors"), f" a number from 1 to {limits.MAX_EDGES:,}."
        )


def _given_columns(text: str) -> dict[str, str]:
    given = {}
    for part in filter(str.strip, text.split(",")):
        name, _, column = (piece.strip() for piece in part.partition("="))
        if not column or name.lower() not in _EDGES.headings:
            form = "Write it as source=2,target=3,time=1, with numbers or headings."
            raise InputError(Field("columns"), f" has '{part[:60]}'. {form}")
        given[name.lower()] = column
    return given


def _numbered(cells: pa.ChunkedArray) -> tuple[pa.Array, np.ndarray]:
    """The distinct cells, in an order that the rows' order has no say in, and each one's place."""
    is_padded = pc.and_(pc.starts_with(cells, "0"), pc.not_equal(cells, "0"))
    are_digits = pc.all(pc.and_not(pc.ascii_is_decimal(cells), is_padded)).as_py()
    if are_digits and pc.max(pc.binary_length(cells)).as_py() <= _TABLE_DIGITS:
        numbers = cells.cast(pa.int32()).to_numpy()
        is_present = np.zeros(numbers.max() + 1, bool)
        is_present[numbers] = True
        places = np.cumsum(is_present, dtype=np.int32) - 1
        return pa.array(np.flatnonzero(is_present)).cast(pa.string()), places[numbers]
    encoded = cells.dictionary_encode().combine_chunks()
    order = pc.sort_indices(encoded.dictionary).to_numpy()
    return encoded.dictionary.take(order), np.argsort(order).astype(np.int32)[encoded.indices]


def _colors_of(names: pa.Array, columns: Columns) -> list[str]:
    """Rows for vertices that have no edge are passed over."""
    vertices, colors = columns.cells
    first_row = pc.index_in(vertices, vertices)
    if (row := pc.index(pc.equal(colors, colors.take(first_row)), False).as_py()) >= 0:
        raise columns.error(
            row,
            f"the vertex {vertices[row].as_py()!r} has another color on line "
            f"{columns.lines[first_row[row].as_py()]}. Keep one of the two rows.",
        )
    rows = pc.index_in(names, vertices)
    if rows.null_count:
        missing = names.filter(rows.is_null())
        others = f" and {len(missing) - 1:,} more" if len(missing) > 1 else ""
        raise InputError(
            f"{columns.source} has no color for the vertex {missing[0].as_py()!r}{others}. "
            f"Add a row '{_COLORS.example}' for every vertex that has an edge."
        )
    return colors.take(rows).to_pylist()
