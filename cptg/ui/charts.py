"""Showing a chart."""

from typing import Any

import streamlit as st


def show_chart(chart: Any, alt: str, within: Any = st, **look: Any) -> None:
    """A screen reader gets the description, and not hundreds of nameless marks."""
    within.altair_chart(chart.configure_mark(aria=False), alt=alt, **look)
