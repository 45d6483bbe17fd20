"""The dashboard: `streamlit run app.py`, or `cptg app`."""

import streamlit as st

from cptg.ui import frame, server

if __name__ == "__main__":  # Streamlit runs this file for every page view...
    pages = [
        st.Page("pages/plan.py", title="Plan", icon=":material/route:", default=True),
        st.Page("pages/cities.py", title="Cities", icon=":material/location_city:"),
        st.Page("pages/lab.py", title="Lab", icon=":material/science:"),
    ]
    frame.show(pages)
else:  # ...and imports it once, to start the server.
    app = st.App(__file__, routes=server.routes(), lifespan=server.lifespan)
