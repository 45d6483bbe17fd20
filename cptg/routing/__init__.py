"""Walks, door-to-door journeys and the day's links."""
