from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import time

from cptg import Request, limits, open_city
from cptg.ui import plans

GREEDY = Request(
    time_limit=600,
    alternatives=10,
    must=tuple(f"node/{number}" for number in range(50)),
    delays=((time(10), 5, 1, 10),) + ((time(11), 5),) * 20,
)


def test_a_request_gets_a_date_so_that_its_link_means_the_same_tomorrow():
    assert plans.first_request(open_city()).date is not None


def test_a_private_server_caps_nothing():
    assert replace(plans.settled(open_city(), GREEDY), date=None) == GREEDY


def test_a_public_server_caps_the_work_of_a_request(monkeypatch):
    city = open_city()
    monkeypatch.setenv("CPTG_PUBLIC", "1")
    capped = plans.settled(city, GREEDY)
    assert capped.time_limit == limits.PUBLIC_TIME_LIMIT_SECONDS
    assert capped.alternatives == plans.MAX_ITINERARIES
    assert len(capped.must) == limits.PUBLIC_WISHES
    assert len(capped.delays) == limits.PUBLIC_DELAYS


def test_visitors_who_ask_the_same_share_one_search():
    city, searches = open_city(), []
    with ThreadPoolExecutor(8) as pool:
        for _ in range(8):
            pool.submit(plans.searched, city, "shared", lambda: searches.append(1))
    assert searches == [1]


def test_a_rebuilt_city_gets_no_answer_of_the_old_one():
    city = open_city()
    plans.searched(city, "rebuilt", lambda: "old")
    assert plans.searched(replace(city, fingerprint="other"), "rebuilt", lambda: "new") == "new"
