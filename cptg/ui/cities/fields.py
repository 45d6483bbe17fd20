"""Fields that more than one way of adding a city has."""

import streamlit as st

from cptg import settings
from cptg.city.city_names import is_name
from cptg.city.storage import store
from cptg.geo import Box
from cptg.ui.text import plain


def box_input(prompt: str, key: str) -> Box | None:
    """None until all four edges are given."""
    st.caption(prompt)
    edges = [
        column.number_input(side.title(), -most, most, None, format="%.4f", key=f"{key}_{side}")
        for column, side, most in zip(st.columns(4), Box._fields, [180.0, 90.0] * 2, strict=True)
    ]
    given = [edge for edge in edges if edge is not None]
    return Box(*given) if len(given) == len(edges) else None


def warn_if_taken(name: str) -> None:
    if not settings.is_public() and is_name(name.strip()) and store.is_stored(name):
        st.warning(f"This replaces your city {plain(name)}.", icon=":material/warning:")
