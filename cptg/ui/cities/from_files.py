"""A city from uploaded files, or from an exported one."""

import re
from pathlib import PurePath
from typing import NamedTuple
from zoneinfo import available_timezones

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from cptg import cache, limits, settings
from cptg.city.build import Sources, assemble_city
from cptg.city.model import City
from cptg.city.storage import store
from cptg.city.storage.bundle import SUFFIX
from cptg.progress import Progress
from cptg.sources.places import PlaceList
from cptg.ui.cities import tabs, uploads
from cptg.ui.cities.fields import box_input, warn_if_taken
from cptg.ui.cities.place_lists import checked_lists

_ENCODINGS = (
    *("utf-8", "windows-1252", "windows-1250", "windows-1251", "windows-1253", "windows-1254"),
    *("windows-1257", "iso-8859-2", "mac-roman", "cp850"),
)


class Slot(NamedTuple):
    label: str
    icon: str
    hint: str
    most_bytes: int
    template: str | None = None


_PLACES = Slot(
    "Your places",
    "pin_drop",
    "CSV, TSV, xlsx, JSON, KML, KMZ or GPX. With a street map, names are enough.",
    limits.MAX_LIST_BYTES,
    "places.csv",
)
_LINKS = Slot(
    "Your timed links",
    "directions_boat",
    "Trains, ferries and coaches between your places, one departure a row.",
    limits.MAX_LIST_BYTES,
    "links.csv",
)
_MAP = Slot(
    "Street map",
    "map",
    "An OpenStreetMap extract (.osm.pbf or .osm), for sights and real walks.",
    limits.MAX_MAP_BYTES,
)
_FEEDS = Slot(
    "Timetables",
    "directions_bus",
    "GTFS feeds (.zip). A national one is cut to your area.",
    limits.MAX_FEED_BYTES,
)


def add_from_files() -> None:
    st.subheader("1. Add what you have", anchor=False)
    columns = [*st.columns(2), *st.columns(2)]
    files = {}
    for column, slot in zip(columns, (_PLACES, _LINKS, _MAP, _FEEDS), strict=True):
        with column, st.container(border=True, height="stretch"):
            files[slot] = _uploader(slot)
    every_file = [upload for slot in files.values() for upload in slot]
    with tabs.errors_in_place():
        uploads.check_total(every_file)
        lists = checked_lists(files[_PLACES], st.session_state.get("files_encoding"))
        if every_file:
            st.subheader(f"{3 if files[_PLACES] else 2}. Build", anchor=False)
            _build_form(files, lists, every_file[0].name)


def import_bundle() -> None:
    with st.container(width=640):
        upload = st.file_uploader(
            f"A city that was exported from cptg ({SUFFIX})",
            max_upload_size=uploads.most_megabytes(limits.MAX_BUNDLE_UNPACKED_BYTES),
            key="upload_bundle",
        )
        if upload is None:
            return
        name = st.text_input("Import it as", PurePath(upload.name).stem)
        warn_if_taken(name)

        def imported(progress: Progress) -> City:
            uploads.check_total([upload])
            with uploads.on_disk() as save:
                return store.import_city(save(upload), name)

        if st.button("Import the city", type="primary", disabled=not name.strip()):
            tabs.make_city(imported)


def _uploader(slot: Slot) -> list[UploadedFile]:
    with st.container(horizontal=True, vertical_alignment="center", height=28, border=False):
        st.markdown(f":material/{slot.icon}: **{slot.label}**", width="stretch")
        if slot.template:
            st.download_button(
                "Template",
                # The mark makes Excel read the accents right.
                (settings.DATA_DIR / "bergamo" / slot.template)
                .read_text("utf-8")
                .encode("utf-8-sig"),
                slot.template,
                "text/csv",
                type="tertiary",
                icon=":material/download:",
                help="The illustrative Bergamo sample, to overwrite with your own.",
                on_click="ignore",
            )
    st.caption(slot.hint)
    chosen = st.file_uploader(
        slot.label,
        accept_multiple_files=slot is not _MAP,
        max_upload_size=uploads.most_megabytes(slot.most_bytes),
        label_visibility="collapsed",
        key=f"upload_{slot.label.split()[-1].lower()}",
    )
    return [chosen] if isinstance(chosen, UploadedFile) else chosen or []


def _build_form(
    files: dict[Slot, list[UploadedFile]], lists: list[PlaceList] | None, first_name: str
) -> None:
    form = st.container(width=640)
    suggestion = "_".join(re.findall(r"[^\W_]+", first_name.partition(".")[0]))[:50] or "trip"
    name = form.text_input("Name of the city", placeholder=suggestion).strip() or suggestion
    with form.expander("More options"):
        zones = cache.remembered("time zones", lambda: sorted(available_timezones()))
        timezone = st.selectbox("Time zone", zones, None, placeholder="Found from your files")
        box = box_input("To keep only one area, give its edges in degrees.", "keep")
        encoding = st.selectbox(
            "Encoding of places and links",
            _ENCODINGS,
            None,
            placeholder="Recognised",
            key="files_encoding",
        )

    def built(progress: Progress) -> City:
        with uploads.on_disk() as save:
            sources = Sources(
                osm=next(map(save, files[_MAP]), None),
                gtfs=tuple(map(save, files[_FEEDS])),
                places=tuple(lists or ()),
                links=tuple(map(save, files[_LINKS])),
                timezone=timezone,
                box=box,
                encoding=encoding,
                each_its_own_activity=False,
            )
            return assemble_city(name, sources, progress)

    with form:
        warn_if_taken(name)
        if st.button("Build the city", type="primary", disabled=lists is None):
            tabs.make_city(built)
        if lists is None:
            st.caption("First settle the columns of your places, above.")
