"""The dashboard's parts. Only this package and the pages import Streamlit."""
