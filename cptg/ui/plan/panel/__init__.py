"""What floats over the map: search, and the cards."""
