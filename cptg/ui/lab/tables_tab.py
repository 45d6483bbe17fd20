"""The tabs that run the paper's two tables and chart ours beside its figures."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import altair as alt
import pandas as pd
import streamlit as st

from cptg import limits, settings
from cptg.errors import InputError
from cptg.graph import TemporalGraph
from cptg.research import experiments, published
from cptg.research.experiments import RealRow, SyntheticRow, read_network
from cptg.research.tables import cells
from cptg.ui.charts import show_chart
from cptg.ui.frame import progress_bar
from cptg.ui.lab.choice import choose_time_limit, read_upload, upload_limit_mb
from cptg.ui.lab.drawing import INK
from cptg.ui.plans import search_slots
from cptg.ui.text import plain

FILLS = {"paper": "#b0bec5", "our CTPLS": "#5fc9bb", "best": "#ff9a55"}  # black reads on them
BAR_PIXELS = 26
PUBLIC_CELL_SECONDS = limits.PUBLIC_TIME_LIMIT_SECONDS / 4  # a network has four cells


class Bar(NamedTuple):
    panel: str
    group: str
    series: str
    colors: float
    out_of: int


def table_1() -> None:
    most = limits.PUBLIC_GRAPHS_PER_CELL if settings.is_public() else published.GRAPHS_PER_CELL
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        graphs = st.segmented_control(
            "Graphs in each cell",
            sorted({1, limits.PUBLIC_GRAPHS_PER_CELL, most}),
            default=1,
            required=True,
            key="lab_graphs",
            persist_state="session",
        )
        time_limit = None if settings.is_public() else choose_time_limit("lab_table_limit")
        st.container(key="lab_summary").caption(
            "Colors found on graphs of 500 vertices, each with a path through all colors "
            f"planted. The paper's figures are means of {published.GRAPHS_PER_CELL} graphs."
        )
    with progress_bar() as progress:
        rows = experiments.table_1(graphs, time_limit=time_limit, progress=progress)
    _panels(
        [
            Bar(row.model, f"{row.colors} colors", series, result.mean, row.colors)
            for row in rows
            for series, result in zip(FILLS, (row.paper, row.ctpls, row.best), strict=True)
        ]
    )
    _figures(rows, "Colors are given as mean ± deviation (least–most).")


def table_2() -> None:
    rows = _run_table_2()
    papers = {key: result.colors for key, result in published.TABLE_2.items()}
    series: dict[str, dict[tuple[str, int, bool], int]] = {
        "paper": papers,
        "our CTPLS": {(row.network, row.colors, row.planted): row.ctpls.colors for row in rows},
        "best": {(row.network, row.colors, row.planted): row.best.colors for row in rows},
    }
    _panels(
        [
            Bar(
                network,
                f"{colors}, planted" if planted else f"{colors} colors",
                name,
                found,
                colors,
            )
            for name, results in series.items()
            for (network, colors, planted), found in results.items()
        ]
    )
    st.caption("Colors on the path found. “Planted” adds a path through all colors to the network.")
    if rows:
        _figures(rows, "Our colors are drawn at random, so they are not the paper's.")


def _run_table_2() -> list[RealRow]:
    left, right = st.columns([3, 2], gap="medium")
    uploads = left.file_uploader(
        "To run both methods, add the paper's networks from snap.stanford.edu/data",
        accept_multiple_files=True,
        max_upload_size=upload_limit_mb(),
        help="Keep the files' names: " + ", ".join(published.NETWORKS),
    )
    if settings.is_public() and len(uploads) > len(published.NETWORKS):
        raise InputError(f"Upload up to {len(published.NETWORKS)} networks at a time.")
    readers = {
        experiments.network_name(file.name): partial(_uploaded_graph, file) for file in uploads
    }
    folder = (
        "" if settings.is_public() else right.text_input("Or the folder that holds them").strip()
    )
    if folder:
        for name, file in experiments.network_files([_expanded(folder)]).items():
            readers[name] = partial(read_network, file)
    inputs = folder, [file.file_id for file in uploads]
    # Results outlast the files, which the uploader forgets while another tab is open.
    kept_inputs, rows = st.session_state.get("lab_table_2", (None, []))
    if readers and inputs != kept_inputs:
        time_limit = PUBLIC_CELL_SECONDS if settings.is_public() else None
        with search_slots, progress_bar() as progress:
            networks = {name: read() for name, read in readers.items()}
            rows = experiments.table_2(networks, time_limit=time_limit, progress=progress)
        st.session_state.lab_table_2 = inputs, rows
    return rows


def _expanded(folder: str) -> Path:
    try:
        return Path(folder).expanduser()
    except RuntimeError:  # ~name, and there is no such user
        return Path(folder)


def _panels(bars: list[Bar]) -> None:
    panels = list(pd.DataFrame(bars).groupby("panel", sort=False))
    groups = sorted({bar.group for bar in bars})
    per_row = len(published.NETWORKS)
    for first in range(0, len(panels), per_row):
        columns = st.columns(min(len(panels), per_row), border=True)
        for column, (title, table) in zip(columns, panels[first : first + per_row], strict=False):
            column.markdown(f"**{plain(title)}**")
            show_chart(
                _bar_chart(table, groups), within=column, alt="Colors found, in the paper and here"
            )


def _bar_chart(bars: pd.DataFrame, groups: list[str]) -> Any:
    """Each bar is labelled, and lies on a track as long as the number of colors."""
    series = [name for name in FILLS if name in set(bars.series)]
    labels = bars.series + ": " + bars.colors.round(2).map("{:g}".format)
    chart = alt.Chart(bars.assign(label=labels, fill=bars.series.map(FILLS))).encode(
        alt.X("colors:Q", axis=None, scale=alt.Scale(domain=[0, 50])),
        alt.Y(
            "group:N",
            title=None,
            scale=alt.Scale(domain=groups, paddingInner=0.2, paddingOuter=0),
            axis=alt.Axis(labelColor=INK, labelFontSize=13, labelFlush=False),
        ),
        alt.YOffset("series:N", sort=series, scale=alt.Scale(paddingInner=0.1)),
    )
    is_long, full = "datum.colors > 27", alt.RelativeBandSize(1)
    return alt.layer(
        chart.mark_bar(height=full, color=INK, opacity=0.08, tooltip=None).encode(
            alt.X("out_of:Q", axis=None)
        ),
        chart.mark_bar(height=full, tooltip=None).encode(alt.Fill("fill:N", scale=None)),
        chart.encode(alt.Text("label:N")).mark_text(
            align=alt.ExprRef(f"{is_long} ? 'right' : 'left'"),
            dx=alt.ExprRef(f"{is_long} ? -5 : 5"),
            color=alt.ExprRef(f"{is_long} ? '#000' : '{INK}'"),
            fontSize=13,
            tooltip=None,
        ),
        height=round(len(groups) * (len(series) + 0.6) * BAR_PIXELS),
    )


def _figures(rows: Sequence[SyntheticRow | RealRow], note: str) -> None:
    st.dataframe([cells(row) for row in rows], height="content")
    st.caption(f"{note} The paper's times are those of a Python program on another machine.")


def _uploaded_graph(file: BinaryIO) -> TemporalGraph:
    return read_upload(file)[0]
