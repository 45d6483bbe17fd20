"""OpenStreetMap extracts, read into arrays."""

from cptg.sources.osm.map_tables import OsmMap
from cptg.sources.osm.opl_parser import read_map
from cptg.sources.osm.route_relations import OsmRoute, transit_routes

__all__ = ["OSM_CREDIT", "OsmMap", "OsmRoute", "read_map", "transit_routes"]

OSM_CREDIT = "Map data © OpenStreetMap contributors (ODbL)"
