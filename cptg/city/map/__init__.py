"""A city's walkable streets and its basemap."""
