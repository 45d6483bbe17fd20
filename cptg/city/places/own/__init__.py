"""The user's own places: what they are, and where on the map."""
