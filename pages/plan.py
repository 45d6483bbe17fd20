"""The Plan page: a map, a schedule, activities and a time window."""

import streamlit as st

from cptg.ui import frame, session, turns
from cptg.ui.plan.curve import coverage_chart
from cptg.ui.plan.header import heading, messages, small_print
from cptg.ui.plan.history import history
from cptg.ui.plan.panel.cards import map_panel
from cptg.ui.plan.player import player
from cptg.ui.plan.settings.sidebar import request_sidebar
from cptg.ui.plan.shown import plan_to_show

HEAD_START_SECONDS = 0.08

frame.use_styles("plan.css")
session.read_address()
with st.sidebar:
    city = session.choose_city()
request = session.current_request(city)
# A changed map goes first and alone, since the browser draws all that it has in one go.
is_a_change = history().is_behind
if not is_a_change:
    request_sidebar(city, request)

top = st.container(gap="xsmall")  # however much is in it, the player keeps its place
with top:
    shown = plan_to_show(city, request)
with st.container(key="stage", gap=None):
    map_panel(shown)
    player(shown)
if is_a_change:
    turns.for_pages.pause(HEAD_START_SECONDS)
session.write_address(city, shown.request, shown.number)
with top:
    heading(shown)
    messages(shown)
if is_a_change:
    request_sidebar(city, request)
coverage_chart(shown)
small_print(shown)
