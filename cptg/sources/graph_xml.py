"""GraphML and GEXF, read by networkx into the columns of an edge list."""

import io
import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import ParseError

import numpy as np
import pyarrow as pa

from cptg.errors import Field, InputError
from cptg.sources.tables.big_columns import Columns
from cptg.sources.tables.cells import key
from cptg.sources.tables.decoding import decode, first_sign
from cptg.sources.tables.list_files import check_count, check_xml_size, xml_elements

_ROOT = re.compile(r"<(?:\w+:)?(graphml|gexf)[\s>]")
_TIMES = ("time", "t", "ts", "timestamp", "datetime", "date", "start", "onset", "year", "spells")


def is_graph_xml(data: bytes) -> bool:
    return first_sign(data) == "<" and bool(
        _ROOT.search(data[:8000].replace(b"\0", b"").decode("latin-1"))
    )


def read_graph_xml(
    source: str, data: bytes, time: str, most: int
) -> tuple[Columns, dict[str, str]]:
    """The edges, and the colors of the nodes that have one. `time` may name an attribute."""
    graph = _graph(source, re.sub(r"^\s*<\?xml.*?\?>", "", decode(source, data)[0]))
    check_count(source, graph.number_of_edges(), most, "edges")
    names = {key(name): name for *_, attributes in graph.edges(data=True) for name in attributes}
    name = next(
        (names[wanted] for wanted in ([key(time)] if time else _TIMES) if wanted in names), ""
    )
    if not name:
        raise InputError(
            f"The edges of {source} have no time; their attributes are: {', '.join(names.values())}"
            ". Add one, or name it with ",
            Field("columns", "time=NAME"),
            ".",
        )
    rows = list(_timed_edges(source, graph, name))
    cells = [
        pa.chunked_array([pa.array(column, pa.string())]) for column in zip(*rows, strict=True)
    ]
    notes = [f"In {source}, the time is the edges' attribute '{name}'."]
    notes += [f"{source} calls its edges directed."] * graph.is_directed()
    colors = {
        str(node): str(value)
        for node, attributes in graph.nodes(data=True)
        for attribute, value in attributes.items()
        if key(attribute) in ("color", "colour")
    }
    return Columns(source, cells, np.arange(1, len(rows) + 1), {}, tuple(notes), "edge"), colors


def _graph(source: str, text: str) -> Any:
    import networkx as nx

    check_xml_size(source, [text])
    list(xml_elements(source, text))  # refuses entities and deep nesting, which networkx does not
    root = _ROOT.search(text)
    read = nx.read_gexf if root and root[1] == "gexf" else nx.read_graphml
    # networkx knows the namespaces of GEXF 1.1 and 1.2 only, and reads nothing that 1.3 changed.
    text = re.sub(r"http://(www\.)?gexf\.net/1\.[23](draft)?", "http://www.gexf.net/1.2draft", text)
    try:
        return read(io.BytesIO(text.encode(errors="replace")))
    except (
        nx.NetworkXException,
        ParseError,
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        NameError,
    ) as error:
        raise InputError(
            f"{source} cannot be read as a graph ({error}). Export it again."
        ) from None


def _timed_edges(source: str, graph: Any, name: str) -> Iterator[tuple[str, str, str]]:
    for tail, head, value in graph.edges(data=name):
        times = (
            [spell[0] for spell in value]
            if name == "spells" and isinstance(value, list)
            else [value]
        )
        for time in times:
            if time is None:
                raise InputError(f"In {source}, the edge {tail}–{head} has no '{name}'. Add it.")
            yield str(tail), str(head), str(time).removesuffix(".0")
