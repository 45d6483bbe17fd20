"""The Plan page: a map, a schedule, activities and a time window."""

import streamlit as st

from cptg.ui import frame, session
from cptg.ui.plan.curve import coverage_chart
from cptg.ui.plan.header import heading, messages, small_print
from cptg.ui.plan.panel.cards import map_panel
from cptg.ui.plan.player import player
from cptg.ui.plan.settings.sidebar import request_sidebar
from cptg.ui.plan.shown import plan_to_show

frame.use_styles("plan.css")
session.read_address()
with st.sidebar:
    city = session.choose_city()
    request = session.current_request(city)
    request_sidebar(city, request)

with st.container(gap="xsmall"):  # however much is above it, the player keeps its place
    shown = plan_to_show(city, request)
    session.write_address(city, shown.request, shown.number)
    heading(shown)
    messages(shown)
with st.container(key="stage", gap=None):
    map_panel(shown)
    player(shown)
coverage_chart(shown)
small_print(shown)
