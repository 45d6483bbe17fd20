"""Lists of places in tables."""

import datetime as dt

import openpyxl
import pandas as pd
import pytest

from cptg.errors import InputError
from cptg.sources.places import AmbiguousColumns, Layout, read_place_lists, read_places
from tests.sources.list_samples import without_a_map

CLEAN = """id,name,activity,lat,lon,stay_minutes,opening_hours,interest
007,Musée d'Orsay,museum,48.86,2.3266,90,Tu-Su 09:30-18:00,0.9
NA,"Flore, le café",a,48.8541,2.3326,7.5,"Mo 08:00-12:00,14:00-20:00; Sa off",0.5
c,Sacré-Cœur,church,48.8867,2.3431,,,1
"""
SPANISH = """Lugares de París;;
;;;
ID;NOMBRE;Categoría;Latitud (WGS84);LONGITUD;Duración;Horario;Valoración

007; Musée d'Orsay ;museum;48,86;2,3266;1:30;Tu-Su 09:30-18:00;4,5
NA;Flore, le café;a;48,8541;2,3326;7,5;"Mo 08:00-12:00,14:00-20:00; Sa off";2,5
;;;;;;;
c;Sacré-Cœur;church;48,8867;2,3431;n/a;-;5
"""


@pytest.fixture
def read(tmp_path):
    def read(text, columns="", encoding="utf-8"):
        (tmp_path / "list.csv").write_bytes(text.encode(encoding))
        return without_a_map(read_places(tmp_path / "list.csv", Layout.from_option(columns)))

    return read


def test_a_clean_list_is_kept_exactly_and_needs_no_remark(read):
    places = read(CLEAN)
    assert places.table["id"].tolist() == ["007", "NA", "c"]
    assert places.table.iloc[1].to_dict() == {
        "id": "NA",
        "name": "Flore, le café",
        "lat": 48.8541,
        "lon": 2.3326,
        "activity": "a",
        "stay_minutes": 7.5,
        "opening_hours": "Mo 08:00-12:00,14:00-20:00; Sa off",
        "hours_note": "",
        "interest": 0.5,
        "website": "",
    }
    assert places.notes == places.rejects == ()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_list_as_a_spreadsheet_saves_it_equals_the_clean_one(read, encoding, newline):
    messy = read(SPANISH.replace("\n", newline), encoding=encoding)
    pd.testing.assert_frame_equal(messy.table, read(CLEAN).table)
    assert messy.rejects == ()


@pytest.mark.parametrize(
    "header",
    [
        "Nom du musée\tLatitude\tLongitude",
        "Bezeichnung|Breitengrad|Längengrad",
        "Nazwa;Szerokość geograficzna;Długość geograficzna",
        "ΌΝΟΜΑ;Γεωγραφικό πλάτος;Γεωγραφικό μήκος",
        "placeName,Y,X",
    ],
)
def test_headings_are_known_in_other_languages(read, header):
    separator = next(sign for sign in "\t|;," if sign in header)
    table = read(f"{header}\n{separator.join(['Louvre', '48.86', '2.33'])}").table
    assert table[["name", "lat", "lon"]].values.tolist() == [["Louvre", 48.86, 2.33]]


@pytest.mark.parametrize(
    "text", ['name,Coordinates\nLouvre,"48.86, 2.33"', "WKT,name\nPOINT (2.33 48.86),Louvre"]
)
def test_a_position_may_be_one_column(read, text):
    assert read(text).table[["lat", "lon"]].values.tolist() == [[48.86, 2.33]]


def test_telling_headings_beat_loose_ones_and_projected_coordinates(read):
    row = "0;Paris;Musée {0};multipolygon;651000;6862000;48.8{0}, 2.33\n"
    text = "Id;Lieu;Nom officiel;type;X;Y;geo_point_2d\n" + "".join(map(row.format, range(3)))
    table = read(text).table
    assert table.loc[2, ["id", "name", "activity", "lat"]].tolist() == ["", "Musée 2", "", 48.82]


def test_a_workbook_is_read_from_the_sheet_that_has_the_list(read, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Paris")
    for row in (["Paris"], [], ["ID", "Name", "Lat", "Lng", "Stay"]):
        sheet.append(row)
    sheet.append([7.0, "Louvre", 48.86, "2,33", dt.time(1, 30)])
    book.save(tmp_path / "list.xlsx")
    places = read_places(tmp_path / "list.xlsx")
    wanted = places.table[["id", "name", "lat", "lon", "stay_minutes"]]
    assert wanted.values.tolist() == [["7", "Louvre", 48.86, 2.33, 90]]
    assert "Only the sheet 'Paris'" in places.notes[0]


def test_every_row_left_out_has_its_number_and_reason(read):
    places = read(
        "id,name,lat,lon\n1,Good,48.8,2.3\n2,Blank,,2.3\n3,,48.8,2.3\n\n4,Far,4473983,440825\n"
        "5,Commas,48,8,2,3\n1,Twin,48.9,2.4\n1,Good,48.8,2.3\n6,Unset,0,0\n"
    )
    assert places.table["name"].tolist() == ["Good"]
    reasons = {reject.item: reject.reason for reject in places.rejects}
    expected = {
        "row 3 (Blank)": "blank",
        "row 4": "no name",
        "row 6 (Far)": "in degrees",
        "row 7 (Commas)": "more cells",
        "row 8 (Twin)": "already that of Good",
        "row 9 (Good)": "repeats",
        "row 10 (Unset)": "0, 0",
    }
    assert reasons.keys() == expected.keys()
    assert all(expected[item] in reason for item, reason in reasons.items())


def test_a_place_listed_once_for_each_activity_is_one_place(read):
    places = read("name,type,lat,lon,stay\nA,art,48,2,\nA,cafe | bar,48,2,\nA,spa,48,2,90")
    assert places.table.activity.tolist() == ["art;cafe;bar;spa"]
    assert [reject.item for reject in places.rejects] == ["row 4 (A)"]


@pytest.mark.parametrize(
    ("written", "listed"),
    [("Mon–Fri 9.00–17.00", "Mo-Fr 09:00-17:00"), ("closed on Mondays", ""), ("2024", "")],
)
def test_hours_are_either_valid_or_a_note(read, written, listed):
    place = read(f"name,lat,lon,hours\nA,48.8,2.3,{written}").table.iloc[0]
    assert (place.opening_hours, place.hours_note) == (listed, "" if listed else written)


def test_a_row_of_totals_does_not_stretch_the_scale_of_interest(read):
    places = read("name,lat,lon,interest\nA,48.8,2.3,0.9\nB,48.8,2.4,0.8\nTotal,,,1.7")
    assert places.table.interest.tolist() == [0.9, 0.8]


def test_an_unreadable_stay_is_noted_and_keeps_its_row(read):
    places = read("name,activity,lat,lon,stay\nA,a,48.8,2.3,a while\nB,a,48.8,2.4,-5")
    assert places.table.stay_minutes.isna().all()
    assert "2 of the rows, first in row 2 ('a while')" in places.notes[-1]


def test_a_list_with_no_header_asks_for_its_columns_and_shows_them(read):
    text = "Acropolis;23,7263;37,9715\nPlaka;23,73;37,973"
    with pytest.raises(AmbiguousColumns, match="columns='name=1,lat=3,lon=2'") as caught:
        read(text)
    assert caught.value.preview.rows[0] == ["Acropolis", "23,7263", "37,9715"]
    assert "Acropolis" in str(caught.value)
    assert read(text, "name=1,lat=3,lon=2").table.lat.tolist() == [37.9715, 37.973]


@pytest.mark.parametrize("columns", ["name=1,lat=2,lon=3", "name=Mis,lat=laius,lon=pikkus"])
def test_a_header_in_unknown_words_is_no_place(read, columns):
    places = read("Mis,Laius,Pikkus\nToompea,59.43,24.73", columns)
    assert (places.table["name"].tolist(), places.rejects) == (["Toompea"], ())


@pytest.mark.parametrize("position", ["139.79,35.71", "2.33,48.86"])
def test_swapped_coordinates_are_asked_about(read, position):
    with pytest.raises(AmbiguousColumns, match="swapped"):
        read(f"name,lat,lon\nA,{position}")
    assert read(f"name,lat,lon\nA,{position}", "lat=lon,lon=lat").table.lat[0] > 35


def test_the_users_word_settles_a_position_at_sea(read):
    assert read("name,lat,lon\nWreck,2.33,48.86", "lat=2,lon=3").table.lat[0] == 2.33


def test_two_columns_for_one_field_are_asked_about(read):
    with pytest.raises(AmbiguousColumns, match="More than one column"):
        read("name,lat,lon,lat\nA,48.8,2.3,41.2")


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        ("", "", "is empty"),
        ("name,lat,lon\n", "", "no places"),
        ("name,lat,lon\nA,,", "", "a map is needed"),
        ("name,address\nA,1 High St", "", "a map is needed"),
        ('name,lat,lon\n"A,48.8,2.3\nB,48.8,2.4\n', "", "Row 2 .* quotation mark"),
        ("<!DOCTYPE html><html>Not found</html>", "", "web page"),
        ("name,lat,lon\nA,48.8,2.3", "lat=9", "no column '9'"),
        ("name,lat,lon\nA,48.8,2.3", "colour=1", "FIELD=COLUMN"),
        ("name,lat,lon\nA,48.8,2.3", "lat=2,lon=2", "same column"),
    ],
)
def test_bad_input_gets_its_cause(read, text, columns, message):
    with pytest.raises(InputError, match=message):
        read(text, columns)


def test_each_file_may_have_its_own_columns(tmp_path):
    paths = [tmp_path / "clean.csv", tmp_path / "bare.csv"]
    paths[0].write_text(CLEAN, "utf-8")
    paths[1].write_text("A,2.3,48.8")
    lists = read_place_lists(paths, ["", "name=1,lon=2,lat=3"])
    assert [len(one.table) for one in lists] == [3, 1]
    with pytest.raises(InputError, match="3 columns for 2"):
        read_place_lists(paths, ["", "", ""])


def test_published_lists_load(shared):
    folder = shared / "data" / "places"
    madrid = without_a_map(read_places(folder / "madrid_museums.csv"))
    assert (len(madrid.table), len(madrid.rejects)) == (68, 1)
    assert set(madrid.table.activity) == set(madrid.table.opening_hours) == {""}
    indonesia = read_places(folder / "indonesia_attractions.xlsx").table
    assert (len(indonesia), indonesia.activity.nunique()) == (437, 6)
    assert indonesia.stay_minutes.isna().sum() == 232
    assert len(read_places(folder / "paris_hemingway.kml").table) == 66
    with pytest.raises(AmbiguousColumns):
        read_places(folder / "greece_museums_cp1253.csv")
    layout = Layout.from_option("name=1,lon=3,lat=4")
    assert read_places(folder / "greece_museums_cp1253.csv", layout).table["name"][0][:3] == "Αθα"
