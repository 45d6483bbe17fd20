"""Links as releases wrote them open the request that they meant."""

from datetime import date, time
from urllib.parse import parse_qs

import pytest
from streamlit.testing.v1 import AppTest

from cptg import Request, Travel
from cptg.settings import APP_DIR

EVERY_KEY = (
    "city=harbour&borrow-timetable=1&date=2026-05-05&from=10:00&to=17:15&days=2"
    "&first-day-from=11:00&last-day-to=16:00&activities=museum,park,lunch&must-activities=park"
    "&start=pier&end=45.001,9&hotel=45.003,9&must=old&must=inn&avoid=cellar&keep=green"
    "&booking=new@14:00/2&stay=park%3D25&window=lunch%3D12:00-15:00&pace=packed&walk-speed=4"
    "&max-walk=25&transfer-margin=3&modes=bus,ferry&step-free=1&alternatives=2&method=ctpls"
    "&time-limit=0.5&seed=7&late=15@10:30/1/1?date%3D2026-05-05%26days%3D2%26to%3D17:00"
)
MEANING = Request(
    borrow_timetable=True,
    date=date(2026, 5, 5),
    from_time=time(10),
    to_time=time(17, 15),
    days=2,
    first_day_from=time(11),
    last_day_to=time(16),
    activities=["museum", "park", "lunch"],
    must_activities=["park"],
    start="pier",
    end="45.001,9",
    hotel="45.003,9",
    must=["old", "inn"],
    avoid=["cellar"],
    keep=["green"],
    bookings=[("new", time(14), 2)],
    stays=[("park", 25)],
    activity_times=[("lunch", time(12), time(15))],
    pace="packed",
    travel=Travel(
        walk_speed_kmh=4,
        max_walk_minutes=25,
        transfer_margin_minutes=3,
        modes=("bus", "ferry"),
        step_free=True,
    ),
    alternatives=2,
    method="ctpls",
    time_limit=0.5,
    seed=7,
    delays=[(time(10, 30), 15, 1, 1, Request(date=date(2026, 5, 5), days=2, to_time=time(17)))],
)


@pytest.mark.parametrize(
    ("link", "meaning"),
    [
        (EVERY_KEY, MEANING),
        ("city=harbour&date=2026-05-05", Request(date=date(2026, 5, 5))),
        (
            "city=Harbour&date=2026-05-05&modes=walk&from=20:00&to=01:00&utm_source=x",
            Request(
                date=date(2026, 5, 5), from_time=time(20), to_time=time(1), travel=Travel(modes=())
            ),
        ),
    ],
    ids=["every key", "defaults", "a night on foot"],
)
def test_a_link_opens_its_request_and_plans_it(harbour, link, meaning):
    page = AppTest.from_file(str(APP_DIR / "app.py"), default_timeout=180)
    page.query_params.update(parse_qs(link))
    page.run()
    assert not (page.exception or page.error or page.warning)
    assert page.title[0].value.startswith("Harbour")
    # The page adds the order of the stops that it shows.
    assert vars(page.session_state.request) | {"order": ()} == vars(meaning) | {"order": ()}
