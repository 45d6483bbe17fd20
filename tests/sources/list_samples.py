"""Small lists of places in each map format."""

import io
import json
import zipfile
from dataclasses import replace
from types import SimpleNamespace

import pandas as pd

from cptg.city.places.own.finding import found_on_map

KML = """<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Trip</name><Folder>
<Placemark><name><![CDATA[<b>Café</b> & co]]></name>
  <ExtendedData><Data name="Category"><value>cafe</value></Data></ExtendedData>
  <Point><coordinates> 2.33, 48.86, 0 </coordinates></Point></Placemark>
<Placemark><name>Garden</name><MultiGeometry><Polygon><outerBoundaryIs><LinearRing>
  <coordinates>2,48 2.5,48 2.5,48.5 2,48.5 2,48</coordinates>
  </LinearRing></outerBoundaryIs></Polygon></MultiGeometry></Placemark>
<Placemark><name>Walk</name><LineString><coordinates>2,48 3,49</coordinates></LineString>
</Placemark></Folder></Document></kml>"""

GPX = """<gpx xmlns="http://www.topografix.com/GPX/1/1"><metadata><name>Trip</name></metadata>
<wpt lat="48.86" lon="2.33"><name>Louvre</name><type>museum</type>
  <link href="https://louvre.example/"/></wpt>
<rte><rtept lat="48.85" lon="2.35"><name>Notre-Dame</name></rtept><rtept lat="48" lon="2"/></rte>
<trk><name>Walk</name><trkseg><trkpt lat="48" lon="2"/></trkseg></trk></gpx>"""

HORSESHOE = [[2, 48], [5, 48], [5, 51], [4, 51], [4, 49], [3, 49], [3, 51], [2, 51], [2, 48]]


def feature(kind, coordinates, **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def collection(*features):
    return json.dumps({"type": "FeatureCollection", "features": features})


GEOJSON = collection(
    feature("Point", [2.33, 48.86, 35], Nom="Louvre", category=["museum", "art"], rating=4),
    feature("MultiPolygon", [[HORSESHOE]], Nom="Park"),
    feature("LineString", [[2, 48], [3, 49]], Nom="Walk"),
    {"type": "Feature", "geometry": None, "properties": {"Nom": "Nowhere"}},
    feature("Polygon", [[[2, 48]]], Nom="Broken"),
)


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def without_a_map(places):
    """The list as a city with no map takes it."""
    places = found_on_map(places, SimpleNamespace(places=pd.DataFrame()))
    clues = ["tags", "layer", "address", "item", "why_unplaced"]
    return replace(places, table=places.table.drop(columns=clues))
