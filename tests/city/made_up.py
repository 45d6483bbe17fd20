"""A made-up city with a row in every table. format_1.cptg was written from it."""

from pathlib import Path

from cptg.city.build import Sources, assemble_city
from tests.city.maps import point, village
from tests.sources.gtfs.feeds import write_feed

FORMAT_1 = Path(__file__).parents[1] / "contract" / "format_1.cptg"


def write_sources(folder):
    feed = write_feed(
        folder / "feed.zip",
        {"t1": "A 10:00, B 10:05, C 10:10", "t2": "C 11:00, A 11:10"},
        positions={"A": point(0, -5), "B": point(1000, -5), "C": point(2000, -5)},
        trips=["trip_id,route_id,service_id,shape_id", "t1,r,daily,s", "t2,r,daily,"],
        shapes=[
            "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence",
            "s,45,9,1",
            "s,45,9.0254,2",
        ],
        transfers=["from_stop_id,to_stop_id,transfer_type,min_transfer_time", "B,B,2,120"],
        frequencies=["trip_id,start_time,end_time,headway_secs", "t1,08:00:00,20:00:00,600"],
        calendar_dates=["service_id,date,exception_type", "daily,20261225,2"],
    )
    lat, lon = point(1400, 10)
    (folder / "own.csv").write_text(
        f"id,name,activity,lat,lon\nw1,Cellar,Wine tasting,{lat},{lon}\n"
    )
    return Sources(village().write(folder / "village.osm"), (feed,), (folder / "own.csv",))


def made_up_city(folder, name="millbrook"):
    return assemble_city(name, write_sources(folder))
