"""OpenStreetMap extracts: what the rest of the product needs of the `osm_*` modules."""

from cptg.sources.osm_reader import read_map
from cptg.sources.osm_routes import OsmRoute, transit_routes
from cptg.sources.osm_tables import OsmMap

__all__ = ["OSM_CREDIT", "OsmMap", "OsmRoute", "read_map", "transit_routes"]

OSM_CREDIT = "Map data © OpenStreetMap contributors (ODbL)"
