"""The Plan page."""

from cptg.ui import session

session.choose_city()
