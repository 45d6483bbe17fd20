"""A loopback server that answers as Nominatim, Overpass and the Mobility Database do."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import unquote_plus

from tests.sources.list_samples import zipped

PORTO = {
    "display_name": "Porto, Portugal",
    "lat": "41.15",
    "lon": "-8.61",
    "boundingbox": ["41.13", "41.19", "-9.9", "-8.55"],
}
MAP = b"""<?xml version="1.0" encoding="UTF-8"?>
<osm version="0.6" generator="Overpass API">
<note>The data is made available under ODbL.</note>
<meta osm_base="2026-01-01T00:00:00Z"/>
  <node id="1" lat="41.1500" lon="-8.6100"><tag k="tourism" v="museum"/>
    <tag k="name" v="Museu do Rio"/></node>
  <node id="2" lat="41.1520" lon="-8.6080"><tag k="amenity" v="cafe"/>
    <tag k="name" v="Majestic"/></node>
  <way id="3"><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/></way>
</osm>
"""
FEED = zipped(
    {
        "agency.txt": "agency_name,agency_url,agency_timezone\nSTCP,http://x/,Europe/Lisbon",
        "stops.txt": "stop_id,stop_name,stop_lat,stop_lon\na,A,41.15,-8.61\nb,B,41.152,-8.608",
        "routes.txt": "route_id,route_short_name,route_type\nr,22,0",
        "trips.txt": "route_id,service_id,trip_id\nr,s,t",
        "stop_times.txt": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
        "t,10:00:00,10:00:00,a,1\nt,10:05:00,10:05:00,b,2",
        "calendar_dates.txt": "service_id,date,exception_type\ns,20260506,1",
    }
)
_BOX = ",".join(
    f"location.bounding_box.{end}_{axis}"
    for axis in ("latitude", "longitude")
    for end in ("minimum", "maximum")
)
CATALOGUE = f"""id,data_type,provider,name,is_official,status,redirect.id,urls.latest,\
urls.direct_download,urls.authentication_type,urls.license,location.municipality,{_BOX}
rail,gtfs,CP,,True,active,,URL/rail.zip,,0,,,37,42,-9.5,-6
007,gtfs,STCP,Buses,True,active,,URL/mirror.zip,URL/direct.zip,,http://x/terms,Porto,41,41.3,-8.8,-8.5
old,gtfs,Metro,,True,deprecated,older,URL/old.zip,,0,,Porto,41,41.3,-8.8,-8.5
older,gtfs,Metro,,True,deprecated,old|new,,,0,,,,,,
new,gtfs,Metro,,False,active,,,URL/new.zip,0,,,,,,
stale,gtfs,Boats,,False,inactive,,URL/stale.zip,,0,,Pôrto,,,,
keyed,gtfs,Taxis,,True,active,,,URL/keyed.zip,1,,Porto,41,41.3,-8.8,-8.5
local,gtfs,Odd,,True,active,,file:///feed.zip,,0,,Porto,41,41.3,-8.8,-8.5
live,gtfs_rt,STCP,,True,active,,URL/live,,0,,Porto,41,41.3,-8.8,-8.5
brazil,gtfs,EPTC,,True,active,,URL/brazil.zip,,0,,Porto Alegre,-30.3,-29.9,-51.3,-51
"""


class Answer(NamedTuple):
    body: bytes = b""
    status: int = 200
    headers: tuple = ()


class StandIn(ThreadingHTTPServer):
    """`answers[path]` are given in turn, and the last for ever. `asked` has (path, query)."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.asked = []
        self.answers = {
            "/search": [Answer(json.dumps([PORTO]).encode())],
            "/interpreter": [Answer(MAP)],
            "/feeds.csv": [Answer(CATALOGUE.replace("URL", self.url).encode())],
            "/mirror.zip": [Answer(FEED)],
            "/style": [Answer(b'{"version": 8}')],
        }
        self.settings = {
            "CPTG_OFFLINE": "0",
            "CPTG_NOMINATIM_URL": self.url,
            "CPTG_OVERPASS_URL": f"{self.url}/interpreter",
            "CPTG_FEEDS_URL": f"{self.url}/feeds.csv",
            "CPTG_BASEMAP_URL": f"{self.url}/style",
            "no_proxy": "127.0.0.1",
        }

    def queries(self, path):
        return [query for asked, query in self.asked if asked == path]


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        path, _, query = self.path.partition("?")
        query += self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        self.server.asked.append((path, unquote_plus(query)))
        answers = self.server.answers.get(path, [Answer(status=404)])
        answer = answers.pop(0) if len(answers) > 1 else answers[0]
        is_known = self.headers["User-Agent"].startswith("cptg/")
        self.send_response(answer.status if is_known else 406)
        for header in ({"Content-Length": len(answer.body)} | dict(answer.headers)).items():
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(answer.body)

    do_POST = do_GET

    def log_message(self, *_):
        pass


@contextmanager
def stand_in():
    with StandIn() as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield server
        finally:
            server.shutdown()
