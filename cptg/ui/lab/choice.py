"""The controls that several tabs share: which graph, and how long `best` may search."""

from collections.abc import Callable, Hashable
from typing import BinaryIO

import streamlit as st

from cptg import limits, settings
from cptg.city.model import City
from cptg.graph import TemporalGraph
from cptg.research.generators import MODELS, TIMESTAMPS, VERTICES
from cptg.sources.edge_list import read_edge_list
from cptg.tour.request import Request
from cptg.ui import session
from cptg.ui.lab import subjects
from cptg.ui.lab.subjects import Recipe, Subject
from cptg.ui.text import plain

SMALL, PAPER, TOUR, UPLOAD = "Small graph", "Paper's graph", "Current tour", "Upload"
RECIPES = {
    SMALL: Recipe("ER 0.4", 10, 24, 30, seed=34),  # on which CTPLS makes every kind of move
    PAPER: Recipe("ER 0.1", 30, VERTICES, TIMESTAMPS, seed=0),
}
RANGES = {"colors": (2, 100), "vertices": (2, VERTICES), "timestamps": (1, 1000), "seed": (0, 9999)}
TIME_LIMITS_SECONDS = 1, 3, 10


def choose_subject(key: str = "lab_source", default: str = SMALL) -> Subject:
    """Tabs that give the same `key` show the same graph."""
    row = st.container(horizontal=True, vertical_alignment="center")
    source = row.segmented_control(
        "Graph",
        [SMALL, PAPER, TOUR, UPLOAD],
        default=default,
        required=True,
        key=key,
        label_visibility="collapsed",
        persist_state="session",
    )
    if source == TOUR:
        subject = tour_subject(*session.current_city_and_request())
    elif source == UPLOAD:
        subject = _uploaded()
    else:
        with row.popover("Generate another", icon=":material/casino:"):
            recipe = _choose_recipe(source)
        subject = _kept(source, recipe, lambda: subjects.generated(recipe))
    row.container(key="lab_summary").caption(plain(subject.summary))
    return subject


def tour_subject(city: City, request: Request) -> Subject:
    return _kept(TOUR, (city.fingerprint, request), lambda: subjects.toured(city, request))


def choose_time_limit(key: str) -> float | None:
    longest = limits.PUBLIC_TIME_LIMIT_SECONDS if settings.is_public() else float("inf")
    seconds = st.segmented_control(
        "Time for `best`",
        [0, *(limit for limit in TIME_LIMITS_SECONDS if limit <= longest)],
        default=0,
        required=True,
        format_func=lambda limit: f"Up to {limit} s" if limit else "Fixed effort",
        key=key,
        persist_state="session",
    )
    return seconds or None


def upload_limit_mb() -> int:
    is_public = settings.is_public()
    most = limits.PUBLIC_UPLOAD_BYTES if is_public else limits.MAX_EDGE_LIST_UNPACKED_BYTES
    return most // limits.MB


def read_upload(
    edges: BinaryIO,
    colors: BinaryIO | None = None,
    random_colors: int = 1,
    directed: bool = False,
    columns: str = "",
) -> tuple[TemporalGraph, str]:
    """The graph, and how its files were read."""
    for file in filter(None, (edges, colors)):
        file.seek(0)
    listed = read_edge_list(
        edges,
        colors=colors,
        random_colors=None if colors else random_colors,
        columns=columns,
        max_bytes=upload_limit_mb() * limits.MB,
        max_edges=limits.PUBLIC_EDGES if settings.is_public() else limits.MAX_EDGES,
    )
    notes = (*listed.notes, *["Edges run from source to target."] * directed)
    return TemporalGraph.from_columns(*listed[:3], directed=directed), " ".join(notes)


def _choose_recipe(source: str) -> Recipe:
    usual = RECIPES[source]
    model = st.segmented_control(
        "Model",
        list(MODELS),
        default=usual.model,
        required=True,
        key=f"{source} model",
        persist_state="session",
        help="Barabási–Albert with 10 edges for each new vertex, or Erdős–Rényi with that p.",
    )
    numbers = {
        name: st.number_input(
            name.capitalize(),
            *bounds,
            value=getattr(usual, name),
            key=f"{source} {name}",
            persist_state="session",
        )
        for name, bounds in RANGES.items()
    }
    return Recipe(model, **numbers)


def _uploaded() -> Subject:
    kept = st.session_state.get(f"lab {UPLOAD}")
    with st.expander("Files", expanded=True):
        left, middle, right = st.columns([2, 2, 1])
        size = upload_limit_mb()
        edges = left.file_uploader(
            "Edge list: `u v t` rows, GraphML or GEXF", max_upload_size=size, key="lab_edges"
        )
        colors = middle.file_uploader(
            "Colors: `vertex color` rows (optional)", max_upload_size=size, key="lab_colors"
        )
        count = right.number_input(
            "Or random colors", 1, limits.MAX_LAB_COLORS, 30, disabled=colors is not None
        )
        directed = right.checkbox("Directed edges")
        columns = left.text_input(
            "Columns", placeholder="Recognised, or like source=2,target=3,time=1"
        )
    if edges is None and kept:  # the uploader forgets its file while another tab is open
        st.caption(f"Showing {plain(kept[0][0])}, uploaded earlier.")
        return kept[1]
    if edges is None:
        st.info("Upload an edge list, such as a temporal network from SNAP. It may be gzipped.")
        st.stop()
    inputs = edges.name, edges.file_id, colors and colors.file_id, count, directed, columns
    return _kept(
        UPLOAD,
        inputs,
        lambda: subjects.uploaded(*read_upload(edges, colors, count, directed, columns)),
    )


def _kept(source: str, inputs: Hashable, build: Callable[[], Subject]) -> Subject:
    """The session keeps one graph from each source, so that a step solves nothing again."""
    key = f"lab {source}"
    if key not in st.session_state or st.session_state[key][0] != inputs:
        st.session_state.pop(key, None)
        with st.spinner("Building the graph"):
            st.session_state[key] = inputs, build()
    return st.session_state[key][1]
