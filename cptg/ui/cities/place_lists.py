"""Checking an uploaded list of places: which column holds what, and each place's activity."""

from dataclasses import dataclass, replace

import pandas as pd
import streamlit as st
import tzfpy
from streamlit.runtime.uploaded_file_manager import UploadedFile

from cptg.city.places.own.activity_words import interpreted
from cptg.errors import InputError
from cptg.sources.places import AmbiguousColumns, Layout, PlaceList, Preview, parse_places
from cptg.sources.places.columns import Columns, position_in, swapped
from cptg.sources.tables.text_tables import Row
from cptg.ui.cities.activities import with_edits
from cptg.ui.cities.report_view import show_left_out, show_notes
from cptg.ui.labels import page_message
from cptg.ui.text import plain

_LABELS = {
    "name": "Name",
    "lat": "Latitude",
    "lon": "Longitude",
    "activity": "Activity",
    "id": "Id",
    "stay_minutes": "Stay in minutes",
    "stay_hours": "Stay in hours",
    "opening_hours": "Opening hours",
    "interest": "Interest or rating",
    "website": "Website",
    "lat_lon": "Both, latitude first",
    "lon_lat": "Both, longitude first",
}


@dataclass
class Draft:
    """One upload as last read. It lives in the visitor's session."""

    layout: Layout
    outcome: PlaceList | InputError | None = None
    preview: Preview | None = None


def checked_lists(files: list[UploadedFile], encoding: str | None) -> list[PlaceList] | None:
    """The lists as the user has edited them; None while one of them cannot be used."""
    known = st.session_state.get("drafts", {})
    drafts = {file.file_id: known.get(file.file_id) or Draft(Layout()) for file in files}
    st.session_state.drafts = drafts
    if files:
        st.subheader("2. Check your places", anchor=False)
    lists = []
    for file in files:
        draft = drafts[file.file_id]
        if draft.outcome is None or draft.layout.encoding != encoding:
            _read(file, draft, encoding)
        with st.container(border=True):
            lists.append(_checked(file, draft))
    return None if None in lists else list(filter(None, lists))


def _read(file: UploadedFile, draft: Draft, encoding: str | None) -> None:
    draft.layout = replace(draft.layout, encoding=encoding)
    try:
        draft.outcome = interpreted(parse_places(file.name, file.getvalue(), draft.layout))
    except InputError as error:
        draft.outcome = error.with_traceback(None)
    draft.preview = getattr(draft.outcome, "preview", draft.preview)


def _checked(file: UploadedFile, draft: Draft) -> PlaceList | None:
    places = draft.outcome if isinstance(draft.outcome, PlaceList) else None
    count = ""
    if places:
        placed = places.table["lat"].count()
        sought = len(places.table) - placed
        count = f" · {placed:,} places" + f", and {sought:,} to find on the map" * bool(sought)
    st.markdown(f"**{plain(file.name)}**{count}")
    if isinstance(draft.outcome, AmbiguousColumns):
        question = f"{plain(draft.outcome.doubt)} Say which column holds what."
        st.warning(question, icon=":material/help:")
    elif isinstance(draft.outcome, InputError):
        st.error(plain(page_message(draft.outcome)), icon=":material/error:")
    if places:
        places = with_edits(places, f"{file.file_id}_{draft.layout}")
        show_notes(places.notes)
        show_left_out(places.rejects)
    if draft.preview:
        with st.expander("Columns", expanded=not places, icon=":material/view_column:"):
            if _column_mapper(file.file_id, draft, draft.preview):
                return None
    return places


def _column_mapper(key: str, draft: Draft, preview: Preview) -> bool:
    """Returns whether the choices shown are not yet in use."""
    titles = [
        f"{column + 1} · {heading[:40]}" if heading else f"Column {column + 1}"
        for column, heading in enumerate(preview.headings)
    ]
    st.dataframe(pd.DataFrame(preview.rows, columns=titles), hide_index=True)
    columns = {}
    with st.container(horizontal=True):
        for field, label in _LABELS.items():
            st.session_state.setdefault(f"{key}_{field}", preview.columns.get(field))
            column = st.selectbox(
                label,
                range(len(titles)),
                None,
                format_func=titles.__getitem__,
                placeholder="None",
                key=f"{key}_{field}",
                width=190,
            )
            if column is not None:
                columns[field] = column
    _say_where(preview, columns)
    with st.container(horizontal=True):
        st.button(
            "Use these columns", f"{key}_use", type="primary", on_click=_use, args=[draft, columns]
        )
        st.button(
            "Swap latitude and longitude",
            f"{key}_swap",
            icon=":material/swap_horiz:",
            on_click=_show_columns,
            args=[key, swapped(columns)],
        )
    return columns != preview.columns and _numbered(columns) != draft.layout.columns


def _say_where(preview: Preview, columns: Columns) -> None:
    """The time zone names a region, which tells at a glance if the coordinates are swapped."""
    rows = [Row("", cells) for cells in preview.rows]
    for row in rows:
        lat, lon = position_in(row, columns) or (None, None)
        if lat is None or lon is None:
            continue
        zone = tzfpy.get_tz(lon, lat) if abs(lat) <= 90 and abs(lon) <= 180 else ""
        where = "in the open sea" if zone.startswith("Etc/") else f"in the time zone {zone}"
        name = row.cell(columns.get("name")) or "the first place"
        st.info(
            f"Read this way, {plain(name)} lies **{plain(where) if zone else 'off the globe'}**.",
            icon=":material/public:",
        )
        return


def _use(draft: Draft, columns: Columns) -> None:
    draft.layout, draft.outcome = replace(draft.layout, columns=_numbered(columns)), None


def _numbered(columns: Columns) -> dict[str, str]:
    return {field: str(columns[field] + 1) if field in columns else "" for field in _LABELS}


def _show_columns(key: str, columns: Columns) -> None:
    for field in _LABELS:
        st.session_state[f"{key}_{field}"] = columns.get(field)
