"""Whatever a stricter request achieves, the looser one's bound allows."""

import datetime as dt
import random
from dataclasses import replace

import numpy as np
import pytest

from cptg import Request, Travel, build_city, open_city, plan
from cptg.routing import walk_seconds
from cptg.tour.request import AIMS
from tests.tour.towns import at, random_request, random_town


def stricter(request, city, rng):
    def travelling(**changes):
        return replace(request, travel=replace(request.travel, **changes))

    place, activity = rng.choice(city.places.id.tolist()), rng.choice(request.activities)
    later = dt.datetime.combine(request.date, request.from_time) + dt.timedelta(minutes=20)
    return [
        travelling(step_free=True),
        travelling(modes=()),
        travelling(max_walk_minutes=8),
        replace(request, spare=5),
        replace(request, from_time=later.time()),
        replace(request, avoid=(*request.avoid, place)),
        replace(request, must_activities=(*request.must_activities, activity)),
        replace(request, activities=request.activities[1:]),
        *(
            replace(request, must=(*request.must, place))
            for offered in city.places.activities[city.places.id == place]
            if set(offered.split(";")) <= set(request.activities)
        ),
    ]


def assert_relation(city, request, rng):
    looser = plan(city, replace(request, alternatives=1))
    for strict in stricter(looser.request, city, rng):
        for achieved in plan(city, strict).itineraries:
            assert looser.itineraries, strict
            assert achieved.activities <= looser.itineraries[0].upper_bound, strict


@pytest.mark.parametrize("aim", AIMS)
@pytest.mark.parametrize("seed", range(6))
def test_in_made_up_towns(tmp_path, seed, aim):
    town = random_town(tmp_path, seed, size=9, links=150)
    request = replace(random_request(town, seed), aim=aim, days=1 + seed % 2)
    assert_relation(town.city, request, random.Random(seed))


@pytest.mark.parametrize("aim", AIMS)
def test_on_a_real_map(aim):
    city, rng = open_city(), random.Random(aim)
    activities = rng.sample(list(city.activities), 10)
    request = Request(date=dt.date(2026, 5, 5), to_time=at(750), activities=activities, aim=aim)
    assert_relation(city, request, rng)


def test_no_step_free_walk_is_faster():
    city = open_city()
    points = city.places[["lat", "lon"]].to_numpy()[:400]
    plain, step_free = (
        walk_seconds(city, Travel(step_free=it), points, points) for it in (False, True)
    )
    assert (step_free >= plain).all() and (step_free > plain).any()
    assert np.mean(step_free < 10**6) > 0.9 * np.mean(plain < 10**6)


def test_a_way_from_start_to_end_is_found_through_places_beyond_the_shortlist(shared):
    map_file = shared / "data" / "cities" / "las_palmas" / "map.osm.pbf"
    request = Request(
        date=dt.date(2023, 4, 12),
        from_time=at(540),
        to_time=at(750),
        start="28.10687,-15.41950",
        end="28.14248,-15.43373",
        activities="ice_cream playground bar market museum cafe church animals".split(),  # noqa: SIM905
        travel=Travel(modes=()),
    )
    assert plan(build_city("palmas", osm=map_file, store=False), request).itineraries
