"""Edge lists and color files."""

from collections.abc import Hashable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cptg import limits
from cptg.errors import Field, InputError
from cptg.sources.tables.big_columns import Columns, Form, Source, read_columns

_TABLE_DIGITS = 7  # names that are numbers this short go in a table, far faster than by hashing
_EDGES = Form(
    "vertex vertex time",
    {
        "source": ("u", "from", "src", "tail", "sender"),
        "target": ("v", "to", "dst", "head", "receiver"),
        "time": ("t", "ts", "timestamp", "unixts"),
    },
    widths=(3, 4),
)
_COLORS = Form(
    "vertex color", {"vertex": ("node", "id", "name"), "color": ("colour",)}, widths=(2,)
)


class EdgeList(NamedTuple):
    """The arguments of `TemporalGraph.from_columns`."""

    columns: tuple[np.ndarray, np.ndarray, np.ndarray]  # tails, heads and times
    colors: dict[str, Hashable]


def read_edge_list(
    file: Source,
    *,
    colors: Source | None = None,
    random_colors: int | None = None,
    seed: int = 0,
    max_bytes: int = limits.MAX_EDGE_LIST_UNPACKED_BYTES,
    max_edges: int = limits.MAX_EDGES,
) -> EdgeList:
    """Rows of `u v t` or `u v anything t`. The vertices are named by strings.

    They are colored by a file of `vertex color` rows, or at random with that many colors.
    """
    if (colors is None) == (random_colors is None):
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
    names, tail, head, times = _read_edges(file, max_bytes, max_edges)
    pa.default_memory_pool().release_unused()
    if random_colors is not None:
        labels = np.random.default_rng(seed).integers(random_colors, size=len(names)).tolist()
    elif colors is not None:
        labels = _colors_of(names, read_columns(colors, _COLORS, max_bytes, 2 * max_edges))
    coloring = dict(zip(names.to_pylist(), labels, strict=True))
    return EdgeList((tail, head, times), coloring)


def _read_edges(
    file: Source, max_bytes: int, max_edges: int
) -> tuple[pa.Array, np.ndarray, np.ndarray, np.ndarray]:
    """The names, and each edge's ends as positions among them, and its time."""
    columns = read_columns(file, _EDGES, max_bytes, max_edges)
    if len(columns.lines) == 0:
        raise InputError(f"{columns.source} has no edges. Write each as '{_EDGES.example}'.")
    tails, heads, _ = columns.cells
    times = _times(columns)
    names, ends = _numbered(pa.chunked_array(tails.chunks + heads.chunks))
    tail, head = np.split(ends, 2)
    return names, tail, head, times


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


def _times(columns: Columns) -> np.ndarray:
    texts = columns.cells[-1]
    with suppress(pa.ArrowInvalid):
        return texts.cast(pa.int64()).to_numpy()
    is_number = pc.match_substring_regex(texts, r"^[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d\d?)?$")
    if (row := pc.index(is_number, False).as_py()) >= 0:
        raise columns.error(
            row, f"the time {texts[row].as_py()[:60]!r} is not a number. Write it like 17 or 17.5."
        )
    with_comma = pc.match_substring(texts, ",")
    grouped = pc.match_substring_regex(texts.filter(with_comma), r"^-?[1-9]\d?\d?,\d{3}$")
    has_points = pc.any(pc.match_substring(texts, ".")).as_py()
    if len(grouped) and (has_points or pc.all(grouped).as_py()):
        row = pc.index(with_comma, True).as_py()
        raise columns.error(
            row,
            f"the comma in the time {texts[row].as_py()!r} may mark thousands or decimals. "
            "Write decimals with a point, and thousands with no mark.",
        )
    return pc.replace_substring(texts, ",", ".").cast(pa.float64()).to_numpy()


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
