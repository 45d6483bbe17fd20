import datetime as dt
from dataclasses import fields

from hypothesis import given, settings
from hypothesis import strategies as st

from cptg import Request, Travel
from cptg.tour.query import KEYS, from_query, to_query, with_query
from tests.tour.towns import DATE, at

EVERYTHING = Request(
    date=DATE,
    from_time=at(1080),
    to_time=at(60),
    activities=("view", "a,b\\c"),
    start="45.1,9.2",
    end="way/1",
    hotel="Hôtel @ 5",
    days=3,
    first_day_from=at(1200),
    last_day_to=at(1300),
    must=("a, b", "c"),
    must_on=(("x=y", 2),),
    add=(("Flat @ 5", -45.25, 9.5),),
    order=(("a, b", "c"), (), ()),
    avoid=("d",),
    keep=("e",),
    must_activities=("view",),
    bookings=(("me@home/2", at(1230), 2),),
    stays=(("x=y", 25),),
    activity_times=(("eat", at(1140), at(1260)),),
    pace="packed",
    aim="highlights",
    spare=2.5,
    times=(("x=y", 2),),
    language="zh-Hant",
    delays=((at(1200), 15, 2, 1), (at(1300), 5, 2, 1, Request(must=["a&b=c?"], activities=[]))),
    travel=Travel(
        walk_speed_kmh=3.7, max_walk_minutes=9, transfer_margin_minutes=0, modes=(), step_free=True
    ),
    borrow_timetable=True,
    alternatives=2,
    method="ctpls",
    time_limit=0.5,
    seed=7,
)


def test_every_field_of_a_request_survives_the_address():
    assert set(to_query(EVERYTHING)) == set(KEYS)
    assert len(KEYS) == len(fields(Request)) + len(fields(Travel)) - 1
    assert with_query(Request(), to_query(EVERYTHING)) == EVERYTHING


def test_no_activities_differs_from_the_default_set():
    assert with_query(Request(), to_query(Request(activities=()))).activities == ()
    assert to_query(Request()) == {}


def test_a_link_keeps_its_meaning():
    link = {"date": "2026-05-04", "to": "19:15", "booking": ["inn@12:30"], "modes": "tram,bus"}
    assert with_query(Request(), link) == Request(
        date=dt.date(2026, 5, 4),
        to_time=dt.time(19, 15),
        bookings=[("inn", dt.time(12, 30), 1)],
        travel=Travel(modes=("bus", "tram")),
    )


def test_a_stale_link_keeps_what_still_holds(village):
    link = {"from": "18:00", "to": "23:00", "activities": "view,gone", "must": ["gone", "inn"]}
    request, notices = from_query(link | {"days": "many", "utm": "x"}, village.city)
    assert request == Request(
        from_time=at(1080), to_time=at(1380), activities=["view"], must=["inn"]
    )
    assert len(notices) == 3


@settings(max_examples=60)
@given(
    st.dictionaries(
        st.sampled_from(list(KEYS)),
        st.lists(
            st.text() | st.from_regex(r"(inn|view|nan|-?\d{1,30}|[@=:/,-]){1,6}", fullmatch=True),
            max_size=2,
        ),
        max_size=4,
    )
)
def test_a_mangled_link_never_raises(village, query):
    request, _ = from_query(query, village.city)
    assert from_query(to_query(request), village.city) == (request, [])
