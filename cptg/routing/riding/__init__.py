"""Rides on one day's vehicles, and the changes between them."""
