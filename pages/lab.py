"""The Lab page: the paper at work, for whoever presents or studies it."""

import streamlit as st

from cptg.ui import assets
from cptg.ui.lab.comparison_tab import compare_methods
from cptg.ui.lab.links_tab import temporal_graph
from cptg.ui.lab.map_tab import on_the_map
from cptg.ui.lab.reduction_tab import reduction
from cptg.ui.lab.steps_tab import step_through
from cptg.ui.lab.tables_tab import table_1, table_2

TABS = {
    "On the map": on_the_map,
    "Step through CTPLS": step_through,
    "Temporal graph": temporal_graph,
    "Compare methods": compare_methods,
    "Table 1": table_1,
    "Table 2": table_2,
    "Reduction": reduction,
}

st.html(f"<style>{assets.text('lab.css')}</style>")
with st.container(horizontal=True, vertical_alignment="bottom"):
    st.title("Lab", anchor=False, width="content")
    st.caption("“Finding Colorful Paths in Temporal Graphs”, by Dondi and Hosseinzadeh, at work.")
tabs = st.tabs(list(TABS), key="tab", bind="query-params")
for tab, show in zip(tabs, TABS.values(), strict=True):
    if tab.open:
        with tab:
            show()
