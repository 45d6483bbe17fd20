import pandas as pd
import pytest

from cptg.city.transit.own_links import timetable_from_links
from cptg.errors import InputError

PLACES = pd.DataFrame(
    {"id": ["1", "2", "3", "4"], "name": ["Città Alta", "1", "Pier", "Pier"], "lat": 45, "lon": 9}
)


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "links.csv").write_text(text, "utf-8")
        return timetable_from_links([tmp_path / "links.csv"], PLACES, "Europe/Rome")[:2]

    return read


def rides(timetable):
    calls, lines = timetable.calls, timetable.lines.iloc[timetable.trips.line]
    stops = timetable.stops["id"].to_numpy()[calls.stop]
    minutes = calls.depart[::2] // 60, calls.arrive[1::2] // 60
    return list(zip(stops[::2], stops[1::2], *minutes, lines["mode"], lines["name"], strict=True))


def test_each_row_is_one_trip_and_an_earlier_arrival_is_the_next_day(read):
    timetable, rejects = read(
        "from,to,depart,arrive,mode,line\n1,2,09:00,09:00,coach,X\n2,1,23:50,00:20,Boat,\n"
        "1,3,24:10,24:40,mule,"
    )
    assert rides(timetable) == [
        ("1", "2", 540, 540, "bus", "X"),
        ("2", "1", 1430, 1460, "ferry", ""),
        ("1", "3", 10, 40, "other", "mule"),
    ]
    assert (timetable.kind, rejects) == ("own", [])


def test_links_as_a_spreadsheet_saves_them_are_the_same(read):
    clean, _ = read("from,to,depart,arrive,mode\n1,3,09:05,13:30,train")
    messy, _ = read("Orario\n\nDA;A;Partenza;Arrivo;Mezzo\n citta alta ;3;9.05;1:30 PM;TRENO\n")
    assert rides(messy) == rides(clean)


def test_every_link_left_out_has_its_reason(read):
    _, rejects = read(
        "from,to,depart,arrive\n1,2,9:00,9:30\n1,Pier,9:00,9:30\n1,Rome,9:00,9:30\n"
        "1,2,soon,9:30\n1,1,9:00,9:30\n1,,9:00,9:30"
    )
    assert [reject.item for reject in rejects] == [f"row {number}" for number in range(3, 8)]
    causes = ["the ids 3, 4", "'Rome' is not", "HH:MM", "where it starts", "'to' is blank"]
    assert all(cause in reject.reason for cause, reject in zip(causes, rejects, strict=True))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2,09:00,09:30", "row of headings"),
        ("from,to,depart\n1,2,09:00", "'arrive'"),
        ("from,to,depart,arrive\n", "no links"),
        ("from,to,depart,arrive\n1,Rome,09:00,09:30", "row 2.*'Rome'"),
    ],
)
def test_a_file_with_no_usable_link_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
