"""The Cities page: turn a name or some files into a city, and manage the stored ones."""

import streamlit as st

st.title("Cities")
